//! Where the points of a plan lie. Each entry of a table is as likely.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::base::error::significant;
use crate::base::numeric::Stream;
use crate::suite::check::refute::code::plain::Layout;
use crate::suite::check::search::moves::one_of;

/// How far the sites spread: in lengthscales, from crowded to uncorrelated, and for a linear kernel.
const SPREADS: [f64; 5] = [0.2, 1.0, 2.0, 5.0, 100.0];
const LINEAR_SPREADS: [f64; 5] = [0.3, 1.0, 1.0, 1.0, 3.0];
/// How often they lie away from the origin, and how often one is repeated.
const OFF_CENTRE: f64 = 0.15;
const REPEATED: f64 = 0.2;
/// How far each question may lie, in spreads, and how many there are.
const REACHES: [f64; 4] = [1.0, 2.0, 1.0, 5.0];
const QUESTIONS: [usize; 5] = [0, 1, 2, 4, 4];
/// Factors on the radius at which sites on the axes hardly correlate but through the origin.
const RADII: [f64; 5] = [0.5, 1.0, 1.0, 1.5, 3.0];

/// Sites in no order, with questions among and beyond them. A linear kernel has no `lengthscale`.
pub(super) fn scattered(
    count: usize,
    dimension: usize,
    lengthscale: Option<f64>,
    stream: &mut Stream,
) -> Layout {
    let spreads = if lengthscale.is_some() { SPREADS } else { LINEAR_SPREADS };
    let spread = lengthscale.unwrap_or(1.0) * one_of(&spreads, stream);
    let centre = if stream.random_bool(OFF_CENTRE) { 3.0 } else { 0.0 };
    let point = |reach: f64, stream: &mut Stream| -> Vec<f64> {
        let offsets =
            (0..dimension).map(|_| reach * f64::from(stream.random_range(-20..=20)) / 20.0);
        offsets.map(|offset| significant(spread * (centre + offset), 3)).collect()
    };
    let mut sites = Vec::from_iter((0..count).map(|_| point(1.0, stream)));
    if stream.random_bool(REPEATED) {
        sites[count - 1] = sites[0].clone();
        sites.shuffle(stream);
    }
    let reaches = &REACHES[..one_of(&QUESTIONS, stream)];
    (sites, reaches.iter().map(|&reach| point(reach, stream)).collect())
}

/// A site on either side of the origin along each axis, in the order of the axes.
pub(super) fn around_origin(dimension: usize, radius: f64) -> Vec<Vec<f64>> {
    let mut sites = Vec::new();
    for axis in 0..dimension {
        for side in [radius, -radius] {
            let mut site = vec![0.0; dimension];
            site[axis] = side;
            sites.push(site);
        }
    }
    sites
}

/// One site on each axis, and a question that each bears on alike.
pub(super) fn on_axes(count: usize, lengthscale: Option<f64>, stream: &mut Stream) -> Layout {
    let usual = lengthscale.map_or(1.0, |scale| scale * (1.0 + count as f64).ln().sqrt());
    let radius = significant(usual * one_of(&RADII, stream), 2);
    let site = |axis: usize| (0..count).map(|input| radius * f64::from(input == axis)).collect();
    let share = lengthscale.map_or(significant(radius / (count as f64).sqrt(), 2), |_| 0.0);
    ((0..count).map(site).collect(), vec![vec![share; count]])
}
