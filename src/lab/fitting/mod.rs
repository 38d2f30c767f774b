//! From data to a kernel's parameters and a noise scale, and to how well they fit.
//!
//! - `fitted`: the whole fit, on the data as `scaling` has made them free of units.
//! - `likelihood`: what is optimised, as a function of the `parameters`.
//! - `search`: the optima, by `minimize` from each of the `starts`.
//! - `quality`: how well a model predicts readings that it has not seen.

mod fitted;
mod likelihood;
mod minimize;
mod parameters;
mod quality;
mod scaling;
mod search;
mod starts;

pub use fitted::Fitted;
pub use parameters::AtLimit;
pub use quality::Quality;
