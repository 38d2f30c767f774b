//! From a posterior to intervals: one bound a file, each with its guarantee.
//!
//! The formulas use the symbols of [`regression`](crate::regression), and also D observations,
//! L = ln(1/δ) and Λ = ln det(I + K/λ). A [`Predictor`] applies a [`Bound`] to data.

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
pub use posterior::Posterior;
pub(crate) use posterior::{Domain, Note};

pub use crate::evidence::Contradiction;
pub use crate::predict::{Prediction, Predictor, Tracker};
