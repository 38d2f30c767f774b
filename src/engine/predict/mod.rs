//! A bound applied to data: all at once, or one observation at a time.

mod allowance;
mod batch;
mod expansion;
mod predictor;
mod ridge;
mod setting;
mod tracker;
mod wrapped;

pub(crate) use batch::Fitted;
pub use batch::Prediction;
pub(crate) use expansion::{Constraint, Expansion};
pub use predictor::Predictor;
pub use tracker::Tracker;
pub(crate) use wrapped::Wrapped;
