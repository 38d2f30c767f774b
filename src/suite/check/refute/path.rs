//! The regression for inputs at equal distances on a line, under the Matérn-1/2 kernel.
//!
//! That kernel is the covariance of a Markov process, so the regression at a point beyond the last
//! input is a Kalman filter. That point is the *question*, whose interval an attack judges.
//! The filter forgets old inputs at a geometric rate, so a path of any length costs only a few steps.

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
    /// The mean reading of each of the last inputs, in order. It may leave out early inputs, beyond
    /// the [`memory`]. Those are then missing from the data fit, and from μ at any other ridge.
    pub means: Vec<f64>,
}

/// The share of the prior variance that a value this far away leaves unexplained: 1 − ρ², for the
/// correlation ρ = exp(−distance).
pub(crate) fn unexplained(distance: f64) -> f64 {
    -(-2.0 * distance).exp_m1()
}

/// The largest share of its mean that the filter keeps from one input to the next. `ridge_ratio` is
/// λ/(n·k(x,x)), for the n readings of an input.
pub(crate) fn most_kept(spacing: f64, ridge_ratio: f64) -> f64 {
    ridge_ratio / (ridge_ratio + unexplained(spacing))
}

/// How many of the last inputs bear on μ and its variances, if each step keeps this share at most.
pub(crate) fn memory(most_kept: f64) -> f64 {
    // The last input, and the m steps back after which most_keptᵐ is down to `FORGOTTEN`.
    (FORGOTTEN.ln() / most_kept.ln()).abs().ceil() + 1.0
}

impl Path {
    /// The regression at the question, once every reading is multiplied by `sign`. Its data fit is
    /// yᵀ(K + λI)⁻¹y for the means alone, without the readings' scatter about them.
    /// `closed_form.rs` explains the fields.
    pub fn regression(&self, ridge: f64, prior_variance: f64, sign: f64) -> ClosedForm {
        let at_last_input = self.filtered(ridge, prior_variance);
        let correlation = (-self.distance).exp();
        let new_variance = prior_variance * unexplained(self.distance);
        ClosedForm {
            offset: sign * correlation * at_last_input.offset,
            variance: correlation * correlation * at_last_input.variance + new_variance,
            weights_squared: correlation * correlation * at_last_input.weights_squared,
            ..at_last_input
        }
    }

    /// The regression at the input that was read last.
    fn filtered(&self, ridge: f64, prior_variance: f64) -> ClosedForm {
        // n readings of one input act as their mean with the ridge λ/n.
        let ridge_of_mean = ridge / self.readings;
        let correlation = (-self.spacing).exp();
        let new_variance = prior_variance * unexplained(self.spacing);

        let mut mean = 0.0;
        let mut variance = prior_variance;
        let mut weights_squared = 0.0;
        let mut data_fit = 0.0;
        let mut log_det = 0.0;
        let mut last_gain_in_log_det = 0.0;
        for &reading in &self.means {
            // Move on to the next input.
            let predicted_mean = correlation * mean;
            let predicted_variance = correlation * correlation * variance + new_variance;

            // Blend the prediction with the reading there. The share `taken` is the Kalman gain.
            let total_variance = predicted_variance + ridge_of_mean;
            let taken = predicted_variance / total_variance;
            let kept = ridge_of_mean / total_variance;
            mean = kept * predicted_mean + taken * reading;
            variance = taken * ridge_of_mean;
            // ‖q‖², for the weights q of all readings in the mean. The old weights shrink by
            // kept·correlation, and the n new readings get taken/n each.
            weights_squared =
                (kept * correlation).powi(2) * weights_squared + taken * taken / self.readings;

            data_fit += (reading - predicted_mean).powi(2) / total_variance;
            last_gain_in_log_det = (predicted_variance / ridge_of_mean).ln_1p();
            log_det += last_gain_in_log_det;
        }
        // Past its memory the filter has settled, and each further input adds the same.
        let left_out = self.inputs - self.means.len() as f64;
        log_det += left_out * last_gain_in_log_det;

        ClosedForm {
            ridge,
            observations: self.inputs * self.readings,
            log_det,
            data_fit,
            prior_variance,
            offset: mean,
            variance,
            weights_squared,
        }
    }
}
