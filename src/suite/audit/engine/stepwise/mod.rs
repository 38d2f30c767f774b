//! Trials that take one observation at a time: optimizers, the adversary, and the `anytime` scope
//! on designs that are long or redrawn.

use std::sync::Arc;

use super::trial::{Judge, Observer, Trial, report_widths};
use super::truths::Values;
use crate::core::bound::Interval;
use crate::engine::strategy::{Choice, PlainLoop};
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::{Design, Expansion, unless_empty};
use crate::{Points, Result};

pub(in crate::suite::audit) struct Stepwise {
    pub fresh: PlainLoop,
    truths: Arc<[Values]>,
    policy: Policy,
    /// The fixed design, or else the safe action if there is one.
    extra: Points,
}

enum Policy {
    Script,
    /// For each truth, the best value of the objective that is safe.
    Optimizer(Vec<f64>),
    /// For each truth, the candidate under attack and the one to retreat to.
    Adversary(Vec<(usize, usize)>),
}

#[derive(Clone, Copy)]
enum Action {
    Candidate(usize),
    Extra(usize),
}

impl Stepwise {
    pub fn new(audit: &Audit, judge: &Judge, extra: Points, truths: Arc<[Values]>) -> Result<Self> {
        let fresh = PlainLoop::new(&judge.problem)?;
        fresh.trackers[0].admit(audit.design.size()?)?;
        let policy = match audit.design {
            Design::Optimizer(..) => {
                Policy::Optimizer(truths.iter().map(|truth| best_safe(judge, truth)).collect())
            }
            Design::Adversarial(_) => {
                Policy::Adversary(truths.iter().map(|truth| attack(audit, judge, truth)).collect())
            }
            _ => Policy::Script,
        };
        Ok(Self { fresh, truths, policy, extra })
    }

    /// Where there is a regret, a number that no step's is above in size.
    pub fn regret_unit(&self) -> Option<f64> {
        let values =
            self.truths.iter().flat_map(|own| own.at_candidates.iter().chain(&own.at_extra));
        matches!(self.policy, Policy::Optimizer(_))
            .then(|| values.fold(f64::MIN_POSITIVE, |most, value| most.max(2.0 * value.abs())))
    }

    /// Gives the regret, which is 0 unless an optimizer chooses.
    pub fn run(
        &self,
        judge: &Judge,
        plain_loop: &mut PlainLoop,
        truth: usize,
        trial: &Trial,
        observer: &mut impl Observer,
    ) -> Result<f64> {
        let (values, mut regret) = (&self.truths[truth], 0.0);
        plain_loop.reset();
        for (step, noise) in trial.noise.iter().enumerate() {
            let (intervals, action) = self.choose(judge, plain_loop, truth, step, observer)?;
            let action = trial.sites.get(step).map_or(action, |&site| Action::Candidate(site));
            if judge.scope == Scope::Anytime && step > 0 {
                judge.cover_all(step, values, intervals.as_deref(), observer);
            }
            let (x, candidate, value) = match action {
                Action::Candidate(x) => {
                    (&judge.problem.candidates()[x], Some(x), values.at_candidates[x])
                }
                Action::Extra(index) => (&self.extra[index], None, values.at_extra[index]),
            };
            if let Policy::Optimizer(best) = &self.policy {
                regret += best[truth] - judge.objective(value);
            }
            let reading = judge.prior_mean() + value + noise;
            observer.reading(x, reading);
            let told = plain_loop.observe(x, candidate, &[Some(reading)]);
            told.map_err(|error| plain_loop.trackers[0].foreseeing(error, 0.0, trial.noise.len()))?;
        }
        let intervals = unless_empty(plain_loop.trackers[0].intervals())?;
        if judge.scope == Scope::Safety && matches!(self.policy, Policy::Optimizer(_)) {
            report_widths(intervals.as_deref(), observer);
        } else {
            judge.last(trial.noise.len(), values, intervals, observer);
        }
        Ok(regret)
    }

