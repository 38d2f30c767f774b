//! Does a bound really cover with probability 1 − δ? From trials to miss counts to a verdict.
//!
//! - `request`, `plan`, `run`: what is asked, the work that all trials share, and the trials.
//! - `engine`: the ways to count the misses.
//! - `tally`, `joining`, `verdict`, `finding`, `replay`: counts, their sum, their test, the result, and one trial again.
//! - `rates`, `averages`, `promise`: the parts of a finding.
//! - `suite`: the standard audits.

mod averages;
mod engine;
mod finding;
mod joining;
mod plan;
mod promise;
mod rates;
mod replay;
mod request;
mod run;
pub(crate) mod suite;
mod tally;
mod verdict;

pub(crate) use engine::{LinearForm, Stage};
pub use finding::{AlongCandidates, Finding};
pub use plan::Plan;
pub use replay::{Miss, Replay};
pub use request::{Audit, Method, Scope};
#[cfg(feature = "study")]
pub(crate) use run::{Merging, Siblings};
pub use tally::{Shard, Tally};
#[cfg(feature = "study")]
pub(crate) use verdict::breaks_promise;
pub use verdict::{FALSE_ALARM_RATE, Verdict, clopper_pearson};
