//! How far apart two inputs are, as the model sees them.
//!
//! The *gap* between a and b is the most that a function of norm B can differ between them:
//! B·√(k(a,a) + k(b,b) − 2·k(a,b)). It has the units of the readings, so it can be compared with
//! the noise scale R.

use crate::Points;
use crate::core::regression::Model;

/// Two inputs are *alike* if their gap is at most this share of R.
pub(crate) const ALIKE: f64 = 1.0 / 2.0;
/// The terms under the root nearly cancel for close inputs. This share of k(x,x) is put down to
/// rounding and taken off, so that equal inputs have no gap.
const ROUNDING: f64 = 1e-12;

/// k(x,x) at each of the `points`. Unlike `Model::prior_variances`, it refuses no bad value.
pub(crate) fn prior_variances(model: &Model, points: &Points) -> Vec<f64> {
    points.iter().map(|x| model.kernel().covariance(x, x)).collect()
}

/// The gap from `x` to each of the `points`, whose k(x,x) are the `variances`.
pub(crate) fn gaps(model: &Model, x: &[f64], points: &Points, variances: &[f64]) -> Vec<f64> {
    let variance_at_x = model.kernel().covariance(x, x);
    let gap = |(covariance, variance): (f64, &f64)| {
        let square = (1.0 - ROUNDING / 2.0) * (variance_at_x + variance) - 2.0 * covariance;
        let distance = if square < 0.0 { 0.0 } else { square.sqrt() };
        model.norm_bound() * distance
    };
    model.covariances(x, points).into_iter().zip(variances).map(gap).collect()
}

/// How much too small a gap can come out, between close inputs whose k(x,x) is this `variance`.
///
/// Its square loses the share `ROUNDING` on purpose, and perhaps as much again by rounding itself.
pub(super) fn rounding_error(model: &Model, variance: f64) -> f64 {
    model.norm_bound() * (2.0 * ROUNDING * variance).sqrt()
}
