//! A figure of each trial and truth, summed by truth and by batch of trials.
//!
//! The truths' sums show how much of a mean is due to the draw of the truths. The batches let `diff`
//! pair the trials of two audits, at a size that does not grow with the trials.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Trial i is in batch i mod this. With so many, Student's quantile is within 7% of the normal one.
const BATCHES: u64 = 64;

/// Real numbers are summed as multiples of one over this.
pub(super) const RESOLUTION: f64 = (1u64 << 50) as f64;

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
        let term = (value * RESOLUTION) as i128;
        let batch = &mut self.by_batch[(trial % BATCHES) as usize];
        *batch = batch.saturating_add(term.saturating_mul(truths.len() as i128));
        for sum in &mut self.by_truth[truths] {
            *sum = sum.saturating_add(term);
        }
    }

    /// Adds `other` to `total`. A shard of an earlier release has none, and then the total has none.
    pub fn add(total: &mut Option<Self>, other: Option<&Self>) {
        let (Some(own), Some(other)) = (total.as_mut(), other) else {
            *total = None;
            return;
        };
        let truths = own.by_truth.iter_mut().zip(&other.by_truth);
        let batches = own.by_batch.iter_mut().zip(&other.by_batch);
        for (sum, term) in truths.chain(batches) {
            *sum = sum.saturating_add(*term);
        }
    }

    /// Over these `trials`, for values that were recorded in this `unit`.
    pub fn means(&self, trials: &Range<u64>, unit: f64) -> Means {
        let mean = |sum: i128, terms: f64| unit * (sum as f64 / RESOLUTION) / terms;
        let count = (trials.end - trials.start) as f64;
        let by_truth = Vec::from_iter(self.by_truth.iter().map(|&sum| mean(sum, count)));
        let mut by_batch = Vec::new();
        for (batch, &sum) in (0..BATCHES).zip(&self.by_batch) {
            let before = |end: u64| end.saturating_sub(batch).div_ceil(BATCHES);
            let size = before(trials.end) - before(trials.start);
            if size > 0 {
                by_batch.push(mean(sum, size as f64 * by_truth.len() as f64));
            }
        }
        Means { by_truth, by_batch }
    }
}