    /// The intervals after `step` observations, if they count, and the next action.
    fn choose(
        &self,
        judge: &Judge,
        plain_loop: &PlainLoop,
        truth: usize,
        step: usize,
        observer: &mut impl Observer,
    ) -> Result<(Option<Vec<Interval>>, Action)> {
        let values = &self.truths[truth];
        let tracker = &plain_loop.trackers[0];
        let intervals = || unless_empty(tracker.intervals());
        // Only a bound that reads the readings can find an interval empty, and at any candidate.
        // The tracker holds a bound to its `is_linear`.
        let needs_all = judge.scope == Scope::Anytime || !judge.predictor().bound().is_linear();
        Ok(match &self.policy {
            Policy::Script => (if needs_all { intervals()? } else { None }, Action::Extra(step)),
            Policy::Optimizer(_) => {
                let fallback =
                    if self.extra.is_empty() { Action::Candidate(0) } else { Action::Extra(0) };
                let Some(Choice { candidate, mut among }) = unless_empty(plain_loop.choose())?
                else {
                    return Ok((None, fallback));
                };
                if let (Scope::Safety, Some(chosen)) = (judge.scope, candidate) {
                    judge.choice(step, values, chosen, among.intervals[0][chosen], observer);
                }
                (among.intervals.pop(), candidate.map_or(fallback, Action::Candidate))
            }
            Policy::Adversary(attacks) => {
                let (target, retreat) = attacks[truth];
                let intervals = if needs_all { intervals()? } else { None };
                let at_target = if needs_all {
                    intervals.as_ref().map(|all| all[target])
                } else {
                    unless_empty(tracker.interval_at(target))?
                };
                let fooled = match (judge.scope, at_target) {
                    (Scope::Safety, Some(interval)) => judge.allowed().includes(&interval),
                    (Scope::Safety, None) => false,
                    (_, Some(interval)) => {
                        !interval.contains(judge.prior_mean() + values.at_candidates[target])
                    }
                    (_, None) => true,
                };
                (intervals, Action::Candidate(if fooled { retreat } else { target }))
            }
        })
    }
}

/// The safe action stands in where no candidate is safe.
fn best_safe(judge: &Judge, truth: &Values) -> f64 {
    let safe = (0..truth.at_candidates.len()).filter(|&x| !judge.is_unsafe(truth, x));
    let best = safe.map(|x| judge.objective(truth.at_candidates[x])).reduce(f64::max);
    best.unwrap_or_else(|| judge.objective(truth.at_extra[0]))
}

/// While the adversary samples only its target x, the worst-case function for x is k(·,x).
pub(super) fn worst_case(audit: &Audit, judge: &Judge) -> Expansion {
    let sign =
        if judge.scope == Scope::Safety && judge.allowed().lower.is_finite() { -1.0 } else { 1.0 };
    let bump =
        Expansion { centres: audit.candidates.select([loudest(judge)]), coefficients: vec![sign] };
    bump.with_norm(audit.kernel_of_truth(), audit.norm_of_truth())
}

/// The first candidate of the largest prior variance.
fn loudest(judge: &Judge) -> usize {
    let variances = &judge.predictor().shared_candidates().prior_variances;
    least(variances.len(), |x| -variances[x])
}

/// The target is the loudest candidate, or in a safety audit the one that is unsafe by the least.
fn attack(audit: &Audit, judge: &Judge, truth: &Values) -> (usize, usize) {
    let (candidates, allowed) = (&audit.candidates, judge.allowed());
    let excess = |x: usize| {
        let value = judge.prior_mean() + truth.at_candidates[x];
        if judge.is_unsafe(truth, x) {
            (allowed.lower - value).max(value - allowed.upper)
        } else {
            f64::INFINITY
        }
    };
    let target =
        if judge.scope == Scope::Safety { least(candidates.len(), excess) } else { loudest(judge) };
    let kernel = audit.output.model.kernel();
    let coupling = |x: usize| kernel.covariance(&candidates[target], &candidates[x]).abs();
    (target, least(candidates.len(), coupling))
}

/// The first index of the least key.
fn least(count: usize, key: impl Fn(usize) -> f64) -> usize {
    (0..count).min_by(|&a, &b| key(a).total_cmp(&key(b))).unwrap_or(0)
}
