//! Where the points of a plan lie.
//!
//! A *plan* is one experiment on the user's code. Its *sites* are the inputs that are read, and its
//! *questions* are further points at which the code is asked for an interval.
//!
//! A `lengthscale` of `None` stands for the linear kernel. Coordinates are rounded to a few digits,
//! so that a counterexample is easy to read. Where a value is drawn from one of the arrays below,
//! all entries are equally likely, so a repeated one is drawn more often.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::base::digits::significant;
use crate::base::numeric::Stream;
use crate::suite::check::search::moves::one_of;

/// How far the sites spread, in lengthscales: from crowded to uncorrelated.
const SPREADS: [f64; 5] = [0.2, 1.0, 2.0, 5.0, 100.0];
/// The same for a linear kernel, in plain units.
const LINEAR_SPREADS: [f64; 5] = [0.3, 1.0, 1.0, 1.0, 3.0];
/// How often the points lie away from the origin, for code that assumes centred inputs.
const OFF_CENTRE: f64 = 0.15;
/// They then lie so many spreads away.
const OFFSET: f64 = 3.0;
/// How often one site is repeated, for code that mishandles equal inputs.
const REPEATED: f64 = 0.2;
/// A coordinate is one of so many steps to either side, so that points sometimes coincide.
const GRID_STEPS: i32 = 20;
/// How many questions there are.
const QUESTIONS: [usize; 5] = [0, 1, 2, 4, 4];
/// How far out the first, second, … question may lie, in spreads.
const QUESTION_REACHES: [f64; 4] = [1.0, 2.0, 1.0, 5.0];
/// Factors on the usual radius of sites on the axes.
const RADII: [f64; 5] = [0.5, 1.0, 1.0, 1.5, 3.0];

pub(super) struct Layout {
    pub sites: Vec<Vec<f64>>,
    pub questions: Vec<Vec<f64>>,
}

/// `count` sites in no order, with questions among and beyond them.
pub(super) fn scattered(
    count: usize,
    dimension: usize,
    lengthscale: Option<f64>,
    stream: &mut Stream,
) -> Layout {
    let spread = match lengthscale {
        Some(lengthscale) => lengthscale * one_of(&SPREADS, stream),
        None => one_of(&LINEAR_SPREADS, stream),
    };
    let centre = if stream.random_bool(OFF_CENTRE) { OFFSET } else { 0.0 };
    let cloud = Cloud { dimension, spread, centre };

    let mut sites = Vec::from_iter((0..count).map(|_| cloud.point(1.0, stream)));
    if stream.random_bool(REPEATED) {
        sites[count - 1] = sites[0].clone();
        sites.shuffle(stream);
    }
    let reaches = &QUESTION_REACHES[..one_of(&QUESTIONS, stream)];
    let questions = reaches.iter().map(|&reach| cloud.point(reach, stream)).collect();
    Layout { sites, questions }
}

/// A cube from which points are drawn.
struct Cloud {
    dimension: usize,
    spread: f64,
    /// Each coordinate of its middle, in spreads.
    centre: f64,
}

impl Cloud {
    /// Each coordinate is at most `reach` spreads from the centre.
    fn point(&self, reach: f64, stream: &mut Stream) -> Vec<f64> {
        let coordinate = |_| {
            let steps = stream.random_range(-GRID_STEPS..=GRID_STEPS);
            let offset = reach * f64::from(steps) / f64::from(GRID_STEPS);
            significant(self.spread * (self.centre + offset), 3)
        };
        (0..self.dimension).map(coordinate).collect()
    }
}

/// One site on each of `count` axes, and one question at which all sites have the same weight.
pub(super) fn on_axes(count: usize, lengthscale: Option<f64>, stream: &mut Stream) -> Layout {
    // The usual radius is lengthscale·√ln(1 + count). Two sites are √2 times that apart, so they
    // hardly correlate with each other, but each still does with the origin.
    let usual_radius = lengthscale.map_or(1.0, |scale| scale * (1.0 + count as f64).ln().sqrt());
    let radius = significant(usual_radius * one_of(&RADII, stream), 2);
    let sites = (0..count).map(|axis| on_axis(count, axis, radius)).collect();
    let question = match lengthscale {
        Some(_) => vec![0.0; count],
        None => on_diagonal(count, radius),
    };
    Layout { sites, questions: vec![question] }
}

/// A site on either side of the origin along each axis, in the order of the axes.
pub(super) fn around_origin(dimension: usize, radius: f64) -> Vec<Vec<f64>> {
    let mut sites = Vec::new();
    for axis in 0..dimension {
        sites.push(on_axis(dimension, axis, radius));
        sites.push(on_axis(dimension, axis, -radius));
    }
    sites
}

/// The point with equal coordinates at about this distance from the origin. It serves as the question
/// under a linear kernel, where every function is 0 at the origin.
pub(super) fn on_diagonal(dimension: usize, radius: f64) -> Vec<f64> {
    vec![significant(radius / (dimension as f64).sqrt(), 2); dimension]
}

fn on_axis(dimension: usize, axis: usize, coordinate: f64) -> Vec<f64> {
    let mut point = vec![0.0; dimension];
    point[axis] = coordinate;
    point
}
