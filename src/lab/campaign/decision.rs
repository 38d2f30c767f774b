//! The next action, and what it rests on.

use super::Warning;
use super::review::Objections;
use crate::base::error::each_output;
use crate::base::numeric::count;
use crate::core::bound::Interval;
use crate::engine::predict::{Fitted, Tracker};
use crate::engine::strategy::{Problem, SafeOpt, Strategy};
use crate::{Error, Result};

/// The next action, and the intervals that it rests on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// The inputs to try next. From [`Problem::suggest`] it is empty if the data leave none.
    pub action: Vec<f64>,
    /// The certified candidate that the action is. `None` for the fall-back to the safe action.
    pub candidate: Option<usize>,
    /// For each candidate, whether every constraint's interval is within its limits, and no
    /// evidence speaks against it.
    pub safe: Vec<bool>,
    /// For each output, its interval at each candidate. Where the bound's own is empty, which
    /// refutes the model, that of `mixture` stands in.
    pub intervals: Vec<Vec<Interval>>,
    /// Evidence against the assumptions.
    pub warnings: Vec<Warning>,
    /// For each output, the experiments whose reading is a copy, and so left out of the intervals.
    pub copies: Vec<Vec<usize>>,
    /// Whether the intervals call a candidate safe whose own readings say that it is not.
    pub is_overruled: bool,
    /// Whether an output with limits follows the order of the readings, as after a drift or a sudden
    /// shift. Nothing is certified then.
    pub drifts: bool,
}

/// A [`Decision`] but for the choice.
pub(super) struct Certified {
    pub intervals: Vec<Vec<Interval>>,
    pub safe: Vec<bool>,
    pub objections: Objections,
    is_overruled: bool,
}

impl Decision {
    /// Whether the intervals show the action to be safe.
    pub fn is_certified(&self) -> bool {
        self.candidate.is_some()
    }

    /// Whether the readings refute an output's model. Nothing is certified then: stop, and read the
    /// `warnings`.
    pub fn is_model_refuted(&self) -> bool {
        self.warnings.iter().any(|warning| matches!(warning, Warning::Contradiction { .. }))
    }

    /// Whether the campaign must stop: the model is refuted, a limited output drifts, or no action is left.
    pub fn must_stop(&self) -> bool {
        self.is_model_refuted() || self.drifts || self.action.is_empty()
    }

    /// The number of certified candidates.
    pub fn safe_size(&self) -> usize {
        count(&self.safe)
    }
}

impl Problem {
    /// The certified candidate with the best pessimistic value of the objective: the one to use if
    /// the search stopped now.
    pub fn best(&self, decision: &Decision) -> Option<usize> {
        let objective = decision
            .intervals
            .get(self.algorithm.objective.0)
            .filter(|all| all.len() == self.candidates().len())?;
        self.algorithm.best_by(objective, &decision.safe, |interval| interval.lower)
    }

    /// The safe set by each output's `intervals`, less what the readings object to.
    pub(super) fn certify(
        &self,
        fits: &[Fitted<'_>],
        mut objections: Objections,
        mut intervals: impl FnMut(usize) -> Result<Vec<Interval>>,
    ) -> Result<Certified> {
        let of_output = |output: usize| match (intervals(output), fits.get(output)) {
            (Err(Error::Contradiction { .. }), Some(fit)) => {
                objections.add_empty(output);
                fit.by_mixture(self.candidates())
            }
            (own, _) => own,
        };
        let intervals = each_output(self.algorithm.outputs.len(), of_output)?;
        let mut safe = self.algorithm.safe_set(&intervals);
        let is_overruled = objections.overrule(&safe);
        objections.strike_from(&mut safe);
        Ok(Certified { intervals, safe, objections, is_overruled })
    }

    /// The strategy's choice. `SafeOpt` reads the `trackers`, and `SafeGreedy` μ ± σ_GP from `likely`.
    pub(super) fn decide(
        &self,
        Certified { intervals, safe, objections, is_overruled }: Certified,
        trackers: &[Tracker],
        likely: impl FnOnce() -> Result<Vec<Vec<Interval>>>,
    ) -> Result<Decision> {
        let candidate = match self.strategy {
            _ if objections.forbid_certifying() => None,
            Strategy::SafeUcb => self.algorithm.safe_ucb(&intervals, &safe),
            Strategy::SafeGreedy => {
                self.algorithm
                    .safe_greedy(&likely()?, &intervals, &safe, |all| objections.strike_from(all))
            }
            Strategy::SafeOpt => {
                SafeOpt { problem: self, trackers, intervals: &intervals, safe: &safe }.choose()?
            }
        };
        let Objections { warnings, copies, drifts, .. } = objections;
        let is_refuted = |warning: &Warning| {
            matches!(
                warning,
                Warning::UnsafeSafeAction { .. } | Warning::Failing { candidate: None }
            )
        };
        let may_act = candidate.is_some() || !warnings.iter().any(is_refuted);
        let action = self.algorithm.action(candidate).filter(|_| may_act);
        if action.is_none() && warnings.is_empty() {
            return Err(Error::combination(
                "no candidate can be certified as safe, and there is no `safe_action` to fall back on",
            ));
        }
        let action = action.unwrap_or_default().to_vec();
        Ok(Decision { action, candidate, safe, intervals, warnings, copies, is_overruled, drifts })
    }
}
