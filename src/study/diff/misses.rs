//! Whether a bound covers less than it did: under its worst truth, under any other, or by its verdict.

use serde::Deserialize;

use super::change::{Change, Comparison, Key, SAME};
use super::significance::{Count, Evidence, Sample, Test};
use crate::audit::{FALSE_ALARM_RATE, Method, Verdict, clopper_pearson};
use crate::study::failure::Result;
use crate::study::gate::{Status, breaks_promise};

/// What one saved result of an audit says of its misses. Earlier releases lack the keys with a default.
#[derive(Deserialize)]
pub(super) struct Misses {
    delta: f64,
    pub trials: u64,
    miss_rate: f64,
    ci_low: f64,
    ci_high: f64,
    exact_miss_rate: Option<f64>,
    pub promised: bool,
    verdict: Verdict,
    method: Method,
    comparisons: usize,
    #[serde(default)]
    miss_rate_by_truth: Vec<f64>,
    exact_miss_rate_by_truth: Option<Vec<f64>>,
    standard_error_by_truth: Option<Vec<f64>>,
    truths_violated: Option<usize>,
    candidates_violated: Option<usize>,
}

impl Misses {
    pub fn break_promise(&self) -> bool {
        breaks_promise(self.promised, self.verdict)
    }

    fn is_beyond_delta(&self, rate: f64) -> bool {
        rate > self.delta * (1.0 + SAME)
    }

    fn count(&self, rate: f64) -> Count {
        Count { events: (rate * self.trials as f64).round() as u64, trials: self.trials }
    }

    fn exact_rate_of(&self, truth: usize) -> Option<f64> {
        self.exact_miss_rate_by_truth.as_ref()?.get(truth).copied()
    }

    /// One truth's estimate. Without a saved error it gets that of a count, which is the larger.
    fn sample_of(&self, truth: usize) -> Sample<'_> {
        let mean = self.miss_rate_by_truth[truth];
        let saved = self.standard_error_by_truth.as_ref().and_then(|errors| errors.get(truth));
        let of_count = (mean.max(self.delta) / self.trials as f64).sqrt();
        let standard_error = saved.copied().unwrap_or(of_count);
        Sample { mean, standard_error, size: self.trials, parts: &[] }
    }

    /// Whether it has so few trials that even no miss at all would not show that it holds.
    fn is_too_short(&self) -> Result<bool> {
        let alpha = FALSE_ALARM_RATE / self.comparisons.max(1) as f64;
        Ok(clopper_pearson(0, self.trials, alpha)?.upper > self.delta)
    }
}

/// The misses of one bound in one setting, before and after.
pub(super) struct MissesPair<'a> {
    pub key: Key<'a>,
    pub old: &'a Misses,
    pub new: &'a Misses,
    pub test: Test,
}

