//! Everything that a bound may read.

use std::borrow::Cow;
use std::fmt;

use super::Interval;
use crate::base::numeric::{FoldedQuantile, mapped};
use crate::core::regression::{Estimate, Estimates, Model};
use crate::{Error, Points, Result};

/// What a check must know of how a bound came by its interval.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Note {
    /// It read N as a whole number.
    Counted,
    /// Rounding inside a formula widened it by more than a thousandth.
    Blurred,
}

/// The points among which observations may be taken.
pub(crate) trait Domain: fmt::Debug + Sync {
    fn largest_prior_variance(&self) -> f64;
    fn max_information_gain(&self, count: usize) -> Result<f64>;

    /// The share of that gain which some design surely attains.
    fn attained_share(&self) -> f64 {
        1.0
    }

    /// The directions that its points span, where those may be more than the candidates.
    fn dimension(&self) -> usize {
        0
    }

    /// For a δ that is asked for often.
    fn folded_quantile(&self) -> Option<&FoldedQuantile> {
        None
    }

    fn note(&self, _note: Note) {}
}

/// The readings `y` at `x`, in order, and the points that a regression on them is `at`.
#[derive(Debug)]
pub(crate) struct Observed {
    pub x: Points,
    pub y: Vec<f64>,
    pub at: Points,
}

/// A regression at some points, with the assumptions and the confidence that are asked of a bound.
#[derive(Debug, Clone, Copy)]
pub struct Posterior<'a> {
    pub(crate) model: &'a Model,
    pub(crate) delta: f64,
    pub(crate) estimates: &'a Estimates,
    pub(crate) others: &'a [&'a Estimates],
    pub(crate) candidates: usize,
    pub(crate) domain: &'a dyn Domain,
    /// For running code in a simulation.
    pub(crate) observed: Option<&'a Observed>,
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
        self.domain.note(Note::Counted);
        // A check skips its infinite net once that is counted. Meanwhile N + 1 must not overflow.
        if self.candidates == usize::MAX { 1 } else { self.candidates }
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
