//! What trials leave behind: whole numbers, so that sums do not depend on threads or shards.

use serde::{Deserialize, Serialize};

use super::breakdown::{Breakdown, RESOLUTION};
use super::trial::Observer;
use crate::base::error::LARGEST;
use crate::suite::audit::Miss;

/// The trials that missed in one place.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "(u64, Option<u64>)", into = "(u64, Option<u64>)")]
pub(in crate::suite::audit) struct Cell {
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
pub(in crate::suite::audit) struct Counts {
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
    /// Where a strategy chooses, the sums of each trial's regret and its square. Older shards lack them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    regrets: Option<[i128; 2]>,
    /// The same regrets by truth and by batch. Older shards lack them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub regret_parts: Option<Breakdown>,
    /// The same for the sum of the widths over the candidates, unless that is the same in every trial.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub width_parts: Option<Breakdown>,
    /// The trial that last marked each cell of `at` and then `any`, so that none counts twice.
    #[serde(skip)]
    marked: Vec<Option<u64>>,
}

impl Counts {
    pub fn new(truths: usize, candidates: usize, has_regret: bool) -> Self {
        Self {
            any: vec![Cell::default(); truths],
            at: vec![Cell::default(); truths * candidates],
            widths: vec![0; candidates],
            squared_widths: 0,
            shares: vec![[0; 2]; truths],
            regrets: has_regret.then_some([0; 2]),
            regret_parts: has_regret.then(|| Breakdown::new(truths)),
            width_parts: None,
            marked: vec![None; truths * (candidates + 1)],
        }
    }

    /// For a bound whose widths may differ between trials.
    pub fn with_width_parts(self) -> Self {
        Self { width_parts: Some(Breakdown::new(self.any.len())), ..self }
    }

    pub fn shape(&self) -> [usize; 4] {
        [self.any.len(), self.at.len(), self.widths.len(), self.shares.len()]
    }

    /// The observer of one trial against one truth.
    pub fn of(&mut self, truth: usize, trial: u64, width_unit: f64) -> Counter<'_> {
        let width_scale = width_unit.recip();
        Counter { counts: self, truth, trial, width_scale, copies: 1, width_sum: 0.0 }
    }

    pub fn add(&mut self, other: &Self) {
        let cells = self.any.iter_mut().chain(&mut self.at);
        cells.zip(other.any.iter().chain(&other.at)).for_each(|(cell, other)| cell.add(*other));
        self.squared_widths = self.squared_widths.saturating_add(other.squared_widths);
        let sums = self.widths.iter_mut().chain(self.shares.as_flattened_mut());
        let others = other.widths.iter().chain(other.shares.as_flattened());
        sums.zip(others).for_each(|(sum, other)| *sum = sum.saturating_add(*other));
        self.add_regrets(other.regrets);
        Breakdown::add(&mut self.regret_parts, other.regret_parts.as_ref());
        Breakdown::add(&mut self.width_parts, other.width_parts.as_ref());
    }

    /// Adds one `trial` with its regret under each truth, which is counted in this `unit`.
    pub fn add_regret(&mut self, trial: u64, by_truth: &[f64], unit: f64) {
        // The truths share the noise, so only their mean is independent from trial to trial.
        let mean = by_truth.iter().sum::<f64>() / by_truth.len() as f64 / unit;
        self.add_regrets(Some([mean, mean * mean].map(|term| (term * RESOLUTION) as i128)));
        if let Some(parts) = &mut self.regret_parts {
            for (truth, regret) in by_truth.iter().enumerate() {
                parts.record(trial, truth..truth + 1, regret / unit);
            }
        }
    }

    fn add_regrets(&mut self, terms: Option<[i128; 2]>) {
        let both = self.regrets.zip(terms);
        self.regrets = both.map(|(sums, terms)| [0, 1].map(|i| sums[i].saturating_add(terms[i])));
    }

    /// The mean regret of so many trials, and its standard error for these truths.
    pub fn regret(&self, trials: f64, unit: f64) -> Option<(f64, f64)> {
        let [mean, square] = self.regrets?.map(|sum| sum as f64 / RESOLUTION / trials);
        // Equal regrets must not get an error from the rounding of their sums.
        let variance = square - mean * mean - 4.0 * (1.0 + square) / RESOLUTION;
        let variance_of_mean = variance.max(0.0) / (trials - 1.0).max(1.0);
        Some((unit * mean, unit * variance_of_mean.sqrt()))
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

    /// Over so many `terms`. A sum that ran over counts as the width of an infinite interval.
    pub fn mean_widths(&self, width_unit: f64, terms: f64) -> impl Iterator<Item = f64> {
        let mean = move |sum: u128| sum as f64 / RESOLUTION * width_unit / terms;
        self.widths.iter().map(move |&sum| if sum == u128::MAX { 2.0 * LARGEST } else { mean(sum) })
    }
}

fn accumulate(sum: &mut u128, value: f64) {
    let scaled = value * RESOLUTION;
    // The narrow conversion is a single instruction.
    *sum = sum.saturating_add(if scaled < 9e18 { scaled as i64 as u128 } else { scaled as u128 });
}

pub(in crate::suite::audit) struct Counter<'a> {
    counts: &'a mut Counts,
    truth: usize,
    trial: u64,
    width_scale: f64,
    /// How many truths each width stands for.
    copies: usize,
    width_sum: f64,
}

impl Counter<'_> {
    /// A linear bound's widths are the same for all truths, and so need counting for one or none.
    pub fn with_widths_for(mut self, truths: usize) -> Self {
        self.copies = truths;
        self
    }

    #[inline]
    pub fn mark(&mut self, candidate: usize) {
        let Counts { any, at, widths, marked, .. } = &mut *self.counts;
        let (place, whole) = (self.truth * widths.len() + candidate, at.len() + self.truth);
        let mut count = |cell: &mut Cell, mark: usize| {
            if marked[mark].replace(self.trial) != Some(self.trial) {
                cell.add(Cell { misses: 1, first: Some(self.trial) });
            }
        };
        count(&mut at[place], place);
        count(&mut any[self.truth], whole);
    }
}

impl Observer for Counter<'_> {
    fn miss(&mut self, miss: Miss) {
        self.mark(miss.candidate);
    }

    fn width(&mut self, candidate: usize, width: f64) {
        let scaled = width * self.width_scale;
        let copies = self.copies as f64;
        accumulate(&mut self.counts.widths[candidate], copies * scaled);
        accumulate(&mut self.counts.squared_widths, copies * scaled * scaled);
        self.width_sum += scaled;
    }
}

/// The widths come one candidate at a time, so their sum is whole only now.
impl Drop for Counter<'_> {
    fn drop(&mut self) {
        if self.width_sum > 0.0
            && let Some(parts) = &mut self.counts.width_parts
        {
            parts.record(self.trial, self.truth..self.truth + self.copies, self.width_sum);
        }
    }
}
