//! The same regression over fixed candidates, one observation at a time.

mod basis;
mod candidates;
mod features;
mod regression;
mod rows;
mod update;

pub(crate) use candidates::Candidates;
pub use regression::Sequential;
pub(crate) use regression::{Excerpt, Update};
