//! The upper tail of the standard normal law, with full relative accuracy far out.

use std::f64::consts::{SQRT_2, TAU};

/// The tail is about to underflow here.
const FAR_OUT: f64 = 37.0;
/// For `quantile_of_level`. Past `FAR_OUT`, each step gains a factor of z² > 1000 in accuracy.
const FIXED_POINT_STEPS: usize = 6;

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

/// The same for the probability exp(−`level`), which may be too small for a double.
pub(crate) fn quantile_of_level(level: f64) -> f64 {
    let probability = (-level).exp();
    if probability.is_normal() || !level.is_finite() {
        return tail_quantile(probability);
    }
    // The tail is density/hazard, so z²/2 = level − ln(hazard·√(2π)). The right side hardly moves with z.
    let mut z = (2.0 * level).sqrt();
    for _ in 0..FIXED_POINT_STEPS {
        z = (2.0 * (level - (hazard(z) * TAU.sqrt()).ln())).sqrt();
    }
    z
}

/// The density over the tail.
pub(crate) fn hazard(z: f64) -> f64 {
    if z < FAR_OUT {
        return density(z) / tail(z);
    }
    // The series for Mills' ratio: tail/density ≈ (1 − 1/z² + 3/z⁴ − 15/z⁶ + 105/z⁸)/z.
    // Its last term errs towards a heavier tail, by 2e-13 at most.
    z / [7.0, 5.0, 3.0, 1.0].iter().fold(1.0, |rest, odd| 1.0 - odd * rest / (z * z))
}

/// ln P(Z > z), however small that probability is.
pub(crate) fn log_tail(z: f64) -> f64 {
    if z < FAR_OUT { tail(z).ln() } else { -0.5 * z * z - (hazard(z) * TAU.sqrt()).ln() }
}
