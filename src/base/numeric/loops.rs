//! The loops over all candidates, compiled for the processor's widest vectors.
//!
//! Give them `move` closures. What a closure borrows is read again after each store.

use nalgebra::DMatrix;

use super::dot;
use super::simd::{add_scaled, vectorized};

/// Does the `work` on each item.
#[inline(always)]
pub(crate) fn for_each<T>(items: impl Iterator<Item = T>, work: impl FnMut(T)) {
    vectorized(
        #[inline(always)]
        move || {
            // Owned in here, so that what the closure holds need not be read again.
            let mut work = work;
            for item in items {
                work(item);
            }
        },
    );
}

/// Whether the `test` holds for all items. It sees each, even after one has failed.
#[inline(always)]
pub(crate) fn all<T>(items: impl Iterator<Item = T>, test: impl FnMut(T) -> bool) -> bool {
    vectorized(
        #[inline(always)]
        move || {
            // Failures are counted, since a u64 fills a vector's lane as an f64 does. Booleans
            // would have to be packed.
            let mut test = test;
            let mut failures = 0u64;
            for item in items {
                failures += u64::from(!test(item));
            }
            std::hint::black_box(failures) == 0
        },
    )
}

/// The first item that fails a `test` that hardly any does.
#[inline(always)]
pub(crate) fn first_failing<T, Items: Iterator<Item = T>>(
    items: impl Fn() -> Items,
    test: impl Fn(&T) -> bool + Copy,
) -> Option<T> {
    if all(items(), move |item| test(&item)) { None } else { items().find(|item| !test(item)) }
}

/// How many flags are set.
pub(crate) fn count(flags: &[bool]) -> usize {
    // Sums of bytes take the fewest instructions, and 128 flags cannot overflow one.
    let of = |chunk: &[bool]| chunk.iter().fold(0u8, |sum, &flag| sum.wrapping_add(u8::from(flag)));
    flags.chunks(128).map(|chunk| usize::from(of(chunk))).sum()
}

/// What each item gives. The list is filled with `blank` first.
#[inline(always)]
pub(crate) fn mapped<T, U: Copy>(
    items: impl ExactSizeIterator<Item = T>,
    blank: U,
    of: impl Fn(T) -> U,
) -> Vec<U> {
    vectorized(
        #[inline(always)]
        move || {
            // Owned in here, so that the compiler sees that `of` and `results` do not overlap.
            let of = of;
            let mut results = vec![blank; items.len()];
            for (result, item) in results.iter_mut().zip(items) {
                *result = of(item);
            }
            results
        },
    )
}

/// Adds to each sum the squares in its row of `matrix`, each times `scale(column)`.
pub(crate) fn add_squares(sums: &mut [f64], matrix: &DMatrix<f64>, scale: impl Fn(usize) -> f64) {
    for (index, column) in matrix.as_slice().chunks_exact(sums.len().max(1)).enumerate() {
        let scale = scale(index);
        for_each(sums.iter_mut().zip(column), move |(sum, value)| *sum += scale * value * value);
    }
}

/// Adds `matrix` times `vector` to the sums.
pub(crate) fn add_product(sums: &mut [f64], matrix: &DMatrix<f64>, vector: &[f64]) {
    let columns = matrix.as_slice().chunks_exact(sums.len().max(1));
    for_each(
        columns.zip(vector),
        #[inline(always)]
        |(column, &scale)| add_scaled(sums, scale, column),
    );
}

/// The transpose of `matrix` times `vector`.
pub(crate) fn transposed_product(matrix: &DMatrix<f64>, vector: &[f64]) -> Vec<f64> {
    let columns = matrix.as_slice().chunks_exact(vector.len());
    let mut products = vec![f64::NAN; matrix.ncols()];
    for_each(
        products.iter_mut().zip(columns),
        #[inline(always)]
        |(product, column)| *product = dot(column, vector),
    );
    products
}
