//! From a posterior to intervals: one bound a file, each with its guarantee.
//!
//! `definition` says what a bound is, `posterior` what it may read, and `guarantee` what it can
//! promise. `list` names the built-in ones. Start with `wiener`, which is Theorem 1.

mod abbasi_yadkori;
mod chowdhury_gopalan;
mod definition;
mod fiedler;
mod fiedler_anytime;
mod guarantee;
mod interval;
mod list;
mod mixture;
mod mixture_dual;
mod posterior;
mod srinivas;
mod two_sigma;
mod wiener;
mod wiener_exact;
mod wiener_optimal;
mod wiener_uniform;

pub use definition::Bound;
pub use guarantee::{Coverage, Guarantee, NoiseClass, Sampling};
pub use interval::Interval;
pub use list::*;
pub(crate) use posterior::Domain;
pub use posterior::Posterior;
