//! Ask and tell.

use super::safeopt::SafeOpt;
use super::{Decision, Problem, Strategy};
use crate::Result;
use crate::bound::{Interval, Predictor, Tracker};
use crate::error::same_count;

/// A [`Problem`] with the readings so far.
#[derive(Debug, Clone)]
pub struct Optimizer {
    problem: Problem,
    pub(crate) trackers: Vec<Tracker>,
}

impl Optimizer {
    pub(super) fn new(problem: &Problem) -> Result<Self> {
        let trackers = problem.predictors.iter().map(Predictor::tracker).collect::<Result<_>>()?;
        Ok(Self { problem: problem.clone(), trackers })
    }

    /// The next action. Asking changes nothing.
    pub fn ask(&self) -> Result<Decision> {
        let (intervals, safe) = self.certify()?;
        let candidate = match self.problem.strategy {
            Strategy::SafeUcb => self.problem.safe_ucb(&intervals, &safe),
            Strategy::SafeOpt => self.safeopt(&intervals, &safe).choose()?,
        };
        self.problem.decide(candidate, safe, intervals)
    }

    /// Adds one reading for each output, taken at any `action`. `None` stands for a failed
    /// measurement. If one reading is refused, none is added.
    pub fn tell<Y: Copy + Into<Option<f64>>>(
        &mut self,
        action: &[f64],
        readings: &[Y],
    ) -> Result<()> {
        let candidate = self.problem.candidates().position(action);
        self.tell_at(action, candidate, readings)
    }

    /// SafeOpt's potential maximisers: the certified candidates that may be the best.
    pub fn maximizers(&self) -> Result<Vec<usize>> {
        let (intervals, safe) = self.certify()?;
        Ok(self.safeopt(&intervals, &safe).maximizers())
    }

    /// SafeOpt's expanders: the certified candidates at which a reading may certify another.
    pub fn expanders(&self) -> Result<Vec<usize>> {
        let (intervals, safe) = self.certify()?;
        self.safeopt(&intervals, &safe).expanders()
    }

    pub(crate) fn tell_at<Y: Copy + Into<Option<f64>>>(
        &mut self,
        action: &[f64],
        candidate: Option<usize>,
        readings: &[Y],
    ) -> Result<()> {
        same_count("readings", readings.len(), self.trackers.len(), "output")?;
        let prepare = |(tracker, &y): (&Tracker, &Y)| {
            y.into().map(|y| tracker.prepare(action, candidate, y)).transpose()
        };
        let prepared =
            self.trackers.iter().zip(readings).map(prepare).collect::<Result<Vec<_>>>()?;
        for (tracker, reading) in self.trackers.iter_mut().zip(prepared) {
            if let Some(reading) = reading {
                tracker.commit(reading);
            }
        }
        Ok(())
    }

    /// Forgets the readings, and keeps the memory.
    pub(crate) fn reset(&mut self) {
        self.trackers.iter_mut().for_each(Tracker::reset);
    }

    fn certify(&self) -> Result<(Vec<Vec<Interval>>, Vec<bool>)> {
        let intervals = self.trackers.iter().map(Tracker::intervals).collect::<Result<Vec<_>>>()?;
        let safe = self.problem.safe_set(&intervals);
        Ok((intervals, safe))
    }

    fn safeopt<'a>(&'a self, intervals: &'a [Vec<Interval>], safe: &'a [bool]) -> SafeOpt<'a> {
        SafeOpt { problem: &self.problem, trackers: &self.trackers, intervals, safe }
    }
}
