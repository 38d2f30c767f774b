//! What every other folder takes and returns, and arithmetic. Nothing here is from the paper.
//!
//! - `error`, `require`, `limits`: what is refused, the checks of arguments, and the largest sizes.
//! - `digits`: numbers in messages.
//! - `points`, `replicates`: inputs, and the merging of readings at the same input.
//! - `numeric`: Cholesky factors, vector loops, the rounding model and the normal tail.

pub mod digits;
pub mod error;
pub mod limits;
pub mod numeric;
pub mod points;
pub mod replicates;
pub mod require;
