//! Running the trials. A `case` picks the engine: for `fixed`, `redrawn` or `stepwise` designs.
//!
//! For a bound that is `linear` on a fixed design, misses are half-spaces of the noise (`events`).
//! That allows three shortcuts: `exact` rates, `importance` sampling, and a `screen`.
//! The cases of a `family` go through their trials together.

mod breakdown;
mod case;
mod counts;
mod digits;
mod events;
mod exact;
mod family;
mod fixed;
mod importance;
mod linear;
mod redrawn;
mod screen;
mod stage;
mod stepwise;
mod table;
mod trial;
mod truths;
mod worst_case;

pub(super) use breakdown::Means;
pub(super) use case::Case;
pub(super) use counts::{Cell, Counts};
pub(super) use family::Family;
pub(super) use importance::Importance;
pub(crate) use linear::LinearForm;
pub(crate) use stage::Stage;
pub(super) use truths::Truths;
