//! True functions whose RKHS norm is known.

use rand::RngExt;

use super::Noise;
use crate::Points;
use crate::base::numeric::{Stream, add_scaled, dot};
use crate::core::kernel::Kernel;

/// The function f − prior_mean that an audit's readings come from.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Truth {
    /// Nothing but noise.
    Zero,
    /// The function of full norm that attains the bias bound: each candidate's own in a pointwise
    /// audit, and otherwise the one among those that is expected to do the most damage.
    WorstCase,
    /// So many random functions of full norm. Each faces every trial.
    Random(usize),
    /// The function of least norm that has this value at every candidate.
    Constant(f64),
}

/// Σ cᵢ·k(·, xᵢ), whose norm is √(cᵀKc).
#[derive(Debug, Clone)]
pub(crate) struct Expansion {
    pub centres: Points,
    pub coefficients: Vec<f64>,
}

impl Expansion {
    /// From one bump to thirty, so that both tall and rough functions occur.
    pub fn random(candidates: &Points, stream: &mut Stream) -> Self {
        let mut coefficients = vec![0.0; stream.random_range(1..=30)];
        Noise::Gaussian.fill(stream, &mut coefficients);
        let centres = candidates
            .select(coefficients.iter().map(|_| stream.random_range(0..candidates.len())));
        Self { centres, coefficients }
    }

    pub fn values(&self, kernel: &dyn Kernel, at: &Points) -> Vec<f64> {
        let (mut values, mut row) = (vec![0.0; at.len()], vec![0.0; at.len()]);
        for (centre, &coefficient) in self.centres.iter().zip(&self.coefficients) {
            kernel.covariances(centre, at, &mut row);
            add_scaled(&mut values, coefficient, &row);
        }
        values
    }

    pub fn with_norm(mut self, kernel: &dyn Kernel, norm: f64) -> Self {
        let squared = dot(&self.coefficients, &self.values(kernel, &self.centres));
        let terms = self.centres.iter().zip(&self.coefficients);
        let magnitude =
            terms.map(|(x, coefficient)| coefficient.abs() * kernel.covariance(x, x).sqrt()).sum();
        let scale = scale_to_norm(kernel.rounding_error(), norm, squared, magnitude);
        self.coefficients.iter_mut().for_each(|coefficient| *coefficient *= scale);
        self
    }
}

/// The factor that takes an expansion with cᵀKc = `squared` to `norm`. `magnitude` is Σ|cᵢ|√k(xᵢ,xᵢ).
/// It errs low by the relative `rounding` of K, so that no bound is blamed for a truth too large.
pub(crate) fn scale_to_norm(rounding: f64, norm: f64, squared: f64, magnitude: f64) -> f64 {
    let upper = squared.abs() + 2.0 * rounding * magnitude * magnitude;
    if upper > 0.0 { norm / upper.sqrt() } else { 0.0 }
}
