//! A few features φ whose products φ(a)ᵀφ(b) are the kernel on the candidates, to its last digits.
//!
//! They are the rows of a pivoted Cholesky factor of the candidates' Gram matrix.
//!
//! Each row is built from one candidate, its *pivot*: the one with the largest share of k(x,x) that
//! the earlier rows leave out. A *site* is an input that is read, and need not be a candidate.

use super::update::Site;
use crate::Points;
use crate::base::numeric::{Pivoted, Strips, dot, forward};
use crate::core::regression::Model;

/// The factor stops once the share of k(x,x) that it leaves out is this multiple of the relative
/// rounding error of a kernel value.
const TOLERANCE: f64 = 4.0;
/// Features that leave out more than this multiple of that error are not used.
const MOST_LEFT_OUT: f64 = 256.0;

#[derive(Debug)]
pub(super) struct Basis {
    /// φ(x) in the column of each candidate.
    pub features: Strips,
    /// The share of k(x,x) that they leave out, at most.
    pub left_out: f64,
    /// The candidates that the features were built from.
    pivots: Points,
    /// φ at each of the `pivots`. These rows form a lower triangular matrix.
    triangle: Vec<Vec<f64>>,
}

impl Basis {
    /// The basis, if `most` features are enough. `variances` are the k(x,x) of the `points`.
    pub fn find(model: &Model, points: &Points, variances: &[f64], most: usize) -> Option<Self> {
        let kernel_error = model.precision().entry;
        let factor = |points: &Points, variances: &[f64]| {
            let row_of = |pivot: usize| model.covariances(&points[pivot], points);
            Pivoted::factor(variances, row_of, TOLERANCE * kernel_error, most)
        };
        // A sample of the points shows at little cost if the rank is too high.
        let sample = (0..points.len()).step_by(points.len().div_ceil(2 * most + 1));
        let sample_variances = Vec::from_iter(sample.clone().map(|x| variances[x]));
        factor(&points.select(sample), &sample_variances)?;

        let Pivoted { rows, pivots, left_out } = factor(points, variances)?;
        let is_usable = left_out <= MOST_LEFT_OUT * kernel_error && !pivots.is_empty();
        is_usable.then(|| Self {
            triangle: pivots.iter().map(|&pivot| rows.column(pivot)).collect(),
            pivots: points.select(pivots),
            features: rows,
            left_out,
        })
    }

    pub fn rank(&self) -> usize {
        self.triangle.len()
    }

    /// φ at a site, and the share of k that it leaves out, unless that is too much.
    pub fn at(&self, model: &Model, site: &Site) -> Option<(Vec<f64>, f64)> {
        if let Some(candidate) = site.candidate {
            return Some((self.features.column(candidate), self.left_out));
        }
        // Away from the candidates, φ(x) solves φ(pivot)ᵀφ(x) = k(pivot, x) for every pivot.
        let mut features = model.covariances(&site.x, &self.pivots);
        // Forward substitution turns the k(pivot, x) into φ(x), in place.
        forward(|i| &self.triangle[i], &mut features);
        let left_out = (1.0 - dot(&features, &features) / site.prior_variance).abs();
        (left_out <= MOST_LEFT_OUT * model.precision().entry).then_some((features, left_out))
    }
}
