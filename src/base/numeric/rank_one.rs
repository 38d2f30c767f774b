//! One rank-one update of the sums at all points, in a single pass over a matrix.
//!
//! It is written with explicit vectors, because the compiler does not find this tiling by itself.
//! Products are fused on every path, in software if need be, so all give the same bits.

use pulp::{Simd, WithSimd};

use super::simd::instructions;
use super::strips::{Lanes, WIDTH, padded};
use super::{Strips, Sums};

/// Vectors of products that stay in registers together.
const TILE: usize = 4;

/// With a point's column u, c = k − `explained`ᵀu and g = c/`pivot`, this does
///
/// ```text
/// offset += g·residual      variance −= g·c      weights_squared += g²·own_weights − 2g·overlapᵀu
/// ```
#[derive(Clone, Copy)]
pub(crate) struct RankOne<'a> {
    pub pivot: f64,
    pub residual: f64,
    pub own_weights: f64,
    pub explained: &'a [f64],
    /// `None` leaves the weights alone.
    pub overlap: Option<&'a [f64]>,
}

impl RankOne<'_> {
    /// `covariances` has k and is left with c. Without it, k is 0 and the peaks stay as they are.
    pub fn apply(self, columns: &Strips, sums: &mut Sums, covariances: Option<&mut [f64]>) {
        let Sums { offset, variance, weights_squared: weights, peak, .. } = sums;
        match covariances {
            Some(covariances) => self.pass(columns, [offset, variance, weights, peak, covariances]),
            None => self.pass(columns, [offset, variance, weights]),
        }
    }

    fn pass<const LISTS: usize>(self, columns: &Strips, lists: [&mut [f64]; LISTS]) {
        let (update, arch) = (self, instructions());
        match self.overlap {
            Some(overlap) => {
                arch.dispatch(Pass { update, columns, vectors: [self.explained, overlap], lists })
            }
            None => arch.dispatch(Pass { update, columns, vectors: [self.explained], lists }),
        }
    }
}

/// The places in `Pass::lists`.
const OFFSET: usize = 0;
const VARIANCE: usize = 1;
const WEIGHTS: usize = 2;
const PEAK: usize = 3;
const COVARIANCE: usize = 4;

struct Pass<'a, const VECTORS: usize, const LISTS: usize> {
    update: RankOne<'a>,
    columns: &'a Strips,
    vectors: [&'a [f64]; VECTORS],
    lists: [&'a mut [f64]; LISTS],
}

impl<const VECTORS: usize, const LISTS: usize> WithSimd for Pass<'_, VECTORS, LISTS> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { update, columns, vectors, lists } = self;
        let mut lists = lists.map(|list| list.as_chunks_mut::<WIDTH>());
        let (whole, rest) = (lists[0].0.len(), lists[0].1.len());
        let mut last = lists.each_ref().map(|list| padded(list.1));
        for index in 0..whole + rest.min(1) {
            let mut own = last.each_mut();
            if index < whole {
                own.iter_mut().zip(&mut lists).for_each(|(own, list)| *own = &mut list.0[index]);
            }
            for tile in 0..WIDTH / (TILE * S::F64_LANES) {
                update_tile(simd, update, columns.strip(index), vectors, &mut own, tile);
            }
        }
        lists.iter_mut().zip(&last).for_each(|(list, last)| list.1.copy_from_slice(&last[..rest]));
    }
}

#[inline(always)]
fn update_tile<S: Simd, const VECTORS: usize, const LISTS: usize>(
    simd: S,
    update: RankOne<'_>,
    strip: &[Lanes],
    vectors: [&[f64]; VECTORS],
    lists: &mut [&mut [f64; WIDTH]; LISTS],
    tile: usize,
) {
    let mut products = [[simd.splat_f64s(0.0); TILE]; VECTORS];
    if let Some(covariances) = lists.get(COVARIANCE) {
        products[0] = S::as_simd_f64s(&covariances[..]).0.as_chunks().0[tile];
    }
    for ((Lanes(lanes), &first), &second) in strip.iter().zip(vectors[0]).zip(vectors[VECTORS - 1])
    {
        let values: [_; TILE] = S::as_simd_f64s(lanes).0.as_chunks().0[tile];
        for (products, factor) in products.iter_mut().zip([first, second]) {
            for (product, value) in products.iter_mut().zip(values) {
                *product = simd.negate_mul_add_f64s(simd.splat_f64s(factor), value, *product);
            }
        }
    }
    #[expect(clippy::needless_range_loop, reason = "the place indexes both rows of products")]
    for place in 0..TILE {
        let (covariance, overlap) = (products[0][place], products[VECTORS - 1][place]);
        let gain = simd.mul_f64s(covariance, simd.splat_f64s(update.pivot.recip()));
        let at = tile * TILE + place;
        let offset = entry::<S>(lists[OFFSET], at);
        *offset = simd.mul_add_f64s(gain, simd.splat_f64s(update.residual), *offset);
        let variance = entry::<S>(lists[VARIANCE], at);
        *variance = simd.negate_mul_add_f64s(gain, covariance, *variance);
        if VECTORS > 1 {
            let (own, before) = (
                simd.mul_f64s(gain, simd.splat_f64s(update.own_weights)),
                *entry::<S>(lists[WEIGHTS], at),
            );
            let factor = simd.mul_add_f64s(simd.splat_f64s(2.0), overlap, own);
            *entry::<S>(lists[WEIGHTS], at) = simd.mul_add_f64s(gain, factor, before);
            if let Some(peaks) = lists.get_mut(PEAK) {
                let (peak, added) = (entry::<S>(peaks, at), simd.mul_f64s(gain, own));
                *peak = simd.max_f64s(*peak, simd.max_f64s(before, added));
            }
        }
        if let Some(covariances) = lists.get_mut(COVARIANCE) {
            *entry::<S>(covariances, at) = covariance;
        }
    }
}

#[inline(always)]
fn entry<S: Simd>(list: &mut [f64; WIDTH], at: usize) -> &mut S::f64s {
    &mut S::as_mut_simd_f64s(list).0[at]
}
