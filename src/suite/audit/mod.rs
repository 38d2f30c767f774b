//! Does a bound really cover with probability 1 − δ? From trials to miss counts to a verdict.
//!
//! An audit picks true functions, the **truths**. In each **trial** it draws fresh noise, gives each
//! bound the readings, and looks whether its intervals **miss** the truth.
//!
//! - `request`, `plan`: what is asked, and the work that all trials share.
//! - `run`, `siblings`, `batches`: running the trials, for several δ at once, and on several threads.
//! - `engine`: the ways to count the misses.
//! - `tally`, `joining`: the counts of a part of the trials, and their sum.
//! - `counted`: what the trials of one bound left behind, from which its finding is made.
//! - `finding`: the result for one bound. Its parts are `rates`, `verdict`, `averages` and
//!   `promise`.
//! - `replay`: one trial again.
//! - `suite`: the standard audits.

mod averages;
mod batches;
mod counted;
mod engine;
mod finding;
mod joining;
mod plan;
mod promise;
mod rates;
mod replay;
mod request;
mod run;
mod siblings;
pub(crate) mod suite;
mod tally;
mod verdict;

pub(crate) use engine::{LinearForm, Stage};
pub use finding::{AlongCandidates, Finding};
pub use plan::Plan;
pub use replay::{Miss, Replay};
pub use request::{Audit, Method, Scope};
#[cfg(feature = "study")]
pub(crate) use siblings::{Merging, Siblings};
pub use tally::{Shard, Tally};
#[cfg(feature = "study")]
pub(crate) use verdict::breaks_promise;
pub use verdict::{FALSE_ALARM_RATE, Verdict, clopper_pearson};
