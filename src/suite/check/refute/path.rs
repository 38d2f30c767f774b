//! Inputs at equal distances on a line, under the Matérn-1/2 kernel.
//!
//! That kernel is the covariance of a Markov process, so the regression at a point beyond the last
//! input is a Kalman filter.

use super::closed_form::ClosedForm;

/// An input whose weight is below this share of the last one's is lost in rounding.
const FORGOTTEN: f64 = 1e-17;

/// The data so far. Distances are in lengthscales.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Path {
    /// How many inputs have been read.
    pub inputs: f64,
    /// The readings of each.
    pub readings: f64,
    /// From one input to the next.
    pub spacing: f64,
    /// From the last input on to the question.
    pub distance: f64,
    /// The mean reading of each of the last inputs, in order. It may leave out those past the
    /// [`memory`]. The data fit, and μ at another ridge, then lack them too.
    pub means: Vec<f64>,
}

/// The share of the prior variance that a value this far away leaves unexplained.
pub(crate) fn unexplained(distance: f64) -> f64 {
    -(-2.0 * distance).exp_m1()
}

/// The most of its mean that the filter keeps from one input to the next. The `ridge_ratio` is
/// λ/k(x,x) over the readings of an input.
pub(crate) fn most_kept(spacing: f64, ridge_ratio: f64) -> f64 {
    ridge_ratio / (ridge_ratio + unexplained(spacing))
}

/// How many of the last inputs bear on μ and its variances, if each step keeps this share at most.
pub(crate) fn memory(most_kept: f64) -> f64 {
    (FORGOTTEN.ln() / most_kept.ln()).abs().ceil() + 1.0
}

impl Path {
    /// Its data fit is that of the means, without the scatter about them.
    pub fn regression(&self, ridge: f64, prior_variance: f64, sign: f64) -> ClosedForm {
        let ridge_of_mean = ridge / self.readings;
        let correlation = (-self.spacing).exp();
        let new_variance = prior_variance * unexplained(self.spacing);

        // The regression at the input that was read last.
        let mut mean = 0.0;
        let mut variance = prior_variance;
        let mut weights_squared = 0.0;
        let mut data_fit = 0.0;
        let mut log_det = 0.0;
        let mut last_gain_in_log_det = 0.0;
        for &reading in &self.means {
            let predicted = correlation * mean;
            let uncertain = correlation * correlation * variance + new_variance;
            let total = uncertain + ridge_of_mean;
            let taken = uncertain / total;
            let kept = ridge_of_mean / total;
            mean = kept * predicted + taken * reading;
            variance = taken * ridge_of_mean;
            weights_squared =
                (kept * correlation).powi(2) * weights_squared + taken * taken / self.readings;
            data_fit += (reading - predicted).powi(2) / total;
            last_gain_in_log_det = (uncertain / ridge_of_mean).ln_1p();
            log_det += last_gain_in_log_det;
        }
        // Past its memory the filter has settled, and each further input adds the same.
        log_det += (self.inputs - self.means.len() as f64) * last_gain_in_log_det;

        let onward = (-self.distance).exp();
        ClosedForm {
            ridge,
            observations: self.inputs * self.readings,
            log_det,
            data_fit,
            prior_variance,
            offset: sign * onward * mean,
            variance: onward * onward * variance + prior_variance * unexplained(self.distance),
            weights_squared: onward * onward * weights_squared,
        }
    }
}
