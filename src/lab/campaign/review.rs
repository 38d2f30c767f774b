//! Fits a campaign's readings, and gathers what they say against the assumptions that safety rests on.
//!
//! The evidence itself is found elsewhere: copied readings, refutations and patterns in
//! `lab/evidence`, readings past a limit in `breaches.rs`, and actions that keep failing in
//! `failures.rs`. This file turns it into [`Objections`]: warnings, and candidates not to certify.
//!
//! - A *copy* agrees with another reading too well to be independent of it.
//! - A *pattern* is a trend that the model cannot explain: in time (a drift), or in a ball of inputs.
//! - A *breach* is an action whose own readings are past a limit.
//! - A run *off the scale* gave no number, only a cell such as `>20`. No fit sees it. If that end of
//!   the sensor's scale is near a limit or past it, the run counts as past the limit.

use super::Warning;
use super::breaches::Constraint;
use super::experiments::{Experiments, Unread};
use super::failures::{Failing, Outcomes};
use super::objections::Objections;
use super::runs::{Runs, gaps_to_candidates};
use crate::Result;
use crate::base::error::each_output;
use crate::base::require::same_count;
use crate::engine::predict::Predictor;
use crate::engine::strategy::Problem;
use crate::lab::evidence::{Measured, Pattern, copies, is_sorted_by_a_result};
use crate::lab::prediction::{TestedFit, test_delta};

/// A campaign's readings after the review.
pub(super) struct Reviewed<'a> {
    /// For each output, its independent readings.
    pub data: Vec<Measured>,
    /// For each output, their regression.
    pub fits: Vec<TestedFit<'a>>,
    pub objections: Objections,
}

impl<'a> Reviewed<'a> {
    /// Fits each output, and gathers the objections. The fits will be asked for intervals at so many
    /// `points`.
    ///
    /// The `fitting_predictors` make the fits. They are `problem.predictors`, or copies of those
    /// with another bound, such as `mixture`. Which candidates a reading counts against does not
    /// depend on the bound, so the rules for that use `problem.predictors`.
    pub fn new(
        problem: &Problem,
        fitting_predictors: &'a [Predictor],
        experiments: &Experiments<'_>,
        points: usize,
    ) -> Result<Self> {
        let Experiments { x, readings, .. } = *experiments;
        same_count("x", x.inputs(), problem.candidates().inputs(), "input")
            .map_err(|error| error.of_output(0))?;
        let models = Vec::from_iter(problem.algorithm.outputs.iter().map(|output| &output.model));
        let copies = copies(&models, x, readings, problem.delta)?;

        let data = (readings.iter().zip(&copies))
            .map(|(column, copies)| Measured::of(x, column, copies))
            .collect();
        let Self { data, fits, mut objections } =
            Self::of_data(problem, fitting_predictors, data, points)?;
        objections.copies = copies;

        // Copies are no evidence for a candidate. But they may be real readings after all, so what
        // they say against one must not be lost. A second fit, which keeps them, finds that.
        if objections.has_copies() {
            let all_data = readings.iter().map(|column| Measured::of(x, column, &[])).collect();
            let with_copies = Self::of_data(problem, fitting_predictors, all_data, points)?;
            add_objections_of_fit_with_copies(&mut objections, with_copies.objections);
        }

        // If the rows were sorted by some output's readings, their order is not that of time. What
        // looks like a drift is then none.
        if is_sorted_by_a_result(&models, readings) {
            objections.warnings.retain(|warning| drifting_output(warning).is_none());
        }
        objections.drifts = (objections.warnings.iter().filter_map(drifting_output))
            .any(|output| problem.algorithm.outputs[output].is_constraint());

        for (output, unread) in experiments.unread.iter().enumerate() {
            object_to_failures(&mut objections, problem, output, unread, &data[output]);
            object_to_runs_off_the_scale(&mut objections, problem, output, unread);
        }
        Ok(Self { data, fits, objections })
    }

    /// The fits of just these `data`, and what their readings object to.
    fn of_data(
        problem: &Problem,
        fitting_predictors: &'a [Predictor],
        data: Vec<Measured>,
        points: usize,
    ) -> Result<Self> {
        let test_delta = test_delta(problem.delta, problem.algorithm.outputs.len());
        let fits = each_output(data.len(), |output| {
            let Measured { x, y, .. } = &data[output];
            TestedFit::new(&fitting_predictors[output], x, y, points, test_delta)
        })?;
        let mut objections = Objections::default();
        for (output, (fit, data)) in fits.iter().zip(&data).enumerate() {
            warn_of_the_model(&mut objections, output, fit, data);
            if problem.algorithm.outputs[output].is_constraint() {
                object_to_patterns_in_space(&mut objections, &problem.predictors[output], fit);
                object_to_breaches(&mut objections, problem, output, fit, data)?;
            }
        }
        Ok(Self { data, fits, objections })
    }
}

