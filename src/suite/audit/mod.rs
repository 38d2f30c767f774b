//! Does a bound really cover with probability 1 − δ? From trials to miss counts to a verdict.
//!
//! - `request`, `plan`: what is asked, and its trials.
//! - `engine`: the ways to count the misses.
//! - `tally`, `verdict`, `finding`, `replay`: counts, their test, the result, and one trial again.
//! - `suite`: the standard audits.

mod engine;
mod finding;
mod plan;
mod replay;
mod request;
pub(crate) mod suite;
mod tally;
mod verdict;

pub(crate) use engine::{LinearForm, Stage};
pub use finding::{AlongCandidates, Finding};
pub use plan::Plan;
pub use replay::{Miss, Replay};
pub use request::{Audit, Method, Scope};
pub use tally::{Shard, Tally};
pub use verdict::{FALSE_ALARM_RATE, Verdict, clopper_pearson};
