//! What an audit found about one bound.

use std::ops::Range;

use serde::Serialize;

use super::averages::Average;
use super::engine::{Case, Counts, Truths};
use super::promise::not_promised_because;
use super::rates::Rates;
use super::verdict::{breaks_promise, trials_to_settle};
use super::{Audit, Method, Scope, Verdict};
use crate::suite::simulate::Probe;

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
    /// The number of rates that share [`FALSE_ALARM_RATE`](super::FALSE_ALARM_RATE).
    pub comparisons: usize,
    /// The miss rate averaged over the truths.
    pub pooled_miss_rate: f64,
    /// The miss rate for each truth.
    pub miss_rate_by_truth: Vec<f64>,
    /// The same in closed form, where there is one.
    pub exact_miss_rate_by_truth: Option<Vec<f64>>,
    /// With importance sampling, the standard error for each truth.
    pub standard_error_by_truth: Option<Vec<f64>>,
    /// For how many truths the rate is shown to be above δ.
    pub truths_violated: usize,
    /// In a pointwise audit, for how many candidates.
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
    /// The part of that which is due to the trials, and not to the draw of the truths.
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
    /// The same in each batch of trials.
    pub regret_by_batch: Option<Vec<f64>>,
    /// Whether `regret_se` and `mean_width_se` include the variation between random truths.
    /// That takes two or more. Otherwise they are for the truths that were tried.
    pub errors_cover_truths: bool,
    /// For a truth that is a table, how far it was moved within the table's rounding, to have norm B.
    pub truth_moved_by: Option<f64>,
    /// The ridge that the bound was run with.
    pub ridge: f64,
    /// The same candidate by candidate.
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

/// What some trials of one bound left behind.
pub(super) struct Counted<'a> {
    pub case: &'a Case,
    pub counts: &'a Counts,
    pub trials: Range<u64>,
    pub probe: Option<Probe>,
}

impl Finding {
    pub(super) fn new(audit: &Audit, truths: &Truths, counted: &Counted<'_>) -> Self {
        let Counted { case, counts, probe, .. } = *counted;
        let trials = counted.trials.end - counted.trials.start;
        let rates = Rates::new(audit, case, counts, trials);
        let worst = &rates.by_truth[rates.worst];
        let by_truth = Vec::from_iter(rates.by_truth.iter().map(|rate| rate.value));
        let exact_by_truth = case.fixed().and_then(|fixed| fixed.exact_rates.clone());
        let exact = exact_by_truth.as_ref().map(|all| all.iter().copied().fold(0.0, f64::max));
        let errors = rates.by_truth.iter().map(|rate| rate.standard_error(trials as f64));

        let interval = rates.interval_at(trials as f64);
        let mut verdict = Verdict::of(interval, exact, audit.delta);
        let settling = match verdict {
            Verdict::Inconclusive => {
                trials_to_settle(trials, audit.delta, |trials| rates.interval_at(trials))
            }
            _ => None,
        };
        // Falling back is no miss, so a run without misses may be unsafe at every step.
        let lacks_safe_action = case.unsafe_fallbacks == by_truth.len();
        if audit.scope == Scope::Safety && lacks_safe_action && verdict == Verdict::Holds {
            verdict = Verdict::Inconclusive;
        }

        let unpromised = not_promised_because(audit, case.bound().guarantee(), truths);
        let along = AlongCandidates::new(case, counts, trials as f64);
        let width = Average::width(audit, case, counts, &counted.trials, &along.width);
        let regret = Average::regret(audit, case, counts, &counted.trials);
        let regret_parts = regret.as_ref().and_then(|regret| regret.parts.as_ref());
        Self {
            bound: case.bound().name().to_owned(),
            scope: audit.scope,
            delta: audit.delta,
            trials,
            misses: worst.cell.misses,
            miss_rate: worst.value,
            ci_low: interval.lower,
            ci_high: interval.upper,
            exact_miss_rate: exact,
            promised: unpromised.is_none(),
            not_promised_because: unpromised,
            unsafe_fallback: unsafe_fallback(case.unsafe_fallbacks, by_truth.len()),
            verdict,
            trials_to_settle: settling,
            fails_linearity: case.fixed().is_some_and(|fixed| fixed.fails_linearity),
            method: if worst.sampler.is_some() { Method::Importance } else { Method::MonteCarlo },
            standard_error: worst.standard_error(trials as f64),
            comparisons: rates.comparisons,
            pooled_miss_rate: by_truth.iter().sum::<f64>() / by_truth.len() as f64,
            miss_rate_by_truth: by_truth,
            exact_miss_rate_by_truth: exact_by_truth,
            standard_error_by_truth: worst.sampler.map(|_| errors.collect()),
            truths_violated: rates.truths_violated(),
            candidates_violated: (audit.scope == Scope::Pointwise).then(|| {
                rates.candidates_violated(&along.miss_rate, along.exact_miss_rate.as_deref())
            }),
            worst_truth: rates.worst,
            worst_candidate: worst.candidate,
            first_miss: worst.cell.first,
            mean_width: width.mean,
            mean_width_se: width.standard_error,
            mean_width_error: width.noise_error,
            width_by_batch: width.parts.map(|parts| parts.by_batch),
            probe_width: probe.filter(|_| audit.is_adaptive()).and_then(|probe| probe.last_width),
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

fn unsafe_fallback(unsafe_truths: usize, truths: usize) -> Option<String> {
    let under = match (unsafe_truths, truths) {
        (0, _) => return None,
        (_, 1) => "the truth".to_owned(),
        _ => format!("{unsafe_truths} of the {truths} truths"),
    };
    Some(format!(
        "the `safe_action` is unsafe under {under}, so the paper's Assumption 2 fails. \
         Falling back on it does not count as a miss"
    ))
}

impl AlongCandidates {
    fn new(case: &Case, counts: &Counts, trials: f64) -> Self {
        let (truths, candidates) = (counts.any.len(), case.judge.predictor().candidates().len());
        let worst_at = |x: usize| {
            counts.at[x..].iter().step_by(candidates).map(|cell| cell.misses).max().unwrap_or(0)
        };
        Self {
            miss_rate: (0..candidates).map(|x| worst_at(x) as f64 / trials).collect(),
            exact_miss_rate: case.fixed().and_then(|fixed| fixed.exact_rates_along.clone()),
            width: match case.fixed().and_then(|fixed| fixed.linear.as_ref()) {
                Some(linear) => {
                    linear.half_widths.iter().map(|half_width| 2.0 * half_width).collect()
                }
                None => counts.mean_widths(case.width_unit, trials * truths as f64).collect(),
            },
        }
    }
}
