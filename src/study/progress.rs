//! Tells a log's [`Listener`] how far a call is, and stops the call when the listener says so.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::log::{Listener, Log};
use crate::Error;
use crate::bound::Bound;
use crate::engine::predict::Wrapped;

/// Counts work of a known size, in any unit, from any thread.
pub(super) struct Meter {
    listener: Option<Arc<dyn Listener>>,
    done: AtomicU64,
    total: f64,
}

impl Meter {
    /// A caller that only needs [`go_on`](Self::go_on) gives a `total` of 0.
    pub fn new(log: &Log, total: u64) -> Self {
        Self { listener: log.listener.clone(), done: AtomicU64::new(0), total: total.max(1) as f64 }
    }

    /// Counts so much more `work` as done.
    pub fn advance(&self, work: u64) {
        let before = self.done.fetch_add(work, Relaxed);
        self.reach(before + work);
    }

    /// Counts so much as `done` in all. The count never goes back.
    pub fn reach(&self, done: u64) {
        let before = self.done.fetch_max(done, Relaxed);
        if let Some(listener) = &self.listener {
            let share = before.max(done) as f64 / self.total;
            listener.progress(share.min(1.0));
        }
    }

    /// Fails with [`Error::Stopped`] if the listener wants to stop.
    pub fn go_on(&self) -> crate::Result<()> {
        match &self.listener {
            Some(listener) if listener.wants_to_stop() => Err(Error::Stopped),
            _ => Ok(()),
        }
    }

    /// As [`stoppable`], and each interval that the bound gives counts as one unit of work.
    pub fn watch(self, bound: &Arc<dyn Bound>) -> Arc<dyn Bound> {
        // `Wrapped` is the same bound in all but its intervals, which this closure gives.
        Arc::new(Wrapped::new(bound, move |bound, posterior| {
            self.go_on()?;
            let intervals = bound.intervals(posterior)?;
            self.advance(intervals.len() as u64);
            Ok(intervals)
        }))
    }
}

/// The same bound, which fails as soon as the listener wants to stop. Every long search calls its
/// bound often, so a search can be stopped without knowing of listeners.
pub(super) fn stoppable(bound: &Arc<dyn Bound>, log: &Log) -> Arc<dyn Bound> {
    let meter = Meter::new(log, 0);
    Arc::new(Wrapped::new(bound, move |bound, posterior| {
        meter.go_on()?;
        bound.intervals(posterior)
    }))
}
