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

/// The same for the probability exp(−`level`), which may be too small for a double.
pub(crate) fn quantile_of_level(level: f64) -> f64 {
    let probability = (-level).exp();
    if probability.is_normal() || !level.is_finite() {
        return tail_quantile(probability);
    }
    // Here z > 37. The series for Mills' ratio ends on a term that errs upwards, by 2e-13 at most.
    (0..6).fold((2.0 * level).sqrt(), |z, _| {
        let series = [7.0, 5.0, 3.0, 1.0].iter().fold(1.0, |rest, odd| 1.0 - odd * rest / (z * z));
        (2.0 * (level + (series / (z * TAU.sqrt())).ln())).sqrt()
    })
}
