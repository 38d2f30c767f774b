//! The polynomial chaos expansion of a prediction (Section II-B of the paper).

use super::Fit;
use crate::base::numeric::dot;
use crate::base::require::{finite, same_count};
use crate::{Points, Result};

/// The prediction c₀ + Σ cᵢξᵢ, where ξᵢ is the noise of observation i scaled to variance 1.
///
/// The ξᵢ are independent with mean 0, and need not be Gaussian. c₀ = μ and cᵢ = −R·qᵢ, because the
/// regression subtracts the noise from the readings.
#[derive(Debug, Clone, PartialEq)]
pub struct Chaos {
    coefficients: Vec<f64>,
}

impl Fit {
    /// Wiener kernel regression at `x`: the prediction as a random variable.
    pub fn chaos(&self, x: &[f64]) -> Result<Chaos> {
        let estimates = self.estimates(&Points::from_rows(&[x])?)?;
        let spread = self.weights(x)?.into_iter().map(|q| -self.summary.noise_sd * q);
        Ok(Chaos { coefficients: estimates.iter().map(|x| x.mean()).chain(spread).collect() })
    }
}

impl Chaos {
    /// The D + 1 coefficients, c₀ first.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// c₀, which is μ.
    pub fn mean(&self) -> f64 {
        self.coefficients[0]
    }

    /// Σ cᵢ² for i ≥ 1, which is σ_WK².
    pub fn variance(&self) -> f64 {
        dot(&self.coefficients[1..], &self.coefficients[1..])
    }

    /// The prediction for one outcome of ξ₁ … ξ_D.
    pub fn realize(&self, germs: &[f64]) -> Result<f64> {
        same_count("germs", germs.len(), self.coefficients.len() - 1, "observation")?;
        germs.iter().try_for_each(|&germ| finite("germs", germ).map(drop))?;
        Ok(self.mean() + dot(&self.coefficients[1..], germs))
    }
}
