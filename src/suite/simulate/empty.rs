//! Empty intervals in a simulation.
//!
//! Some bounds can find that no function of their model fits the data. Their intervals are then empty,
//! which ends a real campaign with an error. A simulation goes on: an empty interval certifies
//! nothing, and misses the truth.

use crate::{Error, Result};

/// Turns the error of an empty interval into `None`.
pub(crate) fn unless_empty<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Error::Contradiction { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}
