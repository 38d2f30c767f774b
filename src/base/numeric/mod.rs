//! Arithmetic that knows nothing of the paper.

mod band;
mod bisect;
mod cholesky;
mod folded;
mod loops;
pub(crate) mod normal;
mod parallel;
mod pivoted;
mod rank_one;
mod ranking;
mod rounding;
mod shortest;
mod simd;
mod stream;
mod strips;
mod sums;

pub use band::Band;
pub(crate) use bisect::{bisect, down_to};
pub(crate) use cholesky::{Cholesky, backward, forward};
pub(crate) use folded::FoldedQuantile;
pub(crate) use loops::{
    add_product, add_squares, all, count, first_failing, for_each, mapped, transposed_product,
};
pub(crate) use parallel::in_parallel;
pub(crate) use pivoted::Pivoted;
pub(crate) use rank_one::RankOne;
pub(crate) use ranking::Ranking;
pub(crate) use rounding::{Precision, Rounding};
pub(crate) use shortest::shortest_within;
pub(crate) use simd::{add_scaled, compensated_dot, dot, larger, vectorized};
pub(crate) use stream::{Purpose, Stream, stream};
pub(crate) use strips::Strips;
pub(crate) use sums::{Raw, Sums};
