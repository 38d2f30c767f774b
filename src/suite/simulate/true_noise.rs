//! The noise that an audit really draws, which need not be the model's.
//!
//! A trial first makes draws z from the law, with standard deviation 1. The noise is a linear function of them.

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
        for value in draws {
            *value *= self.sd;
        }
    }

    /// The vector a with aᵀz = `weights`ᵀ·noise. It is [`scale`](Self::scale) transposed, and so runs backwards.
    pub fn loadings(&self, weights: &[f64]) -> Vec<f64> {
        let mut loadings = Vec::from_iter(weights.iter().map(|weight| self.sd * weight));
        for index in (1..loadings.len()).rev() {
            loadings[index - 1] += self.correlation * loadings[index];
            loadings[index] *= self.fresh_share();
        }
        loadings
    }

    /// The narrowest class of noise that it belongs to, at the model's scale. Noise that is too large
    /// or not independent belongs to none.
    pub fn class(&self, model_sd: f64) -> Option<NoiseClass> {
        if self.sd > model_sd || self.correlation != 0.0 {
            return None;
        }
        match self.law {
            Noise::Gaussian if self.sd == model_sd => Some(NoiseClass::Gaussian),
            // Uniform noise reaches √3 standard deviations.
            Noise::Uniform if 3f64.sqrt() * self.sd <= model_sd => Some(NoiseClass::Bounded),
            Noise::Gaussian | Noise::Uniform => Some(NoiseClass::SubGaussian),
            Noise::Rademacher => Some(NoiseClass::Bounded),
            Noise::Laplace | Noise::StudentT => Some(NoiseClass::FiniteVariance),
            Noise::Shared => None,
        }
    }

    /// √(1 − ρ²), which keeps the variance the same from one reading to the next.
    fn fresh_share(&self) -> f64 {
        (1.0 - self.correlation * self.correlation).sqrt()
    }
}
