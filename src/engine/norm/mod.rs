//! How large the RKHS norm of a function must be, given some of its values.

mod admissible;
mod allowance;
mod features;
mod fitted;

#[cfg(feature = "study")]
pub(crate) use admissible::NEGLIGIBLE;
pub(crate) use admissible::{Admissible, admissible_near};
pub use allowance::least_allowances;
pub use fitted::{FittedNorm, fitted_norm};
