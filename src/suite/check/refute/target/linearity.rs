//! Tests a bound's word that it is linear in the readings.
//!
//! An exact miss rate rests on that word. It assumes that each end of the interval moves in a
//! straight line with the mean noise, whatever the readings' scatter about their mean. So one point
//! is read a few times: two sets of readings fix the lines, and two more must fall on them.

use super::Target;
use crate::Result;
use crate::core::bound::Interval;
use crate::suite::check::{Axes, Scene};

/// An end may be off its line by this share of its size, for rounding.
const TOLERANCE: f64 = 1e-7;

/// How often the point is read. It takes several readings to have a scatter.
const READINGS: f64 = 4.0;

/// The noise of those readings, in units of R.
#[derive(Clone, Copy)]
struct Noise {
    mean: f64,
    /// The sum of squares about the mean. It is 3 on average.
    scatter: f64,
}

/// These two fix the lines. They are far apart, to keep the digits of the slopes.
const AT_ZERO: Noise = Noise { mean: 0.0, scatter: 3.0 };
const FAR_OUT: Noise = Noise { mean: 1e3, scatter: 3.0 };
/// These test them: one to each side of 0, with a small scatter and with a large one.
const TESTS: [Noise; 2] = [Noise { mean: -3.0, scatter: 0.1 }, Noise { mean: 1.0, scatter: 30.0 }];

impl Target<'_> {
    /// Whether the bound says that it is linear, and also acts so in this setting.
    pub(crate) fn acts_linearly(&self) -> Result<bool> {
        let at_zero = self.interval_under(AT_ZERO)?;
        let far_out = self.interval_under(FAR_OUT)?;
        // An empty interval lies on no line.
        let Some(at_zero) = at_zero else { return Ok(false) };
        let Some(far_out) = far_out else { return Ok(false) };
        let lower = Line { at_zero: at_zero.lower, far_out: far_out.lower };
        let upper = Line { at_zero: at_zero.upper, far_out: far_out.upper };

        for noise in TESTS {
            let Some(actual) = self.interval_under(noise)? else { return Ok(false) };
            if !lower.passes(noise.mean, actual.lower) || !upper.passes(noise.mean, actual.upper) {
                return Ok(false);
            }
        }
        Ok(self.subject.plain.is_linear())
    }

    /// The interval at the one candidate, where the truth is 0, after readings with this noise.
    fn interval_under(&self, noise: Noise) -> Result<Option<Interval>> {
        let noise_sd = self.model.noise_sd();
        let point = Axes::asked_point(READINGS, noise.mean * noise_sd);
        let truth = 0.0;
        let candidates = 1.0;
        let scene = Scene::new(vec![point], truth, candidates);
        self.interval(&scene.with_scatter(noise.scatter * noise_sd.powi(2)))
    }
}

/// Where one end of the interval lies under [`AT_ZERO`] and under [`FAR_OUT`].
#[derive(Clone, Copy)]
struct Line {
    at_zero: f64,
    far_out: f64,
}

impl Line {
    /// Whether the line passes through `end` at this mean noise.
    fn passes(self, mean_noise: f64, end: f64) -> bool {
        // An end that never moves passes, even if it is infinite.
        if end == self.at_zero && self.far_out == self.at_zero {
            return true;
        }
        let expected = self.at_zero + (self.far_out - self.at_zero) * mean_noise / FAR_OUT.mean;
        (end - expected).abs() <= TOLERANCE * (self.at_zero.abs() + expected.abs())
    }
}
