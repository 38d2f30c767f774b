//! Estimating an RKHS norm by fitting (Section V of the paper).

use crate::base::numeric::dot;
use crate::base::replicates::Replicates;
use crate::core::kernel::Kernel;
use crate::core::regression::{Fit, Model};
use crate::{Points, Result};

/// The function Σ αᵢ·k(·, xᵢ) that was fitted to some values.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FittedNorm {
    /// Its RKHS norm √(αᵀKα).
    pub norm: f64,
    /// An estimate of the rounding error of `norm`.
    pub norm_error: f64,
    /// Its largest distance from the values.
    pub largest_residual: f64,
}

/// Fits noise-free `values` at `x` with the given ridge; 0 interpolates.
///
/// The norm is at most that of any function with those values. It is a lower bound, so it can
/// refute a `norm_bound` but never justify one.
pub fn fitted_norm(
    kernel: impl Kernel + 'static,
    x: &Points,
    values: &[f64],
    ridge: f64,
) -> Result<FittedNorm> {
    let model = Model::new(kernel, 0.0, 1.0)?.with_ridge(ridge)?;
    let data = Replicates::merge(x, values, 0.0)?;
    let fit = Fit::merged(&model, data.clone())?;
    let (alpha, energy) = (fit.coefficients(), fit.whitened.norm_squared());
    // (K + λ/n)α = y, so the fit falls short of each group's mean by αλ/n.
    let pairs = alpha.iter().zip(&data.groups);
    let shortfalls = Vec::from_iter(pairs.map(|(alpha, group)| alpha * ridge / group.count as f64));
    let residuals =
        data.membership.iter().zip(values).map(|(&i, y)| y - data.groups[i].mean + shortfalls[i]);
    let squared = (energy - dot(&alpha, &shortfalls)).abs();
    let norm = squared.sqrt();
    Ok(FittedNorm {
        norm,
        norm_error: (squared + 3.0 * fit.summary.rounding.relative * energy).sqrt() - norm,
        largest_residual: residuals.fold(0.0, |largest, residual| residual.abs().max(largest)),
    })
}
