//! One trial: its noise, and what counts as a miss in it.

use std::cell::OnceCell;

use super::truths::Values;
use crate::base::numeric::{Purpose, stream};
use crate::core::bound::Interval;
use crate::engine::predict::Predictor;
use crate::engine::strategy::Problem;
use crate::suite::audit::{Audit, Miss, Replay, Scope};
use crate::suite::simulate::Design;

/// Hears what happens in a trial.
pub(in crate::suite::audit) trait Observer {
    fn reading(&mut self, _x: &[f64], _y: f64) {}
    fn miss(&mut self, miss: Miss);
    /// The width of the last interval at a candidate.
    fn width(&mut self, _candidate: usize, _width: f64) {}
}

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
    pub index: u64,
    pub noise: Vec<f64>,
    /// The candidates that are read, if the design is redrawn.
    pub sites: Vec<usize>,
    /// L⁻¹·noise at each ridge, where many truths share it.
    pub whitened: OnceCell<Vec<Vec<f64>>>,
}

impl Trial {
    pub fn new(audit: &Audit, index: u64, observations: usize) -> Self {
        let mut noise = vec![0.0; observations];
        audit.true_noise().law.fill(&mut stream(audit.seed, Purpose::Noise, index), &mut noise);
        audit.true_noise().scale(&mut noise);
        let size = if let Design::Redrawn(size) = audit.design { size } else { 0 };
        let sites = Design::sites(size, audit.candidates.len(), audit.seed, index);
        Self { index, noise, sites, whitened: OnceCell::new() }
    }
}

/// The audited problem, and the rule for a miss.
pub(in crate::suite::audit) struct Judge {
    pub problem: Problem,
    pub scope: Scope,
}

impl Judge {
    pub fn predictor(&self) -> &Predictor {
        &self.problem.predictors[0]
    }

    pub fn prior_mean(&self) -> f64 {
        self.predictor().model().prior_mean()
    }

    pub fn allowed(&self) -> Interval {
        self.problem.algorithm.outputs[0].allowed
    }

    pub fn is_unsafe(&self, truth: &Values, candidate: usize) -> bool {
        !self.allowed().contains(self.prior_mean() + truth.at_candidates[candidate])
    }

    /// A value of the truth, with the sign that makes more of it better.
    pub fn objective(&self, value: f64) -> f64 {
        self.problem.algorithm.objective.1.oriented(Interval::around(value, 0.0)).upper
    }

    /// The choice of Algorithm 1.
    pub fn chosen(&self, intervals: &[Vec<Interval>; 1]) -> Option<usize> {
        let algorithm = &self.problem.algorithm;
        algorithm.safe_ucb(intervals, &algorithm.safe_set(intervals))
    }

    /// Reports a miss unless `interval` holds the truth, which is `offset` from the prior mean.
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
        if !interval.is_some_and(|interval| interval.contains(value)) {
            let interval = interval.map(|own| (own.lower, own.upper)).filter(|own| own.0 <= own.1);
            observer.miss(Miss { observations, candidate, value, interval });
        }
    }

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

    /// Reports a miss if the certified choice `candidate` is unsafe, in which case its interval missed.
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

    /// Judges the intervals after the last observation.
    pub fn last(
        &self,
        observations: usize,
        truth: &Values,
        intervals: Option<Vec<Interval>>,
        observer: &mut impl Observer,
    ) {
        report_widths(intervals.as_deref(), observer);
        if self.scope != Scope::Safety {
            return self.cover_all(observations, truth, intervals.as_deref(), observer);
        }
        let Some(intervals) = intervals.map(|intervals| [intervals]) else { return };
        if let Some(chosen) = self.chosen(&intervals) {
            self.choice(observations, truth, chosen, intervals[0][chosen], observer);
        }
    }
}

pub(super) fn report_widths(intervals: Option<&[Interval]>, observer: &mut impl Observer) {
    for (candidate, interval) in intervals.unwrap_or_default().iter().enumerate() {
        observer.width(candidate, interval.width());
    }
}
