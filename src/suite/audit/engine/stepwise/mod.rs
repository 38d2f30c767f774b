//! Trials that take one observation at a time: choose an input, read it, update the regression.
//!
//! An optimizer and the `adversary` need this, since their inputs depend on the readings. So does the
//! scope `anytime`, which tests the intervals after every observation, on a long or redrawn design.
//!
//! A *truth* is one of the audit's true functions, given by its values less the prior mean.
//! A [`Trial`] is one draw of the noise. The [`Judge`] holds the audited bound and says what counts
//! as a miss, and the [`Observer`] is told of readings, misses and widths. Intervals are `None` if
//! they are empty, which means that the bound finds no function of its model to fit the readings.
//! `unless_empty` makes that `None` from the bound's error.
//!
//! A step's *regret* is the best safe value of the objective, less its value at the chosen input.

mod adversary;

use std::sync::Arc;

use super::trial::{Judge, Observer, Trial, report_widths};
use super::truths::Values;
use crate::core::bound::Interval;
use crate::engine::predict::Tracker;
use crate::engine::strategy::{Choice, PlainLoop};
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::{Design, unless_empty};
use crate::{Points, Result};
use adversary::Adversary;

pub(super) use adversary::worst_case;

/// What all trials of one bound share.
pub(in crate::suite::audit) struct Stepwise {
    /// The loop of Algorithm 1 with no readings yet, of which trials use a copy.
    pub fresh: PlainLoop,
    truths: Arc<[Values]>,
    policy: Policy,
    /// The inputs beside the candidates: the fixed design, or else the safe action if there is one.
    extra: Points,
}

/// Who picks the inputs.
enum Policy {
    /// A design that is settled before the first reading.
    Script,
    /// The regret is measured from `best_safe`: for each truth, the best safe value of the objective.
    Optimizer { best_safe: Vec<f64> },
    /// One for each truth.
    Adversaries(Vec<Adversary>),
}

/// Where to read, as an index into the candidates or into the extra inputs.
#[derive(Clone, Copy)]
enum Action {
    Candidate(usize),
    Extra(usize),
}

/// What a policy does at one step.
struct Decision {
    action: Action,
    /// The intervals before the action. Outside the scope `anytime` they may be left uncomputed.
    intervals: Option<Vec<Interval>>,
}

impl Stepwise {
    pub fn new(audit: &Audit, judge: &Judge, extra: Points, truths: Arc<[Values]>) -> Result<Self> {
        let fresh = PlainLoop::new(&judge.problem)?;
        // Refuse at once a run that would outgrow the memory.
        tracker(&fresh).admit(audit.design.size()?)?;
        let policy = match audit.design {
            Design::Optimizer(..) => Policy::Optimizer {
                best_safe: truths.iter().map(|truth| best_safe_value(judge, truth)).collect(),
            },
            Design::Adversarial(_) => Policy::Adversaries(
                truths.iter().map(|truth| Adversary::new(audit, judge, truth)).collect(),
            ),
            _ => Policy::Script,
        };
        Ok(Self { fresh, truths, policy, extra })
    }

    /// For an optimizer, a positive number that no step's regret is above in size.
    pub fn regret_unit(&self) -> Option<f64> {
        if !self.is_optimizer() {
            return None;
        }
        // A regret is the difference of two values of a truth, and so at most 2·max |f|.
        let values =
            self.truths.iter().flat_map(|truth| truth.at_candidates.iter().chain(&truth.at_extra));
        Some(values.map(|value| 2.0 * value.abs()).fold(f64::MIN_POSITIVE, f64::max))
    }

    /// One trial against the truth with this index, in a `plain_loop` that may have been used before.
    /// Gives the regret summed over the steps, which is 0 unless an optimizer chooses.
    pub fn run(
        &self,
        judge: &Judge,
        plain_loop: &mut PlainLoop,
        truth: usize,
        trial: &Trial,
        observer: &mut impl Observer,
    ) -> Result<f64> {
        let values = &self.truths[truth];
        let steps = trial.noise.len();
        let mut regret = 0.0;
        plain_loop.reset();
        for (step, noise) in trial.noise.iter().enumerate() {
            let Decision { action, intervals } = match &self.policy {
                Policy::Script => follow_script(judge, plain_loop, trial, step)?,
                Policy::Optimizer { .. } => {
                    self.ask_optimizer(judge, plain_loop, values, step, observer)?
                }
                Policy::Adversaries(adversaries) => {
                    ask_adversary(&adversaries[truth], judge, plain_loop, values)?
                }
            };
            // `anytime` tests the intervals after each observation, and at step 0 there is none.
            if judge.scope == Scope::Anytime && step > 0 {
                judge.cover_all(step, values, intervals.as_deref(), observer);
            }

            let (x, value) = match action {
                Action::Candidate(index) => {
                    (&judge.problem.candidates()[index], values.at_candidates[index])
                }
                Action::Extra(index) => (&self.extra[index], values.at_extra[index]),
            };
            if let Policy::Optimizer { best_safe } = &self.policy {
                regret += best_safe[truth] - judge.objective(value);
            }
            let reading = judge.prior_mean() + value + noise;
            observer.reading(x, reading);
            if let Err(error) = plain_loop.observe(x, action.candidate(), &[Some(reading)]) {
                // If the ridge is too small, advise one that would last through all the steps. The
                // 0 says that there are no observations to allow for beside those steps.
                return Err(tracker(plain_loop).foreseeing(error, 0.0, steps));
            }
        }

        let intervals = unless_empty(tracker(plain_loop).intervals())?;
        if judge.scope == Scope::Safety && self.is_optimizer() {
            // Its choices were judged as it made them, and it makes no further one.
            report_widths(intervals.as_deref(), observer);
        } else {
            judge.last(steps, values, intervals, observer);
        }
        Ok(regret)
    }

