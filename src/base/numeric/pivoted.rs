//! A low-rank factor of a Gram matrix, by Cholesky's method with the largest pivot first.
//!
//! The factor Φ of the matrix K has a column for each point, and gains one row in each step. The
//! step's *pivot* is the point with the largest share of its diagonal entry left in K − ΦᵀΦ.

use super::{RankOne, Strips, Sums};

/// Rows Φ with ΦᵀΦ = K, up to `left_out`.
#[derive(Debug)]
pub(crate) struct Pivoted {
    pub rows: Strips,
    /// The pivot of each row, as the index of its column.
    pub pivots: Vec<usize>,
    /// The largest entry of K − ΦᵀΦ, relative to the diagonal of K. That difference is positive
    /// semi-definite but for rounding, so its own diagonal shows it.
    pub left_out: f64,
}

impl Pivoted {
    /// Factors the K that has this `diagonal`, and whose row i is `row_of(i)`. It adds rows until
    /// no share of the `diagonal` above `tolerance` is left. It gives `None` if that takes more
    /// than `most` rows.
    pub fn factor(
        diagonal: &[f64],
        row_of: impl Fn(usize) -> Vec<f64>,
        tolerance: f64,
        most: usize,
    ) -> Option<Self> {
        // The diagonal of K − ΦᵀΦ is the variance that is left once the pivots are read without noise.
        // `rest.variance` holds it. The other sums of `rest` are not used.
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
            // With p the pivot, `apply` changes both `row` and `rest` in place, at each point x:
            //   row[x] −= Φ[:,p]ᵀΦ[:,x], which turns row p of K into row p of K − ΦᵀΦ;
            //   rest.variance[x] −= row[x]²/variance, with the new row[x].
            // `RankOne::pivot` is that divisor, not an index. The defaults leave the other sums alone.
            let update = RankOne { pivot: variance, explained, ..RankOne::default() };
            update.apply(&rows, &mut rest, Some(&mut row));
            // The new row of Φ is row/√variance, whose squares `rest` has just lost.
            rows.push(&row, variance.sqrt().recip());
            pivots.push(pivot);
        }
    }
}
