//! How often a class of noise allows a *spike*: a rare value of a given height, in units of R.
//!
//! The noise has the mean 0. The classes ask for |noise| ≤ 1 (bounded), for a variance of at most 1
//! (finite variance), or for E exp(s·noise) ≤ exp(s²/2) at all s (sub-Gaussian). A spike that is
//! too frequent would refute valid bounds, so every doubt here makes it rarer.

use crate::base::numeric::{bisect, down_to};
use crate::core::bound::NoiseClass;

/// Sub-Gaussian noise gets no higher spikes. They would be rarer than 1e-130, and the formulas for
/// them would soon overflow.
const HIGHEST_SUB_GAUSSIAN: f64 = 25.0;
/// A minimum is only found nearly, so a probability that rests on one is multiplied by this.
const SAFETY: f64 = 1.0 - 1e-9;
/// A bisection narrows its range to this share.
const PRECISION: f64 = 2e-8;

/// The largest probability of ±`height`, where the noise is otherwise 0.
pub(crate) fn spike_mass(class: NoiseClass, height: f64) -> f64 {
    let by_variance = height.powi(-2).min(1.0);
    match class {
        NoiseClass::FiniteVariance => by_variance,
        // Up to √3, the quotient of `sub_gaussian_mass` is least as s → 0, where it is 1/height².
        NoiseClass::SubGaussian if height * height <= 3.0 => by_variance,
        NoiseClass::SubGaussian if height <= HIGHEST_SUB_GAUSSIAN => {
            SAFETY * sub_gaussian_mass(height).min(by_variance)
        }
        // Bounded noise may reach 1 at every reading, and never more. Sub-Gaussian spikes past the
        // highest get 0 too.
        _ if height <= 1.0 => 1.0,
        _ => 0.0,
    }
}

/// With the probability p of ±h, E exp(s·noise) = 1 + p·(cosh(s·h) − 1). So p may be the least
/// value over s of the quotient (exp(s²/2) − 1)/(cosh(s·h) − 1).
///
/// The ratio of the two series' coefficients falls and then rises. So the quotient does too, and
/// has one minimum, which lies between 0 and h + 1.
fn sub_gaussian_mass(height: f64) -> f64 {
    // cosh(x) − 1 = 2·sinh²(x/2), which keeps its digits near 0.
    let quotient = |s: f64| (s * s / 2.0).exp_m1() / (2.0 * (s * height / 2.0).sinh().powi(2));
    // Its logarithm has the slope s/(1 − exp(−s²/2)) − h/tanh(s·h/2).
    let is_rising = |s: f64| s * (s * height / 2.0).tanh() > -height * (-s * s / 2.0).exp_m1();
    let nearly_zero = 1e-6;
    quotient(last_where(nearly_zero, height + 1.0, |s| !is_rising(s)))
}

/// The largest odds p/(1 − p) of `height`, where the noise is otherwise −height·odds.
pub(super) fn skewed_odds(class: NoiseClass, height: f64) -> f64 {
    match class {
        // The variance is height²·odds.
        NoiseClass::FiniteVariance => height.powi(-2),
        NoiseClass::SubGaussian if height <= HIGHEST_SUB_GAUSSIAN => sub_gaussian_odds(height),
        // Bounded noise. The other value is then −1, as low as it may be.
        _ if height <= 1.0 => height.recip(),
        _ => 0.0,
    }
}

/// Noise of two values at the distance w, one with the probability p, is sub-Gaussian with the
/// variance w²·(1 − 2p)/(2 ln((1 − p)/p)). Here that is height²·(odds² − 1)/(2 ln odds). This finds
/// the largest odds at which that variance is at most 1.
fn sub_gaussian_odds(height: f64) -> f64 {
    let fits =
        |log_odds: f64| height * height * (2.0 * log_odds).exp_m1() / (2.0 * log_odds) <= 1.0;
    // The highest spike has log odds of about −25²/2. The cap only matters for heights near 0.
    let least_log_odds = -400.0;
    let most_log_odds = 50.0;
    last_where(least_log_odds, most_log_odds, fits).exp()
}

/// About the last point at which a condition holds, if it holds at `low` and fails from some point on.
fn last_where(low: f64, high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let [holding, _failing] = bisect([low, high], down_to(PRECISION * (high - low)), holds);
    holding
}
