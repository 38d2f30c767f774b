//! From intervals to the next safe action.
//!
//! - `output`: a measured quantity, with its goal and its limits.
//! - `algorithm_1`: the safe set, and the choice among it.

mod algorithm_1;
mod output;

pub(crate) use algorithm_1::{Algorithm1, TIE};
pub use output::{Goal, Output};
