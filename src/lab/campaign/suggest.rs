//! The next action from a table of readings, with no state in between.

use super::review::{Objections, Reviewed};
use super::runs::Unread;
use super::{Decision, Warning};
use crate::base::error::{each_output, same_count};
use crate::core::bound::Interval;
use crate::engine::predict::{Fitted, Prediction};
use crate::engine::strategy::{Problem, Strategy};
use crate::{Error, Points, Result};

/// A [`Decision`], with what a person should know before acting on it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The action and the safe set.
    pub decision: Decision,
    /// Each output's interval at the action. It is empty if there is no action.
    pub at_action: Vec<Interval>,
    /// Evidence against the assumptions.
    pub warnings: Vec<Warning>,
}

impl Problem {
    /// The next action after the experiments `x`. `readings` has one list for each output, with one
    /// entry for each experiment; `None` stands for a failed measurement.
    ///
    /// Readings that are copies of others are left out. An action is passed over once any output
    /// has failed there twice, and five times more for each reading that it gave there.
    ///
    /// If the data refute the model, or a limited output drifts, nothing is certified and the action
    /// is the safe one. If they leave none to fall back on, the action is empty. In each case
    /// [`Decision::must_stop`] says so, and the warnings say why.
    pub fn suggest<Y: Copy + Into<Option<f64>>>(
        &self,
        x: &Points,
        readings: &[Vec<Y>],
    ) -> Result<Suggestion> {
        same_count("readings", readings.len(), self.algorithm.outputs.len(), "output")?;
        let column = |output: usize| {
            same_count("readings", readings[output].len(), x.len(), "point of `x`")?;
            Ok(readings[output].iter().map(|&y| y.into()).collect())
        };
        let readings: Vec<Vec<Option<f64>>> = each_output(readings.len(), column)?;
        self.suggest_beside(x, &readings, &Unread::among(x, &readings))
    }

    /// The same for a table that tells the runs that failed from those that are still due.
    pub(crate) fn suggest_beside(
        &self,
        x: &Points,
        readings: &[Vec<Option<f64>>],
        unread: &[Unread],
    ) -> Result<Suggestion> {
        let Reviewed { data, fits, objections } =
            self.reviewed(&self.predictors, (x, readings), unread, self.candidates().len())?;
        // SafeOpt tries out readings, which takes the state of the rank-one updates.
        let decision = if self.strategy == Strategy::SafeOpt && !objections.forbid_certifying() {
            self.optimizer_after(&data)?.decide(&fits, objections)?
        } else {
            self.decide_in_blocks(&fits, objections)?
        };

        let at_action = |output: usize| {
            let (fit, action) = (&fits[output], Points::from_rows(&[&decision.action])?);
            match decision.candidate {
                Some(candidate) => Ok(decision.intervals[output][candidate]),
                None => match fit.predict(&action, false) {
                    Err(Error::Contradiction { .. }) => Ok(fit.by_mixture(&action)?[0]),
                    other => Ok(other?.intervals[0]),
                },
            }
        };
        let at_action =
            each_output(if decision.action.is_empty() { 0 } else { fits.len() }, at_action)?;
        Ok(Suggestion { at_action, warnings: decision.warnings.clone(), decision })
    }

    fn decide_in_blocks(&self, fits: &[Fitted<'_>], objections: Objections) -> Result<Decision> {
        let (is_greedy, mut likely) = (self.strategy == Strategy::SafeGreedy, Vec::new());
        let certified = self.certify(fits, objections, |output| {
            let Prediction { mean, sd_gp, intervals, .. } =
                fits[output].predict(self.candidates(), false)?;
            let around = |(mean, sd): (f64, f64)| Interval::around(mean, sd);
            likely.extend(is_greedy.then(|| mean.into_iter().zip(sd_gp).map(around).collect()));
            Ok(intervals)
        })?;
        self.decide(certified, &[], || Ok(likely))
    }
}
