//! For the attacks whose trials are *plain*: they draw their noise from its true law, with nothing
//! to make a miss more common. Such trials can only confirm a miss rate that is large.

use crate::suite::check::Rate;

/// Plain trials cannot confirm a smaller rate. Little is lost: these attacks can raise their rate
/// by using more dimensions.
const LEAST_RATE: f64 = 0.01;

/// What a plain trial that misses counts for in the miss rate. Only a trial whose noise was pushed
/// towards a miss needs another weight.
pub(super) const PLAIN_WEIGHT: f64 = 1.0;

/// An estimate of a miss rate, or 0 if trials could not confirm it. The search then looks elsewhere.
pub(super) fn confirmable(rate: f64) -> Rate {
    Rate::Estimate(if rate < LEAST_RATE { 0.0 } else { rate })
}
