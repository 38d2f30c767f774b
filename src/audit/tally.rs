//! What trials leave behind: whole numbers, so that sums do not depend on threads or shards.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Miss;
use super::trial::Observer;
use crate::{Error, Result};

/// Real numbers are summed as multiples of one over this.
const RESOLUTION: f64 = (1u64 << 50) as f64;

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
}

impl Tally {
    /// Refuses a tally that cannot have come from an audit with this seed and counts of this shape.
    pub(super) fn check(&self, seed: u64, like: &[Counts]) -> Result<()> {
        let shape = |counts: &Counts| {
            [counts.any.len(), counts.at.len(), counts.widths.len(), counts.shares.len()]
        };
        let mut cells = self.counts.iter().flat_map(|counts| counts.any.iter().chain(&counts.at));
        let belongs = self.seed == seed
            && self.first <= self.end
            && self.counts.iter().map(shape).eq(like.iter().map(shape))
            && cells.all(|cell| cell.misses <= self.end - self.first);
        let foreign = || {
            Error::combination(format!("the tally from trial {} is not of this audit", self.first))
        };
        belongs.then_some(()).ok_or_else(foreign)
    }
}

/// The trials that missed in one place.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "(u64, Option<u64>)", into = "(u64, Option<u64>)")]
pub(super) struct Cell {
    pub misses: u64,
    pub first: Option<u64>,
}

impl From<(u64, Option<u64>)> for Cell {
    fn from((misses, first): (u64, Option<u64>)) -> Self {
        Self { misses, first }
    }
}

impl From<Cell> for (u64, Option<u64>) {
    fn from(cell: Cell) -> Self {
        (cell.misses, cell.first)
    }
}

impl Cell {
    fn add(&mut self, other: Self) {
        self.misses = self.misses.saturating_add(other.misses);
        self.first = self.first.into_iter().chain(other.first).min();
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Counts {
    /// For each truth, the trials with any miss.
    pub any: Vec<Cell>,
    /// For each truth and then candidate, the trials with a miss there.
    pub at: Vec<Cell>,
    /// For each candidate, the sum of the last widths over trials and truths.
    widths: Vec<u128>,
    /// The sum of the squares of those widths.
    squared_widths: u128,
    /// For each truth, the sums of 1/S and its square in importance sampling.
    shares: Vec<[u128; 2]>,
    /// The trial that last marked each cell of `at` and then `any`, so that none counts twice.
    #[serde(skip)]
    marked: Vec<Option<u64>>,
}

impl Counts {
    pub fn new(truths: usize, candidates: usize) -> Self {
        Self {
            any: vec![Cell::default(); truths],
            at: vec![Cell::default(); truths * candidates],
            widths: vec![0; candidates],
            squared_widths: 0,
            shares: vec![[0; 2]; truths],
            marked: vec![None; truths * (candidates + 1)],
        }
    }

    /// The observer of one trial against one truth.
    pub fn of(&mut self, truth: usize, trial: u64, width_unit: f64) -> Counter<'_> {
        Counter { counts: self, truth, trial, width_scale: width_unit.recip() }
    }

    pub fn add(&mut self, other: &Self) {
        let cells = self.any.iter_mut().chain(&mut self.at);
        cells.zip(other.any.iter().chain(&other.at)).for_each(|(cell, other)| cell.add(*other));
        self.squared_widths = self.squared_widths.saturating_add(other.squared_widths);
        let sums = self.widths.iter_mut().chain(self.shares.as_flattened_mut());
        let others = other.widths.iter().chain(other.shares.as_flattened());
        sums.zip(others).for_each(|(sum, other)| *sum = sum.saturating_add(*other));
    }

    pub fn add_share(&mut self, truth: usize, share: f64) {
        accumulate(&mut self.shares[truth][0], share);
        accumulate(&mut self.shares[truth][1], share * share);
    }

    pub fn share_sums(&self, truth: usize) -> [f64; 2] {
        self.shares[truth].map(|sum| sum as f64 / RESOLUTION)
    }

    pub fn squared_width_sum(&self, width_unit: f64) -> f64 {
        self.squared_widths as f64 / RESOLUTION * width_unit * width_unit
    }

    pub fn width_sums(&self, width_unit: f64) -> impl Iterator<Item = f64> {
        self.widths.iter().map(move |&sum| sum as f64 / RESOLUTION * width_unit)
    }
}

fn accumulate(sum: &mut u128, value: f64) {
    let scaled = value * RESOLUTION;
    // The narrow conversion is a single instruction.
    *sum = sum.saturating_add(if scaled < 9e18 { scaled as i64 as u128 } else { scaled as u128 });
}

pub(super) struct Counter<'a> {
    counts: &'a mut Counts,
    truth: usize,
    trial: u64,
    width_scale: f64,
}

impl Counter<'_> {
    /// For a linear bound, whose widths are known without trials.
    pub fn without_widths(self) -> Self {
        Self { width_scale: 0.0, ..self }
    }

    pub fn mark(&mut self, candidate: usize) {
        let Counts { any, at, widths, marked, .. } = &mut *self.counts;
        let (place, whole) = (self.truth * widths.len() + candidate, at.len() + self.truth);
        for (cell, mark) in [(&mut at[place], place), (&mut any[self.truth], whole)] {
            if marked[mark].replace(self.trial) != Some(self.trial) {
                cell.add(Cell { misses: 1, first: Some(self.trial) });
            }
        }
    }
}

impl Observer for Counter<'_> {
    fn miss(&mut self, miss: Miss) {
        self.mark(miss.candidate);
    }

    fn width(&mut self, candidate: usize, width: f64) {
        let scaled = width * self.width_scale;
        accumulate(&mut self.counts.widths[candidate], scaled);
        accumulate(&mut self.counts.squared_widths, scaled * scaled);
    }
}
