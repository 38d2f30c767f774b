//! A low-rank factor of a Gram matrix, by Cholesky's method with the largest pivot first.

use super::{RankOne, Strips, Sums};

/// Rows Φ with ΦᵀΦ = K, up to `left_out`.
#[derive(Debug)]
pub(crate) struct Pivoted {
    pub rows: Strips,
    /// The column that gave each row.
    pub pivots: Vec<usize>,
    /// The largest entry of K − ΦᵀΦ, relative to the diagonal of K. That difference is positive
    /// semi-definite but for rounding, so its own diagonal shows it.
    pub left_out: f64,
}

impl Pivoted {
    /// Adds rows until no share of the `diagonal` above `tolerance` is left, unless that takes more
    /// than `most`.
    pub fn factor(
        diagonal: &[f64],
        row_of: impl Fn(usize) -> Vec<f64>,
        tolerance: f64,
        most: usize,
    ) -> Option<Self> {
        // The diagonal of K − ΦᵀΦ is the variance that is left once the pivots are read without noise.
        let mut rest = Sums::prior(diagonal.to_vec());
        let mut rows = Strips::new(diagonal.len());
        let mut pivots = Vec::new();
        loop {
            let share_left = |(rest, whole): (&f64, &f64)| rest / whole.max(f64::MIN_POSITIVE);
            let shares = rest.variance.iter().zip(diagonal).map(share_left);
            let (pivot, share) =
                shares.clone().enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
            if share <= tolerance {
                let left_out = shares.map(f64::abs).max_by(f64::total_cmp)?;
                rows.shrink();
                return Some(Self { rows, pivots, left_out });
            }
            if pivots.len() == most {
                return None;
            }
            let mut row = row_of(pivot);
            let explained = &rows.column(pivot);
            let variance = rest.variance[pivot];
            let update = RankOne { pivot: variance, explained, ..RankOne::default() };
            update.apply(&rows, &mut rest, Some(&mut row));
            rows.push(&row, variance.sqrt().recip());
            pivots.push(pivot);
        }
    }
}
