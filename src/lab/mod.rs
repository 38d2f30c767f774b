//! Real data and real campaigns, where the model may be wrong.
//!
//! - `evidence`: whether readings refute their model, follow a pattern, or are copies.
//! - `fitting`: parameters from data.
//! - `prediction`: intervals, with the test of the model.
//! - `campaign`: `ask`, `tell` and `suggest`, which stop when the evidence says so.

pub mod campaign;
pub mod evidence;
pub mod fitting;
pub mod prediction;