    fn is_optimizer(&self) -> bool {
        matches!(self.policy, Policy::Optimizer { .. })
    }

    /// The optimizer's choice after `step` observations. In a safety audit an unsafe one is a miss.
    fn ask_optimizer(
        &self,
        judge: &Judge,
        plain_loop: &PlainLoop,
        truth: &Values,
        step: usize,
        observer: &mut impl Observer,
    ) -> Result<Decision> {
        // The fallback is the safe action. Without one it is the first candidate, since the trial
        // must go on even if the intervals are empty.
        let fallback = if self.extra.is_empty() { Action::Candidate(0) } else { Action::Extra(0) };
        let Some(Choice { candidate, mut among }) = unless_empty(plain_loop.choose())? else {
            return Ok(Decision { action: fallback, intervals: None });
        };
        // There is a list of intervals for each output, and an audit has one output.
        let intervals = among.intervals.swap_remove(0);
        if judge.scope == Scope::Safety
            && let Some(chosen) = candidate
        {
            judge.choice(step, truth, chosen, intervals[chosen], observer);
        }
        let action = candidate.map_or(fallback, Action::Candidate);
        Ok(Decision { action, intervals: Some(intervals) })
    }
}

impl Action {
    fn candidate(self) -> Option<usize> {
        match self {
            Self::Candidate(index) => Some(index),
            Self::Extra(_) => None,
        }
    }
}

/// The design's input after `step` observations.
fn follow_script(
    judge: &Judge,
    plain_loop: &PlainLoop,
    trial: &Trial,
    step: usize,
) -> Result<Decision> {
    let intervals = if needs_all_intervals(judge) {
        unless_empty(tracker(plain_loop).intervals())?
    } else {
        None
    };
    // A redrawn design comes with the trial. A fixed one is in the extra inputs.
    let action = match trial.sites.get(step) {
        Some(&site) => Action::Candidate(site),
        None => Action::Extra(step),
    };
    Ok(Decision { action, intervals })
}

/// The adversary looks at one interval, so the others are computed only if they are needed.
fn ask_adversary(
    adversary: &Adversary,
    judge: &Judge,
    plain_loop: &PlainLoop,
    truth: &Values,
) -> Result<Decision> {
    let tracker = tracker(plain_loop);
    let mut intervals = None;
    let at_target = if needs_all_intervals(judge) {
        intervals = unless_empty(tracker.intervals())?;
        intervals.as_ref().map(|all| all[adversary.target])
    } else {
        unless_empty(tracker.interval_at(adversary.target))?
    };
    let action = Action::Candidate(adversary.next(judge, truth, at_target));
    Ok(Decision { action, intervals })
}

/// Whether each step must compute the intervals at all candidates. The scope `anytime` tests them
/// all. And a bound that is not linear in the readings can find an interval empty at any candidate.
/// `is_linear` can be trusted here, since a bound that claims it wrongly fails at its first use.
fn needs_all_intervals(judge: &Judge) -> bool {
    judge.scope == Scope::Anytime || !judge.predictor().bound().is_linear()
}

/// The running regression of the audit's one output.
fn tracker(plain_loop: &PlainLoop) -> &Tracker {
    &plain_loop.trackers[0]
}

/// The best value of the objective at a safe candidate, or at the safe action if none is safe.
fn best_safe_value(judge: &Judge, truth: &Values) -> f64 {
    let safe = (0..truth.at_candidates.len()).filter(|&x| !judge.is_unsafe(truth, x));
    let best = safe.map(|x| judge.objective(truth.at_candidates[x])).reduce(f64::max);
    best.unwrap_or_else(|| judge.objective(truth.at_extra[0]))
}
