//! The same regression over fixed candidates, one observation at a time.
//!
//! Start with `update`, which has the formulas, and then `regression`. Two solvers supply the terms
//! of an update: `rows`, and `features` where the kernel has a small `basis` on the `candidates`.

mod basis;
mod candidates;
mod features;
mod regression;
mod rows;
mod update;

pub(crate) use candidates::Candidates;
pub use regression::Sequential;
pub(crate) use regression::{Excerpt, Prepared};
