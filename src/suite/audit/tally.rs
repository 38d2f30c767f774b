//! Shards of an audit, and their counts.
//!
//! A long audit can be split into **shards**, each of which runs a part of the trials, perhaps on
//! another machine. A shard leaves a **tally**, which can be saved. `joining.rs` adds tallies up.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::engine::Counts;
use crate::suite::simulate::Probe;
use crate::{Error, Result};

/// One of several equal parts of an audit's trials.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// All the trials.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Part `index` of `count`, counting from 1.
    pub fn new(index: u64, count: u64) -> Result<Self> {
        if (1..=count).contains(&index) {
            return Ok(Self { index, count });
        }
        Err(Error::parameter("shard", format!("{index}/{count}"), "I/N with I from 1 to N"))
    }

    /// This part of so many trials.
    pub fn trials(self, total: u64) -> Range<u64> {
        // Part i of n ends at ⌊total · i / n⌋. The product may not fit in 64 bits.
        let end_of_part =
            |index: u64| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        end_of_part(self.index - 1)..end_of_part(self.index)
    }
}

/// The counts of one shard. Its size does not depend on the number of trials.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Tally {
    pub(super) seed: u64,
    /// The shard ran the trials `first..end`.
    pub(super) first: u64,
    pub(super) end: u64,
    /// One for each bound.
    pub(super) counts: Vec<Counts>,
    /// For each bound, a summary of its intervals on fixed data, by which an edit of the bound shows.
    /// It is `None` if the bound refuses those data. The list is empty in a shard of an earlier
    /// release, and in a run that has no use for it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) probes: Vec<Option<Probe>>,
}

impl Tally {
    /// Refuses a tally that cannot have come from an audit with this `seed`, whose counts have the
    /// shapes of the `expected` ones. A tally may have been read from a file, so nothing is assumed.
    pub(super) fn check(&self, seed: u64, expected: &[Counts]) -> Result<()> {
        if self.seed == seed && self.has_shape_of(expected) && self.has_possible_counts() {
            return Ok(());
        }
        Err(Error::combination(format!("the tally from trial {} is not of this audit", self.first)))
    }

    /// Whether it is for as many bounds, truths and candidates.
    fn has_shape_of(&self, expected: &[Counts]) -> bool {
        let counts_fit =
            self.counts.iter().map(Counts::shape).eq(expected.iter().map(Counts::shape));
        let probes_fit = self.probes.is_empty() || self.probes.len() == expected.len();
        counts_fit && probes_fit
    }

    /// Whether its trials are a range, and nothing was missed more often than it was tried.
    fn has_possible_counts(&self) -> bool {
        let Some(trials) = self.end.checked_sub(self.first) else { return false };
        // Each `MissCount` counts one truth's misses, at any candidate (`any`) or at one (`at`).
        let mut cells = self.counts.iter().flat_map(|counts| counts.any.iter().chain(&counts.at));
        cells.all(|cell| cell.misses <= trials)
    }
}
