//! Enters one trial against one truth into the [`Counts`] of an audit.
//!
//! A *trial* is one draw of the noise, and a *truth* is a true function. The engine that runs the
//! trial reports each *miss* (an interval that does not hold the truth) and each interval's width.
//!
//! A `MissCount` counts the trials that missed. Each
//! truth has one in `Counts::at` for each candidate, and one in `Counts::any` for all candidates.

use super::{Counts, MissCount};
use crate::suite::audit::Miss;
use crate::suite::audit::engine::fixed_point::accumulate;
use crate::suite::audit::engine::trial::Observer;

pub(in crate::suite::audit) struct Counter<'a> {
    counts: &'a mut Counts,
    truth: usize,
    trial: u64,
    /// One over the unit in which widths are summed.
    width_scale: f64,
    /// How many truths, from `truth` on, each reported width stands for.
    truths_per_width: usize,
    /// The sum of the widths that were reported so far, in that unit.
    width_sum: f64,
}

impl Counts {
    /// The `Counter` of one trial against one truth. It sums widths in this `width_unit`.
    pub fn counter_for(&mut self, truth: usize, trial: u64, width_unit: f64) -> Counter<'_> {
        Counter::new(self, truth, trial, width_unit)
    }
}

impl<'a> Counter<'a> {
    fn new(counts: &'a mut Counts, truth: usize, trial: u64, width_unit: f64) -> Self {
        let width_scale = width_unit.recip();
        Self { counts, truth, trial, width_scale, truths_per_width: 1, width_sum: 0.0 }
    }

    /// Lets each width count for so many `truths`. A linear bound has the same widths under all
    /// truths, so one counter can enter them for all, and the other counters for none.
    pub fn with_widths_for(mut self, truths: usize) -> Self {
        self.truths_per_width = truths;
        self
    }

    /// Counts this trial as one that missed at the `candidate`, and so as one that missed at all.
    #[inline]
    pub fn mark(&mut self, candidate: usize) {
        let counts = &mut *self.counts;
        let candidates = counts.widths.len();
        let place = self.truth * candidates + candidate;
        count_once(self.trial, &mut counts.at[place], &mut counts.last_in_at[place]);
        count_once(self.trial, &mut counts.any[self.truth], &mut counts.last_in_any[self.truth]);
    }
}

/// A trial can miss at many candidates and after many observations, but it is counted once.
#[inline]
fn count_once(trial: u64, miss_count: &mut MissCount, last_counted: &mut Option<u64>) {
    if *last_counted != Some(trial) {
        *last_counted = Some(trial);
        miss_count.add(MissCount { misses: 1, first: Some(trial) });
    }
}

impl Observer for Counter<'_> {
    fn miss(&mut self, miss: Miss) {
        self.mark(miss.candidate);
    }

    fn width(&mut self, candidate: usize, width: f64) {
        let scaled = width * self.width_scale;
        let copies = self.truths_per_width as f64;
        // `accumulate` adds in fixed point, so that the order of the trials does not matter.
        accumulate(&mut self.counts.widths[candidate], copies * scaled);
        accumulate(&mut self.counts.squared_widths, copies * scaled * scaled);
        self.width_sum += scaled;
    }
}

/// Enters the trial's total width into `width_parts`, the sums by truth and by batch of trials.
/// The widths come one candidate at a time, so their sum is complete only when the trial is over.
impl Drop for Counter<'_> {
    fn drop(&mut self) {
        if self.width_sum > 0.0
            && let Some(parts) = &mut self.counts.width_parts
        {
            let truths = self.truth..self.truth + self.truths_per_width;
            parts.record(self.trial, truths, self.width_sum);
        }
    }
}
