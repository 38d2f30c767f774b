//! The solver in the space of the features, that of the paper's Appendix A. Its size is fixed.
//!
//! The function is wᵀφ. The features φ come from a *basis* (`basis.rs`), with φ(a)ᵀφ(x) = k(a,x) but
//! for a small share that is *left out*. The posterior covariance P of w is kept as SSᵀ, so it stays
//! positive.
//!
//! For a reading at a, `update.rs` needs two numbers at each candidate x. One is the posterior
//! covariance c(x) = φ(a)ᵀPφ(x). The other is the *overlap* q(a)ᵀq(x) = φ(a)ᵀ(P − P²)φ(x)/λ, where
//! q(x) = (K + λI)⁻¹k(x) are the weights of the readings in μ(x).

use std::sync::Arc;

use nalgebra::DMatrix;

use super::basis::Basis;
use super::update::{Site, Solved, Update};
use crate::base::numeric::{
    Precision, Rounding, add_product, add_scaled, dot, for_each, transposed_product,
};
use crate::core::regression::Model;

/// A basis leaves out some ten times the kernel's rounding error, and the effect grows with the
/// data. The basis is given up before the relative error of a solve passes this.
const LARGEST_RELATIVE_ERROR: f64 = 1e-5;
/// Features of 0 fill the basis up to a multiple of this, so that loops run in whole vectors.
const VECTOR_LENGTH: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct Features {
    pub basis: Arc<Basis>,
    /// S.
    root: DMatrix<f64>,
    /// The posterior mean of w.
    mean: Vec<f64>,
    /// The largest share of k(x,x) that the basis leaves out, at a candidate or at a reading.
    pub left_out: f64,
}

impl Features {
    pub fn new(basis: Arc<Basis>) -> Self {
        let size = basis.rank().next_multiple_of(VECTOR_LENGTH);
        let root = DMatrix::identity(size, size);
        Self { root, mean: vec![0.0; size], left_out: basis.left_out, basis }
    }

    /// The terms of an update at the site's input a. `None` if the basis leaves out too much there.
    pub fn solve(&self, model: &Model, site: &Site, with_weights: bool) -> Option<Solved> {
        let (mut features, left_out) = self.basis.at(model, site)?;
        features.resize(self.mean.len(), 0.0);
        // Sᵀφ, whose squared length is σ_GP²(a) = φᵀPφ.
        let whitened = transposed_product(&self.root, &features);
        let variance = dot(&whitened, &whitened);
        let p_phi = self.times_root(&whitened);
        let mut overlap = Vec::new();
        if with_weights {
            // From P²φ to (P − P²)φ/λ.
            overlap = self.times_root(&transposed_product(&self.root, &p_phi));
            for (entry, p_phi) in overlap.iter_mut().zip(&p_phi) {
                *entry = (p_phi - *entry) / model.ridge();
            }
        }
        Some(Solved {
            offset: dot(&self.mean, &features),
            variance,
            weights_squared: (variance - dot(&p_phi, &p_phi)) / model.ridge(),
            whitened,
            // The update takes this times φ(x) off 0 to get c(x). So it is −Pφ.
            explained: p_phi.into_iter().map(|entry| -entry).collect(),
            overlap,
            left_out: left_out.max(self.left_out),
        })
    }

    /// The rounding error for `count` readings with tr(K + λI) = `trace`, unless it is too large.
    /// What is `left_out` counts as an error of the kernel, as `docs/changing/arithmetic.md` derives.
    pub fn rounding(
        precision: Precision,
        left_out: f64,
        count: usize,
        trace: f64,
        largest_prior_variance: f64,
    ) -> Option<Rounding> {
        let entry = 2.0 * (left_out + precision.entry);
        // The 0 says that no lower bound on the eigenvalues of K + λI is known but λ.
        let rounding = Precision { entry, ..precision }.rounding(count, trace, || 0.0).ok()?;
        // `drift` scales the error of ‖q‖², which is a difference of large terms here. `stray` adds
        // to the error of μ, since a basis gives k(x) only up to an absolute error.
        let drift = rounding.per_prior_variance;
        let stray = (largest_prior_variance / trace).sqrt();
        let is_small = rounding.relative <= LARGEST_RELATIVE_ERROR;
        is_small.then_some(Rounding { drift, stray, ..rounding })
    }

    /// Potter's update, which gives P − PφφᵀP/pivot: S −= Pφ·(Sᵀφ)ᵀ / (pivot + √(pivot·λ/n)).
    /// The update has n readings, and its pivot is σ_GP²(a) + λ/n. Its `explained` is −Pφ.
    pub fn push(&mut self, update: &Update) {
        let Solved { whitened, explained, left_out, .. } = &update.solved;
        let scale =
            (update.pivot + (update.pivot * update.summary.ridge * update.share()).sqrt()).recip();
        let columns = self.root.as_mut_slice().chunks_exact_mut(whitened.len());
        for_each(columns.zip(whitened), |(column, v)| add_scaled(column, scale * v, explained));
        add_scaled(&mut self.mean, -update.residual / update.pivot, explained);
        self.left_out = *left_out;
    }

    fn times_root(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vector.to_vec();
        product.fill(0.0);
        add_product(&mut product, &self.root, vector);
        product
    }
}
