//! What is sought, the loop of Algorithm 1, and the two strategies beside it.

mod choice;
mod plain_loop;
mod problem;
mod safe_greedy;
mod safeopt;

pub(crate) use choice::{SafeSet, nothing_to_fall_back_on};
pub(crate) use plain_loop::{Choice, PlainLoop};
pub use problem::{Problem, Strategy};
pub(crate) use safeopt::SafeOpt;
