//! The next action, and what it rests on.
//!
//! A candidate is *certified* if its intervals are within all limits, as in Algorithm 1, and the
//! readings raise no objection to it (`objections.rs`). The strategy chooses among the certified
//! candidates. If there are none, the action falls back to the problem's safe action.

use super::Warning;
use super::objections::Objections;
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
    /// For each output, the experiments whose reading is a copy: it agrees with another too well to
    /// be independent. The intervals leave those out.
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
        self.warnings.iter().any(Warning::refutes_the_model)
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
        let (objective_output, _) = self.algorithm.objective;
        let objective = decision.intervals.get(objective_output)?;
        // The decision may be that of another problem.
        if objective.len() != self.candidates().len() {
            return None;
        }
        self.algorithm.best_by(objective, &decision.safe, |interval| interval.lower)
    }
}

/// The safe set, less what the readings object to. Only the choice is missing for a [`Decision`].
pub(super) struct Certified {
    pub safe_set: SafeSet,
    objections: Objections,
    is_overruled: bool,
}

impl Certified {
    /// `intervals_of` gives an output's intervals at the candidates. The `fits`, one regression for
    /// each output, serve only where those turn out empty.
    pub fn new(
        problem: &Problem,
        fits: &[TestedFit<'_>],
        mut objections: Objections,
        mut intervals_of: impl FnMut(usize) -> Result<Vec<Interval>>,
    ) -> Result<Self> {
        let intervals = each_output(fits.len(), |output| match intervals_of(output) {
            // The bound found its interval empty. That of the bound `mixture` never is, so it stands in.
            Err(Error::Contradiction { .. }) => {
                objections.warn_of_empty_interval(output);
                fits[output].regressions.by_mixture(problem.candidates())
            }
            result => result,
        })?;
        let mut safe_set = SafeSet::new(problem, intervals);
        // This only asks, and must do so before `strike_from` takes the candidates out of the set.
        let is_overruled = objections.overrule(&safe_set.safe);
        objections.strike_from(&mut safe_set);
        Ok(Self { safe_set, objections, is_overruled })
    }

    /// Lets the problem's strategy choose.
    ///
    /// Only SafeOpt uses the `trackers`, to try out readings. Only the greedy strategy calls `likely`,
    /// for each output's μ ± σ_GP at the candidates.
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
        Ok(Decision {
            action: action(problem, candidate, &warnings)?,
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

/// The inputs of the chosen `candidate`, or else the safe action.
///
/// If that is missing, or a warning rules it out, the action is empty and the `warnings` say why.
/// Without any warning it is an error instead, since the problem then needs a safe action.
fn action(problem: &Problem, candidate: Option<usize>, warnings: &[Warning]) -> Result<Vec<f64>> {
    if candidate.is_none() && warnings.iter().any(Warning::rules_out_the_safe_action) {
        return Ok(Vec::new());
    }
    match problem.algorithm.action(candidate) {
        Some(action) => Ok(action.to_vec()),
        None if warnings.is_empty() => Err(nothing_to_fall_back_on()),
        None => Ok(Vec::new()),
    }
}
