//! The result of a regression at a list of points, widened by its rounding error.

use super::{Estimate, Summary};
use crate::base::numeric::Sums;

/// A regression evaluated at a list of points.
#[derive(Debug, Clone)]
pub struct Estimates {
    pub(crate) summary: Summary,
    pub(crate) sums: Sums,
}

impl Estimates {
    /// The estimate at each point, in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Estimate> + '_ {
        let summary = self.summary;
        self.sums.iter().map(move |raw| Estimate { summary, raw })
    }

    /// The estimate at one point, if there are that many.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Estimate> {
        Some(Estimate { summary: self.summary, raw: self.sums.get(index)? })
    }

    /// The number D of observations, replicates included.
    pub fn observations(&self) -> usize {
        self.summary.observations
    }

    /// The ridge λ of this regression.
    pub fn ridge(&self) -> f64 {
        self.summary.ridge
    }

    /// Λ = ln det(I + K/λ), rounded up. It is infinite for interpolation.
    pub fn log_det(&self) -> f64 {
        self.summary.log_det + self.summary.rounding.relative
    }

    /// A lower and an upper value of yᵀ(K + λI)⁻¹y, with the prior mean taken off y.
    pub fn data_fit(&self) -> (f64, f64) {
        let Summary { data_fit, rounding, .. } = self.summary;
        let error = 2.0 * rounding.relative * data_fit;
        (data_fit - error, data_fit + error)
    }

    /// The largest k(x,x) among the observations and these points.
    pub(crate) fn largest_prior_variance(&self) -> f64 {
        self.sums.prior_variance.iter().copied().fold(self.summary.largest_prior_variance, f64::max)
    }

    /// The same regression at some of its points.
    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        Self { summary: self.summary, sums: self.sums.select(indices) }
    }

    /// Sets what depends on the readings: the data fit, and through the slice μ − prior_mean.
    pub(crate) fn set_readings(&mut self, data_fit: f64) -> &mut [f64] {
        self.summary.data_fit = data_fit;
        &mut self.sums.offset
    }
}
