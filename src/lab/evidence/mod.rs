//! What readings say against their model.
//!
//! There are three kinds of evidence:
//!
//! - `consistency`: the test of the model. It finds a `contradiction`, which refutes the model.
//! - `patterns`: a drift in time, or a dip or peak in space. That is weaker evidence.
//! - `copies`: readings that agree too well to be independent.
//!
//! `review` gathers the first two for one fit. The other files serve them:
//!
//! - `measured`: one output's rows of a table.
//! - `gaps`: how far apart two inputs are, as the model sees them.
//! - `operating_points`: which inputs count as the same.
//! - `pools` and `left_out`: some readings, beside what all the others predict for them.
//! - `tails`: how large the noise can be.

mod consistency;
mod contradiction;
mod copies;
mod gaps;
pub(super) mod left_out;
mod measured;
mod operating_points;
mod patterns;
mod pools;
mod review;
pub(crate) mod tails;

pub use contradiction::Contradiction;
#[cfg(feature = "study")]
pub(crate) use copies::Repeats;
pub(crate) use copies::copies;
pub(crate) use gaps::{ALIKE, gaps, prior_variances};
pub(crate) use measured::Measured;
#[cfg(feature = "study")]
pub(crate) use operating_points::rows_by_operating_point;
pub use patterns::Pattern;
pub(crate) use patterns::is_sorted_by_a_result;
pub(crate) use review::Review;
