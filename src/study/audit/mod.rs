//! Audit files and the suite: whole, in shards, or one trial of them.

mod calibration;
mod merge;
mod partial;
mod report;
mod run;
mod setting;
mod shard;
mod suite;
mod sweep;

pub use merge::merge;
pub use partial::{FinishedCells, PartialReport};
pub use report::{AuditReport, Audited};
pub use run::{Audits, Replayed, Replays};
pub use setting::Setting;
pub use shard::ShardReport;
