//! Audit files and the built-in suite: run whole, in shards, or for one trial.
//!
//! - A **setting** is one situation in which bounds are audited: a model, a design, a truth, a law
//!   of the noise and δ.
//! - A **sweep** repeats an audit for each combination of some values. Each combination gives one
//!   setting, which is called a **cell**.
//! - A **shard** is one of several equal parts of the trials. `merge` joins them again.
//! - A **tally** is the raw counts of one setting. A **finding** is what they say of one bound.
//! - **Running code** is a bound that is a user's program, and not a formula.
//!
//! Start at `request`, which says what to audit, and `run`, which does it.

mod calibration;
mod cells;
mod merge;
mod partial;
mod replay;
mod report;
mod request;
mod run;
mod setting;
mod shard;
mod suite;
mod sweep;

pub use merge::merge;
pub use partial::{FinishedCells, PartialReport};
pub use replay::{Replayed, Replays};
pub use report::{AuditReport, Audited};
pub use request::Audits;
pub use setting::AuditSetting;
pub use shard::ShardReport;
