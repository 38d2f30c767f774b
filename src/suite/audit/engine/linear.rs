//! A linear bound's weights and widths, measured by calling it.
//!
//! A bound is *linear* if, on a fixed design, the centre of each interval is an affine function of
//! the readings and the width does not depend on them. A bound only claims that, so the measured
//! form is tested against it. Nothing here trusts the bound's formula or σ_WK, so the exact miss
//! rates that follow from the form are a check on both.
//!
//! The bound is called through a [`Stage`]: a fixed design that turns readings into an interval at
//! each *candidate*, a point at which the bound is judged. Readings are always less the prior mean.

use nalgebra::DMatrix;

use super::stage::Stage;
use crate::Result;
use crate::base::numeric::{Purpose, dot, stream};
use crate::suite::simulate::Noise;

/// How far, as a share of the half-width, a bound's own interval may be from its linear form.
pub(super) const TOLERANCE: f64 = 1e-6;
/// The tests of a form get a tenth of that. The rest is left for the readings of the real trials.
const TEST_TOLERANCE: f64 = 0.1 * TOLERANCE;
/// The reading that measures a weight, in units of noise_sd + |prior_mean|. A large reading keeps
/// the digits of small weights.
const LARGE_READING: f64 = 1e6;
/// How often a form is tested on noise alone. Each test costs a call of the bound.
const TESTS_ON_NOISE_ALONE: usize = 3;
/// The noise of a test, in units of noise_sd. It is larger than that of a typical trial.
const TEST_NOISE: f64 = 2.0;

/// At each candidate, the interval is prior_mean + intercept + weightsᵀ·readings ± half_width.
pub(crate) struct LinearForm {
    /// One row for each observation, and one column for each candidate.
    pub weights: DMatrix<f64>,
    pub intercepts: Vec<f64>,
    pub half_widths: Vec<f64>,
}

impl LinearForm {
    /// The form of a bound that claims to be linear, if it [holds on](Self::holds_on) `signals`.
    pub fn measure<'a>(
        stage: &Stage,
        signals: impl Iterator<Item = &'a [f64]>,
    ) -> Result<Option<Self>> {
        if !stage.predictor.bound().is_linear() {
            return Ok(None);
        }
        // This has the right intercepts and half-widths. Its weights are replaced below.
        let mut form = Self::around_mean(stage)?;
        let model = stage.predictor.model();
        let large_reading = LARGE_READING * (model.noise_sd() + model.prior_mean().abs());
        for observation in 0..stage.size() {
            // With one reading alone, a centre moves by that reading times its weight.
            let mut readings = vec![0.0; stage.size()];
            readings[observation] = large_reading;
            // Intervals that can be empty have no fixed width.
            let Some(intervals) = stage.intervals(&readings)? else { return Ok(None) };
            for (candidate, interval) in intervals.iter().enumerate() {
                let shift = interval.centre() - model.prior_mean() - form.intercepts[candidate];
                form.weights[(observation, candidate)] = shift / large_reading;
            }
        }
        Ok(form.holds_on(stage, signals)?.then_some(form))
    }

    /// Whether the bound agrees with this form on noise added to each signal, and on noise alone.
    /// A signal is the values of a true function at the design.
    pub fn holds_on<'a>(
        &self,
        stage: &Stage,
        signals: impl Iterator<Item = &'a [f64]>,
    ) -> Result<bool> {
        let no_signal = vec![0.0; stage.size()];
        let mut signals: Vec<&[f64]> = signals.collect();
        signals.extend([no_signal.as_slice(); TESTS_ON_NOISE_ALONE]);
        for (test, signal) in signals.into_iter().enumerate() {
            if !self.agrees_with_bound(stage, &noisy_readings(stage, signal, test))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The nearest thing to a form that any bound has: the weights of the regression's mean μ, with
    /// the centres and widths that the bound gives when every reading equals the prior mean.
    pub fn around_mean(stage: &Stage) -> Result<Self> {
        let prior_mean = stage.predictor.model().prior_mean();
        let candidates = stage.predictor.candidates().len();
        // Both stay zero if the intervals are empty.
        let mut intercepts = vec![0.0; candidates];
        let mut half_widths = vec![0.0; candidates];
        if let Some(intervals) = stage.intervals(&vec![0.0; stage.size()])? {
            for candidate in 0..candidates {
                intercepts[candidate] = intervals[candidate].centre() - prior_mean;
                half_widths[candidate] = intervals[candidate].width() / 2.0;
            }
        }
        Ok(Self { weights: stage.weights(), intercepts, half_widths })
    }

    /// The weight of each reading in the centre at `candidate`.
    pub fn weights_at(&self, candidate: usize) -> &[f64] {
        let size = self.weights.nrows();
        &self.weights.as_slice()[candidate * size..][..size]
    }

    /// The centre less the prior mean.
    pub fn centre(&self, candidate: usize, readings: &[f64]) -> f64 {
        self.intercepts[candidate] + dot(self.weights_at(candidate), readings)
    }

    /// Whether the bound's own intervals for `readings` are those of this form.
    fn agrees_with_bound(&self, stage: &Stage, readings: &[f64]) -> Result<bool> {
        let Some(intervals) = stage.intervals(readings)? else { return Ok(false) };
        let prior_mean = stage.predictor.model().prior_mean();
        let mut pairs = intervals.iter().zip(&self.half_widths).enumerate();
        Ok(pairs.all(|(candidate, (interval, half_width))| {
            let centre = prior_mean + self.centre(candidate, readings);
            let centre_error = (interval.centre() - centre).abs();
            let half_width_error = (interval.width() / 2.0 - half_width).abs();
            // The sum is the error of the end that is further off.
            centre_error + half_width_error <= TEST_TOLERANCE * half_width
        }))
    }
}

/// `signal` plus Gaussian noise whose draws depend only on the number of the `test`.
fn noisy_readings(stage: &Stage, signal: &[f64], test: usize) -> Vec<f64> {
    let noise_sd = TEST_NOISE * stage.predictor.model().noise_sd();
    let mut readings = vec![0.0; stage.size()];
    // The seed is always 0, and `Purpose::Probe` keeps these draws apart from those of the trials.
    Noise::Gaussian.fill(&mut stream(0, Purpose::Probe, test as u64), &mut readings);
    for (reading, value) in readings.iter_mut().zip(signal) {
        *reading = value + noise_sd * *reading;
    }
    readings
}
