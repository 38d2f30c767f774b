//! Whether a bound covers less than it did: under its worst truth, under any other, or by its verdict.
//!
//! An audit may try several true functions, the **truths**, and reports the highest of their miss
//! rates. A rate is sampled, and on some designs also known **exactly**. Two audits have the **same
//! noise** if they have the same seed and number of trials.
//!
//! `judge_rise` gives the status that it is passed only if the figure rose by more than chance.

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
    /// Under the worst truth, with the ends of its confidence interval.
    miss_rate: f64,
    ci_low: f64,
    ci_high: f64,
    exact_miss_rate: Option<f64>,
    pub promised: bool,
    verdict: Verdict,
    method: Method,
    /// The number of rates, over bounds, truths and candidates, that shared the audit's confidence.
    comparisons: usize,
    #[serde(default)]
    miss_rate_by_truth: Vec<f64>,
    exact_miss_rate_by_truth: Option<Vec<f64>>,
    standard_error_by_truth: Option<Vec<f64>>,
    /// How many truths, and how many candidates, have a rate that is shown to be above δ.
    truths_violated: Option<usize>,
    candidates_violated: Option<usize>,
}

impl Misses {
    /// Whether the setting is promised, and yet the verdict is `violated`.
    pub fn break_promise(&self) -> bool {
        breaks_promise(self.promised, self.verdict)
    }

    fn is_beyond_delta(&self, rate: f64) -> bool {
        rate > self.delta * (1.0 + SAME)
    }

    /// The misses behind a rate that was counted.
    fn count(&self, rate: f64) -> Count {
        Count { events: (rate * self.trials as f64).round() as u64, trials: self.trials }
    }

    fn exact_rate_of(&self, truth: usize) -> Option<f64> {
        self.exact_miss_rate_by_truth.as_ref()?.get(truth).copied()
    }

