//! The upper tail of the standard normal law, with full relative accuracy far out.

use std::f64::consts::{SQRT_2, TAU};

/// P(Z > z). statrs's `erfc` has ten digits, too few for intervals that are checked to 1e-9.
pub(crate) fn tail(z: f64) -> f64 {
    0.5 * libm::erfc(z / SQRT_2)
}

pub(crate) fn density(z: f64) -> f64 {
    (-0.5 * z * z).exp() / TAU.sqrt()
}

/// The z with P(Z > z) = `probability`.
pub(crate) fn tail_quantile(probability: f64) -> f64 {
    SQRT_2 * statrs::function::erf::erfc_inv(2.0 * probability)
}
