//! The loop of Algorithm 1 as it is printed: choose, read, update.
//!
//! It trusts its model, which is right in a simulation. A real campaign runs through `Optimizer`.

use super::{Problem, SafeSet, nothing_to_fall_back_on};
use crate::Result;
use crate::base::error::each_output;
use crate::base::require::same_count;
use crate::core::bound::Interval;
use crate::engine::predict::Tracker;

/// A [`Problem`] with a regression of each output on the readings so far.
#[derive(Debug, Clone)]
pub(crate) struct PlainLoop {
    pub problem: Problem,
    /// For each output, its regression and its intervals at the candidates.
    pub trackers: Vec<Tracker>,
}

/// The outcome of one choice.
pub(crate) struct Choice {
    /// The certified candidate that was chosen. `None` stands for the safe action.
    pub candidate: Option<usize>,
    /// The intervals and the safe set that the choice was made from.
    pub among: SafeSet,
}

impl PlainLoop {
    /// With no readings yet.
    pub fn new(problem: &Problem) -> Result<Self> {
        let predictors = &problem.predictors;
        let trackers = each_output(predictors.len(), |output| predictors[output].tracker())?;
        Ok(Self { problem: problem.clone(), trackers })
    }

    pub fn choose(&self) -> Result<Choice> {
        let trackers = &self.trackers;
        let intervals = each_output(trackers.len(), |output| trackers[output].intervals())?;
        let among = SafeSet::new(&self.problem, intervals);
        let candidate = among.choose(&self.problem, trackers, || self.likely())?;
        // Without a candidate, `action` gives the safe action, if the problem has one.
        if self.problem.algorithm.action(candidate).is_none() {
            return Err(nothing_to_fall_back_on());
        }
        Ok(Choice { candidate, among })
    }

    /// Adds one reading for each output, taken at `action`, which may be a known `candidate`.
    /// A reading that is `None` is left out. If one is refused, none is added.
    pub fn observe(
        &mut self,
        action: &[f64],
        candidate: Option<usize>,
        readings: &[Option<f64>],
    ) -> Result<()> {
        same_count("readings", readings.len(), self.trackers.len(), "output")?;
        // `prepare` checks a reading and changes nothing. Only `commit` adds it, and cannot fail.
        let prepare = |output: usize| {
            readings[output]
                .map(|y| self.trackers[output].prepare(action, candidate, y))
                .transpose()
        };
        let prepared = each_output(readings.len(), prepare)?;
        for (tracker, reading) in self.trackers.iter_mut().zip(prepared) {
            if let Some(reading) = reading {
                tracker.commit(reading);
            }
        }
        Ok(())
    }

    /// For each output, μ ± σ_GP at each candidate.
    pub fn likely(&self) -> Result<Vec<Vec<Interval>>> {
        self.trackers.iter().map(Tracker::likely).collect()
    }

    /// Forgets the readings, and keeps the memory for the next run.
    pub fn reset(&mut self) {
        self.trackers.iter_mut().for_each(Tracker::reset);
    }
}
