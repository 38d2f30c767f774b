//! The next action from a table of readings, with no state in between.
//!
//! The readings are fitted and reviewed (`review.rs`). The same fits then give the intervals, on
//! which `decision.rs` decides. The review also raises *objections*: warnings, and candidates that
//! must not be certified whatever their intervals say.

use super::decision::Certified;
use super::experiments::Experiments;
use super::objections::Objections;
use super::optimizer::{decide, loop_after};
use super::review::Reviewed;
use super::{Decision, Warning};
use crate::base::error::each_output;
use crate::base::require::same_count;
use crate::core::bound::Interval;
use crate::engine::predict::{Envelope, SdWk};
use crate::engine::strategy::{Problem, Strategy};
use crate::lab::prediction::TestedFit;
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
    /// Readings that agree with others too well to be independent are left out. An action is passed
    /// over once an output with n readings there has also failed there 2 + 5n times.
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
        suggest_after(self, &Experiments::with_missing_as_failed(x, &readings))
    }
}

/// [`Problem::suggest`] for `experiments` that say why a reading is missing.
pub(crate) fn suggest_after(
    problem: &Problem,
    experiments: &Experiments<'_>,
) -> Result<Suggestion> {
    let points = problem.candidates().len();
    let Reviewed { data, fits, objections } =
        Reviewed::new(problem, &problem.predictors, experiments, points)?;
    // SafeOpt asks what one more reading would certify. That takes the loop's trackers, which add a
    // reading by a rank-one update. They are built only if there can be something to choose.
    let decision = if problem.strategy == Strategy::SafeOpt && !objections.forbid_certifying() {
        decide(&loop_after(problem, &data)?, &fits, objections)?
    } else {
        decide_from_fits(problem, &fits, objections)?
    };
    let at_action = intervals_at_action(&decision, &fits)?;
    Ok(Suggestion { at_action, warnings: decision.warnings.clone(), decision })
}

/// The decision of a strategy that needs no rank-one updates.
fn decide_from_fits(
    problem: &Problem,
    fits: &[TestedFit<'_>],
    objections: Objections,
) -> Result<Decision> {
    // For each output, μ ± σ_GP at the candidates. Only the greedy strategy looks at it.
    let mut likely = Vec::new();
    let certified = Certified::new(problem, fits, objections, |output| {
        // σ_WK is not read here, so it is computed only if the intervals need it.
        let Envelope { mean, sd_gp, intervals, .. } =
            fits[output].regressions.envelope(problem.candidates(), SdWk::OnlyForTheBound)?;
        if problem.strategy == Strategy::SafeGreedy {
            let within_one_sd = |(mean, sd): (f64, f64)| Interval::around(mean, sd);
            likely.push(mean.into_iter().zip(sd_gp).map(within_one_sd).collect());
        }
        Ok(intervals)
    })?;
    let no_trackers = &[];
    certified.decide(problem, no_trackers, || Ok(likely))
}

/// Each output's interval at the action of the `decision`, or none if it has no action.
fn intervals_at_action(decision: &Decision, fits: &[TestedFit<'_>]) -> Result<Vec<Interval>> {
    if decision.action.is_empty() {
        return Ok(Vec::new());
    }
    if let Some(candidate) = decision.candidate {
        return Ok(decision.intervals.iter().map(|of_output| of_output[candidate]).collect());
    }
    // The safe action need not be a candidate, so its intervals are not known yet.
    let safe_action = Points::from_rows(&[&decision.action])?;
    each_output(fits.len(), |output| {
        let regressions = &fits[output].regressions;
        match regressions.envelope(&safe_action, SdWk::OnlyForTheBound) {
            // Where the bound finds its interval empty, that of `mixture` stands in: it never is.
            Err(Error::Contradiction { .. }) => Ok(regressions.by_mixture(&safe_action)?[0]),
            envelope => Ok(envelope?.intervals[0]),
        }
    })
}
