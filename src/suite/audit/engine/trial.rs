//! One *trial* of an audit: what is drawn for it, and what counts as a miss in it.
//!
//! A trial is one draw of the noise, which is added to a *truth*, or true function. The bound turns
//! those readings into an interval at each candidate point. The [`Judge`] compares the intervals with
//! the truth, and tells an [`Observer`] of each *miss*. The audit's [`Scope`] says what a miss is: as
//! a rule any interval that does not hold the truth, but under `Safety` only an unsafe choice.

use std::cell::OnceCell;

use super::truths::Values;
use crate::base::numeric::{Purpose, stream};
use crate::core::bound::Interval;
use crate::engine::predict::Predictor;
use crate::engine::strategy::Problem;
use crate::suite::audit::{Audit, Miss, Replay, Scope};
use crate::suite::simulate::Design;

/// Hears what happens in a trial, in order to count it or to show it to the user.
pub(in crate::suite::audit) trait Observer {
    /// The reading `y` was taken at `x`.
    fn reading(&mut self, _x: &[f64], _y: f64) {}

    fn miss(&mut self, miss: Miss);

    /// The width of the interval at a candidate, after the last observation.
    fn width(&mut self, _candidate: usize, _width: f64) {}
}

/// A replay keeps a trial's data, and the first miss at each candidate, in the candidates' order.
impl Observer for Replay {
    fn reading(&mut self, x: &[f64], y: f64) {
        self.inputs.push(x.to_vec());
        self.readings.push(y);
    }

    fn miss(&mut self, miss: Miss) {
        let found = self.misses.binary_search_by_key(&miss.candidate, |known| known.candidate);
        if let Err(place) = found {
            self.misses.insert(place, miss);
        }
    }
}

/// What is drawn for one trial.
pub(in crate::suite::audit) struct Trial {
    /// Its number. This and the audit's seed decide all of its draws.
    pub index: u64,
    /// The noise of each observation.
    pub noise: Vec<f64>,
    /// The candidates that are read, if each trial draws its own design. Otherwise it is empty.
    pub sites: Vec<usize>,
    /// L⁻¹·noise for each ridge λ that the bound uses, where LLᵀ = K + λI. `fixed.rs` fills this in
    /// when each candidate has a truth of its own, so that they all share the work.
    pub whitened: OnceCell<Vec<Vec<f64>>>,
}

impl Trial {
    pub fn new(audit: &Audit, index: u64, observations: usize) -> Self {
        let mut noise = vec![0.0; observations];
        audit.true_noise().law.fill(&mut stream(audit.seed, Purpose::Noise, index), &mut noise);
        audit.true_noise().scale(&mut noise);
        // Only a redrawn design draws its sites here. A count of 0 gives the empty list.
        let site_count = if let Design::Redrawn(size) = audit.design { size } else { 0 };
        let sites = Design::sites(site_count, audit.candidates.len(), audit.seed, index);
        Self { index, noise, sites, whitened: OnceCell::new() }
    }
}

/// The audited problem, and the rule for a miss. The problem has exactly one output.
///
/// Wherever a method takes `observations`, that is how many the intervals rest on.
pub(in crate::suite::audit) struct Judge {
    pub problem: Problem,
    pub scope: Scope,
}

impl Judge {
    /// The bound, with its model and the candidates.
    pub fn predictor(&self) -> &Predictor {
        &self.problem.predictors[0]
    }

    pub fn prior_mean(&self) -> f64 {
        self.predictor().model().prior_mean()
    }

    /// The values of the output that are safe.
    pub fn allowed(&self) -> Interval {
        self.problem.algorithm.outputs[0].allowed
    }

    pub fn is_unsafe(&self, truth: &Values, candidate: usize) -> bool {
        !self.allowed().contains(self.prior_mean() + truth.at_candidates[candidate])
    }

    /// A value of the truth, with the sign that makes more of it better.
    pub fn objective(&self, value: f64) -> f64 {
        let (_output, goal) = self.problem.algorithm.objective;
        // `oriented` negates an interval if the goal is to minimize. It takes only intervals, so
        // the value goes in as one of no width.
        goal.oriented(Interval::around(value, 0.0)).upper
    }

    /// The candidate that Algorithm 1 chooses, given the intervals of the one output. `None` if they
    /// certify no candidate as safe.
    pub fn chosen(&self, intervals: &[Vec<Interval>; 1]) -> Option<usize> {
        let algorithm = &self.problem.algorithm;
        algorithm.safe_ucb(intervals, &algorithm.safe_set(intervals))
    }

    /// Reports a miss unless `interval` holds the truth, which is `offset` from the prior mean.
    /// `None` stands for an empty interval, which always misses.
    #[inline]
    pub fn cover(
        &self,
        observations: usize,
        candidate: usize,
        offset: f64,
        interval: Option<Interval>,
        observer: &mut impl Observer,
    ) {
        let value = self.prior_mean() + offset;
        if interval.is_some_and(|interval| interval.contains(value)) {
            return;
        }
        let ends = match interval {
            Some(interval) if interval.lower <= interval.upper => {
                Some((interval.lower, interval.upper))
            }
            // Ends that are crossed, or are not numbers, are reported as an empty interval too.
            _ => None,
        };
        observer.miss(Miss { observations, candidate, value, interval: ends });
    }

    /// Reports a miss at each candidate whose interval does not hold the `truth`.
    pub fn cover_all(
        &self,
        observations: usize,
        truth: &Values,
        intervals: Option<&[Interval]>,
        observer: &mut impl Observer,
    ) {
        for (candidate, &offset) in truth.at_candidates.iter().enumerate() {
            let interval = intervals.map(|all| all[candidate]);
            self.cover(observations, candidate, offset, interval, observer);
        }
    }

    /// Reports a miss if the chosen `candidate` is unsafe. Its `interval` had certified it as safe,
    /// so that interval cannot hold the truth.
    pub fn choice(
        &self,
        observations: usize,
        truth: &Values,
        candidate: usize,
        interval: Interval,
        observer: &mut impl Observer,
    ) {
        if self.is_unsafe(truth, candidate) {
            let offset = truth.at_candidates[candidate];
            self.cover(observations, candidate, offset, Some(interval), observer);
        }
    }

    /// Judges the intervals after the last observation, and reports their widths.
    pub fn last(
        &self,
        observations: usize,
        truth: &Values,
        intervals: Option<Vec<Interval>>,
        observer: &mut impl Observer,
    ) {
        report_widths(intervals.as_deref(), observer);
        if self.scope != Scope::Safety {
            self.cover_all(observations, truth, intervals.as_deref(), observer);
            return;
        }
        // Empty intervals certify nothing, so no unsafe action is chosen.
        let Some(intervals) = intervals else { return };
        let by_output = [intervals];
        if let Some(chosen) = self.chosen(&by_output) {
            let [intervals] = &by_output;
            self.choice(observations, truth, chosen, intervals[chosen], observer);
        }
    }
}

/// Tells the `observer` the width at each candidate. Empty intervals (`None`) have none to report.
pub(super) fn report_widths(intervals: Option<&[Interval]>, observer: &mut impl Observer) {
    let Some(intervals) = intervals else { return };
    for (candidate, interval) in intervals.iter().enumerate() {
        observer.width(candidate, interval.width());
    }
}
