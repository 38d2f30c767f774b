//! Real numbers as whole multiples of a tiny step, for the sums that an audit keeps.
//!
//! A sum of floats depends on the order of its terms, and a sum of whole numbers does not. So an
//! audit gives the same result however its trials are divided among threads and machines. Callers
//! first divide each term by a typical size, so that the step is small beside it.

/// The number of steps in 1. A term near 1 keeps almost all of its 53 bits, and a sum of 128 bits
/// has room for some 10²³ such terms.
pub(super) const RESOLUTION: f64 = (1u64 << 50) as f64;

/// A round number just below `i64::MAX`.
const FITS_IN_64_BITS: f64 = 9e18;

/// The `value` in steps, rounded towards 0.
pub(super) fn in_steps(value: f64) -> i128 {
    (value * RESOLUTION) as i128
}

/// Adds a `value` that is not negative to a `sum` of steps. A sum that runs over stays at the top.
#[inline]
pub(super) fn accumulate(sum: &mut u128, value: f64) {
    let steps = value * RESOLUTION;
    // The conversion to 64 bits is a single instruction, and the one to 128 bits is not.
    let term = if steps < FITS_IN_64_BITS { steps as i64 as u128 } else { steps as u128 };
    *sum = sum.saturating_add(term);
}
