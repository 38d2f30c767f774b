//! One rank-one update of the sums at all points, in a single pass over a matrix.
//!
//! The sums (`sums.rs`) are μ − prior_mean, σ_GP² and ‖q‖², where q are the weights of the readings
//! in μ. The update adds n readings at one input a. The matrix has a column for each point x, and
//! is stored in *strips* of `WIDTH` columns (`strips.rs`).
//!
//! It is written with explicit vectors, because the compiler does not find this tiling by itself.
//! Products are fused on every path, in software if need be, so all give the same bits.

use pulp::{Simd, WithSimd};

use super::simd::instructions;
use super::strips::{Lanes, WIDTH, padded};
use super::{Strips, Sums};

/// A strip of columns is worked on in tiles of so many vectors, which stay in registers together.
const TILE: usize = 4;
type Tile<S> = [<S as Simd>::f64s; TILE];

/// At a point x with the column u, c = k(a,x) − `explained`ᵀu is the posterior covariance with a,
/// and g = c/`pivot` is the gain. The update does
///
/// ```text
/// offset += g·residual      variance −= g·c      weights_squared += g²·weights_of_reading − 2g·overlapᵀu
/// ```
#[derive(Clone, Copy, Default)]
pub(crate) struct RankOne<'a> {
    /// σ_GP²(a) + λ/n.
    pub pivot: f64,
    /// The mean of the readings, less μ(a).
    pub residual: f64,
    /// 1/n + ‖q(a)‖², for n readings at a.
    pub weights_of_reading: f64,
    /// Its product with u is the part of k(a,x) that the earlier readings explain.
    pub explained: &'a [f64],
    /// Its product with u is q(a)ᵀq(x). `None` leaves `weights_squared` and `peak` alone.
    pub overlap: Option<&'a [f64]>,
}

impl RankOne<'_> {
    /// Updates the `sums` in place. `covariances` comes with k(a,x) for each x, and is overwritten
    /// with c. A solver in a basis passes `None`, since its c is −`explained`ᵀu alone. `sums.peak`
    /// then stays as it is.
    pub fn apply(self, columns: &Strips, sums: &mut Sums, covariances: Option<&mut [f64]>) {
        let arch = instructions();
        match self.overlap {
            Some(_) => arch.dispatch(Pass::<true> { update: self, columns, sums, covariances }),
            None => arch.dispatch(Pass::<false> { update: self, columns, sums, covariances }),
        }
    }
}

/// The update with its data. The flag is a constant, so that each case gets a loop of its own.
struct Pass<'a, const HAS_WEIGHTS: bool> {
    update: RankOne<'a>,
    columns: &'a Strips,
    sums: &'a mut Sums,
    covariances: Option<&'a mut [f64]>,
}

impl<const HAS_WEIGHTS: bool> WithSimd for Pass<'_, HAS_WEIGHTS> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { update, columns, sums, covariances } = self;
        let strips = sums.offset.len().div_ceil(WIDTH);
        let mut offsets = Tiled::new(&mut sums.offset);
        let mut variances = Tiled::new(&mut sums.variance);
        let mut weights = Tiled::new(&mut sums.weights_squared);
        let mut peaks = Tiled::new(&mut sums.peak);
        let mut covariances = covariances.map(Tiled::new);
        let residual = simd.splat_f64s(update.residual);
        let zeros = [simd.splat_f64s(0.0); TILE];
        // Without weights any list of that length will do, since its values are not read.
        let overlaps = update.overlap.unwrap_or(update.explained);
        for strip in 0..strips {
            for tile in 0..WIDTH / (TILE * S::F64_LANES) {
                // First the two products with the columns: c, and −`overlap`ᵀu.
                let stored = covariances.as_mut().map(|list| list.tile::<S>(strip, tile));
                let mut covariance = stored.as_deref().copied().unwrap_or(zeros);
                let mut overlap = zeros;
                let factors = update.explained.iter().zip(overlaps);
                for (row, (&explained, &factor)) in columns.strip(strip).iter().zip(factors) {
                    subtract_scaled(simd, &mut covariance, explained, row, tile);
                    if HAS_WEIGHTS {
                        subtract_scaled(simd, &mut overlap, factor, row, tile);
                    }
                }

                // Then the three sums. `peak` keeps the largest term that went through ‖q‖², from
                // which `rounding.rs` estimates the error of that sum.
                let offset = offsets.tile::<S>(strip, tile);
                let variance = variances.tile::<S>(strip, tile);
                let weight = weights.tile::<S>(strip, tile);
                let peak = peaks.tile::<S>(strip, tile);
                for at in 0..TILE {
                    let gain = simd.mul_f64s(covariance[at], simd.splat_f64s(update.pivot.recip()));
                    offset[at] = simd.mul_add_f64s(gain, residual, offset[at]);
                    variance[at] = simd.negate_mul_add_f64s(gain, covariance[at], variance[at]);
                    if HAS_WEIGHTS {
                        let direct =
                            simd.mul_f64s(gain, simd.splat_f64s(update.weights_of_reading));
                        if stored.is_some() {
                            let largest = simd.max_f64s(weight[at], simd.mul_f64s(gain, direct));
                            peak[at] = simd.max_f64s(peak[at], largest);
                        }
                        let factor = simd.mul_add_f64s(simd.splat_f64s(2.0), overlap[at], direct);
                        weight[at] = simd.mul_add_f64s(gain, factor, weight[at]);
                    }
                }
                if let Some(stored) = stored {
                    *stored = covariance;
                }
            }
        }
    }
}

/// `target −= scale * row`, on one tile of the row.
#[inline(always)]
fn subtract_scaled<S: Simd>(simd: S, target: &mut Tile<S>, scale: f64, row: &Lanes, tile: usize) {
    // The row as vectors, and those as tiles. Both splits give the whole pieces first, in `.0`.
    let values: Tile<S> = S::as_simd_f64s(&row.0).0.as_chunks().0[tile];
    // An iterator here is several times slower without link-time optimisation, as in the tests.
    for at in 0..TILE {
        target[at] = simd.negate_mul_add_f64s(simd.splat_f64s(scale), values[at], target[at]);
    }
}

/// A list in whole strips. A padded copy stands in for its end, and is written back on drop.
struct Tiled<'a> {
    list: &'a mut [f64],
    padded_end: [f64; WIDTH],
}

impl<'a> Tiled<'a> {
    #[inline(always)]
    fn new(list: &'a mut [f64]) -> Self {
        Self { padded_end: padded(list.as_chunks::<WIDTH>().1), list }
    }

    #[inline(always)]
    fn tile<S: Simd>(&mut self, strip: usize, tile: usize) -> &mut Tile<S> {
        let lanes = self.list.as_chunks_mut().0.get_mut(strip).unwrap_or(&mut self.padded_end);
        &mut S::as_mut_simd_f64s(lanes).0.as_chunks_mut().0[tile]
    }
}

impl Drop for Tiled<'_> {
    fn drop(&mut self) {
        let (_, end) = self.list.as_chunks_mut::<WIDTH>();
        end.copy_from_slice(&self.padded_end[..end.len()]);
    }
}