    /// One truth's estimated rate. Without a saved standard error it gets that of a plain count,
    /// √(rate/trials), which errs high. The rate is taken as at least δ there, so that it is never 0.
    fn sample_of(&self, truth: usize) -> Sample<'_> {
        let mean = self.miss_rate_by_truth[truth];
        let saved = self.standard_error_by_truth.as_ref().and_then(|errors| errors.get(truth));
        let of_count = (mean.max(self.delta) / self.trials as f64).sqrt();
        let standard_error = saved.copied().unwrap_or(of_count);
        Sample { mean, standard_error, size: self.trials, parts: &[] }
    }

    /// Whether it has so few trials that even no miss at all would not show that it holds.
    fn is_too_short(&self) -> Result<bool> {
        // This is the confidence interval that the audit would give for no misses.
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
        let mut sampled = self.sampled_rate_change()?;
        let exact = self.exact_rate_change();
        let is_loss = |change: &Change| change.status == Status::LostCoverage;
        let rates_show_loss = is_loss(&sampled) || exact.as_ref().is_some_and(is_loss);
        // A worse verdict has no figure of its own, so it is reported with the sampled rate.
        if let Some(status) = self.worse_verdict()?
            && !rates_show_loss
        {
            sampled.status = status;
        }
        let mut changes = vec![sampled];
        changes.extend(exact);
        changes.extend(self.worst_loss_among_truths()?);
        changes.extend(self.more_places_violated());
        Ok(changes)
    }

    /// Rates from importance sampling are weighted means, and not counts.
    fn is_weighted(&self) -> bool {
        self.old.method == Method::Importance || self.new.method == Method::Importance
    }

    /// Whether two counted rates really differ. Each may be the largest among several truths and
    /// candidates, so the test's chance of a false alarm is divided among all those.
    fn test_counts(&self, old_rate: f64, new_rate: f64) -> Result<Evidence> {
        let test = self.test.shared_by(self.new.comparisons);
        test.of_counts(self.old.count(old_rate), self.new.count(new_rate))
    }

    /// Misses that rise and are still shown to be within δ are a change, but no loss.
    fn meaning_of_rise(&self) -> Status {
        let new = self.new;
        let rate = new.exact_miss_rate.unwrap_or(new.miss_rate);
        let is_within = new.verdict == Verdict::Holds && !new.is_beyond_delta(rate);
        if is_within { Status::Higher } else { Status::LostCoverage }
    }

    fn sampled_rate_change(&self) -> Result<Change> {
        let Self { key, old, new, .. } = *self;
        let evidence = if self.is_weighted() {
            let intervals_are_apart = new.ci_low > old.ci_high || new.ci_high < old.ci_low;
            Evidence::real_if(intervals_are_apart)
        } else {
            self.test_counts(old.miss_rate, new.miss_rate)?
        };
        let rates =
            Comparison { quantity: "miss_rate", old: old.miss_rate, new: new.miss_rate, evidence };
        Ok(rates.judge_rise(key, self.meaning_of_rise()))
    }

    fn exact_rate_change(&self) -> Option<Change> {
        let old = self.old.exact_miss_rate?;
        let new = self.new.exact_miss_rate?;
        let rates = Comparison::exact("exact_miss_rate", old, new);
        Some(rates.judge_rise(self.key, self.meaning_of_rise()))
    }

    /// Verdicts rest on evidence, so some changes of verdict are real even if the rates alone leave it open.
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
        Ok(if is_cut_short { Some(Status::Untested) } else { None })
    }

    /// Among several truths whose rate really rose beyond δ, the one with the largest rise.
    fn worst_loss_among_truths(&self) -> Result<Option<Change>> {
        let truths = self.old.miss_rate_by_truth.len().min(self.new.miss_rate_by_truth.len());
        if truths <= 1 {
            return Ok(None);
        }
        let mut worst = None;
        let mut largest_rise = 0.0;
        for truth in 0..truths {
            let Some(rates) = self.rates_beyond_delta(truth)? else { continue };
            let change = rates.judge_rise(self.key, Status::LostCoverage);
            if change.status.is_regression() && rates.new - rates.old > largest_rise {
                largest_rise = rates.new - rates.old;
                worst = Some(Change { truth: Some(truth), ..change });
            }
        }
        Ok(worst)
    }

    /// The old and new rates under one `truth`. It is `None` if the new one is within δ, or if a
    /// sampled rate did not rise. Exact rates are preferred to sampled ones.
    fn rates_beyond_delta(&self, truth: usize) -> Result<Option<Comparison>> {
        let new_exact = self.new.exact_rate_of(truth);
        if let (Some(old), Some(new)) = (self.old.exact_rate_of(truth), new_exact) {
            let rates = Comparison::exact("exact_miss_rate_by_truth", old, new);
            return Ok(if self.new.is_beyond_delta(new) { Some(rates) } else { None });
        }
        let old = self.old.sample_of(truth);
        let new = self.new.sample_of(truth);
        if new.mean <= old.mean || !self.new.is_beyond_delta(new_exact.unwrap_or(new.mean)) {
            return Ok(None);
        }
        let evidence = if self.is_weighted() {
            self.test.shared_by(self.new.comparisons).of_means(&old, &new)
        } else {
            self.test_counts(old.mean, new.mean)?
        };
        let quantity = "miss_rate_by_truth";
        Ok(Some(Comparison { quantity, old: old.mean, new: new.mean, evidence }))
    }

    /// The highest rate may have been 1 already. Where chance has no part, the number of truths or
    /// candidates that are violated shows a loss elsewhere.
    fn more_places_violated(&self) -> Vec<Change> {
        let Self { key, old, new, test } = *self;
        let both_exact = old.exact_miss_rate.is_some() && new.exact_miss_rate.is_some();
        let both_sampled = old.exact_miss_rate.is_none() && new.exact_miss_rate.is_none();
        // Fewer comparisons narrow the confidence intervals, so the same misses can violate more.
        let is_no_sharper = test.same_noise && new.comparisons >= old.comparisons;
        let is_free_of_chance = both_exact || (both_sampled && is_no_sharper);
        if !is_free_of_chance {
            return Vec::new();
        }
        let more_violated = |quantity, before: Option<usize>, after: Option<usize>| {
            let before = before?;
            let after = after?;
            // A first violation already shows as a change of the verdict.
            let verdict_says_it = before == 0 && new.verdict == Verdict::Violated;
            if after <= before || verdict_says_it {
                return None;
            }
            let counts = Comparison::exact(quantity, before as f64, after as f64);
            Some(counts.judge_rise(key, Status::LostCoverage))
        };
        let truths = more_violated("truths_violated", old.truths_violated, new.truths_violated);
        let candidates =
            more_violated("candidates_violated", old.candidates_violated, new.candidates_violated);
        truths.into_iter().chain(candidates).collect()
    }
}
