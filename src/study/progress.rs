//! Counting work for a listener, and stopping when it says so.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::log::{Listener, Log};
use crate::Error;
use crate::bound::{Bound, Guarantee, Interval, Posterior};
use crate::regression::Model;

/// Work of a known size.
pub(super) struct Meter {
    listener: Option<Arc<dyn Listener>>,
    done: AtomicU64,
    total: f64,
}

impl Meter {
    pub fn new(log: &Log, total: u64) -> Self {
        Self { listener: log.listener(), done: AtomicU64::new(0), total: total.max(1) as f64 }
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
        Arc::new(Watched { bound: bound.clone(), meter: self, counts: true })
    }
}

/// The same bound, which fails as soon as the listener wants to stop.
pub(super) fn stoppable(bound: &Arc<dyn Bound>, log: &Log) -> Arc<dyn Bound> {
    Arc::new(Watched { bound: bound.clone(), meter: Meter::new(log, 0), counts: false })
}

struct Watched {
    bound: Arc<dyn Bound>,
    meter: Meter,
    counts: bool,
}

impl Bound for Watched {
    fn intervals(&self, posterior: &Posterior<'_>) -> crate::Result<Vec<Interval>> {
        self.meter.go_on()?;
        let intervals = self.bound.intervals(posterior)?;
        if self.counts {
            self.meter.advance(intervals.len() as u64);
        }
        Ok(intervals)
    }
    fn name(&self) -> &str {
        self.bound.name()
    }
    fn guarantee(&self) -> Option<Guarantee> {
        self.bound.guarantee()
    }
    fn formula(&self) -> &str {
        self.bound.formula()
    }
    fn admit(
        &self,
        model: &Model,
        observations: usize,
        largest_variance: f64,
    ) -> crate::Result<()> {
        self.bound.admit(model, observations, largest_variance)
    }
    fn is_linear(&self) -> bool {
        self.bound.is_linear()
    }
    fn reads_weights(&self) -> bool {
        self.bound.reads_weights()
    }
    fn other_ridges(&self, model: &Model) -> Vec<f64> {
        self.bound.other_ridges(model)
    }
    fn required_ridge(&self, model: &Model, horizon: usize) -> Option<f64> {
        self.bound.required_ridge(model, horizon)
    }
}
