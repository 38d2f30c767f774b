//! What an audit found about one bound.

use serde::Serialize;

use super::engine::{Case, Cell, Counts, Importance};
use super::verdict::{bernstein_interval, binomial_interval, trials_to_settle};
use super::{Audit, FALSE_ALARM_RATE, Method, Scope, Verdict};
use crate::base::numeric::dot;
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
    /// The number of rates that share [`FALSE_ALARM_RATE`].
    pub comparisons: usize,
    /// The miss rate averaged over the truths.
    pub pooled_miss_rate: f64,
    /// The miss rate for each truth.
    pub miss_rate_by_truth: Vec<f64>,
    /// For how many of them it is shown to be above δ.
    pub truths_violated: usize,
    /// The truth with the highest miss rate, from 0.
    pub worst_truth: usize,
    /// In a pointwise audit, the position of the candidate with the most misses.
    pub worst_candidate: Option<usize>,
    /// The first trial among `misses`, for [`Plan::replay`](super::Plan::replay).
    pub first_miss: Option<u64>,
    /// The width of the last intervals, averaged over candidates, truths and trials.
    pub mean_width: f64,
    /// An upper estimate of its standard error.
    pub mean_width_error: f64,
    /// Where a strategy chooses the inputs: the sum over all steps of the gap to the best safe
    /// candidate, averaged over truths and trials.
    pub regret_mean: Option<f64>,
    /// Its standard error, for these truths.
    pub regret_se: Option<f64>,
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

/// The estimate for one truth.
struct Rate<'a> {
    value: f64,
    /// The variance of one trial's contribution.
    variance: f64,
    sampler: Option<&'a Importance>,
}

impl Rate<'_> {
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

impl Finding {
    pub(super) fn new(audit: &Audit, case: &Case, counts: &Counts) -> Self {
        let (candidates, truths, trials) =
            (audit.candidates.len(), counts.any.len(), audit.trials as f64);
        let pointwise = audit.scope == Scope::Pointwise;
        let comparisons = audit.bounds.len() * truths * if pointwise { candidates } else { 1 };
        let alpha = FALSE_ALARM_RATE / comparisons as f64;

        let cell_of = |truth: usize| -> (Option<usize>, Cell) {
            let at = counts.at[truth * candidates..][..candidates].iter().enumerate();
            let worst = at.rev().max_by_key(|(_, cell)| cell.misses).filter(|_| pointwise);
            worst.map_or((None, counts.any[truth]), |(candidate, cell)| (Some(candidate), *cell))
        };
        let samplers = case.fixed().map_or(&[][..], |fixed| &fixed.importance);
        let rate_of = |truth: usize| match samplers.get(truth) {
            Some(sampler) => {
                let [mean, mean_square] = counts.share_sums(truth).map(|sum| sum / trials);
                let variance = (mean_square - mean * mean).abs() * trials / (trials - 1.0).max(1.0);
                Rate { value: (sampler.total * mean).min(1.0), variance, sampler: Some(sampler) }
            }
            None => {
                let value = cell_of(truth).1.misses as f64 / trials;
                Rate { value, variance: value * (1.0 - value), sampler: None }
            }
        };
        let rates: Vec<Rate<'_>> = (0..truths).map(rate_of).collect();
        let by_rate = |&a: &usize, &b: &usize| rates[a].value.total_cmp(&rates[b].value);
        let worst_truth = (0..truths).rev().max_by(by_rate).unwrap_or(0);
        let (worst, (worst_candidate, cell)) = (&rates[worst_truth], cell_of(worst_truth));
        // All intervals hold together, so the largest ends enclose the largest rate. Those of plain
        // counts rise with the count.
        let contenders =
            if worst.sampler.is_some() { &rates[..] } else { std::slice::from_ref(worst) };
        let interval_at = |trials: f64| {
            let intervals = contenders.iter().map(|rate| rate.interval(trials, alpha));
            intervals.fold(Interval::around(0.0, 0.0), |a, b| Interval {
                lower: a.lower.max(b.lower),
                upper: a.upper.max(b.upper),
            })
        };
        let exact_rates = case.fixed().and_then(|fixed| fixed.exact_rates.as_ref());
        let exact_miss_rate = exact_rates.map(|all| all.iter().copied().fold(0.0, f64::max));
        let is_violated = |&(truth, rate): &(usize, &Rate<'_>)| {
            let exact = exact_rates.map(|all| all[truth]);
            exact.unwrap_or(rate.value) > audit.delta
                && Verdict::of(rate.interval(trials, alpha), exact, audit.delta)
                    == Verdict::Violated
        };
        let interval = interval_at(trials);
        let verdict = Verdict::of(interval, exact_miss_rate, audit.delta);
        let along = AlongCandidates::new(case, counts, trials);
        // A trial's mean width varies no more than its single widths do on average. The sums of a
        // linear bound are 0, and so is its error.
        let mean_square =
            counts.squared_width_sum(case.width_unit) / (trials * (truths * candidates) as f64);
        let width_variance = mean_square - dot(&along.width, &along.width) / candidates as f64;
        let (regret_mean, regret_se) =
            case.regret_unit.and_then(|unit| counts.regret(trials, unit)).unzip();
        Self {
            bound: case.judge.predictor().bound().name().to_owned(),
            scope: audit.scope,
            delta: audit.delta,
            trials: audit.trials,
            misses: cell.misses,
            miss_rate: worst.value,
            ci_low: interval.lower,
            ci_high: interval.upper,
            exact_miss_rate,
            promised: case.promised,
            verdict,
            trials_to_settle: (verdict == Verdict::Inconclusive)
                .then(|| trials_to_settle(audit.trials, audit.delta, interval_at))
                .flatten(),
            fails_linearity: case.fixed().is_some_and(|fixed| fixed.fails_linearity),
            method: if worst.sampler.is_some() { Method::Importance } else { Method::MonteCarlo },
            standard_error: worst.sampler.map_or(1.0, |sampler| sampler.total)
                * (worst.variance / trials).sqrt(),
            comparisons,
            pooled_miss_rate: rates.iter().map(|rate| rate.value).sum::<f64>() / truths as f64,
            miss_rate_by_truth: rates.iter().map(|rate| rate.value).collect(),
            truths_violated: rates.iter().enumerate().filter(is_violated).count(),
            worst_truth,
            worst_candidate,
            first_miss: cell.first,
            mean_width: along.width.iter().sum::<f64>() / candidates as f64,
            mean_width_error: (width_variance.max(0.0) / trials).sqrt(),
            regret_mean,
            regret_se,
            ridge: case.judge.predictor().model().ridge(),
            along,
        }
    }

    /// Whether the bound promised this setting and broke the promise.
    pub fn breaks_promise(&self) -> bool {
        self.promised && self.verdict == Verdict::Violated
    }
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
