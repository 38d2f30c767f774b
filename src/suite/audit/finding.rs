//! What an audit found about one bound.
//!
//! The audit tried the bound against one or more **truths** (true functions). Each **trial** drew fresh
//! noise, and **missed** if the intervals left out the truth in the way that the [`Scope`] names.
//! This file puts the result together. `rates.rs` estimates the miss rates, `verdict.rs` compares them
//! with δ, `averages.rs` has the width and the regret, and `promise.rs` says what the bound promised.
//!
//! A `Counted` has what the trials left behind (`counts`), and the bound as it was set up for this
//! audit (`case`). `case.fixed()` is what is known without trials, if the design is fixed.

use serde::Serialize;

use super::averages::Average;
use super::counted::Counted;
use super::engine::Truths;
use super::promise::not_promised_because;
use super::rates::Rates;
use super::verdict::{breaks_promise, trials_to_settle};
use super::{Audit, Method, Scope, Verdict};
use crate::core::bound::Interval;

/// One bound's result. With several truths, or in a pointwise audit, the rate is the worst one.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The bound's name.
    pub bound: String,
    /// What counted as a miss.
    pub scope: Scope,
    /// The miss rate that is allowed.
    pub delta: f64,
    /// The number of trials.
    pub trials: u64,
    /// The plain Monte Carlo trials that missed.
    pub misses: u64,
    /// `misses / trials`, or the estimate from importance sampling.
    pub miss_rate: f64,
    /// The lower end of the confidence interval for the miss rate.
    pub ci_low: f64,
    /// Its upper end.
    pub ci_high: f64,
    /// The miss rate in closed form, where there is one.
    pub exact_miss_rate: Option<f64>,
    /// Whether the bound's guarantee covers this setting, and the truth meets the assumptions.
    pub promised: bool,
    /// If not, why.
    pub not_promised_because: Option<&'static str>,
    /// A sentence, if an optimizer falls back on an action that is unsafe under any of the truths.
    /// The paper's Assumption 2 rules that out.
    pub unsafe_fallback: Option<String>,
    /// Whether the miss rate is at most δ.
    pub verdict: Verdict,
    /// If inconclusive, about how many trials would settle it, should the rate stay as it is.
    /// `None` if more than 10¹².
    pub trials_to_settle: Option<u64>,
    /// Whether the bound claims to be linear and was not, to 7 digits. It then has no exact rate.
    pub fails_linearity: bool,
    /// How `miss_rate` was estimated.
    pub method: Method,
    /// The standard error of `miss_rate`.
    pub standard_error: f64,
    /// The number of miss rates that the audit estimates. Their confidence intervals hold together,
    /// but for a chance of [`FALSE_ALARM_RATE`](super::FALSE_ALARM_RATE).
    pub comparisons: usize,
    /// The miss rate averaged over the truths.
    pub pooled_miss_rate: f64,
    /// The miss rate for each truth.
    pub miss_rate_by_truth: Vec<f64>,
    /// The miss rate for each truth in closed form, where there is one.
    pub exact_miss_rate_by_truth: Option<Vec<f64>>,
    /// With importance sampling, the standard error for each truth.
    pub standard_error_by_truth: Option<Vec<f64>>,
    /// For how many truths the rate is shown to be above δ.
    pub truths_violated: usize,
    /// In a pointwise audit, for how many candidates the rate is shown to be above δ.
    pub candidates_violated: Option<usize>,
    /// The truth with the highest miss rate, from 0.
    pub worst_truth: usize,
    /// In a pointwise audit, the position of the candidate with the most misses.
    pub worst_candidate: Option<usize>,
    /// The first trial among `misses`, for [`Plan::replay`](super::Plan::replay).
    pub first_miss: Option<u64>,
    /// The width of the last intervals, averaged over candidates, truths and trials.
    pub mean_width: f64,
    /// An upper estimate of its standard error.
    pub mean_width_se: f64,
    /// The part of `mean_width_se` which is due to the trials, and not to the draw of the truths.
    pub mean_width_error: f64,
    /// The mean width in each of up to 64 batches of trials, unless it is the same in all trials.
    pub width_by_batch: Option<Vec<f64>>,
    /// Where the inputs depend on the bound, its mean width on data that are the same for all bounds.
    pub probe_width: Option<f64>,
    /// Where a strategy chooses the inputs: the sum over all steps of the gap to the best safe
    /// candidate, averaged over truths and trials.
    pub regret_mean: Option<f64>,
    /// Its standard error.
    pub regret_se: Option<f64>,
    /// The mean regret under each truth.
    pub regret_by_truth: Option<Vec<f64>>,
    /// The mean regret in each batch of trials.
    pub regret_by_batch: Option<Vec<f64>>,
    /// Whether `regret_se` and `mean_width_se` include the variation between random truths.
    /// That takes two or more. Otherwise they are for the truths that were tried.
    pub errors_cover_truths: bool,
    /// For a truth that is a table, how far it was moved within the table's rounding, to have norm B.
    pub truth_moved_by: Option<f64>,
    /// The ridge that the bound was run with.
    pub ridge: f64,
    /// The miss rate and the width, candidate by candidate.
    #[serde(skip)]
    pub along: AlongCandidates,
}

