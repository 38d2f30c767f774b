//! μ, σ_GP, σ_WK and the worst bias at one point.

use super::Model;
use crate::base::numeric::{Raw, Rounding};

/// What a regression knows apart from any one point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Summary {
    pub noise_sd: f64,
    pub norm_bound: f64,
    pub ridge: f64,
    pub prior_mean: f64,
    pub observations: usize,
    /// The largest k(x,x) among them.
    pub largest_prior_variance: f64,
    pub log_det: f64,
    pub data_fit: f64,
    pub rounding: Rounding,
    /// Whether ‖q‖² was computed. If not, Lemma 4 stands in for it.
    pub has_weights: bool,
}

impl Summary {
    pub fn prior(model: &Model, has_weights: bool) -> Self {
        Self {
            noise_sd: model.noise_sd(),
            norm_bound: model.norm_bound(),
            ridge: model.ridge(),
            prior_mean: model.prior_mean(),
            observations: 0,
            largest_prior_variance: 0.0,
            log_det: 0.0,
            data_fit: 0.0,
            rounding: Rounding::default(),
            has_weights,
        }
    }
}

/// A regression at one point.
///
/// R is the noise's scale, the paper's σ_M. The ridge λ is R² unless it is set, and B bounds the
/// norm. With the weights q(x) = (K + λI)⁻¹k(x):
///
/// | quantity | formula |
/// |---|---|
/// | mean μ | prior_mean + qᵀ(y − prior_mean) |
/// | σ_GP² | k(x,x) − kᵀq, without measurement noise |
/// | σ_WK | R‖q‖ |
/// | worst bias b | B·√(σ_GP² − λ‖q‖²) |
///
/// The standard deviations and the bias are rounded up by an estimate of their rounding error, so a
/// half-width that grows with them errs on the wide side. The `raw_` values are as computed.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub(super) summary: Summary,
    pub(super) raw: Raw,
}

impl Estimate {
    /// The mean μ of (3a).
    #[inline]
    pub fn mean(&self) -> f64 {
        self.summary.prior_mean + self.raw.offset
    }

    /// σ_GP of (3b), the posterior standard deviation of the function, without measurement noise.
    #[inline]
    pub fn sd_gp(&self) -> f64 {
        self.variance_gp().sqrt()
    }

    /// σ_WK = R‖q‖ of (5), the standard deviation that the noise leaves in the mean.
    #[inline]
    pub fn sd_wk(&self) -> f64 {
        self.summary.noise_sd * self.weight_norm()
    }

    /// b = B·√(σ_GP² − λ‖q‖²), the largest error of the mean on noise-free readings (Lemma 3).
    #[inline]
    pub fn worst_bias(&self) -> f64 {
        let Summary { norm_bound, ridge, has_weights, .. } = self.summary;
        let gap = (self.raw.variance - ridge * self.raw.weights_squared).abs() + self.gap_error();
        // One root after the choice, or else a loop over the candidates does not vectorise.
        norm_bound * if has_weights { gap } else { self.variance_gp() }.sqrt()
    }

    /// An estimate of the rounding error of [`mean`](Self::mean). Intervals must allow for it.
    #[inline]
    pub fn mean_error(&self) -> f64 {
        self.summary.rounding.of_mean(self.mean(), self.weight_norm(), self.summary.data_fit)
    }

    /// An estimate of the rounding error of σ_GP² − λ‖q‖².
    #[inline]
    pub fn gap_error(&self) -> f64 {
        self.summary.rounding.of_gap(&self.raw, self.summary.ridge)
    }

    /// σ_GP² as computed, neither clamped nor widened.
    pub fn raw_variance_gp(&self) -> f64 {
        self.raw.variance
    }

    /// σ_WK² as computed, neither clamped nor widened.
    pub fn raw_variance_wk(&self) -> f64 {
        let Summary { noise_sd, has_weights, .. } = self.summary;
        if has_weights { noise_sd.powi(2) * self.raw.weights_squared } else { self.sd_wk().powi(2) }
    }

    /// σ_GP², ‖q‖² and σ_GP² − λ‖q‖², each lowered by its rounding error.
    pub(crate) fn least_squares(&self) -> [f64; 3] {
        let (raw, Summary { ridge, rounding, .. }) = (&self.raw, self.summary);
        [
            raw.variance - rounding.of_variance(raw),
            raw.weights_squared - rounding.of_weights(raw),
            raw.variance - ridge * raw.weights_squared - self.gap_error(),
        ]
    }

    /// k(x,x).
    pub(crate) fn prior_variance(&self) -> f64 {
        self.raw.prior_variance
    }

    /// ‖q‖, rounded up.
    #[inline]
    pub(crate) fn weight_norm(&self) -> f64 {
        let Summary { ridge, rounding, has_weights, .. } = self.summary;
        let squared = self.raw.weights_squared.abs() + rounding.of_weights(&self.raw);
        let scale = if has_weights { 1.0 } else { ridge.sqrt().recip() };
        scale * if has_weights { squared } else { self.variance_gp() }.sqrt()
    }

    /// σ_GP², rounded up.
    #[inline]
    fn variance_gp(&self) -> f64 {
        self.raw.variance.abs() + self.summary.rounding.of_variance(&self.raw)
    }
}
