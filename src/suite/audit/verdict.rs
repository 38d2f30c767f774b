//! From counts to an interval for the miss rate, and from that to a verdict.

use serde::{Deserialize, Serialize};
use statrs::function::beta::checked_beta_reg;

use crate::base::error::probability;
use crate::base::numeric::{bisect, down_to};
use crate::core::bound::Interval;
use crate::{Error, Result};

/// The probability that any interval of one audit leaves out its true miss rate.
pub const FALSE_ALARM_RATE: f64 = 1e-3;

/// An exact rate is computed in floating point, so this much above δ, relatively, is still δ.
const EXACT_TOLERANCE: f64 = 1e-6;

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
    pub(crate) fn of(interval: Interval, exact_rate: Option<f64>, delta: f64) -> Self {
        match exact_rate {
            Some(rate) if rate > delta * (1.0 + EXACT_TOLERANCE) => Self::Violated,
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

/// Bisects on the tails, because statrs's quantile has too few digits for rates near 1e-9.
pub(super) fn binomial_interval(misses: f64, trials: f64, alpha: f64) -> Interval {
    // From the observed rate towards `far`, the first rate at which the counts become implausible.
    let edge = |far: f64, tail: &dyn Fn(f64) -> f64| {
        bisect([misses / trials, far], down_to(0.0), |rate| tail(rate) > alpha / 2.0)[1]
    };
    let beta = |a: f64, b: f64, x: f64| checked_beta_reg(a, b, x).unwrap_or(1.0);
    Interval {
        lower: edge(0.0, &|rate| beta(misses, trials - misses + 1.0, rate)),
        upper: edge(1.0, &|rate| beta(trials - misses, misses + 1.0, 1.0 - rate)),
    }
}

/// The empirical Bernstein interval for the mean of `count` values in [0, 1].
pub(super) fn bernstein_interval(mean: f64, variance: f64, count: f64, alpha: f64) -> Interval {
    let log = (4.0 / alpha).ln();
    let half_width = (2.0 * variance * log / count).sqrt() + 7.0 * log / (3.0 * (count - 1.0));
    Interval::around(mean, half_width)
}

/// About the fewest trials at which `interval_at(trials)` leaves out δ, if up to 10¹² do.
pub(super) fn trials_to_settle(
    trials: u64,
    delta: f64,
    interval_at: impl Fn(f64) -> Interval,
) -> Option<u64> {
    let counts = std::iter::successors(Some(trials as f64), |count| Some((count * 1.05).ceil()));
    let mut counts = counts.take_while(|&count| count <= 1e12);
    counts
        .find(|&count| Verdict::of(interval_at(count), None, delta) != Verdict::Inconclusive)
        .map(|count| count as u64)
}
