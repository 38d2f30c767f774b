//! The *reach* of a formula: whether it needs data or weights to have a value.
//!
//! `ln(D)` has none without data. `b/sd_wk` has none at a point where the weights q of all readings
//! are 0, since σ_WK = R·‖q‖.
//!
//! The reach is found by *trials*, which here are evaluations at a grid of values of the symbols.
//! They can overlook a value. That is safe, since both users of the answer keep to it: a proof
//! leaves out the regressions beyond the reach, and in use the formula is refused at all of them.

use super::careful::Careful;
use super::enclosure::Enclosure;
use super::expression::Expression;
use super::quantities::Quantities;

/// The trials take each of B, R, λ and k(x,x) from these.
const SCALES: [f64; 3] = [1.0, 1e-3, 1e3];
const DELTAS: [f64; 3] = [0.05, 1e-6, 0.5];
/// They take each of N and D from these.
const COUNTS: [f64; 3] = [2.0, 1.0, 1e3];
/// Every combination of three values for those seven symbols.
const TRIALS: usize = 3usize.pow(7);

/// A half-width above this counts as infinite: its interval stands for the whole line.
pub(super) const INFINITE: f64 = f64::MAX / 4.0;

/// Whether a half-width is that large, and does not just seem so after an overflow.
pub(super) fn is_surely_infinite(width: Enclosure) -> bool {
    width.low > INFINITE
}

/// The regressions for which a formula is a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Everywhere,
    /// D ≥ 1.
    WithData,
    /// σ_WK > 0.
    WithWeights,
}

impl Reach {
    pub(super) fn of(expression: &Expression) -> Self {
        let value = |at: Quantities| {
            expression.careful_value(&|symbol| Careful::of_wide(at.wide(symbol))).value()
        };
        let trials = || (0..TRIALS).map(trial);
        let has_value = |at: Quantities| value(at).high.is_finite();
        // A formula that is undefined or infinite in every trial may have values only within its
        // side conditions, which the trials ignore. They then show nothing, so no limit is set.
        let is_of_use =
            |at: Quantities| !value(at).is_undefined() && !is_surely_infinite(value(at));
        if trials().map(without_data).any(has_value) || !trials().any(is_of_use) {
            Self::Everywhere
        } else if trials().map(without_weights).any(has_value) {
            Self::WithData
        } else {
            Self::WithWeights
        }
    }

    /// The limit in words, if there is one.
    pub fn only_where(self) -> Option<&'static str> {
        match self {
            Self::Everywhere => None,
            Self::WithData => Some("D ≥ 1"),
            Self::WithWeights => Some("σ_WK > 0"),
        }
    }

    /// Whether a point with this D and σ_WK is within it.
    pub fn includes(self, observations: f64, sd_wk: f64) -> bool {
        match self {
            Self::Everywhere => true,
            Self::WithData => observations > 0.0,
            Self::WithWeights => observations > 0.0 && sd_wk > 0.0,
        }
    }
}

/// The digits of `number` in base 3 choose the values. The data are taken to halve the variance,
/// and `log_det` and `gamma` get one ordinary value.
fn trial(number: usize) -> Quantities {
    let chosen = |digit: u32, values: [f64; 3]| values[number / 3usize.pow(digit) % 3];
    let norm_bound = chosen(0, SCALES);
    let noise_sd = chosen(1, SCALES);
    let ridge = chosen(2, SCALES);
    let delta = chosen(3, DELTAS);
    let prior_variance = chosen(4, SCALES);
    let sd_gp = (prior_variance / 2.0).sqrt();
    Quantities {
        candidates: chosen(5, COUNTS),
        observations: chosen(6, COUNTS),
        prior_variance,
        largest_variance: prior_variance,
        log_det: 2.0,
        gamma: 2.0,
        sd_gp,
        // σ_GP² = λ·σ_WK²/R² + b²/B², and 0.6² + 0.8² = 1.
        sd_wk: 0.6 * noise_sd * sd_gp / ridge.sqrt(),
        bias: 0.8 * norm_bound * sd_gp,
        ..Quantities::new(norm_bound, noise_sd, ridge, delta)
    }
}

/// The same at a point that no reading bears on: σ_GP² = k(x,x), σ_WK = 0 and b = B·σ_GP.
fn without_weights(at: Quantities) -> Quantities {
    let sd_gp = at.prior_variance.sqrt();
    Quantities { sd_gp, sd_wk: 0.0, bias: at.norm_bound * sd_gp, ..at }
}

fn without_data(at: Quantities) -> Quantities {
    Quantities { observations: 0.0, log_det: 0.0, gamma: 0.0, ..without_weights(at) }
}
