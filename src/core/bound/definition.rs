//! Definition 3 of the paper: what an error bound is.

use std::any::Any;
use std::fmt;

use super::{Guarantee, Interval, Posterior};
use crate::Result;
use crate::core::regression::Model;

/// A rule that turns a posterior into intervals, and says what it promises for them.
///
/// It must be a pure function of the posterior, and the interval at one point must not depend on
/// which other points are asked for. `examples/own_bound.rs` is a whole implementation.
pub trait Bound: Send + Sync {
    /// The name in tables and results.
    fn name(&self) -> &str;

    /// When the intervals hold with probability 1 − δ. `None` for a heuristic.
    fn guarantee(&self) -> Option<Guarantee>;

    /// One interval for each point of the posterior, or an error if a condition is not met.
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>>;

    /// The half-width as `wkr check` reads it, or in words if no formula gives it.
    fn formula(&self) -> &str {
        ""
    }

    /// What the guarantee needs beyond a true B and R, in a few words.
    fn conditions(&self) -> Option<&str> {
        None
    }

    /// Refuses what breaks those conditions: this model, with so many observations and a k(x,x) of
    /// up to `largest_variance`. It is asked before a long fit; `intervals` must refuse too.
    fn admit(&self, _model: &Model, _observations: usize, _largest_variance: f64) -> Result<()> {
        Ok(())
    }

    /// Whether the centre is an affine function of the readings and the width does not depend on
    /// them. Audits can then give exact miss rates and reach small δ. A wrong `true` is an
    /// [`Error::Override`](crate::Error::Override) at the bound's first use.
    fn is_linear(&self) -> bool {
        false
    }

    /// Whether the bound reads σ_WK or the worst bias. If not, the work for them is skipped. A wrong
    /// `false` is an [`Error::Override`](crate::Error::Override) at the bound's first use.
    fn reads_weights(&self) -> bool {
        true
    }

    /// The ridges at which [`Posterior::other_ridges`] should fit the same data.
    fn other_ridges(&self, _model: &Model) -> Vec<f64> {
        Vec::new()
    }

    /// The ridge that the bound needs for up to `horizon` observations, if it needs one. Audits,
    /// checks and the paper's experiment then use it.
    fn required_ridge(&self, _model: &Model, _horizon: usize) -> Option<f64> {
        None
    }

    /// The one hook for the suite, by which it knows its own formulas and its running code.
    #[doc(hidden)]
    fn hook(&self) -> Option<&dyn Any> {
        None
    }
}

impl fmt::Debug for dyn Bound + '_ {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Bound").field(&self.name()).finish()
    }
}
