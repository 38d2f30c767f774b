//! The miss rate of one bound under each truth (true function) of an audit, with confidence intervals.
//!
//! A rate is estimated in one of two ways.
//! - **Plain counting**: misses over trials, with a Clopper–Pearson interval.
//! - **Importance sampling**, for rates too small to count (`engine/importance.rs`). A miss is a union
//!   of events whose probabilities are known, and sum to P̄. Each trial is made to miss, and records its
//!   **share** 1/S, where S of those events occurred. The rate is P̄ times the mean share, with an
//!   empirical Bernstein interval.
//!
//! For a linear bound on fixed inputs, there may also be an **exact** rate, in closed form.

use std::cmp::Ordering;

use super::engine::{Case, Counts, Importance, MissCount};
use super::verdict::{bernstein_interval, binomial_interval};
use super::{Audit, FALSE_ALARM_RATE, Scope, Verdict};
use crate::core::bound::Interval;

/// The miss rate under one truth.
pub(super) struct Rate<'a> {
    pub estimate: f64,
    pub exact: Option<f64>,
    /// How many plain trials missed, and which was the first. They run beside importance sampling too.
    pub plain: MissCount,
    /// In a pointwise audit, the first candidate with the most misses. The rate is that candidate's.
    pub candidate: Option<usize>,
    /// There is one if the estimate is from importance sampling.
    pub sampler: Option<&'a Importance>,
    /// The variance of what one trial records: 0 or 1 in plain counting, or else its share.
    variance: f64,
}

impl<'a> Rate<'a> {
    fn new(audit: &Audit, case: &'a Case, counts: &Counts, trials: f64, truth: usize) -> Self {
        let candidates = audit.candidates.len();
        // `counts.at` has a row for each truth, with a `MissCount` for each candidate. `counts.any` has
        // one `MissCount` for each truth, of the trials that missed at any candidate.
        let row = &counts.at[truth * candidates..][..candidates];
        let candidate = match audit.scope {
            Scope::Pointwise => first_highest(row.iter().map(|cell| cell.misses), u64::cmp),
            _ => None,
        };
        let plain = match candidate {
            Some(candidate) => row[candidate],
            None => counts.any[truth],
        };
        // Only a design with fixed inputs can have exact rates or samplers.
        let exact_rates = case.fixed().and_then(|fixed| fixed.exact_rates.as_ref());
        let exact = exact_rates.map(|rates| rates[truth]);
        let sampler = case.fixed().and_then(|fixed| fixed.importance.get(truth));

        let estimate;
        let variance;
        if let Some(sampler) = sampler {
            let [mean_share, mean_square] = counts.share_sums(truth).map(|sum| sum / trials);
            estimate = (sampler.total * mean_share).min(1.0);
            variance = sample_variance(mean_share, mean_square, trials);
        } else {
            estimate = plain.misses as f64 / trials;
            variance = estimate * (1.0 - estimate);
        }
        Self { estimate, exact, plain, candidate, sampler, variance }
    }

    /// √(variance / n), which importance sampling multiplies by P̄.
    pub fn standard_error(&self, trials: f64) -> f64 {
        let scale = self.sampler.map_or(1.0, |sampler| sampler.total);
        scale * (self.variance / trials).sqrt()
    }

    /// The confidence interval, had so many `trials` given this estimate. It fails with probability
    /// `alpha` at most.
    fn interval(&self, trials: f64, alpha: f64) -> Interval {
        match self.sampler {
            Some(sampler) => self.importance_interval(sampler, trials, alpha),
            None => plain_interval(self.estimate, trials, alpha),
        }
    }

    /// P̄ times the interval for the mean share.
    fn importance_interval(&self, sampler: &Importance, trials: f64, alpha: f64) -> Interval {
        // P̄ can underflow to 0, and is divided by.
        let scale = sampler.total.max(f64::MIN_POSITIVE);
        let share = bernstein_interval(self.estimate / scale, self.variance, trials, alpha);
        // A union is no likelier than the sum of its events, and no rarer than the likeliest of them.
        let possible_rate =
            |share: f64| (share * scale).min(sampler.total).min(1.0).max(sampler.largest);
        // The estimate may lie outside those limits by chance, and its interval must still hold it.
        Interval {
            lower: possible_rate(share.lower).min(self.estimate),
            upper: possible_rate(share.upper).max(self.estimate),
        }
    }
}

/// The miss rates of one bound under all truths.
pub(super) struct Rates<'a> {
    pub by_truth: Vec<Rate<'a>>,
    /// The first truth with the highest estimate.
    pub worst_truth: usize,
    /// The number of rates in the whole audit: one for each bound and truth, and in a pointwise audit
    /// for each candidate too.
    pub comparisons: usize,
    delta: f64,
    trials: f64,
}

