//! The intervals that a reading would give, without taking it.
//!
//! A *tracker* holds one output's regressions on the readings so far. An *excerpt* is one of those
//! regressions, cut down to a few candidates.

use super::Tracker;
use crate::core::bound::Interval;
use crate::engine::sequential::Excerpt;
use crate::{Error, Result};

/// A tracker at some of its candidates. Trying a reading costs only as much as those candidates.
pub(super) struct Preview<'a> {
    tracker: &'a Tracker,
    candidates: Vec<usize>,
    /// One for each ridge that is in use, with the model's own first. A bound may ask for more by
    /// `Bound::other_ridges`.
    excerpts: Vec<Excerpt<'a>>,
}

impl<'a> Preview<'a> {
    pub fn new(tracker: &'a Tracker, candidates: &[usize]) -> Self {
        let excerpts = tracker.in_use().map(|regression| regression.excerpt(candidates)).collect();
        Self { tracker, candidates: candidates.to_vec(), excerpts }
    }

    /// The intervals at the preview's candidates after reading `y` at `candidate`, which need not
    /// be among them.
    pub fn after(&self, candidate: usize, y: f64) -> Result<Vec<Interval>> {
        let mut regressions = Vec::new();
        for (index, excerpt) in self.excerpts.iter().enumerate() {
            match excerpt.after(candidate, y) {
                // This ridge is too small. The bound can do without any but the model's own.
                Err(Error::Singular { .. }) if index > 0 => {}
                estimates => regressions.push(estimates?),
            }
        }
        // Only a bound that is running code gets the readings themselves, so they are gathered on demand.
        let observed = || {
            let mut observed = self.tracker.observed(self.candidates.iter().copied());
            observed.x.push(&self.tracker.predictor.candidates()[candidate]);
            observed.y.push(y);
            observed
        };
        self.tracker.predictor.intervals(&Vec::from_iter(&regressions), &observed)
    }
}
