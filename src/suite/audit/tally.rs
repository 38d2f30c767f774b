//! Shards of an audit, and their counts.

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
        let end =
            |index: u64| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        end(self.index - 1)..end(self.index)
    }
}

/// The counts of one shard. Its size does not depend on the number of trials.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Tally {
    pub(super) seed: u64,
    pub(super) first: u64,
    pub(super) end: u64,
    /// One for each bound.
    pub(super) counts: Vec<Counts>,
    /// The same, or none at all in a shard of an earlier release.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) probes: Vec<Option<Probe>>,
}

impl Tally {
    /// Refuses a tally that cannot have come from an audit with this seed and counts of this shape.
    pub(super) fn check(&self, seed: u64, like: &[Counts]) -> Result<()> {
        let mut cells = self.counts.iter().flat_map(|counts| counts.any.iter().chain(&counts.at));
        let belongs = self.seed == seed
            && self.first <= self.end
            && self.counts.iter().map(Counts::shape).eq(like.iter().map(Counts::shape))
            && [0, like.len()].contains(&self.probes.len())
            && cells.all(|cell| cell.misses <= self.end - self.first);
        let foreign = || {
            Error::combination(format!("the tally from trial {} is not of this audit", self.first))
        };
        belongs.then_some(()).ok_or_else(foreign)
    }
}