/// One value for each candidate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AlongCandidates {
    /// The share of trials with a miss there, under the truth that is worst for it.
    pub miss_rate: Vec<f64>,
    /// The same in closed form, where there is one.
    pub exact_miss_rate: Option<Vec<f64>>,
    /// The mean width of the last interval.
    pub width: Vec<f64>,
}

impl Finding {
    pub(super) fn new(audit: &Audit, truths: &Truths, counted: &Counted<'_>) -> Self {
        let case = counted.case;
        let trials = counted.trial_count();

        let rates = Rates::new(audit, case, counted.counts, trials);
        let worst = rates.worst();
        let rate_by_truth: Vec<f64> = rates.by_truth.iter().map(|rate| rate.estimate).collect();
        // Only a design with fixed inputs can have exact rates.
        let exact_by_truth = case.fixed().and_then(|fixed| fixed.exact_rates.clone());
        let highest_exact = exact_by_truth.as_deref().map(highest_rate);

        let interval = rates.interval_at(trials as f64);
        let conclusion = Conclusion::new(audit, counted, &rates, interval, highest_exact);
        let not_promised_because = not_promised_because(audit, case.bound().guarantee(), truths);

        let along = AlongCandidates::new(counted);
        let candidates_violated = match audit.scope {
            Scope::Pointwise => {
                Some(rates.candidates_violated(&along.miss_rate, along.exact_miss_rate.as_deref()))
            }
            _ => None,
        };
        let width = Average::width(audit, counted, &along.width);
        let regret = Average::regret(audit, counted);
        let regret_parts = regret.as_ref().and_then(|regret| regret.parts.as_ref());

        Self {
            bound: case.bound().name().to_owned(),
            scope: audit.scope,
            delta: audit.delta,
            trials,
            misses: worst.plain.misses,
            miss_rate: worst.estimate,
            ci_low: interval.lower,
            ci_high: interval.upper,
            exact_miss_rate: highest_exact,
            promised: not_promised_because.is_none(),
            not_promised_because,
            unsafe_fallback: unsafe_fallback_warning(counted),
            verdict: conclusion.verdict,
            trials_to_settle: conclusion.trials_to_settle,
            fails_linearity: case.fixed().is_some_and(|fixed| fixed.fails_linearity),
            method: if worst.sampler.is_some() { Method::Importance } else { Method::MonteCarlo },
            standard_error: worst.standard_error(trials as f64),
            comparisons: rates.comparisons,
            pooled_miss_rate: rate_by_truth.iter().sum::<f64>() / rate_by_truth.len() as f64,
            miss_rate_by_truth: rate_by_truth,
            exact_miss_rate_by_truth: exact_by_truth,
            standard_error_by_truth: rates.importance_errors(),
            truths_violated: rates.truths_violated(),
            candidates_violated,
            worst_truth: rates.worst_truth,
            worst_candidate: worst.candidate,
            first_miss: worst.plain.first,
            mean_width: width.mean,
            mean_width_se: width.standard_error,
            mean_width_error: width.noise_error,
            width_by_batch: width.parts.map(|parts| parts.by_batch),
            probe_width: probe_width(audit, counted),
            regret_mean: regret.as_ref().map(|regret| regret.mean),
            regret_se: regret.as_ref().map(|regret| regret.standard_error),
            regret_by_truth: regret_parts.map(|parts| parts.by_truth.clone()),
            regret_by_batch: regret_parts.map(|parts| parts.by_batch.clone()),
            errors_cover_truths: width.covers_truths,
            truth_moved_by: truths.moved_by,
            ridge: case.judge.predictor().model().ridge(),
            along,
        }
    }

