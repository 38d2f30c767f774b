//! From data to a kernel's parameters and a noise scale, and to how well they fit.

mod fitted;
mod likelihood;
mod minimize;
mod quality;
mod search;

pub use fitted::{AtLimit, Fitted};
pub use quality::Quality;
