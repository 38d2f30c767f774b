//! The paper: pure functions of their arguments, with no files, clock or randomness.
//!
//! In the order of reading:
//!
//! - `kernel`: two points to a covariance.
//! - `regression`: data to μ, σ_GP and σ_WK, equations (3) and (5).
//! - `bound`: those to intervals, Theorem 1 and Table I.
//! - `optimize`: intervals to the next action, Algorithm 1.

pub mod bound;
pub mod kernel;
pub mod optimize;
pub mod regression;
