//! How large the RKHS norm of a function must be, given some of its values.
//!
//! - `fitted`: the norm of a fit to the values, as in Section V of the paper.
//! - `allowance`: how near to the values a function of norm B can come. `minimax` solves that.
//! - `admissible`: whether the values are those of a function that a model allows.
//! - `features`: the basis in which the last two search.

mod admissible;
mod allowance;
mod features;
mod fitted;
mod minimax;

#[cfg(feature = "study")]
pub(crate) use admissible::NEGLIGIBLE;
pub(crate) use admissible::{Admissible, admissible_near};
pub use allowance::least_allowances;
pub use fitted::{FittedNorm, fitted_norm};
