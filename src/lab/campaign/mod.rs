//! From readings to a decision: the step of a strategy, less what the readings speak against.
//!
//! There are two ways in. `suggest` answers once from a table, and `optimizer` alternates `ask` and
//! `tell`. Both take the same path:
//!
//! 1. `review` fits the `experiments`, tests the model, and gathers the `objections`. Its rules for
//!    single actions are in `breaches` and `failures`. Both ask `runs` which action a run was meant for.
//! 2. `decision` takes the objections off the safe set, and lets the strategy choose among the rest.
//!    Each `warning` goes with it to the caller.

mod breaches;
mod decision;
mod experiments;
mod failures;
mod objections;
mod optimizer;
mod review;
mod runs;
mod suggest;
mod warning;

pub use decision::Decision;
pub use optimizer::Optimizer;
pub use suggest::Suggestion;
pub use warning::Warning;
#[cfg(feature = "study")]
pub(crate) use {
    experiments::{Experiments, Unread},
    failures::MOST_TRIES,
    runs::Runs,
    suggest::suggest_after,
};
