//! One trial in which a bound misses, as plain data that a user can run again.
//!
//! An attack computes the regression in closed form, from a few sums of the noise. An [`Example`]
//! has every input and reading, and its interval comes from the *real regression*, the one that
//! `wkr predict` uses. So it confirms a counterexample without trusting the closed form.
//!
//! - `find` runs trials until one misses in the real regression too.
//! - `from_record` turns the record of a trial into an example, with coordinates from `layout`.
//! - `limits` says how large an example may be.

mod find;
mod from_record;
mod layout;
mod limits;
#[cfg(test)]
mod tests;

use crate::core::bound::Interval;
use crate::core::kernel::Shape;
use crate::core::regression::Model;
use crate::engine::predict::Predictor;
use crate::{Points, Result};

/// Data on which a bound's interval at one point leaves the truth out.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Example {
    /// The model.
    pub model: Model,
    /// The kernel's `sd`.
    pub sd: f64,
    /// The shape of a stationary kernel. Without one the kernel is linear.
    pub shape: Option<Shape>,
    /// That kernel's lengthscale.
    pub lengthscale: Option<f64>,
    /// The miss rate that is allowed.
    pub delta: f64,
    /// The candidates.
    pub candidates: Points,
    /// The inputs, in order.
    pub x: Points,
    /// The reading at each.
    pub y: Vec<f64>,
    /// The one point that is asked for.
    pub at: Points,
    /// The true value there.
    pub truth: f64,
    /// The true value at each input, as the sensor would show it without noise.
    pub truths: Vec<f64>,
    predictor: Predictor,
}

impl Example {
    /// The bound's interval at the point that is asked for, after at most so many of the readings.
    pub fn interval_after(&self, readings: usize) -> Result<Interval> {
        let taken = 0..readings.min(self.y.len());
        self.interval_from(&self.x.slice(taken.clone()), &self.y[taken])
    }

    /// The same from any readings `y` at `x`.
    pub(crate) fn interval_from(&self, x: &Points, y: &[f64]) -> Result<Interval> {
        Ok(self.predictor.envelope(x, y, &self.at)?.intervals[0])
    }

    /// The same after all the readings.
    fn final_interval(&self) -> Result<Interval> {
        self.interval_after(self.y.len())
    }
}
