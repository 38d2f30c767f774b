//! What is assumed about one unknown function and its measurements.

use std::fmt;
use std::sync::Arc;

use crate::base::numeric::Precision;
use crate::base::require::{finite, positive, require};
use crate::core::kernel::Kernel;
use crate::{Error, Points, Result};

/// A kernel, the noise scale R, the norm bound B, the ridge λ and the prior mean.
///
/// The caller owes every guarantee two facts that no code can check: ‖f − prior_mean‖ ≤ B in the
/// kernel's RKHS, and noise that has mean 0 and is R-sub-Gaussian given all earlier readings, as
/// independent noise is. All of it must be chosen before the data.
#[derive(Clone)]
pub struct Model {
    kernel: Arc<dyn Kernel>,
    noise_sd: f64,
    norm_bound: f64,
    ridge: Option<f64>,
    prior_mean: f64,
    allowance: f64,
}

impl Model {
    /// The paper's model, with λ = R² and prior mean 0. A `noise_sd` of 0 interpolates.
    pub fn new(kernel: impl Kernel + 'static, noise_sd: f64, norm_bound: f64) -> Result<Self> {
        if noise_sd != 0.0 {
            positive("noise_sd", noise_sd)?;
        }
        let norm_bound = positive("norm_bound", norm_bound)?;
        Ok(Self {
            kernel: Arc::new(kernel),
            noise_sd,
            norm_bound,
            ridge: None,
            prior_mean: 0.0,
            allowance: 0.0,
        })
    }

    /// Sets the ridge apart from the noise.
    pub fn with_ridge(self, ridge: f64) -> Result<Self> {
        let valid = (1e-100..=1e100).contains(&ridge) || (ridge == 0.0 && self.noise_sd == 0.0);
        require("ridge", ridge, valid, "positive (from 1e-100 to 1e100), or 0 without noise")?;
        Ok(Self { ridge: Some(ridge), ..self })
    }

    /// Sets the constant that the mean returns to far from the data.
    pub fn with_prior_mean(self, prior_mean: f64) -> Result<Self> {
        Ok(Self { prior_mean: finite("prior_mean", prior_mean)?, ..self })
    }

    /// Asks only that f be within this ε of a function of norm B. It also covers a sensor's offset
    /// or drift, if each reading is still within ε of that function but for its noise.
    ///
    /// Every interval widens by ε·(1 + √D·‖q‖). A bound refuses it unless it is centred on μ, with a
    /// width that ignores the readings.
    pub fn with_allowance(self, allowance: f64) -> Result<Self> {
        require("allowance", allowance, (0.0..=1e50).contains(&allowance), "from 0 to 1e50")?;
        Ok(Self { allowance, ..self })
    }

    /// The allowance ε, which is 0 unless it was set.
    pub fn allowance(&self) -> f64 {
        self.allowance
    }

    /// The kernel k.
    pub fn kernel(&self) -> &dyn Kernel {
        &*self.kernel
    }

    /// The noise's sub-Gaussian scale R; for Gaussian noise, its standard deviation.
    pub fn noise_sd(&self) -> f64 {
        self.noise_sd
    }

    /// The bound B on the RKHS norm of f − prior_mean.
    pub fn norm_bound(&self) -> f64 {
        self.norm_bound
    }

    /// The ridge λ.
    pub fn ridge(&self) -> f64 {
        self.ridge.unwrap_or(self.noise_sd * self.noise_sd)
    }

    /// The prior mean.
    pub fn prior_mean(&self) -> f64 {
        self.prior_mean
    }

    /// Takes `ridge` if there is one and the model left its own open.
    pub(crate) fn or_ridge(self, ridge: Option<f64>) -> Result<Self> {
        match (self.ridge, ridge) {
            (None, Some(ridge)) => self.with_ridge(ridge),
            _ => Ok(self),
        }
    }

    /// The same kernel with no noise, no ridge and no prior mean.
    pub(crate) fn interpolating(&self) -> Self {
        Self { noise_sd: 0.0, ridge: None, prior_mean: 0.0, ..self.clone() }
    }

    pub(crate) fn with_scaled_norm_bound(&self, factor: f64) -> Self {
        Self { norm_bound: factor * self.norm_bound, ..self.clone() }
    }

    pub(crate) fn precision(&self) -> Precision {
        let entry = self.kernel.rounding_error().max(2.0 * f64::EPSILON);
        Precision { entry, ridge: self.ridge() }
    }

    /// k(x, ·) at the `points`.
    pub(crate) fn covariances(&self, x: &[f64], points: &Points) -> Vec<f64> {
        let mut row = vec![0.0; points.len()];
        self.kernel.covariances(x, points, &mut row);
        row
    }

    /// k(x,x).
    pub(crate) fn prior_variance(&self, x: &[f64]) -> Result<f64> {
        for (input, &value) in x.iter().enumerate().filter(|(_, value)| **value <= 0.0) {
            let is_linear = !self.kernel.is_logarithmic(input);
            require("x", value, is_linear, "positive on a logarithmic scale")?;
        }
        let variance = self.kernel.covariance(x, x);
        if (0.0..=1e150).contains(&variance) {
            Ok(variance)
        } else {
            Err(Error::Kernel { variance, output: None })
        }
    }

    pub(crate) fn prior_variances(&self, points: &Points) -> Result<Vec<f64>> {
        self.kernel.check_inputs(points.inputs())?;
        points.iter().map(|x| self.prior_variance(x)).collect()
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Model")
            .field("noise_sd", &self.noise_sd)
            .field("norm_bound", &self.norm_bound)
            .field("ridge", &self.ridge())
            .field("prior_mean", &self.prior_mean)
            .field("allowance", &self.allowance)
            .finish_non_exhaustive()
    }
}
