//! A regression at one point that was worked out by formula, and not by a fit.
//!
//! A bound reads a regression as [`Estimates`]. This puts the formula's values into that form.

use crate::base::numeric::{Rounding, Sums};
use crate::core::regression::{Estimates, Model, Summary};

/// Each value of a closed form is taken to be right to a few units in its last place.
const RELATIVE_ERROR: f64 = 4.0 * f64::EPSILON;
/// The error of σ_GP² − λ‖q‖², where the two terms cancel. `Rounding` measures it against the
/// largest ‖q‖² so far, the *peak*, which here is ‖q‖² itself.
const DRIFT: f64 = 16.0 * f64::EPSILON;

/// The regression at a point x, with the weights q = (K + λI)⁻¹k(X,x).
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ClosedForm {
    /// λ.
    pub ridge: f64,
    /// D.
    pub observations: f64,
    /// ln det(I + K/λ).
    pub log_det: f64,
    /// yᵀ(K + λI)⁻¹y.
    pub data_fit: f64,
    /// k(x,x).
    pub prior_variance: f64,
    /// μ less the prior mean.
    pub offset: f64,
    /// σ_GP².
    pub variance: f64,
    /// ‖q‖².
    pub weights_squared: f64,
}

impl ClosedForm {
    /// The estimates at the one point. They take over the memory of `spare`, which must be for one
    /// point too, since a search makes millions of these.
    pub fn estimates(self, model: &Model, spare: Option<Estimates>) -> Estimates {
        let has_weights = true;
        let summary = Summary {
            ridge: self.ridge,
            observations: self.observations as usize,
            log_det: self.log_det,
            data_fit: self.data_fit,
            rounding: Rounding { relative: RELATIVE_ERROR, drift: DRIFT, ..Rounding::default() },
            ..Summary::prior(model, has_weights)
        };
        let mut sums = match spare {
            Some(spare) => spare.sums,
            None => Sums::prior(vec![0.0]),
        };
        // Each list has one entry, for the one point.
        sums.prior_variance[0] = self.prior_variance;
        sums.offset[0] = self.offset;
        sums.variance[0] = self.variance;
        sums.weights_squared[0] = self.weights_squared;
        sums.peak[0] = self.weights_squared;
        Estimates { summary, sums }
    }
}