impl<'a> Rates<'a> {
    /// `case` is the bound as it was set up for this audit, and `counts` is what its `trials` gave.
    pub fn new(audit: &Audit, case: &'a Case, counts: &Counts, trials: u64) -> Self {
        let trials = trials as f64;
        let truths = counts.any.len();
        let by_truth: Vec<Rate<'a>> =
            (0..truths).map(|truth| Rate::new(audit, case, counts, trials, truth)).collect();
        let estimates = by_truth.iter().map(|rate| rate.estimate);
        let worst_truth = first_highest(estimates, f64::total_cmp).unwrap_or(0);
        let rates_per_truth =
            if audit.scope == Scope::Pointwise { audit.candidates.len() } else { 1 };
        let comparisons = audit.bounds.len() * truths * rates_per_truth;
        Self { by_truth, worst_truth, comparisons, delta: audit.delta, trials }
    }

    pub fn worst(&self) -> &Rate<'a> {
        &self.by_truth[self.worst_truth]
    }

    /// With importance sampling, the standard error under each truth.
    pub fn importance_errors(&self) -> Option<Vec<f64>> {
        self.worst().sampler?;
        Some(self.by_truth.iter().map(|rate| rate.standard_error(self.trials)).collect())
    }

    /// The probability with which one interval may fail. By Bonferroni's inequality, all intervals of
    /// the audit then hold together, but for the false-alarm rate.
    fn alpha(&self) -> f64 {
        FALSE_ALARM_RATE / self.comparisons as f64
    }

    /// The confidence interval for the highest rate, had so many `trials` given these estimates.
    /// All intervals hold together, so their highest ends enclose the highest rate.
    pub fn interval_at(&self, trials: f64) -> Interval {
        // Both ends of a plain interval rise with the count, so the worst truth has the highest. With
        // importance sampling each truth has a variance of its own, so any may.
        let contenders = match self.worst().sampler {
            None => std::slice::from_ref(self.worst()),
            Some(_) => self.by_truth.as_slice(),
        };
        let mut highest = Interval::around(0.0, 0.0);
        for rate in contenders {
            let interval = rate.interval(trials, self.alpha());
            highest.lower = highest.lower.max(interval.lower);
            highest.upper = highest.upper.max(interval.upper);
        }
        highest
    }

    /// The number of truths whose rate is shown to be above δ.
    pub fn truths_violated(&self) -> usize {
        self.by_truth.iter().filter(|rate| self.is_violated(rate)).count()
    }

    fn is_violated(&self, rate: &Rate<'_>) -> bool {
        // An interval takes many steps to compute, and only a rate above δ needs one.
        if rate.exact.unwrap_or(rate.estimate) > self.delta {
            let interval = rate.interval(self.trials, self.alpha());
            return Verdict::of(interval, rate.exact, self.delta) == Verdict::Violated;
        }
        false
    }

    /// The number of candidates of a pointwise audit whose rate is shown to be above δ. Their `exact`
    /// rates decide if there are any, and otherwise the `counted` ones.
    pub fn candidates_violated(&self, counted: &[f64], exact: Option<&[f64]>) -> usize {
        let is_violated = |rate: f64| {
            let interval = plain_interval(rate, self.trials, self.alpha());
            let exact_rate = if exact.is_some() { Some(rate) } else { None };
            Verdict::of(interval, exact_rate, self.delta) == Verdict::Violated
        };
        // If a rate is violated, so is every higher one. A binary search thus saves most intervals.
        let mut rising = exact.unwrap_or(counted).to_vec();
        rising.sort_by(f64::total_cmp);
        let not_violated = rising.partition_point(|&rate| !is_violated(rate));
        rising.len() - not_violated
    }
}

/// The Clopper–Pearson interval, had so many `trials` missed at this `rate`.
fn plain_interval(rate: f64, trials: f64, alpha: f64) -> Interval {
    let misses = (rate * trials).round();
    binomial_interval(misses, trials, alpha)
}

/// (mean of squares − mean²) · n/(n − 1). Rounding can leave the difference just below 0.
fn sample_variance(mean: f64, mean_square: f64, count: f64) -> f64 {
    (mean_square - mean * mean).abs() * count / (count - 1.0).max(1.0)
}

/// The position of the highest value, and the first of them in a tie. `max_by` would take the last,
/// so this is `min_by` with the order reversed.
fn first_highest<T>(
    values: impl Iterator<Item = T>,
    compare: impl Fn(&T, &T) -> Ordering,
) -> Option<usize> {
    let highest = values.enumerate().min_by(|(_, a), (_, b)| compare(a, b).reverse());
    highest.map(|(position, _)| position)
}
