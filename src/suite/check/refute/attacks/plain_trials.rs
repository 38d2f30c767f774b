//! For the attacks whose trials are *plain*: they draw their noise from its true law, with nothing
//! to make a miss more common. Such trials can only confirm a miss rate that is large.

use crate::suite::check::Rate;

/// Plain trials cannot confirm a smaller rate. In these attacks, more axes raise it anyway.
const LEAST_RATE: f64 = 0.01;

/// The weight of a plain trial that misses.
pub(super) const PLAIN_WEIGHT: f64 = 1.0;

/// An estimate of a miss rate, or 0 if trials could not confirm it. The search then looks elsewhere.
pub(super) fn confirmable(rate: f64) -> Rate {
    Rate::Estimate(if rate < LEAST_RATE { 0.0 } else { rate })
}
