//! A fixed set of points, with the kernel values that every run over it needs again.
//!
//! It also keeps the *bases* that were found. A basis is a few features φ with φ(a)ᵀφ(b) = k(a,b) on
//! the candidates (`basis.rs`). Without one, a regression stores a *row* for each distinct input. So
//! a basis pays once it has fewer features than the regression has rows.

use std::sync::{Arc, OnceLock};

use super::basis::Basis;
use super::update::Site;
use crate::base::require::at_least;
use crate::core::regression::Model;
use crate::{Points, Result, limits};

/// Up to this many candidates, the rows of their Gram matrix are kept (at most 32 MB).
const MOST_CACHED: usize = 2048;

/// The sizes at which a basis is sought. Doubling keeps the searches that fail cheap beside the updates.
const RANKS: [usize; 7] = [16, 32, 64, 128, 256, 512, 1024];

/// A basis must have so many fewer features than there are candidates. Otherwise one row for each
/// distinct input does about as well.
const LEAST_SAVING: usize = 32;

#[derive(Debug)]
pub(crate) struct Candidates {
    pub points: Arc<Points>,
    pub prior_variances: Vec<f64>,
    pub largest_prior_variance: f64,
    model: Model,
    /// The rows of the Gram matrix that were asked for so far. It is empty past `MOST_CACHED`.
    gram_rows: Vec<OnceLock<Vec<f64>>>,
    /// For each of `RANKS`, the outcome of the search for a basis, once it was made.
    bases: [OnceLock<Option<Arc<Basis>>>; RANKS.len()],
}

impl Candidates {
    pub fn new(model: &Model, points: Arc<Points>) -> Result<Self> {
        let count = at_least("candidates", points.len(), 1)?;
        limits::CANDIDATES.check(&[count])?;
        let gram_rows = vec![OnceLock::new(); if count <= MOST_CACHED { count } else { 0 }];
        let prior_variances = model.prior_variances(&points)?;
        Ok(Self {
            largest_prior_variance: prior_variances.iter().copied().fold(0.0, f64::max),
            prior_variances,
            bases: Default::default(),
            points,
            model: model.clone(),
            gram_rows,
        })
    }

    /// k(x, ·) at every candidate, for the input x of the `site`.
    pub(super) fn covariances(&self, site: &Site) -> Vec<f64> {
        let compute = || self.model.covariances(&site.x, &self.points);
        match site.candidate.and_then(|index| self.gram_rows.get(index)) {
            Some(cached) => cached.get_or_init(compute).clone(),
            None => compute(),
        }
    }

    /// A basis with no more features than so many `rows`, if there is one. It is sought only where
    /// `rows` is one of `RANKS`, so a regression can ask after every reading at little cost.
    pub(super) fn basis(&self, rows: usize) -> Option<Arc<Basis>> {
        let slot = &self.bases[RANKS.iter().position(|&rank| rank == rows)?];
        let most = rows.min(self.points.len().saturating_sub(LEAST_SAVING));
        let find =
            || Basis::find(&self.model, &self.points, &self.prior_variances, most).map(Arc::new);
        slot.get_or_init(find).clone()
    }
}
