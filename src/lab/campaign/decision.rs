//! The next action, and what it rests on.

use super::Warning;
use super::review::Objections;
use crate::base::error::each_output;
use crate::base::numeric::count;
use crate::core::bound::Interval;
use crate::engine::predict::Tracker;
use crate::engine::strategy::{Problem, SafeSet, nothing_to_fall_back_on};
use crate::lab::prediction::TestedFit;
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
}

/// A [`Decision`] but for the choice: the safe set, less what the readings object to.
pub(super) struct Certified {
    pub safe_set: SafeSet,
    objections: Objections,
    is_overruled: bool,
}

impl Certified {
    /// `intervals_of` gives an output's intervals at the candidates.
    pub fn new(
        problem: &Problem,
        fits: &[TestedFit<'_>],
        mut objections: Objections,
        mut intervals_of: impl FnMut(usize) -> Result<Vec<Interval>>,
    ) -> Result<Self> {
        let unless_empty = |output: usize| match intervals_of(output) {
            Err(Error::Contradiction { .. }) => {
                objections.add_empty(output);
                fits[output].regressions.by_mixture(problem.candidates())
            }
            other => other,
        };
        let mut safe_set = SafeSet::new(problem, each_output(fits.len(), unless_empty)?);
        let is_overruled = objections.overrule(&safe_set.safe);
        objections.strike_from(&mut safe_set);
        Ok(Self { safe_set, objections, is_overruled })
    }

    /// Adds the strategy's choice. The last two arguments are those of [`SafeSet::choose`].
    pub fn decide(
        self,
        problem: &Problem,
        trackers: &[Tracker],
        likely: impl FnOnce() -> Result<Vec<Vec<Interval>>>,
    ) -> Result<Decision> {
        let candidate = if self.objections.forbid_certifying() {
            None
        } else {
            self.safe_set.choose(problem, trackers, likely)?
        };
        let Objections { warnings, copies, drifts, .. } = self.objections;
        let may_act = candidate.is_some() || !warnings.iter().any(rules_out_the_safe_action);
        let action = problem.algorithm.action(candidate).filter(|_| may_act);
        if action.is_none() && warnings.is_empty() {
            return Err(nothing_to_fall_back_on());
        }
        Ok(Decision {
            action: action.unwrap_or_default().to_vec(),
            candidate,
            safe: self.safe_set.safe,
            intervals: self.safe_set.intervals,
            warnings,
            copies,
            is_overruled: self.is_overruled,
            drifts,
        })
    }
}

fn rules_out_the_safe_action(warning: &Warning) -> bool {
    matches!(warning, Warning::UnsafeSafeAction { .. } | Warning::Failing { candidate: None })
}
