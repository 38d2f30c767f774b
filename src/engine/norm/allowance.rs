//! How near a function of norm B can come to given values.
//!
//! A model's *allowance* ε says that the truth is within ε of a function of norm B. So a smaller B
//! needs a larger ε, and this file finds the least one.
//!
//! The search is among the functions Φθ, whose norm is ‖θ‖. The columns of Φ are the *features*
//! (`features.rs`), and `minimax.rs` finds the best θ.

use nalgebra::DVector;

use super::features::{Features, TRUNCATION};
use super::minimax::least_largest_residual;
use crate::base::require::{at_least, finite, positive, same_count};
use crate::core::kernel::Kernel;
use crate::core::regression::Model;
use crate::{Points, Result, limits};

/// For each of `norm_bounds`, the least ε such that a function of that norm is within ε of `values`
/// at every point of `x`: the trade-off between `norm_bound` and `allowance`.
///
/// Each ε is attained, and exceeds the least by about 1e-5·B·√k(x,x) at most. It speaks of these
/// points alone, so they should include all candidates. Take the prior mean off the values first.
/// Noise in them counts as part of ε.
///
/// ```
/// use wiener_kernel::Points;
/// use wiener_kernel::evidence::least_allowances;
/// use wiener_kernel::kernel::{Shape, Stationary};
///
/// let x = Points::line(-5.0, 5.0, 101)?;
/// let cubic: Vec<f64> = x.iter().map(|x| 0.01 * x[0].powi(3) - 0.2 * x[0].powi(2) + 0.2 * x[0]).collect();
/// let kernel = Stationary::new(Shape::SquaredExponential, 4.21, 3.59)?;
/// let least = least_allowances(kernel, &x, &cubic, &[3.0, 4.0])?;
/// assert!(least[0] < 0.09 && least[1] < 0.013);
/// # Ok::<(), wiener_kernel::Error>(())
/// ```
pub fn least_allowances(
    kernel: impl Kernel + 'static,
    x: &Points,
    values: &[f64],
    norm_bounds: &[f64],
) -> Result<Vec<f64>> {
    at_least("x.len()", x.len(), 1)?;
    same_count("values", values.len(), x.len(), "point of `x`")?;
    for &value in values {
        finite("values", value)?;
    }
    // Only the kernel of this model matters.
    let model = Model::new(kernel, 0.0, 1.0)?;
    let features = Features::at(&model, x, limits::APPROXIMATION)?;
    norm_bounds.iter().map(|&norm_bound| least_allowance(&features, values, norm_bound)).collect()
}

fn least_allowance(features: &Features, values: &[f64], norm_bound: f64) -> Result<f64> {
    positive("norm_bound", norm_bound)?;
    // The function 0 has the norm 0, and is within this of all the values.
    let largest = values.iter().map(|value| value.abs()).fold(0.0, f64::max);
    if largest == 0.0 || features.matrix.is_empty() {
        return Ok(largest);
    }
    // The search is for a norm of 1, and values of at most 1 in size.
    let scaled_features = &features.matrix * (norm_bound / largest);
    let scaled_values = DVector::from_column_slice(values) / largest;
    let distance = largest * least_largest_residual(&scaled_features, &scaled_values);
    // The features stop where `TRUNCATION`·k(x,x) of the kernel is left, and the last ones are known
    // to few digits. This margin, √`TRUNCATION`·B·max √k(x,x), covers their error.
    let margin = TRUNCATION.sqrt() * (norm_bound * features.prior_sd);
    Ok((distance + margin).min(largest))
}
