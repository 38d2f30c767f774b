//! A figure such as the regret, summed by truth and by batch of trials.
//!
//! An audit runs each *trial* (a draw of the noise) against each *truth* (a true function), and gets
//! one value of the figure from each pair. The sums by truth show how much of the mean is due to the
//! draw of the truths. The sums by batch let the command `diff` pair the trials of two audits, in a
//! space that does not grow with the trials.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::fixed_point::{RESOLUTION, in_steps};

/// Trial i is in batch i mod this. These are not the batches in which threads take their trials.
/// `diff` estimates a standard error from the spread of the batches' means. With so many of them,
/// Student's quantile is within 7% of the normal one.
const BATCHES: u64 = 64;

/// The sums are whole numbers of steps of 1 / `RESOLUTION`, so the order of the terms is no matter.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::suite::audit) struct Breakdown {
    by_truth: Vec<i128>,
    by_batch: Vec<i128>,
}

/// The means of a [`Breakdown`].
pub(in crate::suite::audit) struct Means {
    pub by_truth: Vec<f64>,
    /// Only of the batches that have trials.
    pub by_batch: Vec<f64>,
}

impl Breakdown {
    pub fn new(truths: usize) -> Self {
        Self { by_truth: vec![0; truths], by_batch: vec![0; BATCHES as usize] }
    }

    /// Adds one `value` of the `trial` for each of the `truths`.
    pub fn record(&mut self, trial: u64, truths: Range<usize>, value: f64) {
        let term = in_steps(value);
        let batch = &mut self.by_batch[(trial % BATCHES) as usize];
        *batch = batch.saturating_add(term.saturating_mul(truths.len() as i128));
        for sum in &mut self.by_truth[truths] {
            *sum = sum.saturating_add(term);
        }
    }

    /// Adds the sums of `further` trials to the `total`. Counts that an earlier release saved have no
    /// breakdown. Then the total has none either, since it would lack some trials.
    pub fn add(total: &mut Option<Self>, further: Option<&Self>) {
        let (Some(sums), Some(further)) = (total.as_mut(), further) else {
            *total = None;
            return;
        };
        let truths = sums.by_truth.iter_mut().zip(&further.by_truth);
        let batches = sums.by_batch.iter_mut().zip(&further.by_batch);
        for (sum, term) in truths.chain(batches) {
            *sum = sum.saturating_add(*term);
        }
    }

    /// The means, given which `trials` were recorded, and in which `unit` their values were.
    pub fn means(&self, trials: &Range<u64>, unit: f64) -> Means {
        let mean = |sum: i128, terms: f64| unit * (sum as f64 / RESOLUTION) / terms;
        let trial_count = (trials.end - trials.start) as f64;
        let truth_count = self.by_truth.len() as f64;
        let by_truth = Vec::from_iter(self.by_truth.iter().map(|&sum| mean(sum, trial_count)));
        let mut by_batch = Vec::new();
        for (batch, &sum) in (0..BATCHES).zip(&self.by_batch) {
            let size = trials_before(trials.end, batch) - trials_before(trials.start, batch);
            if size > 0 {
                by_batch.push(mean(sum, size as f64 * truth_count));
            }
        }
        Means { by_truth, by_batch }
    }
}

/// How many of the trials `batch`, `batch + BATCHES`, … are below `end`: ⌈(end − batch) / BATCHES⌉.
fn trials_before(end: u64, batch: u64) -> u64 {
    end.saturating_sub(batch).div_ceil(BATCHES)
}
