//! The raw material of a finding.

use std::ops::Range;

use super::engine::{Case, Counts};
use crate::suite::simulate::Probe;

/// What some trials of one bound left behind.
pub(super) struct Counted<'a> {
    /// The bound as it was set up for this audit, with what is known of it without any trial.
    pub case: &'a Case,
    pub counts: &'a Counts,
    pub trials: Range<u64>,
    /// A summary of the bound's intervals on data that are the same for all bounds.
    pub probe: Option<Probe>,
}

impl Counted<'_> {
    pub fn trial_count(&self) -> u64 {
        self.trials.end - self.trials.start
    }

    pub fn truth_count(&self) -> usize {
        self.counts.any.len()
    }
}
