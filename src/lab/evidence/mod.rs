//! What readings say against their model.
//!
//! - `consistency`: the test of the model, on the `pools` of readings that `settings` finds.
//! - `patterns`: a drift in time or a dip in space, which is weaker evidence.
//! - `copies`: rows that agree too well to be independent, given the sensor's `resolution`.

pub(super) mod consistency;
mod copies;
pub(super) mod left_out;
mod operating_points;
mod patterns;
mod pools;
pub(crate) mod tails;

pub use consistency::Contradiction;
pub(crate) use consistency::Review;
pub(crate) use copies::{Measured, copies};
pub(crate) use operating_points::{ALIKE, gaps};
pub use patterns::Pattern;
pub(crate) use patterns::is_sorted_by_a_result;
#[cfg(feature = "study")]
pub(crate) use {copies::Repeats, operating_points::rows_by_setting};
