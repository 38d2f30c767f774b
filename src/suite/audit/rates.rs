//! The miss rate under each truth of an audit, and what it shows.

use super::engine::{Case, Cell, Counts, Importance};
use super::verdict::{bernstein_interval, binomial_interval};
use super::{Audit, FALSE_ALARM_RATE, Scope, Verdict};
use crate::core::bound::Interval;

/// The estimate for one truth.
pub(super) struct Rate<'a> {
    pub value: f64,
    pub exact: Option<f64>,
    /// The plain trials that missed.
    pub cell: Cell,
    /// In a pointwise audit, the candidate with the most misses.
    pub candidate: Option<usize>,
    pub sampler: Option<&'a Importance>,
    /// The variance of one trial's contribution.
    variance: f64,
}

impl<'a> Rate<'a> {
    fn new(audit: &Audit, case: &'a Case, counts: &Counts, trials: f64, truth: usize) -> Self {
        let candidates = audit.candidates.len();
        let cells = &counts.at[truth * candidates..][..candidates];
        let candidate = match audit.scope {
            Scope::Pointwise => (0..candidates).rev().max_by_key(|&x| cells[x].misses),
            _ => None,
        };
        let cell = candidate.map_or(counts.any[truth], |x| cells[x]);
        let exact = case.fixed().and_then(|fixed| Some(fixed.exact_rates.as_ref()?[truth]));
        let sampler = case.fixed().and_then(|fixed| fixed.importance.get(truth));
        let Some(Importance { total, .. }) = sampler else {
            let value = cell.misses as f64 / trials;
            return Self {
                value,
                exact,
                cell,
                candidate,
                sampler,
                variance: value * (1.0 - value),
            };
        };
        let [mean, mean_square] = counts.share_sums(truth).map(|sum| sum / trials);
        let variance = (mean_square - mean * mean).abs() * trials / (trials - 1.0).max(1.0);
        Self { value: (total * mean).min(1.0), exact, cell, candidate, sampler, variance }
    }

    pub fn standard_error(&self, trials: f64) -> f64 {
        self.sampler.map_or(1.0, |sampler| sampler.total) * (self.variance / trials).sqrt()
    }

    /// The confidence interval, had `trials` trials given this estimate.
    fn interval(&self, trials: f64, alpha: f64) -> Interval {
        let Some(&Importance { largest, total, .. }) = self.sampler else {
            return binomial_interval((self.value * trials).round(), trials, alpha);
        };
        let scale = total.max(f64::MIN_POSITIVE);
        let share = bernstein_interval(self.value / scale, self.variance, trials, alpha);
        let within = |share: f64| (share * scale).min(total).min(1.0).max(largest);
        Interval {
            lower: within(share.lower).min(self.value),
            upper: within(share.upper).max(self.value),
        }
    }
}

pub(super) struct Rates<'a> {
    pub by_truth: Vec<Rate<'a>>,
    /// The first truth with the highest rate.
    pub worst: usize,
    /// The number of rates that share the false-alarm rate.
    pub comparisons: usize,
    delta: f64,
    trials: f64,
}

impl<'a> Rates<'a> {
    pub fn new(audit: &Audit, case: &'a Case, counts: &Counts, trials: u64) -> Self {
        let trials = trials as f64;
        let truths = counts.any.len();
        let by_truth =
            Vec::from_iter((0..truths).map(|truth| Rate::new(audit, case, counts, trials, truth)));
        let by_rate = |&a: &usize, &b: &usize| by_truth[a].value.total_cmp(&by_truth[b].value);
        let worst = (0..truths).rev().max_by(by_rate).unwrap_or(0);
        let places = if audit.scope == Scope::Pointwise { audit.candidates.len() } else { 1 };
        let comparisons = audit.bounds.len() * truths * places;
        Self { by_truth, worst, comparisons, delta: audit.delta, trials }
    }

    fn alpha(&self) -> f64 {
        FALSE_ALARM_RATE / self.comparisons as f64
    }

    /// The confidence interval for the highest rate, had so many `trials` given these estimates.
    pub fn interval_at(&self, trials: f64) -> Interval {
        // All intervals hold together, so the largest ends enclose the largest rate. Those of plain
        // counts rise with the count.
        let worst = &self.by_truth[self.worst];
        let contenders =
            if worst.sampler.is_some() { &self.by_truth[..] } else { std::slice::from_ref(worst) };
        let mut highest = Interval::around(0.0, 0.0);
        for rate in contenders {
            let interval = rate.interval(trials, self.alpha());
            highest.lower = highest.lower.max(interval.lower);
            highest.upper = highest.upper.max(interval.upper);
        }
        highest
    }

    /// The truths whose rate is shown to be above δ.
    pub fn truths_violated(&self) -> usize {
        let is_violated = |rate: &&Rate<'_>| {
            let interval = || rate.interval(self.trials, self.alpha());
            rate.exact.unwrap_or(rate.value) > self.delta
                && Verdict::of(interval(), rate.exact, self.delta) == Verdict::Violated
        };
        self.by_truth.iter().filter(is_violated).count()
    }

    /// The same for the candidates of a pointwise audit, from their `counted` and `exact` rates.
    pub fn candidates_violated(&self, counted: &[f64], exact: Option<&[f64]>) -> usize {
        let mut rising = exact.unwrap_or(counted).to_vec();
        rising.sort_by(f64::total_cmp);
        let is_violated = |rate: f64| {
            let interval =
                binomial_interval((rate * self.trials).round(), self.trials, self.alpha());
            Verdict::of(interval, exact.map(|_| rate), self.delta) == Verdict::Violated
        };
        rising.len() - rising.partition_point(|&rate| !is_violated(rate))
    }
}
