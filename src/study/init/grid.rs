//! How many points each input gets on the grid of a starting study.
//!
//! The inputs that vary share a budget of candidates equally. With d of them, the *fair share* of each
//! is the d-th root of the budget: 100 points for two inputs, 21 for three. An input departs from that
//! to keep its *levels*, the distinct values that it was run at, or to stay on whole numbers.
//!
//! An input's grid always reaches both ends of its range, so n steps make n + 1 points.

use super::inputs::{Input, count_varying};

/// About how many candidates the grid gets. More make it finer, and `suggest` slower.
const BUDGET: f64 = 10_000.0;
/// To stay on whole numbers, the grid may grow to so many times its budget, and one input to so many
/// times its share.
const MOST_STRETCH: usize = 20;
/// A fair share is at least the two ends of the range, and at most 101 points, or steps of 1%.
const FEWEST_POINTS: f64 = 2.0;
const MOST_POINTS: f64 = 101.0;
/// With a share this large, which one or two inputs have, the grid can afford to be finer than the data.
const AMPLE_SHARE: usize = 100;
/// Keeps a root that should be whole from being rounded down.
const ROUNDING: f64 = 1e-9;

/// The grid over some inputs.
#[derive(Clone, Copy)]
pub struct Grid {
    varying_inputs: usize,
}

impl Grid {
    pub fn over(inputs: &[Input<'_>]) -> Self {
        Self { varying_inputs: count_varying(inputs) }
    }

    /// How many points this input gets, which the study file has as its `points`.
    pub fn points(self, input: &Input<'_>) -> usize {
        if !input.varies() {
            return 1;
        }
        let share = self.fair_share();
        // An input that was only ever set to a few even steps keeps those, unless the share is ample.
        let has_few_even_levels = input.has_even_steps() && input.level_count() <= generous(share);
        if has_few_even_levels && share < AMPLE_SHARE {
            return input.level_count();
        }
        if input.is_whole()
            && !input.is_logarithmic()
            && let Some(steps) = self.whole_steps(input.max() - input.min())
        {
            return steps + 1;
        }
        share
    }

    /// Whether all points of this input are whole numbers.
    pub fn is_whole_along(self, input: &Input<'_>) -> bool {
        let span = input.max() - input.min();
        input.is_whole() && !input.is_logarithmic() && divides(self.points(input) - 1, span)
    }

    /// A number of steps that cuts `span` into whole lengths, as near to the fair share as there is one.
    fn whole_steps(self, span: f64) -> Option<usize> {
        let share = self.fair_share();
        // A count of steps is near the share if it is at least half of it. A span that is shorter
        // than that has at most one whole step for each unit of its length.
        let fewest_near = span.min(share as f64 / 2.0).ceil() as usize;
        let stretched_budget = MOST_STRETCH as f64 * BUDGET;
        let stretched_share =
            (self.points_each(stretched_budget) as usize).min(MOST_STRETCH * share);

        // Three ranges of step counts are tried in turn.
        // The finest count near the share is best. Failing that, too fine a grid beats too coarse a one,
        // which may go down to a quarter of the share.
        let near = (fewest_near..generous(share)).rev();
        let finer = generous(share)..stretched_share;
        let coarser = (share / 4..fewest_near).rev();
        near.chain(finer).chain(coarser).find(|&steps| steps > 0 && divides(steps, span))
    }

    /// The points of each input that varies, if all get the same.
    fn fair_share(self) -> usize {
        (self.points_each(BUDGET) + ROUNDING).clamp(FEWEST_POINTS, MOST_POINTS) as usize
    }

    /// The points along each input that give so many `candidates` in all.
    fn points_each(self, candidates: f64) -> f64 {
        candidates.powf(1.0 / self.varying_inputs as f64)
    }
}

/// Half as many points again still count as about the share.
fn generous(share: usize) -> usize {
    share * 3 / 2
}

/// Whether so many equal `steps` over the `span` each have a whole length.
fn divides(steps: usize, span: f64) -> bool {
    span % steps as f64 == 0.0
}
