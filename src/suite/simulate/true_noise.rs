//! The noise that an audit really draws, which need not be the model's.

use super::Noise;
use crate::core::bound::NoiseClass;

/// A law at a scale. Successive values have the `correlation` ρ: each is ρ times the last, plus
/// √(1 − ρ²) times a fresh draw.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TrueNoise {
    pub law: Noise,
    pub sd: f64,
    pub correlation: f64,
}

impl TrueNoise {
    /// Turns draws of the law into the noise of each reading.
    pub fn scale(&self, draws: &mut [f64]) {
        for index in 1..draws.len() {
            draws[index] = self.correlation * draws[index - 1] + self.fresh_share() * draws[index];
        }
        draws.iter_mut().for_each(|value| *value *= self.sd);
    }

    /// The weight of each draw, in a sum that has these `weights` on the noise of the readings.
    pub fn loadings(&self, weights: &[f64]) -> Vec<f64> {
        let mut loadings = Vec::from_iter(weights.iter().map(|weight| self.sd * weight));
        for index in (1..loadings.len()).rev() {
            loadings[index - 1] += self.correlation * loadings[index];
            loadings[index] *= self.fresh_share();
        }
        loadings
    }

    /// The narrowest class that it belongs to, at the scale `model_sd`.
    pub fn class(&self, model_sd: f64) -> Option<NoiseClass> {
        if self.sd > model_sd || self.correlation != 0.0 {
            return None;
        }
        match self.law {
            Noise::Gaussian if self.sd == model_sd => Some(NoiseClass::Gaussian),
            Noise::Uniform if 3f64.sqrt() * self.sd <= model_sd => Some(NoiseClass::Bounded),
            Noise::Gaussian | Noise::Uniform => Some(NoiseClass::SubGaussian),
            Noise::Rademacher => Some(NoiseClass::Bounded),
            Noise::Laplace | Noise::StudentT => Some(NoiseClass::FiniteVariance),
            Noise::Shared => None,
        }
    }

    fn fresh_share(&self) -> f64 {
        (1.0 - self.correlation * self.correlation).sqrt()
    }
}
