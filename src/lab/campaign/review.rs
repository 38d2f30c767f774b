//! What the readings say against the assumptions that safety rests on.

use super::Warning;
use super::runs::{Runs, Unread, gaps_to_candidates};
use crate::base::error::{each_output, same_count};
use crate::core::bound::Interval;
use crate::engine::predict::Predictor;
use crate::engine::strategy::{Problem, SafeSet};
use crate::lab::evidence::{
    Contradiction, Measured, Pattern, copies, is_sorted_by_a_result, tails,
};
use crate::lab::prediction::{TestedFit, test_delta};
use crate::{Points, Result};

/// A reading past a limit counts against its input if it is also this many noise deviations from
/// what the other readings predict. Noise alone hardly ever does that.
const SURPRISING: f64 = 5.0;

/// Each output's independent readings and their regression, with all that the data object.
pub(super) struct Reviewed<'a> {
    pub data: Vec<Measured>,
    pub fits: Vec<TestedFit<'a>>,
    pub objections: Objections,
}

/// What stands against certifying, whatever the intervals say.
#[derive(Default)]
pub(super) struct Objections {
    pub warnings: Vec<Warning>,
    /// The candidates whose own readings speak against them.
    doubted: Vec<usize>,
    /// Those that keep failing, or lie in a pattern.
    passed_over: Vec<usize>,
    /// For each output, the rows that the intervals leave out.
    pub copies: Vec<Vec<usize>>,
    /// Whether an output with limits follows a pattern in time.
    pub drifts: bool,
}

impl Objections {
    /// Whether no interval can be trusted.
    pub fn forbid_certifying(&self) -> bool {
        let is_refuted = |warning: &Warning| matches!(warning, Warning::Contradiction { .. });
        self.drifts || self.warnings.iter().any(is_refuted)
    }

    /// Records that an output's bound found its interval empty, unless more is known already.
    pub fn add_empty(&mut self, output: usize) {
        self.add(Warning::Contradiction { output, evidence: Contradiction::Empty });
    }

    pub fn strike_from(&self, safe_set: &mut SafeSet) {
        if self.forbid_certifying() {
            safe_set.safe.fill(false);
        }
        for &candidate in self.doubted.iter().chain(&self.passed_over) {
            safe_set.strike(candidate);
        }
    }

    /// Whether the intervals call a candidate `safe` whose own readings say that it is not.
    pub fn overrule(&self, safe: &[bool]) -> bool {
        self.doubted.iter().any(|&candidate| safe[candidate])
    }

    /// Adds a warning that is of a new kind or about another output.
    fn add(&mut self, warning: Warning) {
        let subject = |warning: &Warning| match *warning {
            Warning::Contradiction { output, .. } => {
                Warning::Contradiction { output, evidence: Contradiction::Empty }
            }
            other => other,
        };
        if self.warnings.iter().all(|known| subject(known) != subject(&warning)) {
            self.warnings.push(warning);
        }
    }
}

impl<'a> Reviewed<'a> {
    /// Fits the experiments `x` with these `predictors`, for so many `points`.
    ///
    /// Copies are no evidence for a candidate. But if they are readings after all, what they say
    /// against one must not be lost. So the objections come from the data with them and without.
    pub fn new(
        problem: &Problem,
        predictors: &'a [Predictor],
        (x, readings): (&Points, &[Vec<Option<f64>>]),
        unread: &[Unread],
        points: usize,
    ) -> Result<Self> {
        same_count("x", x.inputs(), problem.candidates().inputs(), "input")
            .map_err(|error| error.of_output(0))?;
        let models = Vec::from_iter(problem.algorithm.outputs.iter().map(|output| &output.model));
        let copies = copies(&models, x, readings, problem.delta)?;
        let test_delta = test_delta(problem.delta, models.len());
        let without = |copies: &[Vec<usize>]| {
            let columns = readings.iter().zip(copies);
            let data = Vec::from_iter(columns.map(|(y, copies)| Measured::of(x, y, copies)));
            let fits = each_output(data.len(), |output| {
                let Measured { x, y, .. } = &data[output];
                TestedFit::new(&predictors[output], x, y, points, test_delta)
            })?;
            Objections::of(problem, &fits, &data).map(|objections| Reviewed {
                data,
                fits,
                objections,
            })
        };
        let mut reviewed = without(&copies)?;
        let Reviewed { data, objections, .. } = &mut reviewed;
        if copies.iter().any(|rows| !rows.is_empty()) {
            let with_copies = without(&vec![Vec::new(); copies.len()])?.objections;
            // Copies make patterns of their own.
            let warnings = with_copies.warnings.into_iter();
            warnings
                .filter(|own| !matches!(own, Warning::Pattern { .. }))
                .for_each(|own| objections.add(own));
            objections.doubted.extend(with_copies.doubted);
        }
        objections.copies = copies;

        let drifting_output = |warning: &Warning| match *warning {
            Warning::Pattern { output, pattern: Pattern::InTime } => Some(output),
            _ => None,
        };
        if is_sorted_by_a_result(&models, readings) {
            objections.warnings.retain(|warning| drifting_output(warning).is_none());
        }
        let mut drifting = objections.warnings.iter().filter_map(drifting_output);
        objections.drifts =
            drifting.any(|output| problem.algorithm.outputs[output].is_constraint());

        for (output, Unread { failed, past_limit }) in unread.iter().enumerate() {
            let [failed, results, past_limit] = [failed, &data[output].x, past_limit]
                .map(|x| Runs::new(&problem.predictors[output], x));
            for alike in failed.failing(&results) {
                objections.add(Warning::Failing { candidate: Some(alike[0]) });
                objections.passed_over.extend(alike);
            }
            objections.doubted.extend(past_limit.candidates());
            let Some(action) = problem.algorithm.safe_action.as_deref() else { continue };
            if failed.keep_failing(action, &results) {
                objections.add(Warning::Failing { candidate: None });
            }
            if !past_limit.at(action).is_empty() {
                objections.add(Warning::UnsafeSafeAction { output });
            }
        }
        Ok(reviewed)
    }
}

