//! An orthonormal basis of the RKHS, as far as some points can tell its functions apart.
//!
//! A pivoted Cholesky factorisation gives K ≈ ΦΦᵀ on the points. Each column of Φ is one function of
//! the basis, a *feature*. So the function with the values Φθ has the norm ‖θ‖, and a search among
//! functions of norm B becomes one among vectors of length B.

use nalgebra::DMatrix;

use crate::base::numeric::Pivoted;
use crate::core::regression::Model;
use crate::limits::Limit;
use crate::{Points, Result};

/// The features leave out this share of k(x,x).
pub(super) const TRUNCATION: f64 = 1e-12;

pub(super) struct Features {
    /// Φ, with a row for each point and a column for each feature.
    pub matrix: DMatrix<f64>,
    /// For each feature, the point that gave it. All later features are 0 there.
    pub pivots: Vec<usize>,
    /// The largest √k(x,x).
    pub prior_sd: f64,
}

impl Features {
    /// At the points `x`. The `limit` is on the work: the points times the squared number of features.
    pub fn at(model: &Model, x: &Points, limit: Limit) -> Result<Self> {
        let variances = model.prior_variances(x)?;
        let most_features = (limit.most() / x.len() as u128).isqrt() as usize;
        let row_of = |pivot: usize| model.covariances(&x[pivot], x);
        // The factor is Φᵀ, with a row for each feature. It is `None` if it needs too many.
        let Some(Pivoted { rows, pivots, .. }) =
            Pivoted::factor(&variances, row_of, TRUNCATION, most_features)
        else {
            // The error names the least work that it would take: that of one more feature.
            return Err(limit.refusal(&[x.len(), most_features + 1, most_features + 1]));
        };
        let entries: Vec<f64> = (0..x.len()).flat_map(|point| rows.column(point)).collect();
        let matrix = DMatrix::from_row_slice(x.len(), pivots.len(), &entries);
        let prior_sd = variances.into_iter().fold(0.0, f64::max).sqrt();
        Ok(Self { matrix, pivots, prior_sd })
    }
}
