//! The raw material of a *finding*, which is an audit's result for one bound (`finding.rs`).

use std::ops::Range;

use super::engine::{Case, Counts};
use crate::suite::simulate::Probe;

/// What some trials of one bound left behind.
pub(super) struct Counted<'a> {
    /// The bound as it was set up for this audit, with what is known of it without any trial.
    pub case: &'a Case,
    /// The misses, widths and regrets, summed over the trials.
    pub counts: &'a Counts,
    /// The numbers of those trials.
    pub trials: Range<u64>,
    /// A summary of the bound's intervals on data that are the same for all bounds.
    pub probe: Option<Probe>,
}

impl Counted<'_> {
    pub fn trial_count(&self) -> u64 {
        self.trials.end - self.trials.start
    }

    pub fn truth_count(&self) -> usize {
        // `any` has one counter of misses for each true function.
        self.counts.any.len()
    }
}
