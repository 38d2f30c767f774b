//! Actions whose own readings are past a limit. They are never certified, whatever their intervals say.
//!
//! These are the two rules of "Actions that are never certified" in `docs/own-data/model-test.md`:
//!
//! 1. The mean of the n readings at an input is past a limit by more than R·√(2 ln(2/δ)/n).
//! 2. One reading is past a limit, and is far from what all the other readings predict.
//!
//! R is the noise scale. Both rules also leave room for the `systematic_error`. A reading of the
//! second kind is a *surprise*.
//!
//! Both only remove candidates, so they need no share of δ. `runs.rs` says which actions a reading
//! counts against.

use super::runs::Runs;
use crate::core::bound::Interval;
use crate::core::optimize::Output;
use crate::engine::predict::Predictor;
use crate::lab::evidence::{Measured, tails};
use crate::lab::prediction::TestedFit;
use crate::{Points, Result};

/// In rule 2, "far" is so many times the noise scale R. Noise alone hardly ever does that.
const SURPRISING: f64 = 5.0;

/// An output that has limits, with its readings and their regression. `fit.review` has what the test
/// of the model found in them (`lab/evidence`).
pub(super) struct Constraint<'a> {
    pub output: &'a Output,
    pub predictor: &'a Predictor,
    pub data: &'a Measured,
    pub fit: &'a TestedFit<'a>,
}

/// What the readings of one output rule out.
pub(super) struct RuledOut {
    pub candidates: Vec<usize>,
    /// Whether the safe action, on which the campaign falls back, is ruled out too.
    pub safe_action: bool,
}

/// The inputs at which one rule found the output past a limit.
struct Breaches {
    x: Points,
    /// For each, how far past.
    margins: Vec<f64>,
}

impl Breaches {
    /// As runs. Each counts only against actions so near that they may be past the limit too.
    fn runs<'a>(&'a self, predictor: &'a Predictor) -> Runs<'a> {
        Runs::new(predictor, &self.x).past_limit_by(self.margins.clone())
    }
}

impl Constraint<'_> {
    /// Applies both rules to the candidates, and to the `safe_action` if the problem has one.
    pub fn ruled_out(&self, safe_action: Option<&[f64]>) -> Result<RuledOut> {
        let means = self.means_past_a_limit();
        let surprises = self.surprises_past_a_limit();
        let by_mean = means.runs(self.predictor);
        let by_surprise = surprises.runs(self.predictor);
        let mut candidates = by_mean.candidates();
        candidates.extend(by_surprise.candidates());
        let Some(action) = safe_action else {
            return Ok(RuledOut { candidates, safe_action: false });
        };

        let as_points = Points::from_rows(&[action])?;
        // A first reading far from the prior mean is a surprise too. So a surprise counts against the
        // safe action only if the model is refuted as well.
        let is_model_refuted = self.fit.review.contradiction.is_some();
        // The last test is whether the regression's interval there, by the bound `mixture`, is wholly
        // past a limit.
        let is_unsafe = by_mean.any_at(action)
            || (is_model_refuted && by_surprise.any_at(action))
            || self.output.excludes(self.fit.regressions.by_mixture(&as_points)?[0]);
        if is_unsafe {
            // The same action must not come back as a candidate.
            candidates.extend(Runs::new(self.predictor, &as_points).candidates());
        }
        Ok(RuledOut { candidates, safe_action: is_unsafe })
    }

    /// Rule 1, for each pool: the readings at one input, or at several that count as the same.
    /// Their mean gives an interval that needs no kernel.
    fn means_past_a_limit(&self) -> Breaches {
        let model = &self.output.model;
        // R·√(2 ln(2/δ)), which the noise of one reading passes with probability δ at most.
        let noise_of_one = tails::of_one(self.predictor.delta()) * model.noise_sd();
        let mut inputs = Vec::new();
        let mut margins = Vec::new();
        for pool in &self.fit.review.pools {
            let mean = model.prior_mean() + pool.readings.mean;
            let noise = noise_of_one / (pool.readings.count as f64).sqrt();
            // The pool's `spread` is the most that the function can differ between its inputs.
            let half_width = noise + self.systematic_error() + pool.spread;
            let margin = self.margin_past_a_limit(Interval::around(mean, half_width));
            if margin > 0.0 {
                for &input in &pool.inputs {
                    inputs.push(input);
                    margins.push(margin);
                }
            }
        }
        Breaches { x: self.fit.inputs().select(inputs), margins }
    }

    /// Rule 2, for each reading.
    fn surprises_past_a_limit(&self) -> Breaches {
        let threshold = SURPRISING * self.output.model.noise_sd() + self.systematic_error();
        let mut rows = Vec::new();
        let mut margins = Vec::new();
        for (row, &reading) in self.data.y.iter().enumerate() {
            let margin = self.margin_past_a_limit(Interval::around(reading, 0.0));
            if margin > 0.0 && self.fit.review.surprises[row] > threshold {
                rows.push(row);
                margins.push(margin);
            }
        }
        Breaches { x: self.data.x.select(rows), margins }
    }

    /// How far the nearer end of the `interval` is past a limit. It is positive if all of it is past.
    fn margin_past_a_limit(&self, interval: Interval) -> f64 {
        let allowed = self.output.allowed;
        (allowed.lower - interval.upper).max(interval.lower - allowed.upper)
    }

    /// The error that averaging does not remove. A reading, less its noise, and the true value are each
    /// within the model's *allowance* of a function of norm B, and may be on opposite sides of it.
    fn systematic_error(&self) -> f64 {
        2.0 * self.output.model.allowance()
    }
}
