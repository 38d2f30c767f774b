//! One quantity in the old and the new result, and the status that its difference gets.

use serde::Serialize;

use super::significance::{Evidence, Sample, Test};
use crate::study::file::BoundFile;
use crate::study::gate::Status;

/// A smaller relative difference is no change. Half-widths agree across processors only to about
/// 1e-9, and far out in a tail that can change a miss rate by up to this share.
pub(super) const SAME: f64 = 1e-6;

/// One quantity of one bound in one setting.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The setting's name.
    pub setting: String,
    /// The bound's name.
    pub bound: String,
    /// What is compared.
    pub quantity: &'static str,
    /// Its value before.
    pub old: Option<f64>,
    /// Its value after.
    pub new: Option<f64>,
    /// What that means.
    pub status: Status,
    /// The truth that it is for, from 0, if it is for one of several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truth: Option<usize>,
    /// The old and the new formula if they differ, each `None` for a built-in bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formulas: Option<[Option<BoundFile>; 2]>,
}

/// What names one bound's result in one setting.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key<'a> {
    pub setting: &'a str,
    pub bound: &'a str,
}

impl Key<'_> {
    /// A change that has no figures.
    pub fn change(self, quantity: &'static str, status: Status) -> Change {
        Change {
            setting: self.setting.to_owned(),
            bound: self.bound.to_owned(),
            quantity,
            old: None,
            new: None,
            status,
            truth: None,
            formulas: None,
        }
    }
}

/// The same figure before and after, and whether its difference is more than chance.
#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub quantity: &'static str,
    pub old: f64,
    pub new: f64,
    pub evidence: Evidence,
}

impl Comparison {
    /// Of figures that chance has no part in.
    pub fn exact(quantity: &'static str, old: f64, new: f64) -> Self {
        Self { quantity, old, new, evidence: Evidence::Real }
    }

    /// Of two means over trials or runs.
    pub fn of_means(
        quantity: &'static str,
        old: &Sample<'_>,
        new: &Sample<'_>,
        test: Test,
    ) -> Self {
        Self { quantity, old: old.mean, new: new.mean, evidence: test.of_means(old, new) }
    }

    /// Judges a figure that is better low. `if_higher` is what a real rise means.
    pub fn judge_rise(self, key: Key<'_>, if_higher: Status) -> Change {
        self.judge(key, if self.new > self.old { if_higher } else { Status::Lower })
    }

    /// Judges a figure that is better high. `if_lower` is what a real fall means.
    pub fn judge_fall(self, key: Key<'_>, if_lower: Status) -> Change {
        self.judge(key, if self.new < self.old { if_lower } else { Status::Higher })
    }

    /// `if_real` is what the difference means, if it is more than chance.
    fn judge(self, key: Key<'_>, if_real: Status) -> Change {
        let status = match self.evidence {
            _ if is_same(self.old, self.new) => Status::Same,
            Evidence::Real => if_real,
            // A difference that cannot be tested matters only if it is for the worse.
            Evidence::Untestable if if_real.is_regression() => Status::Untested,
            Evidence::Chance | Evidence::Untestable => Status::Noise,
        };
        Change { old: Some(self.old), new: Some(self.new), ..key.change(self.quantity, status) }
    }
}

pub(super) fn is_same(old: f64, new: f64) -> bool {
    (new - old).abs() <= SAME * old.abs()
}

/// Whether the new bound is narrower than the old one. The arguments are their mean widths on the
/// probe, a set of data that is the same for all bounds and seeds.
pub(super) fn is_narrower(old_probe: Option<f64>, new_probe: Option<f64>) -> bool {
    old_probe.zip(new_probe).is_some_and(|(old, new)| new < old * (1.0 - SAME))
}
