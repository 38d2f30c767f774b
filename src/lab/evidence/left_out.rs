//! What the regression would say at an input without some of the readings there.
//!
//! Let input j have nⱼ readings with the mean ȳⱼ, and let A = (K + λ/n)⁻¹ over the distinct inputs.
//! Here λ/n is the diagonal matrix of the λ/nⱼ, for the ridge λ.
//! Without input j, the regression there has ȳⱼ − μ = (Aȳ)ⱼ/Aⱼⱼ and σ_GP² = 1/Aⱼⱼ − λ/nⱼ.
//! So one fit serves for all inputs. In K + λI and K/λ below, K has a row for every reading instead.
//!
//! Readings and means are measured from the prior mean throughout. A `Group` sums up the readings
//! at one input by their count, their mean and their *scatter*, the sum of squares about that mean.

use crate::base::replicates::Group;
use crate::core::regression::{Estimates, Fit, Model};

/// The regression at one input, from all the readings but some.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LeftOut {
    /// μ − prior_mean.
    pub offset: f64,
    /// σ_GP², rounded up.
    variance: f64,
    /// An estimate of the rounding error of `offset`.
    error: f64,
}

/// How far an input's mean reading is from the regression that has not seen it.
pub(super) struct Residual {
    /// ȳⱼ − μ.
    pub value: f64,
    /// σ_GP² + λ/nⱼ.
    pub variance: f64,
}

/// For each distinct input, the regression there without any of its readings.
pub(crate) fn without_each_input(fit: &Fit, ridge: f64) -> Vec<LeftOut> {
    // These are the (Aȳ)ⱼ and the Aⱼⱼ.
    let alphas = fit.coefficients();
    let precisions = fit.factor.inverse_diagonal();
    let mut left_out = Vec::with_capacity(alphas.len());
    for ((alpha, precision), &readings) in alphas.into_iter().zip(precisions).zip(&fit.data.groups)
    {
        let residual = Residual { value: alpha / precision, variance: precision.recip() };
        left_out.push(LeftOut::from_residual(fit, readings, residual, ridge));
    }
    left_out
}

/// The factor on σ_GP that makes a [`LeftOut`] into the interval of the bound `mixture`:
/// √(B² + (R²/λ)·(Λ + 2 ln(1/δ))) + ε·√(D/λ), with the allowance ε and Λ = ln det(I + K/λ).
///
/// Λ and the number of readings D are those of all the data, which only widens the interval.
///
/// The *allowance* ε is how far the truth may be from a function of norm B, and the interval is for
/// the latter. The term in ε uses ‖q‖ ≤ σ_GP/√λ, for the weights q of the readings in μ.
pub(crate) fn mixture_multiplier(model: &Model, all_data: &Estimates, delta: f64) -> f64 {
    let noise = model.noise_sd().powi(2) / model.ridge() * (all_data.log_det() - 2.0 * delta.ln());
    let allowance = model.allowance() * (all_data.observations() as f64 / model.ridge()).sqrt();
    model.norm_bound().hypot(noise.sqrt()) + allowance
}

impl LeftOut {
    /// The regression at the input of the `readings`, from their `residual`: μ = ȳⱼ − its value, and
    /// σ_GP² = its variance − λ/nⱼ. The `fit` of all the data says how large rounding errors are.
    pub(super) fn from_residual(
        fit: &Fit,
        readings: Group,
        residual: Residual,
        ridge: f64,
    ) -> Self {
        // The relative error of one solve, as in `docs/changing/arithmetic.md`.
        let relative_error = fit.summary.rounding.relative;
        // This is ȳᵀAȳ.
        let data_fit_of_means = fit.whitened.norm_squared();
        let rounded_up = (1.0 + 2.0 * relative_error) * residual.variance;
        Self {
            offset: readings.mean - residual.value,
            // Rounding could leave this difference just below 0. Its absolute value errs on the wide side.
            variance: (rounded_up - ridge / readings.count as f64).abs(),
            // The residual itself is at most the square root here, by Cauchy–Schwarz. Its error is
            // taken as a few relative errors of that size. The factor is a margin, with no derivation.
            error: 6.0 * relative_error * (data_fit_of_means * residual.variance).sqrt(),
        }
    }

    /// `multiplier`·σ_GP, widened by the rounding error.
    pub fn half_width(self, multiplier: f64) -> f64 {
        multiplier * self.variance.sqrt() + self.error
    }

    /// What the input's `readings` add to the data fit yᵀ(K + λI)⁻¹y.
    pub(super) fn data_fit_of(self, readings: Group, ridge: f64) -> f64 {
        let residual_variance = self.variance + ridge / readings.count as f64;
        (readings.mean - self.offset).powi(2) / residual_variance + readings.scatter / ridge
    }

    /// The regression with the input's `readings` put back, except for one, whose value is `omitted`.
    ///
    /// With m readings put back, μ moves by σ_GP²/(m·σ_GP² + λ) times the sum of their residuals.
    /// The new σ_GP² is λ times that same factor.
    pub(super) fn with_all_but(self, omitted: f64, readings: Group, ridge: f64) -> Self {
        let put_back = (readings.count - 1) as f64;
        // Those m readings sum to n·ȳ − omitted. Less m·μ, that is m·(ȳ − μ) + (ȳ − omitted).
        let residual_sum = put_back * (readings.mean - self.offset) + (readings.mean - omitted);
        let gain = self.variance / (put_back * self.variance + ridge);
        Self { offset: self.offset + gain * residual_sum, variance: gain * ridge, ..self }
    }
}