/// Warns of what the test of the model found: a refutation, and the patterns. The fit numbers only
/// its own readings, so `among` turns those numbers into rows of the whole table.
fn warn_of_the_model(
    objections: &mut Objections,
    output: usize,
    fit: &TestedFit<'_>,
    data: &Measured,
) {
    if let Some(evidence) = fit.review.contradiction {
        objections.warn(Warning::Contradiction { output, evidence: evidence.among(&data.rows) });
    }
    for pattern in &fit.review.patterns.found {
        objections.warn(Warning::Pattern { output, pattern: pattern.among(&data.rows) });
    }
}

/// Passes over the candidates in each ball of inputs whose readings stand out.
fn object_to_patterns_in_space(
    objections: &mut Objections,
    predictor: &Predictor,
    fit: &TestedFit<'_>,
) {
    for ball in &fit.review.patterns.balls {
        let gaps = gaps_to_candidates(predictor, &fit.inputs()[ball.centre()]);
        // A gap is the model's measure of distance between two inputs (`evidence/gaps.rs`).
        // A ball that lies between the candidates still counts against the nearest.
        let to_nearest = gaps.iter().copied().fold(f64::INFINITY, f64::min);
        let reach = ball.radius() + to_nearest;
        objections
            .passed_over
            .extend((0..gaps.len()).filter(|&candidate| gaps[candidate] <= reach));
    }
}

/// Rules out the candidates whose own readings are past a limit, and warns if the safe action's are.
fn object_to_breaches(
    objections: &mut Objections,
    problem: &Problem,
    output: usize,
    fit: &TestedFit<'_>,
    data: &Measured,
) -> Result<()> {
    let constraint = Constraint {
        output: &problem.algorithm.outputs[output],
        predictor: &problem.predictors[output],
        data,
        fit,
    };
    let ruled_out = constraint.ruled_out(problem.algorithm.safe_action.as_deref())?;
    objections.past_limit.extend(ruled_out.candidates);
    if ruled_out.safe_action {
        objections.warn(Warning::UnsafeSafeAction { output });
    }
    Ok(())
}

/// Adds the objections of the second fit, which kept the copies, to those of the fit without them.
///
/// Its patterns are not taken, nor the candidates passed over for them, since copies make patterns of
/// their own.
fn add_objections_of_fit_with_copies(objections: &mut Objections, with_copies: Objections) {
    for warning in with_copies.warnings {
        if !matches!(warning, Warning::Pattern { .. }) {
            objections.warn(warning);
        }
    }
    objections.past_limit.extend(with_copies.past_limit);
}

/// Passes over the candidates whose runs keep failing, and warns of them and of a safe action that does.
/// `unread` has this output's runs without a reading, and `results` those with one.
fn object_to_failures(
    objections: &mut Objections,
    problem: &Problem,
    output: usize,
    unread: &Unread,
    results: &Measured,
) {
    let outcomes = Outcomes::new(&problem.predictors[output], &unread.failed, &results.x);
    for Failing { candidate, alike } in outcomes.failing_candidates() {
        objections.warn(Warning::Failing { candidate: Some(candidate) });
        objections.passed_over.push(candidate);
        objections.passed_over.extend(alike);
    }
    if let Some(safe_action) = &problem.algorithm.safe_action
        && outcomes.keeps_failing(safe_action)
    {
        objections.warn(Warning::Failing { candidate: None });
    }
}

/// Rules out each action at which this output went off the sensor's scale, near a limit or past it.
fn object_to_runs_off_the_scale(
    objections: &mut Objections,
    problem: &Problem,
    output: usize,
    unread: &Unread,
) {
    let runs = Runs::new(&problem.predictors[output], &unread.past_limit);
    objections.past_limit.extend(runs.candidates());
    if let Some(safe_action) = &problem.algorithm.safe_action
        && runs.any_at(safe_action)
    {
        objections.warn(Warning::UnsafeSafeAction { output });
    }
}

/// The output, if the `warning` is of a pattern in time.
fn drifting_output(warning: &Warning) -> Option<usize> {
    match *warning {
        Warning::Pattern { output, pattern: Pattern::InTime } => Some(output),
        _ => None,
    }
}
