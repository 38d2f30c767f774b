//! From readings to a decision: the step of a strategy, less what the readings speak against.

mod decision;
mod failures;
mod optimizer;
mod review;
mod suggest;
mod warning;

pub use decision::Decision;
pub use optimizer::Optimizer;
pub use suggest::Suggestion;
pub use warning::Warning;