impl Objections {
    fn of(problem: &Problem, fits: &[TestedFit<'_>], data: &[Measured]) -> Result<Objections> {
        let mut objections = Objections::default();
        for (index, ((fit, data), output)) in
            fits.iter().zip(data).zip(&problem.algorithm.outputs).enumerate()
        {
            let contradiction = fit.review.contradiction.map(|evidence| evidence.among(&data.rows));
            objections.warnings.extend(
                contradiction.map(|evidence| Warning::Contradiction { output: index, evidence }),
            );
            let patterns = fit.review.patterns.found.iter().map(|own| own.among(&data.rows));
            objections
                .warnings
                .extend(patterns.map(|pattern| Warning::Pattern { output: index, pattern }));
            if !output.is_constraint() {
                continue;
            }
            for &(centre, radius) in &fit.review.patterns.balls {
                let gaps = gaps_to_candidates(&problem.predictors[index], &fit.inputs()[centre]);
                // Readings between candidates count against the nearest.
                let reach = radius.max(0.0) + gaps.iter().copied().fold(f64::INFINITY, f64::min);
                objections.passed_over.extend((0..gaps.len()).filter(|&own| gaps[own] <= reach));
            }
            let (noise_sd, delta) = (output.model.noise_sd(), problem.predictors[index].delta());
            // A reading and the true value may be on opposite sides of the function of norm B.
            let offset = 2.0 * output.model.allowance();
            let margin = |interval: Interval| {
                (output.allowed.lower - interval.upper).max(interval.lower - output.allowed.upper)
            };

            // The mean of a setting's own readings gives an interval that needs no kernel.
            let mut inputs = Vec::new();
            let mut margins = Vec::new();
            for pool in &fit.review.pools {
                let reach = tails::of_one(delta) * noise_sd / (pool.readings.count as f64).sqrt();
                let mean = output.model.prior_mean() + pool.readings.mean;
                let own = margin(Interval::around(mean, reach + offset + pool.spread));
                if own > 0.0 {
                    inputs.extend(&pool.inputs);
                    margins.resize(inputs.len(), own);
                }
            }
            let inputs = fit.inputs().select(inputs);
            let by_mean = Runs::new(&problem.predictors[index], &inputs).past_limit_by(margins);

            let margin_of = |row: usize| margin(Interval::around(data.y[row], 0.0));
            let is_alarming = |&row: &usize| {
                margin_of(row) > 0.0 && fit.review.surprises[row] > SURPRISING * noise_sd + offset
            };
            let rows = Vec::from_iter((0..data.y.len()).filter(is_alarming));
            let inputs = data.x.select(rows.iter().copied());
            let margins = rows.into_iter().map(margin_of).collect();
            let by_surprise = Runs::new(&problem.predictors[index], &inputs).past_limit_by(margins);

            objections.doubted.extend(by_mean.candidates());
            objections.doubted.extend(by_surprise.candidates());
            let Some(action) = problem.algorithm.safe_action.as_deref() else { continue };
            let at = Points::from_rows(&[action])?;
            // A first reading far from the prior mean is a surprise too, so one alone stops nothing.
            if !by_mean.at(action).is_empty()
                || (contradiction.is_some() && !by_surprise.at(action).is_empty())
                || output.excludes(fit.regressions.by_mixture(&at)?[0])
            {
                objections.warnings.push(Warning::UnsafeSafeAction { output: index });
                objections.doubted.extend(Runs::new(&problem.predictors[index], &at).candidates());
            }
        }
        Ok(objections)
    }
}
