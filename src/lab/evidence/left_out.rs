//! What the regression would say at an input without some of the readings there.
//!
//! With A = (K + λ/n)⁻¹ over the distinct inputs, leaving out input j leaves its mean reading
//! (Aȳ)ⱼ/Aⱼⱼ from μ, with σ_GP² = 1/Aⱼⱼ − λ/nⱼ. So no fit is done again.

use crate::base::replicates::Group;
use crate::core::regression::Fit;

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

impl LeftOut {
    /// `multiplier`·σ_GP, widened by the rounding error.
    pub fn half_width(self, multiplier: f64) -> f64 {
        multiplier * self.variance.sqrt() + self.error
    }

    /// What the input's `readings` add to yᵀ(K + λI)⁻¹y.
    pub fn data_fit_of(self, readings: Group, ridge: f64) -> f64 {
        let spread = self.variance + ridge / readings.count as f64;
        (readings.mean - self.offset).powi(2) / spread + readings.scatter / ridge
    }

    /// The same with the input's `readings` put back, but for the `one`.
    pub fn with_all_but(self, one: f64, readings: Group, ridge: f64) -> Self {
        let others = (readings.count - 1) as f64;
        let surplus = others * (readings.mean - self.offset) + (readings.mean - one);
        let gain = self.variance / (others * self.variance + ridge);
        Self { offset: self.offset + gain * surplus, variance: gain * ridge, ..self }
    }
}

/// For each distinct input, the regression there without any of its readings.
pub(crate) fn left_out(fit: &Fit, ridge: f64) -> Vec<LeftOut> {
    let solved = fit.coefficients().into_iter().zip(fit.factor.inverse_diagonal());
    let without_input = |((alpha, precision), &group): ((f64, f64), &Group)| {
        left_out_by(fit, group, alpha / precision, precision.recip(), ridge)
    };
    solved.zip(&fit.data.groups).map(without_input).collect()
}

/// From how far an input's mean reading is from μ without it, and the variance of that `residual`.
pub(super) fn left_out_by(
    fit: &Fit,
    group: Group,
    residual: f64,
    variance: f64,
    ridge: f64,
) -> LeftOut {
    let (relative, energy) = (fit.summary.rounding.relative, fit.whitened.norm_squared());
    LeftOut {
        offset: group.mean - residual,
        variance: ((1.0 + 2.0 * relative) * variance - ridge / group.count as f64).abs(),
        error: 6.0 * relative * (energy * variance).sqrt(),
    }
}
