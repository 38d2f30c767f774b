//! An adversary that sees the noise, and picks the inputs so as to make a bound fail.
//!
//! It reads one candidate, its *target*, until the noise happens to fool the bound there. More
//! readings there would mend the interval, so it then *retreats* to the candidate that tells least
//! about the target. A [`Judge`] holds the audited bound, the limits, and what counts as a miss.
//!
//! In the scope `safety`, the bound is fooled if it *certifies* an unsafe target: the whole
//! interval lies within the limits. A truth's `Values` are less the prior mean.

use crate::core::bound::Interval;
use crate::suite::audit::engine::trial::Judge;
use crate::suite::audit::engine::truths::Values;
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::Expansion;

/// The two candidates that the adversary reads under one true function.
pub(super) struct Adversary {
    pub target: usize,
    retreat: usize,
}

impl Adversary {
    pub fn new(audit: &Audit, judge: &Judge, truth: &Values) -> Self {
        let candidates = &audit.candidates;
        let target = if judge.scope == Scope::Safety {
            least_unsafe(judge, truth)
        } else {
            most_uncertain(judge)
        };
        let kernel = audit.output.model.kernel();
        let coupling = |x: usize| kernel.covariance(&candidates[target], &candidates[x]).abs();
        Self { target, retreat: first_least(candidates.len(), coupling) }
    }

    /// The candidate to read next, given the interval `at_target`, which is `None` if it is empty.
    #[inline]
    pub fn next(&self, judge: &Judge, truth: &Values, at_target: Option<Interval>) -> usize {
        let is_fooled = if judge.scope == Scope::Safety {
            // The unsafe target is certified. An empty interval certifies nothing.
            at_target.is_some_and(|interval| judge.allowed().includes(&interval))
        } else {
            // The interval misses the truth, as an empty one always does.
            let value = judge.prior_mean() + truth.at_candidates[self.target];
            at_target.is_none_or(|interval| !interval.contains(value))
        };
        if is_fooled { self.retreat } else { self.target }
    }
}

/// The true function for an audit that asks for the worst case without a fixed design.
///
/// While only a target x is read, the function with the largest bias at x is a multiple of k(·,x).
pub(in crate::suite::audit::engine) fn worst_case(audit: &Audit, judge: &Judge) -> Expansion {
    // The function is a bump at the target. To break a lower limit, it must point downwards.
    let must_dip = judge.scope == Scope::Safety && judge.allowed().lower.is_finite();
    let sign = if must_dip { -1.0 } else { 1.0 };
    let centres = audit.candidates.select([most_uncertain(judge)]);
    let bump = Expansion { centres, coefficients: vec![sign] };
    bump.with_norm(audit.kernel_of_truth(), audit.norm_of_truth())
}

/// The first candidate of the largest prior variance.
fn most_uncertain(judge: &Judge) -> usize {
    let variances = &judge.predictor().shared_candidates().prior_variances;
    first_least(variances.len(), |x| -variances[x])
}

/// The unsafe candidate that is nearest to a limit, and so needs the least noise to seem safe.
fn least_unsafe(judge: &Judge, truth: &Values) -> usize {
    let allowed = judge.allowed();
    let beyond_limit = |x: usize| {
        if !judge.is_unsafe(truth, x) {
            return f64::INFINITY;
        }
        let value = judge.prior_mean() + truth.at_candidates[x];
        (allowed.lower - value).max(value - allowed.upper)
    };
    first_least(truth.at_candidates.len(), beyond_limit)
}

/// The first index below `count` that has the least key.
fn first_least(count: usize, key: impl Fn(usize) -> f64) -> usize {
    (0..count).min_by(|&a, &b| key(a).total_cmp(&key(b))).unwrap_or(0)
}
