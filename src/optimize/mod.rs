//! From intervals to the next safe action: Algorithm 1 of the paper, a greedier form of it, and SafeOpt.
//!
//! A [`Problem`] says what is sought. [`Problem::suggest`] answers once from a table of readings;
//! an [`Optimizer`] alternates `ask` and `tell`. On the same readings they choose the same action.

mod algorithm_1;
mod output;
mod problem;
mod safe_greedy;
mod safeopt;

pub(crate) use algorithm_1::Algorithm1;
pub use output::{Goal, Output};
pub use problem::{Problem, Strategy};
pub(crate) use safeopt::SafeOpt;

pub use crate::campaign::{Decision, Optimizer, Suggestion, Warning};
