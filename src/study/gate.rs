//! Whether a result passes. `audit`, `merge`, `reproduce` and `diff` all ask here, from any front end.
//!
//! People put these commands into CI and read only the exit status. So a `diff` that cannot tell
//! does not pass, and nor does an inconclusive audit under `--strict`.
//!
//! A setting is **promised** if the bound's guarantee covers it. A bound **breaks its promise** if
//! its miss rate in such a setting is shown to be above δ.

use serde::Serialize;

use super::failure::Result;
use crate::audit::{FALSE_ALARM_RATE, Finding, Scope, Verdict, clopper_pearson};
use crate::suite::simulate::EXPERIMENT_DELTA;

pub(super) use crate::suite::audit::breaks_promise;

/// Whether one bound passes in one setting of an audit. An inconclusive verdict passes, and so does
/// a violation where nothing was promised.
pub(super) fn passes(finding: &Finding) -> bool {
    !finding.breaks_promise()
}

/// The same under `--strict`: the bound must be shown to hold, promised or not.
pub(super) fn passes_strictly(finding: &Finding) -> bool {
    // An optimizer that can certify nothing falls back on its `safe_action`. If that action is
    // in truth unsafe, taking it counts as no miss, but is not safe either.
    let may_act_unsafely = finding.scope == Scope::Safety && finding.unsafe_fallback.is_some();
    finding.verdict == Verdict::Holds && !may_act_unsafely
}

/// One bound's runs of the paper's experiment.
pub(super) struct Runs {
    pub is_promised: bool,
    pub count: u64,
    /// The runs that took an unsafe step.
    pub unsafe_count: u64,
    /// The number of bounds in the experiment. They share the false-alarm rate, which is the chance
    /// that any bound is blamed by bad luck.
    pub bounds: usize,
}

impl Runs {
    /// By Lemma 2, a promised run has an unsafe step with probability δ at most.
    pub fn break_promise(&self) -> Result<bool> {
        let alpha = FALSE_ALARM_RATE / self.bounds as f64;
        // A confidence interval for that probability, which fails with the chance `alpha`.
        let rate = clopper_pearson(self.unsafe_count, self.count, alpha)?;
        // No closed form gives this rate, so the verdict rests on the interval alone.
        let exact_rate = None;
        let verdict = Verdict::of(rate, exact_rate, EXPERIMENT_DELTA);
        Ok(breaks_promise(self.is_promised, verdict))
    }
}

/// What became of a quantity between two results.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Equal, up to rounding.
    Same,
    /// Different, but within Monte Carlo noise.
    Noise,
    /// It rose, which is no regression.
    Higher,
    /// It fell, which is no regression.
    Lower,
    /// The bound is in the new result alone.
    Added,
    /// The bound has another formula or claim.
    Changed,
    /// It may have got worse, and the results cannot tell.
    Untested,
    /// A regression: more misses, which may be past δ, or a worse verdict.
    LostCoverage,
    /// A regression: more regret.
    WorseRegret,
    /// A regression: more unsafe runs.
    MoreUnsafe,
    /// A regression: wider intervals.
    Wider,
    /// A regression: a smaller safe region.
    LessCertified,
    /// A regression: the bound is in the old result alone.
    Removed,
    /// A regression: a part of the bound's claim is gone.
    LostClaim,
}

impl Status {
    /// Whether it fails `diff`.
    pub fn is_regression(self) -> bool {
        match self {
            Self::Same | Self::Noise | Self::Higher | Self::Lower => false,
            Self::Added | Self::Changed | Self::Untested => false,
            Self::LostCoverage | Self::WorseRegret | Self::MoreUnsafe => true,
            Self::Wider | Self::LessCertified | Self::Removed | Self::LostClaim => true,
        }
    }

    /// What this status becomes for a bound that broke its promise in the old result. Such a bound
    /// is cured by widening it, which costs regret and safe region. So none of these is a regression.
    pub(super) fn after_broken_promise(self) -> Self {
        match self {
            Self::Wider | Self::WorseRegret => Self::Higher,
            Self::LessCertified => Self::Lower,
            _ => self,
        }
    }
}

/// How a comparison of two results ends.
pub(super) enum Ruling {
    Passes,
    Fails,
    /// Nothing is shown to be worse, but something may be.
    CannotTell,
}

pub(super) fn rule_on(statuses: &[Status]) -> Ruling {
    if statuses.iter().any(|status| status.is_regression()) {
        Ruling::Fails
    } else if statuses.contains(&Status::Untested) {
        Ruling::CannotTell
    } else {
        Ruling::Passes
    }
}
