//! Spreading an audit's trials over the threads, a batch at a time.
//!
//! A **case** is one bound in one audit. A **family** is one or more cases that differ in δ alone,
//! and go through each trial together (`engine/family.rs`).
//!
//! A trial's noise depends only on the seed and the trial's number, and counts are whole numbers.
//! So the totals do not depend on which thread ran which batch.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::Audit;
use super::engine::{Counts, Family};
use crate::Result;
use crate::base::numeric::in_parallel;
use crate::engine::predict::is_code;

/// Is called after each batch with the work done: its trials times the cases that went through them.
/// An error from it ends the run.
pub(crate) type Progress<'a> = dyn Fn(u64) -> Result<()> + Sync + 'a;

/// Runs these `trials`, and returns the counts of each case of the `family`.
pub(super) fn count_in_parallel(
    audit: &Audit,
    family: &Family<'_>,
    trials: Range<u64>,
    progress: &Progress<'_>,
) -> Result<Vec<Counts>> {
    let queue = Queue::new(trials, family.batch_size());
    let work = |_thread| {
        let outcome = count_batches(audit, family, &queue, progress);
        if outcome.is_err() {
            // The whole run has failed, so the other threads need not go on.
            queue.discard_rest();
        }
        outcome
    };

    let mut totals = blank_counts(family);
    for outcome in in_parallel(thread_count(family), work) {
        for (total, counts) in totals.iter_mut().zip(&outcome?) {
            total.add(counts);
        }
    }
    Ok(totals)
}

/// The work of one thread: it takes batches until none is left.
fn count_batches(
    audit: &Audit,
    family: &Family<'_>,
    queue: &Queue,
    progress: &Progress<'_>,
) -> Result<Vec<Counts>> {
    let mut counts = blank_counts(family);
    while let Some(batch) = queue.take_batch() {
        let trials = batch.end - batch.start;
        family.count(audit, batch, &mut counts)?;
        progress(trials * family.cases.len() as u64)?;
    }
    Ok(counts)
}

fn blank_counts(family: &Family<'_>) -> Vec<Counts> {
    family.cases.iter().map(|case| case.blank_counts()).collect()
}

/// A bound that is a user's closure or program takes one call at a time, so it gets one thread.
fn thread_count(family: &Family<'_>) -> usize {
    let shared_bound = family.cases[0].bound();
    if is_code(shared_bound) { 1 } else { rayon::current_num_threads() }
}

/// The trials that no thread has taken yet.
struct Queue {
    /// The first of them. At or past `end`, none is left.
    next: AtomicU64,
    end: u64,
    batch_size: u64,
}

impl Queue {
    fn new(trials: Range<u64>, batch_size: u64) -> Self {
        Self { next: AtomicU64::new(trials.start), end: trials.end, batch_size }
    }

    fn take_batch(&self) -> Option<Range<u64>> {
        let start = self.next.fetch_add(self.batch_size, Relaxed);
        if start >= self.end {
            return None;
        }
        Some(start..self.end.min(start + self.batch_size))
    }

    fn discard_rest(&self) {
        self.next.store(self.end, Relaxed);
    }
}
