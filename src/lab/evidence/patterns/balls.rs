//! Where to look for a pattern in space.
//!
//! A *ball* is one distinct input, its centre, with its nearest neighbours. Nearness is measured by
//! the *gap*: the most that a function of norm B can differ between two inputs. Testing a ball costs
//! a solve, so only those around the centres with the largest residuals are tested.
//! A *residual* is a reading less the fitted mean μ at its input.

use crate::core::regression::{Fit, Model};
use crate::lab::evidence::gaps::{gaps, prior_variances};

/// How many inputs a ball may hold. The width of a pattern is unknown, so each size doubles the last.
const SIZES: [usize; 7] = [1, 2, 4, 8, 16, 32, 64];
/// So many centres are tested at least.
const LEAST_CENTRES: usize = 32;
/// In large data one input in so many is tested as a centre, which still costs less than the fit.
const INPUTS_PER_CENTRE: usize = 64;

pub(crate) struct Ball {
    /// The centre first, and then by rising gap.
    members: Vec<Neighbour>,
}

#[derive(Clone, Copy)]
struct Neighbour {
    /// Its position among the distinct inputs.
    input: usize,
    /// From the centre.
    gap: f64,
}

impl Ball {
    /// Its position among the distinct inputs.
    pub fn centre(&self) -> usize {
        self.members[0].input
    }

    /// The gap from the centre to the furthest member.
    pub fn radius(&self) -> f64 {
        self.members[self.members.len() - 1].gap.max(0.0)
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|member| member.input)
    }

    pub(super) fn reading_count(&self, fit: &Fit) -> usize {
        reading_count(fit, &self.members)
    }
}

/// An upper limit on the number of balls.
pub(super) fn possible_balls(fit: &Fit) -> usize {
    SIZES.len() * fit.data.groups.len()
}

/// The balls of every size around the most suspect centres.
pub(super) fn suspect_balls(fit: &Fit, model: &Model) -> Vec<Ball> {
    struct Centre {
        neighbours: Vec<Neighbour>,
        /// The largest `scaled_residual` among the balls around it.
        residual: f64,
    }

    let points = &fit.data.points;
    let alpha = fit.coefficients();
    let variances = prior_variances(model, points);
    let sizes = Vec::from_iter(SIZES.into_iter().filter(|&size| size <= points.len()));
    let largest_size = sizes.last().copied().unwrap_or(1);

    let mut centres = Vec::with_capacity(points.len());
    for centre in 0..points.len() {
        let gaps = gaps(model, &points[centre], points, &variances);
        let neighbours = nearest(centre, gaps, largest_size);
        let residuals = sizes.iter().map(|&size| scaled_residual(fit, &alpha, &neighbours[..size]));
        let residual = residuals.fold(0.0, f64::max);
        centres.push(Centre { neighbours, residual });
    }
    centres.sort_by(|a, b| b.residual.total_cmp(&a.residual));
    centres.truncate(LEAST_CENTRES.max(points.len() / INPUTS_PER_CENTRE));

    let mut balls = Vec::new();
    for Centre { neighbours, .. } in centres {
        balls.extend(sizes.iter().map(|&size| Ball { members: neighbours[..size].to_vec() }));
    }
    balls
}

/// The `count` inputs with the least `gaps` from the `centre`, in rising order.
fn nearest(centre: usize, gaps: Vec<f64>, count: usize) -> Vec<Neighbour> {
    let mut all =
        Vec::from_iter(gaps.into_iter().enumerate().map(|(input, gap)| Neighbour { input, gap }));
    // The centre comes first, even if other inputs have no gap from it either.
    all[centre].gap = -f64::MIN_POSITIVE;
    let by_gap = |a: &Neighbour, b: &Neighbour| a.gap.total_cmp(&b.gap);
    all.select_nth_unstable_by(count - 1, by_gap);
    let mut nearest = all[..count].to_vec();
    nearest.sort_by(by_gap);
    nearest
}

/// |Σ residuals|/(λ·√n), over the n readings at the `members`. An input's coefficient α in
/// the fit is the sum of its residuals over λ.
fn scaled_residual(fit: &Fit, alpha: &[f64], members: &[Neighbour]) -> f64 {
    let sum: f64 = members.iter().map(|member| alpha[member.input]).sum();
    sum.abs() / (reading_count(fit, members) as f64).sqrt()
}

fn reading_count(fit: &Fit, members: &[Neighbour]) -> usize {
    members.iter().map(|member| fit.data.groups[member.input].count).sum()
}
