//! Tail inequalities, each solved for the threshold that is passed with probability exp(−`level`).
//!
//! A level is ln(1/p), since the share p of δ that one of many events gets can underflow.
//! `quantile_of_level` gives that threshold for a standard normal Z. Adding ln 2 to a level halves
//! p, for two tails. `log_tail(z)` is ln P(Z > z), and `hazard(z)` is the density over that tail.

use std::f64::consts::LN_2;

use statrs::function::gamma::{checked_gamma_ur, ln_gamma};

use crate::base::numeric::normal::{hazard, log_tail, quantile_of_level};

/// Up to so many degrees of freedom the χ² tail is cheap enough to invert.
const MOST_EXACT_DEGREES: f64 = 1000.0;
/// Newton's method ends at a step below this share, since the next would be about its square.
const LAST_STEP: f64 = 1e-8;
/// Below this signed root, a series is used. Newton's method would lose its digits there.
const SERIES_BELOW: f64 = 1e-4;

/// For both tails of a 1-sub-Gaussian variable.
pub(super) fn hoeffding(level: f64) -> f64 {
    (2.0 * (level + LN_2)).sqrt()
}

/// For the largest size of `count` standard normals, however they correlate.
pub(super) fn sidak(count: f64, level: f64) -> f64 {
    // Each may fail with the probability 1 − (1 − p)^(1/count). If that underflows, it is p/count.
    let each = -((-(-level).exp()).ln_1p() / count).exp_m1();
    let level_of_each = if each.is_normal() { -each.ln() } else { level + count.ln() };
    quantile_of_level(LN_2 + level_of_each)
}

/// For |`shift` + Z|, less the shift: the c with P(Z > c) + P(Z > c + 2·shift) = p.
pub(super) fn folded_normal(shift: f64, level: f64) -> f64 {
    // The threshold without a shift is the highest, so it starts the search from above.
    let without_shift = quantile_of_level(level + LN_2);
    root_from_above(without_shift, |near| {
        // The cap keeps the square of the far threshold finite.
        let far = near + 2.0 * shift.min(1e100);
        // The far tail as a share of the near one.
        let share = (log_tail(far) - log_tail(near)).exp();
        Tangent {
            value: log_tail(near) + share.ln_1p() + level,
            slope: -(hazard(near) + share * hazard(far)) / (1.0 + share),
        }
    })
}

/// For the length of `count` standard normals, whose square is χ².
pub(super) fn chi(count: f64, level: f64) -> f64 {
    if count == 1.0 {
        return quantile_of_level(level + LN_2);
    }
    // This is a little above the χ² quantile. See "The noise's length" in `docs/auditing/theorems.md`.
    let upper_limit = count * from_signed_root(quantile_of_level(level) / count.sqrt());
    if count > MOST_EXACT_DEGREES {
        return upper_limit.sqrt();
    }
    // Half of χ² has a gamma distribution.
    let shape = count / 2.0;
    let half_square = root_from_above(upper_limit / 2.0, |x| {
        // The upper tail at x. If it underflows, the NaN stops Newton's method at a safe value.
        let log_beyond = match checked_gamma_ur(shape, x) {
            Ok(probability) if probability.is_normal() => probability.ln(),
            _ => f64::NAN,
        };
        let log_density = (shape - 1.0) * x.ln() - x - ln_gamma(shape);
        Tangent { value: log_beyond + level, slope: -(log_density - log_beyond).exp() }
    });
    (2.0 * half_square).sqrt()
}

/// For the length of `count` terms that are each 1-sub-Gaussian given those before. It is
/// √(count·x), for the x > 1 with x − 1 − ln x = 2·level/count.
pub(super) fn chernoff_chi(count: f64, level: f64) -> f64 {
    (count * from_signed_root((2.0 * level / count).sqrt())).sqrt()
}

/// The x with ±√(x − 1 − ln x) = `root`, where the sign is that of x − 1.
fn from_signed_root(root: f64) -> f64 {
    // The first-order term of x − 1.
    let first = 2f64.sqrt() * root;
    if root.abs() < SERIES_BELOW {
        return 1.0 + first + first * first / 3.0 + first.powi(3) / 36.0;
    }
    // In ln x the equation is convex, with a solution on each side of 0. Newton's method starts on
    // the side of `root`, and so finds that one.
    let mut log = if root > 0.0 { (first + root * root).ln_1p() } else { first - root * root };
    for _ in 0..50 {
        let step = (log.exp_m1() - log - root * root) / log.exp_m1();
        log -= step;
        if step.abs() <= LAST_STEP * log.abs().min(1.0) {
            break;
        }
    }
    log.exp()
}

