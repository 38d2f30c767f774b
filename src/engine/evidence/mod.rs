//! From data to fitted parameters, to how well they fit, and to whether they refute a model.
//!
//! Values that were fitted to data void every guarantee on those data. They are a starting point.

mod admissible;
mod allowance;
mod consistency;
mod copies;
mod features;
mod fitted;
mod left_out;
mod likelihood;
mod minimize;
mod norm;
mod patterns;
mod pools;
mod quality;
mod resolution;
mod search;
mod settings;
pub(crate) mod tails;

pub(crate) use admissible::{Admissible, admissible_near};
pub use allowance::least_allowances;
pub use consistency::Contradiction;
pub(crate) use consistency::Review;
pub(crate) use copies::{Measured, copies};
pub use fitted::{AtLimit, Fitted};
pub use norm::{FittedNorm, fitted_norm};
pub use patterns::Pattern;
pub(crate) use patterns::is_sorted_by_a_result;
pub use quality::Quality;
pub(crate) use settings::{ALIKE, gaps};
#[cfg(feature = "study")]
pub(crate) use {admissible::NEGLIGIBLE, copies::Repeats, settings::rows_by_setting};
