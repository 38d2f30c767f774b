//! An *edge* is a guess at one way in which an interval misses: a weighted sum of the noise passes
//! a threshold.
//!
//! This file says how likely that is, and how noise must lean to get there. It only guides the
//! steering in `steering.rs`, so a bad guess makes trials weaker, and never wrong.
//!
//! Noise of ±1 is called *signs*. The *tilt* t says how far they lean towards the edge, and is 0
//! for fair signs. Rare misses become common under a tilt.

use std::f64::consts::TAU;

use super::judge::LEAST_DIVISOR;
use crate::base::numeric::dot;
use crate::suite::check::refute::noise::log_cosh;

/// The most steps in the search for the tilt of the signs.
const NEWTON_STEPS: usize = 12;
/// Chernoff's bound is taken to be at least this many times the probability.
const LEAST_CORRECTION: f64 = 1.2;

/// The interval should miss if Σ slopeᵢ·noiseᵢ > threshold, with the noise in units of R.
#[derive(Debug, Clone)]
pub(super) struct MissEdge {
    /// One for each reading.
    pub slopes: Vec<f64>,
    pub threshold: f64,
}

/// Noise of ±1 that leans so far that its weighted sum is on an edge on average.
pub(super) struct LeaningSigns {
    /// The mean of each reading's sign. It is empty if no signs can pass the edge.
    pub means: Vec<f64>,
    /// About the probability that fair signs pass the edge.
    pub probability: f64,
}

impl MissEdge {
    pub fn is_passed_by(&self, noise: &[f64]) -> bool {
        dot(&self.slopes, noise) > self.threshold
    }

    /// The standard deviation of the weighted sum.
    pub fn length(&self) -> f64 {
        dot(&self.slopes, &self.slopes).sqrt().max(LEAST_DIVISOR)
    }

    /// The threshold in standard deviations.
    pub fn score(&self) -> f64 {
        self.threshold / self.length()
    }

    /// The unit vector along the slopes.
    pub fn direction(&self) -> Vec<f64> {
        let length = self.length();
        self.slopes.iter().map(|slope| slope / length).collect()
    }

    /// The most that the weighted sum can be under noise of ±1, which is Σ |slopeᵢ|.
    pub fn reach_of_signs(&self) -> f64 {
        self.sum_over_slopes(|slope| slope)
    }

    /// Under the tilt t, sign i has the mean tanh(t·slopeᵢ). The probability is Chernoff's bound
    /// exp(Σ ln cosh(t·slopeᵢ) − t·threshold), over the usual correction 1 + t·√(2π·variance).
    pub fn leaning_signs(&self) -> LeaningSigns {
        // No signs can pass this edge.
        if self.threshold >= self.reach_of_signs() {
            return LeaningSigns { means: Vec::new(), probability: 0.0 };
        }
        let tilt = self.tilt_onto_edge();
        let log_generating_function = self.sum_over_slopes(|slope| log_cosh(tilt * slope));
        let chernoff = (log_generating_function - tilt * self.threshold).exp();
        let correction = 1.0 + tilt * (TAU * self.tilted_variance(tilt)).sqrt();
        LeaningSigns {
            means: self.slopes.iter().map(|slope| (tilt * slope).tanh()).collect(),
            probability: chernoff / correction.max(LEAST_CORRECTION),
        }
    }

    /// The tilt at which the mean of the sum is the threshold. That mean is concave in the tilt, and
    /// its derivative is the variance. So Newton's steps stay short of the root.
    fn tilt_onto_edge(&self) -> f64 {
        let mut tilt = 0.0;
        // Fair signs have the mean 0, so a threshold of 0 or less needs no tilt.
        if self.threshold > 0.0 {
            for _ in 0..NEWTON_STEPS {
                let mean = self.sum_over_slopes(|slope| slope * (tilt * slope).tanh());
                tilt += ((self.threshold - mean) / self.tilted_variance(tilt)).max(0.0);
            }
        }
        tilt
    }

    /// The variance of the weighted sum of the tilted signs.
    fn tilted_variance(&self, tilt: f64) -> f64 {
        self.sum_over_slopes(|slope| (slope / (tilt * slope).cosh()).powi(2))
    }

    /// Σ term(|slopeᵢ|).
    fn sum_over_slopes(&self, term: impl Fn(f64) -> f64) -> f64 {
        self.slopes.iter().map(|slope| term(slope.abs())).sum()
    }
}
