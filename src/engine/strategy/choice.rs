//! From the intervals of all outputs to the candidate that a strategy picks.

use super::safe_greedy::safe_greedy;
use super::{Problem, SafeOpt, Strategy};
use crate::core::bound::Interval;
use crate::engine::predict::Tracker;
use crate::{Error, Result};

/// What a strategy chooses from.
pub(crate) struct SafeSet {
    /// For each output, its interval at each candidate.
    pub intervals: Vec<Vec<Interval>>,
    /// For each candidate, whether it is certified.
    pub safe: Vec<bool>,
    /// The candidates that are ruled out, whatever their intervals say.
    struck: Vec<usize>,
}

impl SafeSet {
    pub fn new(problem: &Problem, intervals: Vec<Vec<Interval>>) -> Self {
        let safe = problem.algorithm.safe_set(&intervals);
        Self { intervals, safe, struck: Vec::new() }
    }

    /// Takes a candidate out of the safe set, and keeps `SafeGreedy` from finding it promising.
    pub fn strike(&mut self, candidate: usize) {
        self.safe[candidate] = false;
        self.struck.push(candidate);
    }

    /// The candidate that the problem's strategy picks, if any is certified.
    ///
    /// Only `SafeOpt` reads the `trackers`, each output's regression, to try out readings. Only
    /// `SafeGreedy` calls `likely`, for each output's μ ± σ_GP at the candidates.
    pub fn choose(
        &self,
        problem: &Problem,
        trackers: &[Tracker],
        likely: impl FnOnce() -> Result<Vec<Vec<Interval>>>,
    ) -> Result<Option<usize>> {
        let Self { intervals, safe, struck } = self;
        match problem.strategy {
            Strategy::SafeUcb => Ok(problem.algorithm.safe_ucb(intervals, safe)),
            Strategy::SafeGreedy => {
                Ok(safe_greedy(&problem.algorithm, &likely()?, intervals, safe, struck))
            }
            Strategy::SafeOpt => SafeOpt { problem, trackers, intervals, safe }.choose(),
        }
    }
}

pub(crate) fn nothing_to_fall_back_on() -> Error {
    Error::combination(
        "no candidate can be certified as safe, and there is no `safe_action` to fall back on",
    )
}
