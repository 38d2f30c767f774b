//! Estimating an RKHS norm by fitting (Section V of the paper).
//!
//! The fit Σ αᵢ·k(·, xᵢ) has the squared norm αᵀKα. Its coefficients solve (K + λ/n)α = y, where n
//! counts the values at each distinct input and y is their mean. So Kα = y − αλ/n, and the norm needs
//! no further product with K.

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
    // Only the kernel and the ridge of this model matter. The values are merged with prior mean 0.
    let model = Model::new(kernel, 0.0, 1.0)?.with_ridge(ridge)?;
    let data = Replicates::merge(x, values, 0.0)?;
    let fit = Fit::merged(&model, data.clone())?;
    let alpha = fit.coefficients();

    // At each distinct input, the fit falls short of the mean value by αλ/n.
    let shortfalls: Vec<f64> = (alpha.iter().zip(&data.groups))
        .map(|(alpha, group)| alpha * ridge / group.count as f64)
        .collect();
    let residuals = (values.iter().zip(&data.membership))
        .map(|(value, &input)| value - data.groups[input].mean + shortfalls[input]);

    // `whitened` is L⁻¹y for the Cholesky factor LLᵀ = K + λ/n, so its squared length is αᵀy.
    let alpha_dot_y = fit.whitened.norm_squared();
    // αᵀKα = αᵀy − αᵀ(αλ/n). Rounding can take the difference below 0.
    let squared_norm = (alpha_dot_y - dot(&alpha, &shortfalls)).abs();
    // Each of the two terms is at most αᵀy, and is off by once or twice the relative error of a solve.
    let error_of_the_square = 3.0 * fit.summary.rounding.relative * alpha_dot_y;
    let norm = squared_norm.sqrt();
    Ok(FittedNorm {
        norm,
        norm_error: (squared_norm + error_of_the_square).sqrt() - norm,
        largest_residual: residuals.map(f64::abs).fold(0.0, f64::max),
    })
}
