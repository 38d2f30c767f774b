//! Takes the units off the data, so that one search serves for all.
//!
//! Each input is scaled to span 0 to 1. The readings are scaled to a mean of 0 and a standard
//! deviation of 1.

use crate::base::numeric::Band;
use crate::base::replicates::Replicates;
use crate::{Points, Result};

/// Readings that are all equal have no scale but their own size. Their unit is this share of it.
const UNIT_OF_EQUAL_READINGS: f64 = 0.1;
/// The lengthscale of an input that never varies, as a share of its size. It is tiny, so that nothing
/// carries over to any other value of that input.
const LENGTHSCALE_OF_A_CONSTANT: f64 = 1e-9;

pub(super) struct Scaling {
    /// The mean of the readings.
    pub mean: f64,
    /// What a scaled reading of 1 stands for.
    pub unit: f64,
    ranges: Vec<InputRange>,
}

struct InputRange {
    low: f64,
    high: f64,
}

impl InputRange {
    fn varies(&self) -> bool {
        self.high > self.low
    }

    fn span(&self) -> f64 {
        if self.varies() { self.high - self.low } else { 1.0 }
    }
}

impl Scaling {
    pub fn of(x: &Points, y: &[f64]) -> Self {
        // The rounding of a sum depends on its order. Sorting keeps the order of the rows out of it.
        let mut sorted = y.to_vec();
        sorted.sort_by(f64::total_cmp);
        let readings: Band = sorted.into_iter().collect();
        let units = [readings.sd(), UNIT_OF_EQUAL_READINGS * readings.mean().abs()];
        Self {
            mean: readings.mean(),
            unit: units.into_iter().find(|&unit| unit > 0.0).unwrap_or(1.0),
            ranges: x.ranges().into_iter().map(|(low, high)| InputRange { low, high }).collect(),
        }
    }

    /// The readings `y` at `x`, scaled and merged by input.
    pub fn apply(&self, x: &Points, y: &[f64]) -> Result<Replicates> {
        let mut coordinates = Vec::new();
        for point in x.iter() {
            for (value, range) in point.iter().zip(&self.ranges) {
                coordinates.push((value - range.low) / range.span());
            }
        }
        let y = Vec::from_iter(y.iter().map(|y| (y - self.mean) / self.unit));
        // The mean is already taken off, so the prior mean is 0.
        Replicates::merge(&Points::new(x.inputs(), coordinates)?, &y, 0.0)
    }

    /// The lengthscales in the units of the inputs, from the `logs` of those for the scaled inputs.
    pub fn lengthscales(&self, logs: &[f64]) -> Vec<f64> {
        let lengthscale = |(log, range): (&f64, &InputRange)| {
            if range.varies() {
                range.span() * log.exp()
            } else {
                LENGTHSCALE_OF_A_CONSTANT * range.low.abs().max(1.0)
            }
        };
        logs.iter().zip(&self.ranges).map(lengthscale).collect()
    }

    /// A standard deviation in the units of the readings, from the `log` of a scaled one.
    pub fn sd(&self, log: f64) -> f64 {
        self.unit * log.exp()
    }

    pub fn varying_inputs(&self) -> impl Iterator<Item = usize> {
        (0..self.ranges.len()).filter(|&input| self.ranges[input].varies())
    }
}
