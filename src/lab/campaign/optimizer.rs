//! Ask and tell.

use std::sync::Arc;

use super::Decision;
use super::decision::Certified;
use super::review::{Objections, Reviewed};
use super::runs::Unread;
use crate::base::error::{each_output, same_count};
use crate::core::bound::{Bound, Mixture};
use crate::engine::predict::{Fitted, Predictor, Tracker};
use crate::engine::strategy::{Problem, SafeOpt};
use crate::lab::evidence::Measured;
use crate::{Error, Points, Result};

impl Problem {
    /// Starts ask and tell, with no data.
    pub fn optimizer(&self) -> Result<Optimizer> {
        let outputs = self.algorithm.outputs.len();
        let trackers = each_output(outputs, |output| self.predictors[output].tracker())?;
        let history = (self.candidates().empty_like(), vec![Vec::new(); outputs]);
        Ok(Optimizer { problem: self.clone(), trackers, history })
    }

    /// One whose trackers have these data, and whose history does not.
    pub(super) fn optimizer_after(&self, data: &[Measured]) -> Result<Optimizer> {
        let mut optimizer = self.optimizer()?;
        each_output(data.len(), |own| {
            optimizer.trackers[own].observe_all(&data[own].x, &data[own].y)
        })?;
        Ok(optimizer)
    }
}

/// A [`Problem`] with the readings so far.
#[derive(Debug, Clone)]
pub struct Optimizer {
    problem: Problem,
    pub(crate) trackers: Vec<Tracker>,
    /// What was told, for the test of the model: the actions, and each output's readings.
    history: (Points, Vec<Vec<Option<f64>>>),
}

impl Optimizer {
    /// The next action. Asking changes nothing.
    ///
    /// If the readings refute the model or show a drift, nothing is certified, the action is the safe
    /// one, and [`Decision::must_stop`] says so. Those tests cost the cube of the distinct inputs.
    ///
    /// # Errors
    /// [`Error::NoAction`] if the readings leave no action to fall back on.
    pub fn ask(&self) -> Result<Decision> {
        let decision = self.reviewed(Self::decide)?;
        if decision.action.is_empty() {
            let reasons: Vec<String> = decision.warnings.iter().map(ToString::to_string).collect();
            return Err(Error::NoAction { reason: reasons.join("; ") });
        }
        Ok(decision)
    }

    /// Adds one reading for each output, taken at any `action`. `None` stands for a failed
    /// measurement. If one reading is refused, none is added.
    pub fn tell<Y: Copy + Into<Option<f64>>>(
        &mut self,
        action: &[f64],
        readings: &[Y],
    ) -> Result<()> {
        self.problem.candidates().admit("x", action)?;
        self.tell_at(action, self.problem.candidates().position(action), readings)?;
        self.history.0.push(action);
        self.history.1.iter_mut().zip(readings).for_each(|(column, &y)| column.push(y.into()));
        Ok(())
    }

    /// SafeOpt's potential maximisers: the certified candidates that may be the best.
    pub fn maximizers(&self) -> Result<Vec<usize>> {
        self.reviewed(|own, fits, objections| {
            Ok(own.safeopt(&own.certify(fits, objections)?).maximizers())
        })
    }

    /// SafeOpt's expanders: the certified candidates at which a reading may certify another.
    pub fn expanders(&self) -> Result<Vec<usize>> {
        self.reviewed(|own, fits, objections| {
            own.safeopt(&own.certify(fits, objections)?).expanders()
        })
    }

    /// The step of the algorithm as it is printed, which trusts its model. It is for simulations.
    pub(crate) fn ask_on_trust(&self) -> Result<Decision> {
        self.decide(&[], Objections::default())
    }

    /// Like `tell`, for `ask_on_trust`: the reading is kept from the test of the model.
    pub(crate) fn tell_at<Y: Copy + Into<Option<f64>>>(
        &mut self,
        action: &[f64],
        candidate: Option<usize>,
        readings: &[Y],
    ) -> Result<()> {
        same_count("readings", readings.len(), self.trackers.len(), "output")?;
        let prepare = |output: usize| {
            let reading: Option<f64> = readings[output].into();
            reading.map(|y| self.trackers[output].prepare(action, candidate, y)).transpose()
        };
        let prepared = each_output(readings.len(), prepare)?;
        for (tracker, reading) in self.trackers.iter_mut().zip(prepared) {
            if let Some(reading) = reading {
                tracker.commit(reading);
            }
        }
        Ok(())
    }

    /// Forgets the readings of `tell_at`, and keeps the memory.
    pub(crate) fn reset(&mut self) {
        self.trackers.iter_mut().for_each(Tracker::reset);
    }

    pub(super) fn decide(&self, fits: &[Fitted<'_>], objections: Objections) -> Result<Decision> {
        let likely = || self.trackers.iter().map(Tracker::likely).collect();
        self.problem.decide(self.certify(fits, objections)?, &self.trackers, likely)
    }

    /// Fits the history afresh, at the model's own ridge alone, and goes on with what it objects.
    fn reviewed<T>(
        &self,
        then: impl Fn(&Self, &[Fitted<'_>], Objections) -> Result<T>,
    ) -> Result<T> {
        let (mixture, (x, readings)): (Arc<dyn Bound>, _) = (Arc::new(Mixture), &self.history);
        let plain: Vec<Predictor> =
            self.problem.predictors.iter().map(|own| own.with_bound(&mixture)).collect();
        let Reviewed { data, fits, objections } =
            self.problem.reviewed(&plain, (x, readings), &Unread::among(x, readings), 1)?;
        // The trackers have taken the copies too, and cannot give them back.
        if objections.copies.iter().any(|rows| !rows.is_empty()) {
            return then(&self.problem.optimizer_after(&data)?, &fits, objections);
        }
        then(self, &fits, objections)
    }

    fn certify(&self, fits: &[Fitted<'_>], objections: Objections) -> Result<Certified> {
        self.problem.certify(fits, objections, |output| self.trackers[output].intervals())
    }

    fn safeopt<'a>(&'a self, Certified { intervals, safe, .. }: &'a Certified) -> SafeOpt<'a> {
        SafeOpt { problem: &self.problem, trackers: &self.trackers, intervals, safe }
    }
}
