//! Miss rates in closed form, for a linear bound, a fixed design and Gaussian noise.
//!
//! A miss at one candidate is then an *event* (`events.rs`): the normal variable directionᵀz, where
//! z holds the standard normal draws behind the noise, leaves a range. The range depends on the
//! *truth*, the function behind the readings. The probability of one event is the sum of two normal
//! tails. That of any among several events has a closed form only in special cases.
//!
//! Events are numbered by the number of observations, and then by candidate. Only the scope
//! `anytime` judges more than the last intervals, so in the others event i is candidate i.

use super::events::{Ends, Events};
use super::trial::Judge;
use super::truths::Values;
use crate::base::numeric::dot;
use crate::base::numeric::normal::tail;
use crate::suite::audit::Scope;

/// How far rounding may take a correlation from 0 or ±1 while it still counts as that.
const CORRELATION_TOLERANCE: f64 = 1e-12;

pub(super) struct ExactRates {
    /// The miss rate under each truth, if all have a closed form.
    pub by_truth: Option<Vec<f64>>,
    /// The miss rate at each candidate under the truth that is worst for it, in the scopes that
    /// judge the last intervals alone.
    pub by_candidate: Option<Vec<f64>>,
}

/// The rates in the scope of the `judge`, which says what counts as a miss.
pub(super) fn rates(judge: &Judge, events: &Events, truths: &[Values]) -> ExactRates {
    let mut worst_by_candidate = vec![0.0f64; events.candidates];
    let mut by_truth = Vec::new();
    for (truth, ranges) in events.ranges.iter().enumerate() {
        let chances = chance_of_each(events, ranges);
        for (worst, &chance) in worst_by_candidate.iter_mut().zip(&chances) {
            *worst = worst.max(chance);
        }
        by_truth.push(match judge.scope {
            // The rate of the worst candidate.
            Scope::Pointwise => chances.into_iter().reduce(f64::max),
            Scope::Simultaneous | Scope::Anytime => chance_of_any(events, ranges),
            Scope::Safety => chance_of_unsafe_choice(judge, events, ranges, &truths[truth]),
        });
    }
    let judges_last_intervals = matches!(judge.scope, Scope::Pointwise | Scope::Simultaneous);
    ExactRates {
        by_truth: by_truth.into_iter().collect(),
        by_candidate: judges_last_intervals.then_some(worst_by_candidate),
    }
}

/// For each event, the probability that it leaves its range.
fn chance_of_each(events: &Events, ranges: &[Ends]) -> Vec<f64> {
    let chance = |(event, &range): (usize, &Ends)| {
        let [below, above] = events.tails(event, range);
        (below + above).min(1.0)
    };
    ranges.iter().enumerate().map(chance).collect()
}

/// The probability that an unsafe candidate is chosen, if every candidate is unsafe and there is
/// just one limit. That then happens exactly if any is *certified*: its whole interval is allowed.
fn chance_of_unsafe_choice(
    judge: &Judge,
    events: &Events,
    ranges: &[Ends],
    truth: &Values,
) -> Option<f64> {
    let allowed = judge.allowed();
    let has_floor = allowed.lower.is_finite();
    let has_ceiling = allowed.upper.is_finite();
    // For each candidate, the range of directionᵀz in which it is not certified.
    let mut uncertified = Vec::new();
    for (candidate, &(low, high)) in ranges.iter().enumerate() {
        // There is no closed form with a safe candidate, or without exactly one limit.
        if !judge.is_unsafe(truth, candidate) || has_floor == has_ceiling {
            return None;
        }
        // limit − f(x), in the units of directionᵀz. The truth is stored less the prior mean.
        let from_truth_to = |limit: f64| {
            events.in_units(candidate, limit - judge.prior_mean() - truth.at_candidates[candidate])
        };
        uncertified.push(if has_floor {
            // At `high` the lower end is at the truth. To certify, it must rise as far as the floor.
            (f64::NEG_INFINITY, high + from_truth_to(allowed.lower))
        } else {
            // At `low` the upper end is at the truth. To certify, it must fall as far as the ceiling.
            (low + from_truth_to(allowed.upper), f64::INFINITY)
        });
    }
    chance_of_any(events, &uncertified)
}

/// The probability that any event leaves its range. It has a closed form if the events fall into
/// groups that are independent of each other and perfectly correlated within.
fn chance_of_any(events: &Events, ranges: &[Ends]) -> Option<f64> {
    let mut groups = Vec::new();
    for (event, chance) in chance_of_each(events, ranges).into_iter().enumerate() {
        // A certain event settles the matter and an impossible one adds nothing, whatever their
        // correlations.
        if chance == 1.0 {
            return Some(1.0);
        }
        if chance == 0.0 {
            continue;
        }
        add_to_groups(&mut groups, events, event, ranges[event])?;
    }
    // 1 − ∏(1 − p) over the groups, through logarithms so that tiny chances keep their digits.
    let log_chance_of_none: f64 = groups.iter().map(|group| (-group.chance()).ln_1p()).sum();
    Some(log_chance_of_none.exp_m1().abs())
}

/// Events that all depend on one standard normal variable: that of the first of them.
struct Group {
    first_event: usize,
    /// Between `low` and `high`, that variable triggers none of them.
    low: f64,
    high: f64,
}

impl Group {
    /// The probability of any event of the group.
    fn chance(&self) -> f64 {
        (tail(-self.low) + tail(self.high)).min(1.0)
    }
}

/// Puts `event` into the group with which it is perfectly correlated, or else into a new one.
/// `None` if it is partly correlated with a group, which rules out the closed form.
fn add_to_groups(
    groups: &mut Vec<Group>,
    events: &Events,
    event: usize,
    (low, high): Ends,
) -> Option<()> {
    // In standard deviations of directionᵀz.
    let length = events.length(event);
    let low = low / length;
    let high = high / length;
    for group in groups.iter_mut() {
        let covariance = dot(events.direction(event), events.direction(group.first_event));
        let correlation = covariance / (length * events.length(group.first_event));
        if correlation.abs() >= 1.0 - CORRELATION_TOLERANCE {
            // At a correlation of −1, the group's variable sees the range mirrored.
            let (low, high) = if correlation > 0.0 { (low, high) } else { (-high, -low) };
            group.low = group.low.max(low);
            group.high = group.high.min(high);
            return Some(());
        }
        if correlation.abs() > CORRELATION_TOLERANCE {
            return None;
        }
    }
    groups.push(Group { first_event: event, low, high });
    Some(())
}
