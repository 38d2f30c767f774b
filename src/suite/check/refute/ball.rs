//! The domain that a bound is told about in an attack: a ball around the origin, under the linear
//! kernel.
//!
//! A bound may ask its [`Domain`] for the number of candidates N, the largest k(x,x), and the
//! maximum information gain γ. For a ball these need no list of points, so it can be of any size.

use std::any::Any;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::Result;
use crate::core::bound::Domain;
use crate::engine::predict::Backstage;

#[derive(Debug)]
pub(super) struct Ball {
    dimension: f64,
    /// k(x,x) on its surface.
    largest_variance: f64,
    ridge: f64,
    /// Carries N and the dimension, by way of `hook`, to a bound that was typed as a formula. Such
    /// a bound can cope with an infinite N.
    backstage: Backstage,
    was_counted: AtomicBool,
}

impl Ball {
    /// `candidates` is N, and may be infinite.
    pub fn new(dimension: f64, largest_variance: f64, ridge: f64, candidates: f64) -> Self {
        // The cast saturates: an infinite N becomes `usize::MAX`, which `Backstage` takes for infinite.
        let backstage =
            Backstage { dimension: dimension as usize, ..Backstage::new(candidates as usize) };
        Self { dimension, largest_variance, ridge, backstage, was_counted: AtomicBool::new(false) }
    }

    /// Whether the bound read N as a whole number. If N is infinite, it was given a false value.
    pub fn was_counted(&self) -> bool {
        self.was_counted.load(Relaxed)
    }
}

impl Domain for Ball {
    fn count(&self) -> usize {
        self.was_counted.store(true, Relaxed);
        // For an infinite N this gives 1. `target/interval.rs` then discards the bound's answer.
        self.backstage.finite_count()
    }

    fn largest_prior_variance(&self) -> f64 {
        self.largest_variance
    }

    fn hook(&self) -> &dyn Any {
        &self.backstage
    }

    /// The true maximum. A greedy estimate leaves room, in which too narrow a formula could hide.
    ///
    /// It spreads the n readings evenly over as many orthogonal directions r as it can:
    /// γ = r/2 · ln(1 + n·k(x,x)/(r·λ)).
    fn max_information_gain(&self, count: usize) -> Result<f64> {
        let readings = count as f64;
        let rank = self.dimension.min(readings).max(1.0);
        Ok(0.5 * rank * (readings * self.largest_variance / (rank * self.ridge)).ln_1p())
    }
}
