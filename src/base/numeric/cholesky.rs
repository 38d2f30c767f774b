//! A Cholesky factor whose large solves are matrix products.
//!
//! nalgebra's own factorisation and many-column solves work a vector at a time, several times slower
//! than its product.
//!
//! `dot` stops at the end of the shorter slice, so a row is often passed without cutting it.
//! `for_each` is a plain loop in order, compiled for the processor's vector instructions.

use std::ops::Range;

use super::for_each;
use super::in_parallel;
use super::simd::{add_scaled, dot};
use super::strips::{Lanes, WIDTH, padded};
use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut, Dyn};

/// Rows that are factored together.
const PANEL: usize = 192;
/// Below this many unknowns, plain substitution beats a product.
const SUBSTITUTION: usize = 64;

/// Forward substitution solves with L, and backward substitution with Lᵀ.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
}

/// The lower triangular L of A = LLᵀ.
#[derive(Debug, Clone)]
pub(crate) struct Cholesky {
    size: usize,
    /// Row after row, each `size` long.
    rows: Vec<f64>,
}

impl Cholesky {
    /// Factors A, which it reads a few rows at a time: `panel(range)` returns the rows `range` of A,
    /// up to column `range.end`.
    /// Fails with the first pivot, the square of a diagonal entry of L, that is not positive.
    pub fn new(size: usize, panel: impl Fn(Range<usize>) -> DMatrix<f64>) -> Result<Self, f64> {
        let mut factor = Self { size, rows: vec![0.0; size * size] };
        for start in (0..size).step_by(PANEL) {
            let height = PANEL.min(size - start);
            // Left of the diagonal, the panel's rows of L come from a solve with the rows above.
            let mut block = panel(start..start + height);
            factor.substitute(
                &mut block.as_mut_slice()[..height * start],
                height,
                0..start,
                Direction::Forward,
            );
            let left = block.columns(0, start);
            // The square on the diagonal, less what `left` accounts for, is factored entry by entry.
            let corner = block.columns(start, height) - left * left.transpose();
            for i in 0..height {
                let (above, row) = factor.rows.split_at_mut((start + i) * size);
                row.iter_mut().zip(&left.row(i)).for_each(|(entry, value)| *entry = *value);
                let row = &mut row[start..];
                for j in 0..i {
                    let other = &above[(start + j) * size + start..];
                    row[j] = (corner[(i, j)] - dot(&row[..j], other)) / other[j];
                }
                let pivot = corner[(i, i)] - dot(&row[..i], &row[..i]);
                row[i] = pivot.sqrt();
                if !row[i].is_normal() {
                    return Err(pivot);
                }
            }
        }
        Ok(factor)
    }

    pub fn diagonal(&self, index: usize) -> f64 {
        self.rows[index * self.size + index]
    }

    /// Replaces v by L⁻¹v.
    pub fn forward(&self, vector: &mut [f64]) {
        forward(|i| &self.rows[i * self.size..], vector);
    }

    /// Replaces v by L⁻ᵀv.
    pub fn backward(&self, vector: &mut [f64]) {
        backward(|i| &self.rows[i * self.size..], vector);
    }

    /// L⁻¹v for each row v of `block`.
    pub fn forward_rows(&self, mut block: DMatrix<f64>) -> DMatrix<f64> {
        let height = block.nrows();
        self.substitute(block.as_mut_slice(), height, 0..self.size, Direction::Forward);
        block
    }

    /// L⁻ᵀv for each row v of `block`.
    pub fn backward_rows(&self, mut block: DMatrix<f64>) -> DMatrix<f64> {
        let height = block.nrows();
        self.substitute(block.as_mut_slice(), height, 0..self.size, Direction::Backward);
        block
    }

    /// The diagonal of (LLᵀ)⁻¹: the squared length of each L⁻¹eᵢ, which is 0 above entry i.
    pub fn inverse_diagonal(&self) -> Vec<f64> {
        let panel = |start: usize| {
            let height = PANEL.min(self.size - start);
            let mut units = DMatrix::<f64>::identity(height, self.size - start);
            self.substitute(units.as_mut_slice(), height, start..self.size, Direction::Forward);
            units.map(|entry| entry * entry).column_sum().as_slice().to_vec()
        };
        in_parallel(self.size.div_ceil(PANEL), |index| panel(index * PANEL)).flatten().collect()
    }

