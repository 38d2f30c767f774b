//! The laws of simulated noise, and how to draw from them.

use std::f64::consts::SQRT_2;

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use serde::{Deserialize, Serialize};

use crate::base::numeric::{Purpose, Stream, stream};

/// A law of noise with mean 0, scaled to the standard deviation `noise_sd`. All but `Shared` are
/// independent from reading to reading.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Noise {
    /// The paper's Assumption 1.
    #[default]
    Gaussian,
    /// Within ±√3·`noise_sd`, and yet sub-Gaussian at the scale `noise_sd`.
    Uniform,
    /// Plus or minus `noise_sd`.
    Rademacher,
    /// Exponential tails, so not sub-Gaussian.
    Laplace,
    /// Three degrees of freedom, the fewest with a finite variance. Not sub-Gaussian.
    StudentT,
    /// One Gaussian offset that all readings of a trial share. No bound promises anything for it.
    Shared,
}

impl Noise {
    /// The noise of run or trial number `index`, with standard deviation 1.
    pub fn draws(self, seed: u64, index: u64) -> impl Iterator<Item = f64> {
        let mut stream = stream(seed, Purpose::Noise, index);
        let shared = (self == Self::Shared).then(|| self.draw(&mut stream));
        std::iter::repeat_with(move || shared.unwrap_or_else(|| self.draw(&mut stream)))
    }

    /// Fills `values` with the draws of one trial, with standard deviation 1.
    #[inline]
    pub(crate) fn fill(self, stream: &mut Stream, values: &mut [f64]) {
        match self {
            // The common case gets a loop without the branch.
            Self::Gaussian => values.fill_with(|| stream.sample(StandardNormal)),
            Self::Shared => values.fill(self.draw(stream)),
            _ => values.fill_with(|| self.draw(stream)),
        }
    }

    /// One value with mean 0 and variance 1.
    fn draw(self, stream: &mut Stream) -> f64 {
        match self {
            Self::Gaussian | Self::Shared => normal(stream),
            Self::StudentT => {
                // Student's Z/√(χ²₃/3) has variance 3, so Z/√χ²₃ has variance 1.
                let z = normal(stream);
                let chi_squared =
                    normal(stream).powi(2) + normal(stream).powi(2) + normal(stream).powi(2);
                z / chi_squared.sqrt()
            }
            Self::Uniform => 3f64.sqrt() * (2.0 * stream.random::<f64>() - 1.0),
            Self::Rademacher => 2.0 * f64::from(stream.random::<bool>()) - 1.0,
            // The difference of two exponential variables has Laplace's law, with variance 2.
            Self::Laplace => (exponential(stream) - exponential(stream)) / SQRT_2,
        }
    }
}

#[inline]
fn normal(stream: &mut Stream) -> f64 {
    stream.sample(StandardNormal)
}

#[inline]
fn exponential(stream: &mut Stream) -> f64 {
    stream.sample(Exp1)
}
