//! Audit files and the suite: whole, in shards, or one trial of them.

mod merge;
mod report;
mod run;
mod setting;
mod shard;
mod suite;
mod sweep;

pub use merge::merge;
pub use report::{AuditReport, Audited};
pub use run::{Audits, Replayed, Replays};
pub use setting::Setting;
pub use shard::ShardReport;
