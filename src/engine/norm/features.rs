//! An orthonormal basis of the RKHS, as far as some points can tell its functions apart.

use nalgebra::DMatrix;

use crate::base::numeric::Pivoted;
use crate::core::regression::Model;
use crate::limits::Limit;
use crate::{Points, Result};

/// The features leave out this share of k(x,x).
pub(super) const TRUNCATION: f64 = 1e-12;

/// The function Φθ has the norm ‖θ‖.
pub(super) struct Features {
    /// Φ, with a row for each point and a column for each function.
    pub matrix: DMatrix<f64>,
    /// The point that gave each function. All later functions are 0 there.
    pub pivots: Vec<usize>,
    /// The largest √k(x,x).
    pub prior_sd: f64,
}

impl Features {
    /// By pivoted Cholesky. The `limit` is on the points times the squared rank.
    pub fn at(model: &Model, x: &Points, limit: Limit) -> Result<Self> {
        let variances = model.prior_variances(x)?;
        let most = (limit.most() / x.len() as u128).isqrt() as usize;
        let row_of = |pivot: usize| model.covariances(&x[pivot], x);
        let Some(Pivoted { rows, pivots, .. }) =
            Pivoted::factor(&variances, row_of, TRUNCATION, most)
        else {
            return Err(limit.refusal(&[x.len(), most + 1, most + 1]));
        };
        let entries: Vec<f64> = (0..x.len()).flat_map(|point| rows.column(point)).collect();
        let matrix = DMatrix::from_row_slice(x.len(), pivots.len(), &entries);
        let prior_sd = variances.into_iter().fold(0.0, f64::max).sqrt();
        Ok(Self { matrix, pivots, prior_sd })
    }
}
