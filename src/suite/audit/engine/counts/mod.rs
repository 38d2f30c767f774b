//! What the trials of one bound leave behind: counts of misses, and sums of widths and regrets.
//!
//! A *trial* is one draw of the noise. It is run against each *truth*, or true function, and it
//! *misses* at a candidate point if the interval there does not hold the truth. A `Counter` enters
//! what one trial does.
//!
//! A trial's *regret* is the gap between the best safe value and the one that an optimizer chose,
//! summed over all its choices.
//!
//! The trials may be divided into *shards*, whose counts are saved and added later. All sums are
//! whole numbers, so that they do not depend on threads or shards. For that a real number is
//! counted in *steps* of 1 / `RESOLUTION` (see `../fixed_point.rs`).

mod counter;

use serde::{Deserialize, Serialize};

use super::breakdown::Breakdown;
use super::fixed_point::{RESOLUTION, accumulate, in_steps};
use crate::base::require::LARGEST;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::suite::audit) struct Counts {
    /// For each truth, the trials with a miss at any candidate.
    pub any: Vec<MissCount>,
    /// The trials with a miss at one candidate, at the index truth · candidates + candidate.
    pub at: Vec<MissCount>,
    /// For each candidate, the width after the last observation, summed over trials and truths.
    widths: Vec<u128>,
    /// The sum of the squares of all those widths.
    squared_widths: u128,
    /// For each truth, the *shares* 1/S of importance sampling, where S is the number of misses in
    /// one draw. `../importance.rs` explains how their mean gives the miss rate.
    shares: Vec<Sums<u128>>,
    /// Each trial's regret, where an optimizer chooses. Shards of older releases lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    regrets: Option<Sums<i128>>,
    /// The same regrets by truth and by batch of trials. Shards of older releases lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub regret_parts: Option<Breakdown>,
    /// Likewise the total width of all candidates, unless that is the same in every trial.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub width_parts: Option<Breakdown>,
    /// For each entry of `any`, the trial that it counted last, so that no trial counts twice.
    #[serde(skip)]
    last_in_any: Vec<Option<u64>>,
    /// The same for each entry of `at`.
    #[serde(skip)]
    last_in_at: Vec<Option<u64>>,
}

impl Counts {
    pub fn new(truths: usize, candidates: usize) -> Self {
        Self {
            any: vec![MissCount::default(); truths],
            at: vec![MissCount::default(); truths * candidates],
            widths: vec![0; candidates],
            squared_widths: 0,
            shares: vec![Sums::default(); truths],
            regrets: None,
            regret_parts: None,
            width_parts: None,
            last_in_any: vec![None; truths],
            last_in_at: vec![None; truths * candidates],
        }
    }

    /// For an audit in which an optimizer chooses.
    pub fn with_regrets(self) -> Self {
        let regret_parts = Some(Breakdown::new(self.any.len()));
        Self { regrets: Some(Sums::default()), regret_parts, ..self }
    }

    /// For a bound whose widths may differ between trials.
    pub fn with_width_parts(self) -> Self {
        Self { width_parts: Some(Breakdown::new(self.any.len())), ..self }
    }

    /// The lengths of the lists. Only counts of the same shape may be added.
    pub fn shape(&self) -> [usize; 4] {
        [self.any.len(), self.at.len(), self.widths.len(), self.shares.len()]
    }

    /// Adds the counts of further trials.
    pub fn add(&mut self, further: &Self) {
        for (cell, term) in self.any.iter_mut().zip(&further.any) {
            cell.add(*term);
        }
        for (cell, term) in self.at.iter_mut().zip(&further.at) {
            cell.add(*term);
        }
        for (sum, term) in self.widths.iter_mut().zip(&further.widths) {
            *sum = sum.saturating_add(*term);
        }
        self.squared_widths = self.squared_widths.saturating_add(further.squared_widths);
        for (sums, terms) in self.shares.iter_mut().zip(&further.shares) {
            sums.of_values = sums.of_values.saturating_add(terms.of_values);
            sums.of_squares = sums.of_squares.saturating_add(terms.of_squares);
        }
        match further.regrets {
            Some(terms) => self.add_to_regrets(terms),
            // A sum that lacks some trials would mislead.
            None => self.regrets = None,
        }
        Breakdown::add(&mut self.regret_parts, further.regret_parts.as_ref());
        Breakdown::add(&mut self.width_parts, further.width_parts.as_ref());
    }

