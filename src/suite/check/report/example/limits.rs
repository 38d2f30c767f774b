//! How large an example may be. The limits keep its files small, and its regression within seconds.
//!
//! An *example* is one trial in which a bound misses, written out as plain data.

use crate::base::digits::brief;
use crate::{Error, Result};

/// The most that an example may have of one thing.
pub(super) struct Limit {
    /// What is counted, as the refusal names it.
    counted: &'static str,
    most: f64,
}

/// The rows of one file.
const MOST_ROWS: f64 = 1e6;

pub(super) const OBSERVATIONS: Limit = Limit { counted: "observations", most: MOST_ROWS };
pub(super) const CANDIDATES: Limit = Limit { counted: "candidates", most: MOST_ROWS };
/// The coordinates of all observations and candidates together.
pub(super) const COORDINATES: Limit = Limit { counted: "coordinates", most: 5e6 };
/// Each of these takes a dimension of its own.
pub(super) const UNCORRELATED_POINTS: Limit = Limit { counted: "uncorrelated points", most: 600.0 };
pub(super) const POINTS_ON_A_LINE: Limit = Limit { counted: "points on a line", most: 5000.0 };

impl Limit {
    /// Fails if a trial with this `count` is too large.
    pub fn admit(&self, count: f64) -> Result<()> {
        if count <= self.most {
            return Ok(());
        }
        Err(Error::combination(format!(
            "a trial has {} {}, past the limit of {}",
            brief(count),
            self.counted,
            brief(self.most)
        )))
    }
}
