//! The core at work on data.
//!
//! - `sequential`: the regression, one reading at a time.
//! - `evidence`: whether the data refute the model, and fitted parameters.
//! - `predict`: a bound applied to data that have passed that test.
//! - `strategy`: a problem, and the strategies beside Algorithm 1.
//! - `campaign`: `ask`, `tell` and `suggest`, which stop when the evidence says so.

pub mod campaign;
pub mod evidence;
pub mod predict;
pub mod sequential;
pub mod strategy;
