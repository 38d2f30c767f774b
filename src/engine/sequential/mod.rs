//! The same regression over fixed candidates, one observation at a time.

mod basis;
mod candidates;
mod features;
mod rows;
mod step;
mod updates;

pub(crate) use candidates::Candidates;
pub use updates::Sequential;
pub(crate) use updates::{Excerpt, Update};