    /// Adds one `trial` with its regret under each truth. Regrets are summed in this `unit`.
    pub fn add_regret(&mut self, trial: u64, by_truth: &[f64], unit: f64) {
        // The truths share the noise, so only their mean is independent from trial to trial.
        let mean = by_truth.iter().sum::<f64>() / by_truth.len() as f64 / unit;
        self.add_to_regrets(Sums { of_values: in_steps(mean), of_squares: in_steps(mean * mean) });
        if let Some(parts) = &mut self.regret_parts {
            for (truth, regret) in by_truth.iter().enumerate() {
                parts.record(trial, truth..truth + 1, regret / unit);
            }
        }
    }

    fn add_to_regrets(&mut self, terms: Sums<i128>) {
        if let Some(sums) = &mut self.regrets {
            sums.of_values = sums.of_values.saturating_add(terms.of_values);
            sums.of_squares = sums.of_squares.saturating_add(terms.of_squares);
        }
    }

    /// The mean regret of so many trials, and its standard error for these truths.
    pub fn regret(&self, trials: f64, unit: f64) -> Option<(f64, f64)> {
        let sums = self.regrets?;
        let mean = sums.of_values as f64 / RESOLUTION / trials;
        let mean_square = sums.of_squares as f64 / RESOLUTION / trials;
        // Var r = E r² − (E r)². A few steps of rounding are taken off, so that equal regrets get
        // an error of exactly 0.
        let rounding = 4.0 * (1.0 + mean_square) / RESOLUTION;
        let variance = mean_square - mean * mean - rounding;
        let variance_of_mean = variance.max(0.0) / (trials - 1.0).max(1.0);
        Some((unit * mean, unit * variance_of_mean.sqrt()))
    }

    /// Adds the share 1/S of one draw of importance sampling.
    pub fn add_share(&mut self, truth: usize, share: f64) {
        let sums = &mut self.shares[truth];
        accumulate(&mut sums.of_values, share);
        accumulate(&mut sums.of_squares, share * share);
    }

    /// The sum of the shares, and the sum of their squares.
    pub fn share_sums(&self, truth: usize) -> [f64; 2] {
        let sums = self.shares[truth];
        [sums.of_values as f64 / RESOLUTION, sums.of_squares as f64 / RESOLUTION]
    }

    /// The sum of the squared widths over candidates, trials and truths.
    pub fn squared_width_sum(&self, width_unit: f64) -> f64 {
        self.squared_widths as f64 / RESOLUTION * width_unit * width_unit
    }

    /// The mean width at each candidate, where each sum has so many `terms`.
    pub fn mean_widths(&self, width_unit: f64, terms: f64) -> impl Iterator<Item = f64> {
        self.widths.iter().map(move |&sum| {
            if sum == u128::MAX {
                // The sum ran over. That counts as an unbounded interval, from −LARGEST to LARGEST.
                2.0 * LARGEST
            } else {
                sum as f64 / RESOLUTION * width_unit / terms
            }
        })
    }
}

/// The trials that missed under one truth, at one candidate or at any. A shard stores it as a pair.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "(u64, Option<u64>)", into = "(u64, Option<u64>)")]
pub(in crate::suite::audit) struct MissCount {
    /// The number of those trials.
    pub misses: u64,
    /// The index of the earliest, which a user can replay.
    pub first: Option<u64>,
}

impl MissCount {
    fn add(&mut self, further: Self) {
        self.misses = self.misses.saturating_add(further.misses);
        self.first = match (self.first, further.first) {
            (Some(a), Some(b)) => Some(a.min(b)),
            (a, b) => a.or(b),
        };
    }
}

impl From<(u64, Option<u64>)> for MissCount {
    fn from((misses, first): (u64, Option<u64>)) -> Self {
        Self { misses, first }
    }
}

impl From<MissCount> for (u64, Option<u64>) {
    fn from(cell: MissCount) -> Self {
        (cell.misses, cell.first)
    }
}

/// The two sums that give a mean and its standard error. A shard stores them as a pair.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(from = "[T; 2]", into = "[T; 2]")]
struct Sums<T: Copy> {
    of_values: T,
    of_squares: T,
}

impl<T: Copy> From<[T; 2]> for Sums<T> {
    fn from([of_values, of_squares]: [T; 2]) -> Self {
        Self { of_values, of_squares }
    }
}

impl<T: Copy> From<Sums<T>> for [T; 2] {
    fn from(sums: Sums<T>) -> Self {
        [sums.of_values, sums.of_squares]
    }
}
