//! The time limit of an attack that reads until the bound misses.
//!
//! A claim for all times lets a trial stop at any time. A claim for adaptive sampling holds only at
//! one D, which is fixed in advance. But the sampler may choose where to read. So once the bound
//! misses, the sampler spends the readings that are left at the origin. The kernel is linear, so
//! k(x,x) = 0 there. These *idle* readings teach nothing, and the miss lasts until D.

use super::objections::is_for_all_times;
use crate::suite::check::{Parameter, Setting};

#[derive(Debug, Clone, Copy)]
pub(super) struct Horizon {
    /// The most readings that a trial takes.
    pub steps: f64,
    /// Whether a trial that stops early fills up to `steps` with idle readings.
    pub fills_up: bool,
    /// Candidates that are never read. They raise only N, the number of candidates.
    pub spare_candidates: f64,
}

impl Horizon {
    pub fn parameters() -> [Parameter; 2] {
        [
            // The search mostly leaves this one at 0.
            Parameter::count("spare_candidates", 1, 1_000_000_000).rarely_not(0.0),
            Parameter::count("steps", 1, 1_000_000_000_000),
        ]
    }

    pub fn of(setting: &Setting) -> Self {
        Self {
            steps: setting.get("steps"),
            fills_up: !is_for_all_times(setting.claim()),
            spare_candidates: setting.get("spare_candidates"),
        }
    }

    /// The idle readings of a trial that stops at this time.
    pub fn idle_after(self, time: f64) -> f64 {
        if self.fills_up { self.steps - time } else { 0.0 }
    }

    /// N, for an attack that needs so many `points` as candidates. The origin is one too, if it is read.
    pub fn candidates(self, points: f64) -> f64 {
        let origin = if self.fills_up { 1.0 } else { 0.0 };
        points + origin + self.spare_candidates
    }
}
