//! What is sought, and the two strategies beside Algorithm 1.

mod problem;
mod safe_greedy;
mod safeopt;

pub use problem::{Problem, Strategy};
pub(crate) use safeopt::SafeOpt;
