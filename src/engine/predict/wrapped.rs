//! Bounds that stand for another: an `Arc` of one, and one whose intervals pass through a function.
//!
//! Both must pass on every method of `Bound`. Otherwise the trait's default would silently replace
//! the inner bound's own answer.

use std::sync::Arc;

use crate::Result;
use crate::core::bound::{Bound, Guarantee, Interval, Posterior};
use crate::core::regression::Model;

/// Gives the wrapper's intervals, from the inner bound and the posterior.
type IntervalsOf = dyn Fn(&dyn Bound, &Posterior<'_>) -> Result<Vec<Interval>> + Send + Sync;

/// A bound with intervals of its own, but with the name, guarantee and all else of the inner one.
pub(crate) struct Wrapped {
    inner: Arc<dyn Bound>,
    intervals: Box<IntervalsOf>,
    /// The inner bound's answer at first. Set it to false if the new intervals are not linear.
    pub is_linear: bool,
}

impl Wrapped {
    pub fn new(
        inner: &Arc<dyn Bound>,
        intervals: impl Fn(&dyn Bound, &Posterior<'_>) -> Result<Vec<Interval>> + Send + Sync + 'static,
    ) -> Self {
        Self { inner: inner.clone(), intervals: Box::new(intervals), is_linear: inner.is_linear() }
    }

    fn inner(&self) -> &dyn Bound {
        &*self.inner
    }
}

/// The methods of `Bound` that both pass on unchanged, to what `$inner` gives.
macro_rules! forwarded {
    ($inner:ident) => {
        fn name(&self) -> &str {
            self.$inner().name()
        }
        fn guarantee(&self) -> Option<Guarantee> {
            self.$inner().guarantee()
        }
        fn formula(&self) -> &str {
            self.$inner().formula()
        }
        fn hook(&self) -> Option<&dyn std::any::Any> {
            self.$inner().hook()
        }
        fn conditions(&self) -> Option<&str> {
            self.$inner().conditions()
        }
        fn admit(&self, model: &Model, observations: usize, largest_variance: f64) -> Result<()> {
            self.$inner().admit(model, observations, largest_variance)
        }
        fn reads_weights(&self) -> bool {
            self.$inner().reads_weights()
        }
        fn other_ridges(&self, model: &Model) -> Vec<f64> {
            self.$inner().other_ridges(model)
        }
        fn required_ridge(&self, model: &Model, horizon: usize) -> Option<f64> {
            self.$inner().required_ridge(model, horizon)
        }
    };
}

#[deny(clippy::missing_trait_methods)]
impl Bound for Wrapped {
    forwarded!(inner);
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        (self.intervals)(self.inner(), posterior)
    }
    fn is_linear(&self) -> bool {
        self.is_linear
    }
}

/// A bound from [`named`](crate::bound::named) goes wherever its type would.
#[deny(clippy::missing_trait_methods)]
impl<B: Bound + ?Sized> Bound for Arc<B> {
    forwarded!(as_ref);
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        B::intervals(self, posterior)
    }
    fn is_linear(&self) -> bool {
        B::is_linear(self)
    }
}
