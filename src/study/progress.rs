//! Counting work for a listener, and stopping when it says so.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::log::{Listener, Log};
use crate::Error;
use crate::bound::Bound;
use crate::engine::predict::Wrapped;

/// Work of a known size.
pub(super) struct Meter {
    listener: Option<Arc<dyn Listener>>,
    done: AtomicU64,
    total: f64,
}

impl Meter {
    pub fn new(log: &Log, total: u64) -> Self {
        Self { listener: log.listener.clone(), done: AtomicU64::new(0), total: total.max(1) as f64 }
    }

    pub fn advance(&self, work: u64) {
        self.reach(self.done.fetch_add(work, Relaxed) + work);
    }

    pub fn reach(&self, done: u64) {
        let done = self.done.fetch_max(done, Relaxed).max(done);
        self.listener
            .iter()
            .for_each(|listener| listener.progress((done as f64 / self.total).min(1.0)));
    }

    pub fn go_on(&self) -> crate::Result<()> {
        let stops = self.listener.as_ref().is_some_and(|listener| listener.wants_to_stop());
        if stops { Err(Error::Stopped) } else { Ok(()) }
    }

    /// The same bound, which the listener can stop, with each point that it is asked for counted as work.
    pub fn watch(self, bound: &Arc<dyn Bound>) -> Arc<dyn Bound> {
        Arc::new(Wrapped::new(bound, move |bound, posterior| {
            self.go_on()?;
            bound.intervals(posterior).inspect(|intervals| self.advance(intervals.len() as u64))
        }))
    }
}

/// The same bound, which fails as soon as the listener wants to stop.
pub(super) fn stoppable(bound: &Arc<dyn Bound>, log: &Log) -> Arc<dyn Bound> {
    let meter = Meter::new(log, 0);
    Arc::new(Wrapped::new(bound, move |bound, posterior| {
        meter.go_on().and_then(|()| bound.intervals(posterior))
    }))
}
