//! A bound applied to data: all at once, or one observation at a time.
//!
//! Start with `predictor`. Then `batch` fits a whole table, and `tracker` takes one reading at a time.

mod allowance;
mod backstage;
mod batch;
mod context;
mod expansion;
mod overrides;
mod predictor;
mod preview;
mod ridge;
mod tracker;
mod wrapped;

pub(crate) use allowance::intervals_with_allowance;
pub(crate) use backstage::{Backstage, Observed, RunningCode, confirm_answers, is_code};
pub use batch::Envelope;
pub(crate) use batch::{Regressions, SdWk};
pub(crate) use expansion::{Constraint, Expansion};
pub(crate) use overrides::undeclared_weights;
pub use predictor::Predictor;
pub(crate) use ridge::suited_to;
pub use tracker::Tracker;
pub(crate) use wrapped::Wrapped;
