//! The core at work on data. It takes the model on trust, as the paper does.
//!
//! - `sequential`: the regression, one reading at a time.
//! - `norm`: the least RKHS norm that fits some values.
//! - `predict`: a bound applied to data.
//! - `strategy`: a problem, the loop of Algorithm 1, and the strategies beside it.

pub mod norm;
pub mod predict;
pub mod sequential;
pub mod strategy;
