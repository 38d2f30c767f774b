//! From readings to a decision: the step of a strategy, less what the readings speak against.

mod decision;
mod optimizer;
mod review;
mod runs;
mod suggest;
mod warning;

pub use decision::Decision;
pub use optimizer::Optimizer;
#[cfg(feature = "study")]
pub(crate) use runs::{MOST_TRIES, Runs, Unread};
pub use suggest::Suggestion;
#[cfg(feature = "study")]
pub(crate) use suggest::suggest_beside;
pub use warning::Warning;