impl MissesPair<'_> {
    pub fn changes(&self) -> Result<Vec<Change>> {
        let mut changes = self.worst_rates()?;
        let is_lost = changes.iter().any(|change| change.status == Status::LostCoverage);
        if let Some(status) = self.worse_verdict()?.filter(|_| !is_lost) {
            changes[0].status = status;
        }
        changes.extend(self.worst_loss_among_truths()?);
        changes.extend(self.more_places_violated());
        Ok(changes)
    }

    fn is_weighted(&self) -> bool {
        self.old.method == Method::Importance || self.new.method == Method::Importance
    }

    /// Each count may be the largest among several truths and candidates.
    fn counted(&self, old_rate: f64, new_rate: f64) -> Result<Evidence> {
        let test = self.test.shared_by(self.new.comparisons);
        test.of_counts(self.old.count(old_rate), self.new.count(new_rate))
    }

    fn worst_rates(&self) -> Result<Vec<Change>> {
        let Self { key, old, new, .. } = *self;
        // Misses that rise and are still shown to be within δ are a change, but no loss.
        let is_within = new.verdict == Verdict::Holds
            && !new.is_beyond_delta(new.exact_miss_rate.unwrap_or(new.miss_rate));
        let if_higher = if is_within { Status::Higher } else { Status::LostCoverage };
        let evidence = if self.is_weighted() {
            Evidence::real_if(new.ci_low > old.ci_high || new.ci_high < old.ci_low)
        } else {
            self.counted(old.miss_rate, new.miss_rate)?
        };
        let sampled =
            Comparison { quantity: "miss_rate", old: old.miss_rate, new: new.miss_rate, evidence };
        let mut changes = vec![sampled.rising(key, if_higher)];
        if let (Some(old), Some(new)) = (old.exact_miss_rate, new.exact_miss_rate) {
            changes.push(Comparison::exact("exact_miss_rate", old, new).rising(key, if_higher));
        }
        Ok(changes)
    }

    /// Verdicts rest on evidence, so some steps are real even if the rates alone leave it open.
    fn worse_verdict(&self) -> Result<Option<Status>> {
        let Self { old, new, test, .. } = *self;
        // More bounds widen the confidence intervals, which can cost a verdict with the same misses.
        let is_same_test = test.same_noise && old.comparisons == new.comparisons;
        let is_lost = match (old.verdict, new.verdict) {
            _ if new.break_promise() && !old.break_promise() => true,
            (Verdict::Holds, Verdict::Violated) => true,
            (Verdict::Holds, Verdict::Inconclusive) => is_same_test,
            (Verdict::Inconclusive, Verdict::Violated) => is_same_test,
            _ => false,
        };
        if is_lost {
            return Ok(Some(Status::LostCoverage));
        }
        let is_open_now = old.verdict == Verdict::Holds && new.verdict == Verdict::Inconclusive;
        let is_cut_short = is_open_now && new.trials < old.trials && new.is_too_short()?;
        Ok(is_cut_short.then_some(Status::Untested))
    }

    /// Among several truths whose rate really rose beyond δ, the one with the largest rise.
    fn worst_loss_among_truths(&self) -> Result<Option<Change>> {
        let truths = self.old.miss_rate_by_truth.len().min(self.new.miss_rate_by_truth.len());
        let mut worst = None;
        let mut largest_rise = 0.0;
        for truth in (0..truths).filter(|_| truths > 1) {
            let Some(rates) = self.rates_beyond_delta(truth)? else { continue };
            let change = rates.rising(self.key, Status::LostCoverage);
            if change.status.is_regression() && rates.new - rates.old > largest_rise {
                largest_rise = rates.new - rates.old;
                worst = Some(Change { truth: Some(truth), ..change });
            }
        }
        Ok(worst)
    }

    /// The rates under one `truth`, if the new one is higher and beyond δ.
    fn rates_beyond_delta(&self, truth: usize) -> Result<Option<Comparison>> {
        let new_exact = self.new.exact_rate_of(truth);
        if let (Some(old), Some(new)) = (self.old.exact_rate_of(truth), new_exact) {
            let rates = Comparison::exact("exact_miss_rate_by_truth", old, new);
            return Ok(self.new.is_beyond_delta(new).then_some(rates));
        }
        let old = self.old.sample_of(truth);
        let new = self.new.sample_of(truth);
        if new.mean <= old.mean || !self.new.is_beyond_delta(new_exact.unwrap_or(new.mean)) {
            return Ok(None);
        }
        let evidence = if self.is_weighted() {
            self.test.shared_by(self.new.comparisons).of_means(&old, &new)
        } else {
            self.counted(old.mean, new.mean)?
        };
        let quantity = "miss_rate_by_truth";
        Ok(Some(Comparison { quantity, old: old.mean, new: new.mean, evidence }))
    }

    /// The highest rate may have been 1 already. Where chance has no part, the number of truths or
    /// candidates that are violated shows a loss elsewhere.
    fn more_places_violated(&self) -> Vec<Change> {
        let Self { key, old, new, test } = *self;
        let are_exact = old.exact_miss_rate.is_some() && new.exact_miss_rate.is_some();
        let are_alike = old.exact_miss_rate.is_some() == new.exact_miss_rate.is_some();
        if !(are_exact || (test.same_noise && are_alike && new.comparisons >= old.comparisons)) {
            return Vec::new();
        }
        let counts = [
            ("truths_violated", old.truths_violated, new.truths_violated),
            ("candidates_violated", old.candidates_violated, new.candidates_violated),
        ];
        let mut changes = Vec::new();
        for (quantity, before, after) in counts {
            // From none to some, the verdict has said it.
            let is_news = |before: usize| before > 0 || new.verdict != Verdict::Violated;
            if let (Some(before), Some(after)) = (before, after)
                && after > before
                && is_news(before)
            {
                let counts = Comparison::exact(quantity, before as f64, after as f64);
                changes.push(counts.rising(key, Status::LostCoverage));
            }
        }
        changes
    }
}
