//! Everything that a bound may read.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;

use super::Interval;
use crate::base::numeric::{FoldedQuantile, mapped};
use crate::core::regression::{Estimate, Estimates, Model};
use crate::{Error, Result};

/// The candidates, among which observations may be taken.
pub(crate) trait Domain: fmt::Debug + Sync {
    /// Their number N.
    fn count(&self) -> usize;

    fn largest_prior_variance(&self) -> f64;

    fn max_information_gain(&self, count: usize) -> Result<f64>;

    /// A table that was prepared for a δ that is asked for often.
    fn folded_quantile(&self) -> Option<&FoldedQuantile> {
        None
    }

    /// The other end of [`Bound::hook`](super::Bound::hook): what formulas and running code are told
    /// beyond this.
    fn hook(&self) -> &dyn Any;
}

/// A regression at some points, with the assumptions and the confidence that are asked of a bound.
#[derive(Debug, Clone, Copy)]
pub struct Posterior<'a> {
    pub(crate) model: &'a Model,
    pub(crate) delta: f64,
    pub(crate) estimates: &'a Estimates,
    pub(crate) others: &'a [&'a Estimates],
    pub(crate) domain: &'a dyn Domain,
}

impl<'a> Posterior<'a> {
    /// The probability δ with which the intervals may fail.
    pub fn delta(&self) -> f64 {
        self.delta
    }

    /// B, R, λ and the kernel.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The regression at the model's ridge.
    pub fn estimates(&self) -> &'a Estimates {
        self.estimates
    }

    /// The regressions at [`Bound::other_ridges`](super::Bound::other_ridges), in that order, less
    /// any whose ridge is too small to compute with.
    pub fn other_ridges(&self) -> &'a [&'a Estimates] {
        self.others
    }

    /// The number N of candidates, or of the points asked for if those are more.
    pub fn candidates(&self) -> usize {
        self.domain.count()
    }

    /// The largest k(x,x) among the candidates.
    pub fn largest_prior_variance(&self) -> f64 {
        self.domain.largest_prior_variance()
    }

    /// An upper bound on the information gain ½Λ of any `count` observations at candidates.
    pub fn max_information_gain(&self, count: usize) -> Result<f64> {
        self.domain.max_information_gain(count)
    }

    /// The intervals μ ± `half_width`, widened by the rounding error of μ. A `move` closure is faster.
    #[inline]
    pub fn around_mean(&self, half_width: impl Fn(&Estimate) -> f64) -> Vec<Interval> {
        let interval =
            move |x: Estimate| Interval::around(x.mean(), half_width(&x) + x.mean_error());
        mapped(self.estimates.iter(), Interval::around(0.0, 0.0), interval)
    }

    /// The error to return when the data leave an interval empty. Audits count it as a miss.
    pub fn contradiction(&self) -> Error {
        let model = self.model();
        Error::Contradiction { norm_bound: model.norm_bound(), noise_sd: model.noise_sd() }
    }

    /// The η with P(|b + σ·Z| > η) = δ, for any b and σ.
    pub(super) fn folded_quantile(&self) -> Cow<'a, FoldedQuantile> {
        self.domain
            .folded_quantile()
            .filter(|known| known.delta == self.delta)
            .map_or_else(|| Cow::Owned(FoldedQuantile::new(self.delta)), Cow::Borrowed)
    }

    /// (R/√λ)·√(`log_det` + 2L), the radius that the martingale bounds share. It is 0 without noise.
    pub(super) fn noise_radius(&self, log_det: f64) -> f64 {
        let model = self.model();
        if model.noise_sd() == 0.0 {
            return 0.0;
        }
        model.noise_sd() / model.ridge().sqrt() * (log_det - 2.0 * self.delta().ln()).sqrt()
    }
}
