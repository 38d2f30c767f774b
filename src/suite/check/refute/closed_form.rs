//! A regression at one point that was worked out by formula.

use crate::base::numeric::{Rounding, Sums};
use crate::core::regression::{Estimates, Model, Summary};

/// Each value is taken to be right to a few units in its last place.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ClosedForm {
    pub ridge: f64,
    pub observations: f64,
    pub log_det: f64,
    pub data_fit: f64,
    pub prior_variance: f64,
    /// μ − prior_mean.
    pub offset: f64,
    pub variance: f64,
    pub weights_squared: f64,
}

impl ClosedForm {
    /// It takes over the memory of `spare`, since a search makes millions of these.
    pub fn estimates(self, model: &Model, spare: Option<Estimates>) -> Estimates {
        let summary = Summary {
            ridge: self.ridge,
            observations: self.observations as usize,
            log_det: self.log_det,
            data_fit: self.data_fit,
            // With ‖q‖² as its own peak, the drift covers the cancellation in σ_GP² − λ‖q‖².
            rounding: Rounding {
                relative: 4.0 * f64::EPSILON,
                drift: 16.0 * f64::EPSILON,
                ..Rounding::default()
            },
            ..Summary::prior(model, true)
        };
        let mut sums = spare.map_or_else(|| Sums::prior(vec![0.0]), |spare| spare.sums);
        sums.prior_variance[0] = self.prior_variance;
        sums.offset[0] = self.offset;
        sums.variance[0] = self.variance;
        sums.weights_squared[0] = self.weights_squared;
        sums.peak[0] = self.weights_squared;
        Estimates { summary, sums }
    }
}