    /// Solves `height` systems at once, in place. The `block` is stored column after column. It has
    /// a row for each system, and a column for each of the `unknowns`.
    /// This solves for one half of the unknowns, takes their effect off the other half by a product,
    /// and then solves for that half.
    fn substitute(
        &self,
        block: &mut [f64],
        height: usize,
        unknowns: Range<usize>,
        direction: Direction,
    ) {
        if block.is_empty() {
            return;
        }
        if unknowns.len() <= SUBSTITUTION {
            return self.substitute_directly(block, height, unknowns, direction);
        }
        // The product is fastest on whole vectors of eight.
        let middle = unknowns.start + (unknowns.len() / 2).next_multiple_of(8);
        let (early, late) = block.split_at_mut(height * (middle - unknowns.start));
        let mut halves = [(early, unknowns.start..middle), (late, middle..unknowns.end)];
        let mut strides = [1, self.size];
        if direction == Direction::Backward {
            halves.reverse();
            strides.reverse();
        }
        let [(solved, first), (pending, second)] = halves;
        self.substitute(solved, height, first.clone(), direction);
        // The block of L that joins the halves. Swapped strides transpose it.
        let coupling = DMatrixView::<f64, Dyn, Dyn>::from_slice_with_strides(
            &self.rows[middle * self.size + unknowns.start..],
            first.len(),
            second.len(),
            strides[0],
            strides[1],
        );
        let solved = DMatrixView::from_slice(solved, height, first.len());
        DMatrixViewMut::from_slice(pending, height, second.len())
            .gemm(-1.0, &solved, &coupling, 1.0);
        self.substitute(pending, height, second, direction);
    }

    /// The same by plain substitution, one unknown after another.
    fn substitute_directly(
        &self,
        block: &mut [f64],
        height: usize,
        unknowns: Range<usize>,
        direction: Direction,
    ) {
        let mut order = Vec::from_iter(unknowns.clone());
        if direction == Direction::Backward {
            order.reverse();
        }
        // L[i,j] going forward and Lᵀ[i,j] going backward. Both are stored below the diagonal.
        let coupling = |i: usize, j: usize| self.rows[i.max(j) * self.size + i.min(j)];
        let mut couplings = Vec::with_capacity(order.len() * order.len());
        for &i in &order {
            couplings.extend(order.iter().map(|&j| coupling(i, j)));
        }
        // `WIDTH` systems at a time, one in each lane, so that each sum stays in registers.
        // For each unknown i in turn, xᵢ = (vᵢ − Σ coupling(i,j)·xⱼ)/L[i,i], over the solved j.
        let mut solved = vec![Lanes([0.0; WIDTH]); order.len()];
        for_each(
            (0..height).step_by(WIDTH),
            #[inline(always)]
            |top| {
                for (done, couplings) in couplings.chunks_exact(order.len()).enumerate() {
                    let column = &mut block[(order[done] - unknowns.start) * height..];
                    let column = &mut column[top..height.min(top + WIDTH)];
                    let mut lanes = padded(column);
                    let scale = couplings[done].recip();
                    for (coupling, Lanes(known)) in couplings[..done].iter().zip(&solved) {
                        for lane in 0..WIDTH {
                            lanes[lane] -= coupling * known[lane];
                        }
                    }
                    for lane in &mut lanes {
                        *lane *= scale;
                    }
                    solved[done] = Lanes(lanes);
                    // Only the last group of systems can be narrower than `WIDTH`.
                    match column.first_chunk_mut() {
                        Some(whole) => *whole = lanes,
                        None => column.copy_from_slice(&solved[done].0[..column.len()]),
                    }
                }
            },
        );
    }
}

/// Replaces v by L⁻¹v, where `row(i)` starts with row i of L.
pub(crate) fn forward<'a>(row: impl Fn(usize) -> &'a [f64], vector: &mut [f64]) {
    for_each(
        0..vector.len(),
        #[inline(always)]
        |i| {
            let row = row(i);
            vector[i] = (vector[i] - dot(&vector[..i], row)) / row[i];
        },
    );
}

/// Replaces v by L⁻ᵀv, where `row(i)` starts with row i of L.
pub(crate) fn backward<'a>(row: impl Fn(usize) -> &'a [f64], vector: &mut [f64]) {
    for_each(
        (0..vector.len()).rev(),
        #[inline(always)]
        |i| {
            let row = row(i);
            let solved = vector[i] / row[i];
            vector[i] = solved;
            add_scaled(&mut vector[..i], -solved, row);
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The inverse of min(i, j), counting from 1, has 2 on its diagonal and 1 at the end.
    #[test]
    fn the_inverse_diagonal_is_right_across_panels() {
        let size = 2 * PANEL + 5;
        let panel = |rows: Range<usize>| {
            DMatrix::from_fn(rows.len(), rows.end, |i, j| (1 + j.min(rows.start + i)) as f64)
        };
        let diagonal = Cholesky::new(size, panel).unwrap().inverse_diagonal();
        assert_eq!(diagonal, [vec![2.0; size - 1], vec![1.0]].concat());
    }
}