    /// Whether the bound promised this setting and broke the promise.
    pub fn breaks_promise(&self) -> bool {
        breaks_promise(self.promised, self.verdict)
    }
}

/// The verdict, and how many trials would reach one if too few were run.
struct Conclusion {
    verdict: Verdict,
    trials_to_settle: Option<u64>,
}

impl Conclusion {
    /// The `interval` and the `exact_rate` are those of the highest miss rate over the truths.
    fn new(
        audit: &Audit,
        counted: &Counted<'_>,
        rates: &Rates<'_>,
        interval: Interval,
        exact_rate: Option<f64>,
    ) -> Self {
        let is_fallback_always_unsafe = counted.case.unsafe_fallbacks == counted.truth_count();
        match Verdict::of(interval, exact_rate, audit.delta) {
            Verdict::Inconclusive => {
                let interval_at = |trials| rates.interval_at(trials);
                let needed = trials_to_settle(counted.trial_count(), audit.delta, interval_at);
                Self { verdict: Verdict::Inconclusive, trials_to_settle: needed }
            }
            // An optimizer that can certify no action falls back on its `safe_action`, which never
            // counts as a miss. If that is unsafe under every truth, a run without misses may have been
            // unsafe at every step. More trials would not help.
            Verdict::Holds if audit.scope == Scope::Safety && is_fallback_always_unsafe => {
                Self { verdict: Verdict::Inconclusive, trials_to_settle: None }
            }
            verdict => Self { verdict, trials_to_settle: None },
        }
    }
}

fn highest_rate(rates: &[f64]) -> f64 {
    rates.iter().copied().fold(0.0, f64::max)
}

/// The bound's mean width on the *probe*, a set of data that is the same for all bounds. Only an
/// adaptive audit needs it: in any other, all bounds see the same data, and `mean_width` will do.
fn probe_width(audit: &Audit, counted: &Counted<'_>) -> Option<f64> {
    if audit.is_adaptive() { counted.probe?.last_width } else { None }
}

fn unsafe_fallback_warning(counted: &Counted<'_>) -> Option<String> {
    let unsafe_truths = counted.case.unsafe_fallbacks;
    if unsafe_truths == 0 {
        return None;
    }
    let under = match counted.truth_count() {
        1 => "the truth".to_owned(),
        truths => format!("{unsafe_truths} of the {truths} truths"),
    };
    Some(format!(
        "the `safe_action` is unsafe under {under}, so the paper's Assumption 2 fails. \
         Falling back on it does not count as a miss"
    ))
}

impl AlongCandidates {
    fn new(counted: &Counted<'_>) -> Self {
        Self {
            miss_rate: worst_rate_by_candidate(counted),
            exact_miss_rate: counted
                .case
                .fixed()
                .and_then(|fixed| fixed.exact_rates_by_candidate.clone()),
            width: mean_width_by_candidate(counted),
        }
    }
}

fn worst_rate_by_candidate(counted: &Counted<'_>) -> Vec<f64> {
    let candidates = counted.case.judge.predictor().candidates().len();
    let mut most_misses = vec![0; candidates];
    // `counts.at` has a row for each truth, with a `MissCount` for each candidate.
    for row in counted.counts.at.chunks(candidates) {
        for (most, cell) in most_misses.iter_mut().zip(row) {
            *most = cell.misses.max(*most);
        }
    }
    let trials = counted.trial_count() as f64;
    most_misses.into_iter().map(|misses| misses as f64 / trials).collect()
}

fn mean_width_by_candidate(counted: &Counted<'_>) -> Vec<f64> {
    // On fixed inputs a linear bound has the same widths in every trial, so they were not summed.
    if let Some(linear) = counted.case.fixed().and_then(|fixed| fixed.linear.as_ref()) {
        return linear.half_widths.iter().map(|half_width| 2.0 * half_width).collect();
    }
    let terms = counted.trial_count() as f64 * counted.truth_count() as f64;
    counted.counts.mean_widths(counted.case.width_unit, terms).collect()
}
