//! The command `check`, as a library call.
//!
//! A *claim* says when a bound's intervals hold: at which points and times together (its coverage),
//! for which choice of inputs (its sampling), and under which noise. [`crate::check`] tests one
//! claim about one bound. This module turns a user's request into such tests, and reports on them.
//!
//! - `request.rs` has the options.
//! - `bounds.rs` checks bounds, for one claim or for many, and `report.rs` has its result.
//! - `code.rs` checks running code in place of a bound, and `code_report.rs` has its result.

mod bounds;
mod code;
mod code_report;
mod report;
mod request;
mod trial_study;

pub use code_report::CodeReport;
pub use report::{CheckReport, Checked};
pub use request::Checks;
pub use trial_study::TrialStudy;

/// A check tells its progress as a share, and a `Meter` counts whole units. One check is so many.
const WORK_PER_CHECK: u64 = 1_000_000;

/// The units of work in this `share` of one check.
fn work_in(share: f64) -> u64 {
    (share * WORK_PER_CHECK as f64) as u64
}