/// A function's value and slope at one point.
struct Tangent {
    value: f64,
    slope: f64,
}

/// Newton's method for a falling concave function, given by its tangents. Every step stays above
/// the root, so one that stops early only widens a theorem.
fn root_from_above(mut x: f64, function: impl Fn(f64) -> Tangent) -> f64 {
    for _ in 0..60 {
        let Tangent { value, slope } = function(x);
        let step = value / slope;
        if !step.is_normal() || step < 0.0 {
            break;
        }
        x -= step;
        if step < LAST_STEP * x.abs().min(1.0) {
            break;
        }
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::numeric::normal::tail;

    const LEVELS: [f64; 8] = [1e-6, 0.01, 0.5, 0.7, 3.0, 20.0, 100.0, 600.0];

    fn assert_level(probability: f64, level: f64) {
        assert!((probability.ln() + level).abs() < 1e-9 * level, "{probability:e} at {level}");
    }

    #[test]
    fn the_normal_thresholds_have_exactly_their_probability() {
        for level in LEVELS {
            for shift in [0.0, 1e-3, 0.3, 2.0, 1e9] {
                let excess = folded_normal(shift, level);
                assert_level(tail(excess) + tail(excess + 2.0 * shift), level);
            }
            for count in [1.0, 7.0, 1e12] {
                let each = 2.0 * tail(sidak(count, level));
                assert_level(-(count * (-each).ln_1p()).exp_m1(), level);
            }
        }
    }

    #[test]
    fn past_the_range_of_doubles_no_threshold_is_too_low() {
        for level in (7000..7600).map(|tenths| f64::from(tenths) / 10.0) {
            // The normal tail is at least the density times z/(1 + z²).
            let z = folded_normal(0.3, level);
            assert!(-z * z / 2.0 + (0.39894 * z / (1.0 + z * z)).ln() <= -level, "{level}");
            assert!(chi(2.0, level).powi(2) >= 2.0 * level * (1.0 - 1e-14), "{level}");
        }
    }

    /// The values are from mpmath, at 50 digits.
    #[test]
    fn the_normal_threshold_keeps_its_digits_past_the_range_of_doubles() {
        for (level, expected) in [
            (708.0, 37.50881965225278),
            (709.0, 37.53545169805092),
            (2000.0, 63.16541860878361),
            (1000000.0, 1414.2077829910174),
        ] {
            assert!((quantile_of_level(level) / expected - 1.0).abs() < 1e-14, "{level}");
        }
        for (level, expected) in [(709.0, 37.55291933105893), (1000000.0, 1414.2078235970287)] {
            assert!((folded_normal(0.001, level) / expected - 1.0).abs() < 1e-14, "{level}");
        }
    }

    /// For an even number of degrees, the χ² tail is a Poisson sum.
    #[test]
    fn the_chi_threshold_is_exact_for_few_degrees_and_barely_higher_for_many() {
        for (level, degrees) in LEVELS.into_iter().flat_map(|l| [2, 6, 1000, 4000].map(|d| (l, d)))
        {
            let beyond = |length: f64| {
                let mean = length * length / 2.0;
                let mut log = 0.0;
                let term = |k: i32| {
                    log += if k == 0 { -mean } else { (mean / f64::from(k)).ln() };
                    f64::exp(log)
                };
                (0..degrees / 2).map(term).sum::<f64>().ln()
            };
            let length = chi(degrees.into(), level);
            let surplus = if degrees > 1000 { 2e-4 } else { 1e-7 };
            assert!(beyond(length) <= -level + 1e-10, "{degrees} at {level}");
            assert!(beyond(length * (1.0 - surplus)) > -level, "{degrees} at {level}");
        }
    }

    #[test]
    fn chernoffs_threshold_is_the_least_over_the_exponent() {
        for (level, count) in LEVELS.into_iter().flat_map(|l| [1.0, 50.0, 1e12].map(|d| (l, d))) {
            let at = |odds: f64| (count * odds.ln_1p() + 2.0 * level) * (1.0 + odds) / odds;
            let squares = (-25_000..8000).map(|step| at((f64::from(step) / 1000.0).exp()));
            let ratio = squares.fold(f64::MAX, f64::min) / chernoff_chi(count, level).powi(2);
            assert!((1.0 - 1e-14..1.0 + 1e-7).contains(&ratio), "{count} at {level}: {ratio}");
        }
    }
}
