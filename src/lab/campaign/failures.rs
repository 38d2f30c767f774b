//! Which actions keep failing.
//!
//! A failed run teaches the regression nothing, so a strategy would choose the same action for ever.
//! Such an action is passed over instead.
//!
//! The *gap* between two inputs is the most that a function of norm B can differ between them.
//! They are *alike* if it is at most half the noise scale. A run was *meant for* an action if their
//! gap can be an error of logging, and no candidate is nearer. It is *at* an action that it is alike
//! or was meant for (`runs.rs`).

use std::collections::BTreeSet;

use super::runs::{Runs, candidates_alike};
use crate::Points;
use crate::engine::predict::Predictor;

/// An action without a result is passed over after so many failures. One may be bad luck.
pub(crate) const MOST_TRIES: usize = 2;
/// An action that has given results may fail so many times more for each.
const TRIES_PER_RESULT: usize = 5;
/// Among many scattered runs, a few failures lie side by side by chance. So failures count in full
/// only if they are this many times nearer to the action than any result of another action is.
const FAR_NEARER: f64 = 8.0;
/// If they are merely nearer, it takes this many times as many.
const MORE_IF_MERELY_NEARER: usize = 3;

/// One output's runs, by how they ended.
pub(super) struct Outcomes<'a> {
    predictor: &'a Predictor,
    failures: Runs<'a>,
    results: Runs<'a>,
}

/// A candidate that keeps failing.
pub(super) struct Failing {
    pub candidate: usize,
    /// The candidates that are alike it and have no result either. They would fail in their turn.
    pub alike: Vec<usize>,
}

impl<'a> Outcomes<'a> {
    /// From the inputs of the runs that `failed`, and of those that gave `results`.
    pub fn new(predictor: &'a Predictor, failed: &'a Points, results: &'a Points) -> Self {
        Self {
            predictor,
            failures: Runs::new(predictor, failed),
            results: Runs::new(predictor, results),
        }
    }

    /// The candidates that keep failing, in their order. Of several alike ones, only the first is named.
    pub fn failing_candidates(&self) -> Vec<Failing> {
        let suspects: BTreeSet<usize> =
            (0..self.failures.count()).map(|run| self.failures.nearest_candidate(run)).collect();
        let mut found: Vec<Failing> = Vec::new();
        for candidate in suspects {
            let action = &self.predictor.candidates()[candidate];
            let is_covered = found.iter().any(|failing| failing.alike.contains(&candidate));
            if !is_covered && self.keeps_failing(action) {
                found.push(Failing { candidate, alike: self.alike_without_a_result(action) });
            }
        }
        found
    }

    /// Whether the `action` failed far more often than it gave a result.
    pub fn keeps_failing(&self, action: &[f64]) -> bool {
        // The nearest result of another action shows how near a failure must be to count here.
        let mut results_here = 0;
        let mut gap_to_other_results = f64::INFINITY;
        for (run, gap) in self.results.gaps_to(action).into_iter().enumerate() {
            if self.results.was_meant_for(run, action, gap) {
                results_here += 1;
            } else {
                gap_to_other_results = gap_to_other_results.min(gap);
            }
        }
        let failures_needed = MOST_TRIES + TRIES_PER_RESULT * results_here;

        let gaps = self.failures.gaps_to(action);
        let failures_here = self.failures.at(action);
        let failures_within =
            |radius: f64| failures_here.iter().filter(|&&run| gaps[run] <= radius).count();
        failures_within(gap_to_other_results / FAR_NEARER) >= failures_needed
            || failures_within(gap_to_other_results) >= MORE_IF_MERELY_NEARER * failures_needed
    }

    /// The candidates that are alike the `action`, less those that a result is nearest to.
    fn alike_without_a_result(&self, action: &[f64]) -> Vec<usize> {
        let mut candidates = candidates_alike(self.predictor, action);
        // Alike inputs are within half the noise scale, so a result that is alike one of these
        // candidates is within a whole one of the action.
        let reach = self.predictor.model().noise_sd();
        for (run, gap) in self.results.gaps_to(action).into_iter().enumerate() {
            if gap <= reach {
                candidates.retain(|&candidate| candidate != self.results.nearest_candidate(run));
            }
        }
        candidates
    }
}
