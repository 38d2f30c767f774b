//! Equations (3a), (3b) and (5), on all data at once. K + λI is never inverted, but factored as LLᵀ.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::{Estimates, Model, Summary, covariances, gram};
use crate::base::numeric::{Cholesky, Sums, add_product, add_squares, dot};
use crate::base::replicates::Replicates;
use crate::base::require::{require, same_count};
use crate::{Points, Result, limits};

/// A model fitted to data: O(D³) once, then O(D²) a point, for D distinct inputs.
///
/// ```
/// use wiener_kernel::kernel::{Shape, Stationary};
/// use wiener_kernel::regression::{Fit, Model};
/// use wiener_kernel::Points;
///
/// let model = Model::new(Stationary::new(Shape::Matern52, 1.0, 0.5)?, 0.1, 2.0)?;
/// let fit = Fit::new(&model, &Points::line(0.0, 1.0, 3)?, &[0.2, 0.5, 0.1])?;
/// for x in fit.estimates(&Points::line(0.0, 2.0, 9)?)?.iter() {
///     assert!(x.sd_wk() < x.sd_gp());
/// }
/// # Ok::<(), wiener_kernel::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Fit {
    model: Model,
    pub(crate) data: Replicates,
    /// L.
    pub(crate) factor: Cholesky,
    /// L⁻¹(y − prior_mean).
    pub(crate) whitened: DVector<f64>,
    pub(crate) summary: Summary,
}

impl Fit {
    /// Fits the readings `y` at the inputs `x`. No data gives the prior.
    ///
    /// # Errors
    /// [`Singular`](crate::Error::Singular) if the ridge is too small to compute with, and
    /// [`Kernel`](crate::Error::Kernel) if the kernel is no covariance.
    pub fn new(model: &Model, x: &Points, y: &[f64]) -> Result<Self> {
        Self::merged(model, Replicates::merge(x, y, model.prior_mean())?)
    }

    pub(crate) fn merged(model: &Model, data: Replicates) -> Result<Self> {
        let (factor, mut summary) = gram::factor(model, &data)?;
        let mut whitened: Vec<f64> = data.groups.iter().map(|group| group.mean).collect();
        factor.forward(&mut whitened);
        let scatter = if data.scatter() > 0.0 { data.scatter() / model.ridge() } else { 0.0 };
        summary.data_fit = dot(&whitened, &whitened) + scatter;
        Ok(Self { model: model.clone(), data, factor, whitened: whitened.into(), summary })
    }

    /// The regression at each point of `at`. It holds D numbers for each point while it works;
    /// [`Predictor::predict`](crate::bound::Predictor::predict) goes through long lists in blocks.
    pub fn estimates(&self, at: &Points) -> Result<Estimates> {
        self.estimates_from(at, self.whitened_covariances(at)?, true)
    }

    /// One row v = L⁻¹k(x) for each x of `at`.
    pub(crate) fn whitened_covariances(&self, at: &Points) -> Result<DMatrix<f64>> {
        same_count("x", at.inputs(), self.data.points.inputs(), "input")?;
        limits::STORED.check(&[at.len(), self.data.points.len()])?;
        Ok(self.factor.forward_rows(covariances(self.model.kernel(), at, &self.data.points)))
    }

    /// The regression at `at`, from its rows `v`. Lemma 4 may stand in for weights that are not `wanted`.
    pub(crate) fn estimates_from(
        &self,
        at: &Points,
        v: DMatrix<f64>,
        wanted: bool,
    ) -> Result<Estimates> {
        let Summary { ridge, rounding, .. } = self.summary;
        let has_weights = wanted || rounding.beyond_ridge > 0.0 || ridge == 0.0;
        let mut sums = Sums::prior(self.model.prior_variances(at)?);
        // (3a): μ = kᵀ(K + λI)⁻¹y = vᵀL⁻¹y
        add_product(&mut sums.offset, &v, self.whitened.as_slice());
        // (3b): σ_GP² = k(x,x) − kᵀ(K + λI)⁻¹k = k(x,x) − ‖v‖²
        add_squares(&mut sums.variance, &v, |_| -1.0);
        if has_weights {
            // (5): σ_WK² = R²·kᵀ(K + λI)⁻²k = R²‖q‖², where n replicates share their weight
            let (q, groups) = (self.factor.backward_rows(v), &self.data.groups);
            add_squares(&mut sums.weights_squared, &q, |input| 1.0 / groups[input].count as f64);
        }
        rounding.admit(&sums)?;
        Ok(Estimates { summary: Summary { has_weights, ..self.summary }, sums })
    }

    /// The weights q(x) = (K + λI)⁻¹k(x), one for each row of the data.
    pub fn weights(&self, x: &[f64]) -> Result<Vec<f64>> {
        let at = Points::from_rows(&[x])?;
        self.estimates(&at)?;
        let mut q = self.whitened_covariances(&at)?;
        self.factor.backward(q.as_mut_slice());
        let share = |&input: &usize| q[input] / self.data.groups[input].count as f64;
        Ok(self.data.membership.iter().map(share).collect())
    }

    /// The log marginal likelihood of the data, for a Gaussian process with noise variance λ.
    /// It is not defined for interpolation.
    pub fn log_likelihood(&self) -> Result<f64> {
        let Summary { ridge, observations, data_fit, log_det, .. } = self.summary;
        require("ridge", ridge, ridge > 0.0, "positive")?;
        Ok(-0.5 * (data_fit + log_det + observations as f64 * (TAU * ridge).ln()))
    }

    /// The αᵢ of μ = prior_mean + Σ αᵢ·k(·, xᵢ), for the distinct inputs xᵢ.
    pub(crate) fn coefficients(&self) -> Vec<f64> {
        let mut alpha = self.whitened.as_slice().to_vec();
        self.factor.backward(&mut alpha);
        alpha
    }
}
