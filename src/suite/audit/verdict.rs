//! From counts to an interval for the miss rate, and from that to a verdict.
//!
//! A bound may miss with probability δ. An audit estimates that **miss rate** from its trials, and the
//! verdict says on which side of δ it lies. Some bounds also have an **exact** rate, in closed form.

use serde::{Deserialize, Serialize};
use statrs::function::beta::checked_beta_reg;

use crate::base::numeric::{bisect, down_to};
use crate::base::require::probability;
use crate::core::bound::Interval;
use crate::{Error, Result};

/// The probability that any interval of one audit leaves out its true miss rate.
pub const FALSE_ALARM_RATE: f64 = 1e-3;

/// An exact rate is computed in floating point, so this much above δ, relatively, is still δ.
const EXACT_TOLERANCE: f64 = 1e-6;

/// The search for a number of trials that would settle a verdict goes up by this factor. A smaller one
/// would give a sharper answer, from more intervals.
const TRIALS_GROWTH: f64 = 1.05;
/// That search gives up here. If the estimate is δ itself, no number would do.
const MOST_TRIALS_TO_SETTLE: f64 = 1e12;

/// Whether the miss rate is at most δ. A check has [its own `Verdict`](crate::check::Verdict).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The exact rate, or else the whole confidence interval, is at or below δ.
    Holds,
    /// The exact rate, or else the whole confidence interval, is above δ.
    Violated,
    /// There is no exact rate and the confidence interval has δ inside, or the two disagree.
    Inconclusive,
}

impl Verdict {
    /// `interval` is the confidence interval for the miss rate.
    pub(crate) fn of(interval: Interval, exact_rate: Option<f64>, delta: f64) -> Self {
        match exact_rate {
            Some(rate) if rate > delta * (1.0 + EXACT_TOLERANCE) => Self::Violated,
            // The formula says that the bound holds, and the trials say that it does not.
            Some(_) if interval.lower > delta => Self::Inconclusive,
            Some(_) => Self::Holds,
            None if interval.upper <= delta => Self::Holds,
            None if interval.lower > delta => Self::Violated,
            None => Self::Inconclusive,
        }
    }
}

/// Whether a bound promised a setting and is shown to miss too often in it.
pub(crate) fn breaks_promise(promised: bool, verdict: Verdict) -> bool {
    promised && verdict == Verdict::Violated
}

/// The Clopper–Pearson interval for a probability. It fails with probability `alpha` at most.
pub fn clopper_pearson(misses: u64, trials: u64, alpha: f64) -> Result<Interval> {
    if trials == 0 || misses > trials {
        let requirement = format!("at least 1, and at least `misses`, which is {misses}");
        return Err(Error::parameter("trials", trials, requirement));
    }
    Ok(binomial_interval(misses as f64, trials as f64, probability("alpha", alpha)?))
}

/// The Clopper–Pearson interval: the rates p at which neither so many `misses` nor so few have a
/// probability below `alpha`/2. It bisects, because statrs's quantile has too few digits near 1e-9.
pub(super) fn binomial_interval(misses: f64, trials: f64, alpha: f64) -> Interval {
    // For X ~ Binomial(n, p), P(X ≥ k) = I_p(k, n − k + 1) and P(X ≤ k) = I_{1−p}(n − k, k + 1).
    let at_least_so_many = |rate: f64| incomplete_beta(misses, trials - misses + 1.0, rate);
    let at_most_so_many = |rate: f64| incomplete_beta(trials - misses, misses + 1.0, 1.0 - rate);
    let observed = misses / trials;
    Interval {
        lower: first_implausible(observed, 0.0, |rate| at_least_so_many(rate) > alpha / 2.0),
        upper: first_implausible(observed, 1.0, |rate| at_most_so_many(rate) > alpha / 2.0),
    }
}

/// On the way from the `observed` rate to the `limit`, the first that is not plausible, to the last
/// digit. If all are plausible, it is the limit.
fn first_implausible(observed: f64, limit: f64, is_plausible: impl Fn(f64) -> bool) -> f64 {
    // `down_to(0.0)` halves the range until no float is left between its ends.
    let [_plausible, implausible] = bisect([observed, limit], down_to(0.0), is_plausible);
    implausible
}

/// The regularised incomplete beta function I_x(a, b). statrs refuses a = 0, which stands for
/// P(X ≥ 0) or P(X ≤ n) above. Both are 1.
fn incomplete_beta(a: f64, b: f64, x: f64) -> f64 {
    checked_beta_reg(a, b, x).unwrap_or(1.0)
}

/// The empirical Bernstein interval for the mean of n = `count` values in [0, 1], with sample
/// variance V: mean ± (√(2·V·L/n) + 7·L/(3·(n − 1))), where L = ln(4/α).
/// Each side has α/2.
pub(super) fn bernstein_interval(mean: f64, variance: f64, count: f64, alpha: f64) -> Interval {
    let log = (4.0 / alpha).ln();
    let half_width = (2.0 * variance * log / count).sqrt() + 7.0 * log / (3.0 * (count - 1.0));
    Interval::around(mean, half_width)
}

/// About the fewest trials, from `trials` upwards, whose confidence interval lies on one side of δ.
/// `interval_at` gives the interval that a number of trials would have.
pub(super) fn trials_to_settle(
    trials: u64,
    delta: f64,
    interval_at: impl Fn(f64) -> Interval,
) -> Option<u64> {
    let mut count = trials as f64;
    while count <= MOST_TRIALS_TO_SETTLE {
        if Verdict::of(interval_at(count), None, delta) != Verdict::Inconclusive {
            return Some(count as u64);
        }
        count = (count * TRIALS_GROWTH).ceil();
    }
    None
}
