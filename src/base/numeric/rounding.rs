//! How large the rounding error can be. `docs/changing/arithmetic.md` derives each term.
//!
//! A Cholesky solve is exact for a Gram matrix that is off by some E. Everything here follows, to
//! first order, from an estimate of ‖E‖. Here q = (K + λI)⁻¹k(x) are the weights of the readings in μ.

use super::loops::all;
use super::{Raw, Sums};
use crate::{Error, Result};

/// Past this ratio of ‖E‖ to the smallest eigenvalue, first order is no longer trusted.
const LARGEST_RELATIVE_ERROR: f64 = 0.01;

/// What decides the rounding error before any data.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Precision {
    /// The error of k(a,b), relative to √(k(a,a)·k(b,b)).
    pub entry: f64,
    pub ridge: f64,
}

/// The rounding error of one regression.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Rounding {
    /// The error of a variance, per unit of k(x,x).
    pub per_prior_variance: f64,
    /// ‖E‖.
    pub gram: f64,
    /// ‖E‖ over a lower bound on the eigenvalues of K + λI.
    pub relative: f64,
    /// 0 if that lower bound is λ, and ‖E‖ if a larger one was needed. The error of σ_GP² then has
    /// a term in ‖q‖² of its own.
    pub beyond_ridge: f64,
    /// The error that rank-one updates leave in ‖q‖², per unit of [`Raw::peak`], which is the
    /// largest term that has passed through that running sum.
    pub drift: f64,
    /// What `of_mean` adds to ‖q‖ for an absolute error in k(x). It is √(max k(x,x)/tr(K + λI))
    /// where updates run in a low-rank basis of the candidates, and otherwise 0.
    pub stray: f64,
}

impl Precision {
    /// For `count` observations with tr(K + λI) = `trace`. `smallest_eigenvalue` is a lower bound
    /// that is asked for only where the ridge is too small to be one.
    pub fn rounding(
        self,
        count: usize,
        trace: f64,
        smallest_eigenvalue: impl FnOnce() -> f64,
    ) -> Result<Rounding> {
        if count == 0 {
            return Ok(Rounding::default());
        }
        let gram = self.entry * trace;
        // First λ serves as the lower bound on the eigenvalues of K + λI.
        let by_ridge = Rounding {
            per_prior_variance: 2.0 * self.entry + (count as f64).sqrt() * f64::EPSILON,
            gram,
            relative: gram / self.ridge,
            ..Rounding::default()
        };
        if by_ridge.relative <= LARGEST_RELATIVE_ERROR {
            return Ok(by_ridge);
        }
        let relative = gram / smallest_eigenvalue();
        if relative <= LARGEST_RELATIVE_ERROR {
            return Ok(Rounding { relative, beyond_ridge: gram, ..by_ridge });
        }
        Err(self.refusal(trace))
    }

    /// Why a factorisation broke down at a `pivot` that is not positive: a ridge that is too small,
    /// or else the kernel.
    pub fn breakdown(self, trace: f64, pivot: f64) -> Error {
        // Any count above 0 will do. With 0 as the other bound on the eigenvalues, this fails
        // exactly if the ridge is too small.
        self.rounding(1, trace, || 0.0)
            .err()
            .unwrap_or(Error::Kernel { variance: pivot, output: None })
    }

    /// The error for a ridge that is too small, with one that would do.
    pub fn refusal(self, trace: f64) -> Error {
        // Twice the threshold, so that the advice still holds once it is rounded for print.
        let needed = 2.0 * self.entry * trace / LARGEST_RELATIVE_ERROR;
        Error::Singular { ridge: self.ridge, needed, output: None }
    }
}

impl Rounding {
    /// The error of σ_GP² at one point, whose computed sums are `x`.
    #[inline(always)]
    pub fn of_variance(&self, x: &Raw) -> f64 {
        self.per_prior_variance * x.prior_variance
            + 2.0 * self.relative * x.variance.abs()
            + 2.0 * self.beyond_ridge * x.weights_squared
    }

    /// The error of ‖q‖².
    #[inline(always)]
    pub fn of_weights(&self, x: &Raw) -> f64 {
        4.0 * self.relative * x.weights_squared.abs() + self.drift * x.peak
    }

    /// The error of the *gap* σ_GP² − λ‖q‖².
    #[inline(always)]
    pub fn of_gap(&self, x: &Raw, ridge: f64) -> f64 {
        self.per_prior_variance * x.prior_variance
            + 3.0 * self.gram * x.weights_squared.abs()
            + ridge * self.drift * x.peak
    }

    /// The error of the `mean`, where ‖q‖ is `weight_norm` and yᵀ(K + λI)⁻¹y is `data_fit`.
    #[inline(always)]
    pub fn of_mean(&self, mean: f64, weight_norm: f64, data_fit: f64) -> f64 {
        // 2‖E‖·√(data_fit/ν), where ν is the lower bound on the eigenvalues.
        let per_weight = 2.0 * (self.gram * self.relative * data_fit).sqrt();
        per_weight * (weight_norm + self.stray) + 2.0 * f64::EPSILON * mean.abs()
    }

    /// Refuses a variance that is more negative than rounding explains.
    pub fn admit(self, sums: &Sums) -> Result<()> {
        if all(sums.variance.iter(), |&variance| variance >= 0.0) {
            return Ok(());
        }
        let is_plausible = |x: &Raw| x.variance >= -self.of_variance(x);
        match sums.iter().find(|x| !is_plausible(x)) {
            Some(x) => Err(Error::Kernel { variance: x.variance, output: None }),
            None => Ok(()),
        }
    }
}
