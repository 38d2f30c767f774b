//! What every other folder takes and returns, and arithmetic. Nothing here is from the paper.
//!
//! - `error`, `limits`: what is refused, and the largest sizes.
//! - `points`, `replicates`: inputs, and the merging of readings at the same input.
//! - `numeric`: Cholesky factors, vector loops, the rounding model and the normal tail.

pub mod error;
pub mod limits;
pub mod numeric;
pub mod points;
pub mod replicates;
