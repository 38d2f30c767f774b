//! The true functions of a simulation, or truths. Each is a sum of kernel bumps k(·, xᵢ), so its RKHS
//! norm is known exactly.

use rand::RngExt;

use super::Noise;
use crate::Points;
use crate::base::numeric::{Stream, add_scaled, dot};
use crate::core::kernel::Kernel;

/// A random truth has from one bump to so many, so that both tall and rough functions occur.
const MOST_BUMPS: usize = 30;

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

/// The function Σ cᵢ·k(·, xᵢ), whose norm is √(cᵀKc).
#[derive(Debug, Clone)]
pub(crate) struct Expansion {
    /// The points xᵢ.
    pub centres: Points,
    /// The numbers cᵢ.
    pub coefficients: Vec<f64>,
}

impl Expansion {
    /// Bumps of Gaussian heights, at random candidates.
    pub fn random(candidates: &Points, stream: &mut Stream) -> Self {
        let bumps = stream.random_range(1..=MOST_BUMPS);
        let mut coefficients = vec![0.0; bumps];
        Noise::Gaussian.fill(stream, &mut coefficients);
        let centres =
            candidates.select((0..bumps).map(|_| stream.random_range(0..candidates.len())));
        Self { centres, coefficients }
    }

    /// The function's value at each of the `points`.
    pub fn values(&self, kernel: &dyn Kernel, points: &Points) -> Vec<f64> {
        let mut values = vec![0.0; points.len()];
        let mut bump = vec![0.0; points.len()];
        for (centre, &coefficient) in self.centres.iter().zip(&self.coefficients) {
            kernel.covariances(centre, points, &mut bump);
            add_scaled(&mut values, coefficient, &bump);
        }
        values
    }

    /// The multiple of this function that has this `norm`.
    pub fn with_norm(mut self, kernel: &dyn Kernel, norm: f64) -> Self {
        let squared_norm = dot(&self.coefficients, &self.values(kernel, &self.centres));
        let terms = self.centres.iter().zip(&self.coefficients);
        let magnitude =
            terms.map(|(x, coefficient)| coefficient.abs() * kernel.covariance(x, x).sqrt()).sum();
        let scale = scale_to_norm(kernel.rounding_error(), norm, squared_norm, magnitude);
        for coefficient in &mut self.coefficients {
            *coefficient *= scale;
        }
        self
    }
}

/// The factor that takes an expansion with cᵀKc = `squared_norm` to `norm`.
///
/// The entries of K have the relative error `rounding`, which moves cᵀKc by up to `rounding` times
/// the square of `magnitude` = Σ|cᵢ|√k(xᵢ,xᵢ). The factor errs low by twice that, so that no bound is
/// blamed for a truth that is too large.
pub(crate) fn scale_to_norm(rounding: f64, norm: f64, squared_norm: f64, magnitude: f64) -> f64 {
    let at_most = squared_norm.abs() + 2.0 * rounding * magnitude * magnitude;
    if at_most > 0.0 { norm / at_most.sqrt() } else { 0.0 }
}
