//! Deterministic checks of the regression and the bounds.

mod allowance;
mod bad_input;
mod basis;
mod batch;
mod bounds;
mod consistency;
mod derived_models;
mod formulas;
mod overrides;
mod own_bounds;
mod rank_one;
#[cfg(feature = "study")]
mod readers;
mod reference;
mod rounding;
