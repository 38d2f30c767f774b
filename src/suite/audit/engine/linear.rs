//! A linear bound's weights and widths, measured by calling it.
//!
//! Nothing here trusts the bound's formula or σ_WK, so exact miss rates are a check on both.

use nalgebra::DMatrix;

use super::stage::Stage;
use crate::Result;
use crate::base::numeric::{Purpose, dot, stream};
use crate::suite::simulate::Noise;

/// How far, as a share of the half-width, a bound's own interval may be from its linear form.
pub(super) const TOLERANCE: f64 = 1e-6;

/// At each candidate, the interval is prior_mean + intercept + weightsᵀ·readings ± half_width.
pub(crate) struct LinearForm {
    /// One column for each candidate.
    pub weights: DMatrix<f64>,
    pub intercepts: Vec<f64>,
    pub half_widths: Vec<f64>,
}

impl LinearForm {
    /// The form of a bound that claims to be linear, if it holds on noise and on each of `signals`.
    pub fn measure<'a>(
        stage: &Stage,
        signals: impl Iterator<Item = &'a [f64]>,
    ) -> Result<Option<Self>> {
        if !stage.predictor.bound().is_linear() {
            return Ok(None);
        }
        let mut form = Self::around_mean(stage)?;
        let model = stage.predictor.model();
        // A large reading keeps the digits of small weights.
        let probe = 1e6 * (model.noise_sd() + model.prior_mean().abs());
        for observation in 0..stage.size() {
            let mut readings = vec![0.0; stage.size()];
            readings[observation] = probe;
            let Some(intervals) = stage.intervals(&readings)? else { return Ok(None) };
            for (x, interval) in intervals.iter().enumerate() {
                form.weights[(observation, x)] =
                    (interval.centre() - model.prior_mean() - form.intercepts[x]) / probe;
            }
        }
        Ok(form.holds_on(stage, signals)?.then_some(form))
    }

    /// Whether the bound agrees with this form on noise alone, and on noise added to each signal.
    pub fn holds_on<'a>(
        &self,
        stage: &Stage,
        signals: impl Iterator<Item = &'a [f64]>,
    ) -> Result<bool> {
        let (model, zero) = (stage.predictor.model(), vec![0.0; stage.size()]);
        let signals: Vec<&[f64]> = signals.collect();
        for (index, signal) in signals.into_iter().chain([&zero[..]; 3]).enumerate() {
            let mut readings = zero.clone();
            Noise::Gaussian.fill(&mut stream(0, Purpose::Probe, index as u64), &mut readings);
            for (noise, value) in readings.iter_mut().zip(signal) {
                *noise = value + 2.0 * model.noise_sd() * *noise;
            }
            if !self.predicts(stage, &readings)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The nearest thing for any bound: the mean μ, with the widths that blank readings get.
    pub fn around_mean(stage: &Stage) -> Result<Self> {
        let prior_mean = stage.predictor.model().prior_mean();
        let blank = stage.intervals(&vec![0.0; stage.size()])?;
        let ends = |x: usize| match &blank {
            Some(all) => (all[x].centre() - prior_mean, all[x].width() / 2.0),
            None => (0.0, 0.0),
        };
        let (intercepts, half_widths) = (0..stage.predictor.candidates().len()).map(ends).unzip();
        Ok(Self { weights: stage.weights(), intercepts, half_widths })
    }

    pub fn weights_at(&self, candidate: usize) -> &[f64] {
        let size = self.weights.nrows();
        &self.weights.as_slice()[candidate * size..][..size]
    }

    /// The centre less the prior mean.
    pub fn centre(&self, candidate: usize, readings: &[f64]) -> f64 {
        self.intercepts[candidate] + dot(self.weights_at(candidate), readings)
    }

    fn predicts(&self, stage: &Stage, readings: &[f64]) -> Result<bool> {
        let Some(intervals) = stage.intervals(readings)? else { return Ok(false) };
        let mut pairs = intervals.iter().zip(&self.half_widths).enumerate();
        Ok(pairs.all(|(x, (interval, half_width))| {
            let centre = stage.predictor.model().prior_mean() + self.centre(x, readings);
            let error =
                (interval.centre() - centre).abs() + (interval.width() / 2.0 - half_width).abs();
            // Real trials get the rest of the tolerance.
            error <= 0.1 * TOLERANCE * half_width
        }))
    }
}
