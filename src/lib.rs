//! Error bounds for kernel regression.
#![deny(missing_docs)]

pub mod audit;
pub mod bound;
mod error;
pub mod kernel;
pub mod limits;
mod normal;
pub mod optimize;
mod points;
pub mod regression;
mod simd;
pub mod simulate;

pub use error::{Error, Result};
pub use points::{Axis, Points};
