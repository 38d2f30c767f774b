//! Estimates the probability that a growing sum ever leaves a range that changes with time.
//!
//! It is the quick guess that steers the search, where `walk.rs` draws the trials that decide.
//!
//! Let z be an edge of the range, in standard deviations of the sum. In the logarithm of time, a
//! Brownian motion first passes it at the rate (z/2 − z′)·φ(z). The estimate works out z at a few
//! times, and integrates that rate between them.

use super::increment::Increment;
use super::times::spread_times;
use super::walk::ALWAYS_SKIPPED;
use crate::Result;
use crate::base::numeric::normal::{density, tail};
use crate::core::bound::Interval;

/// The times that are looked at double, but have no more gaps than this, since each costs several
/// calls of the bound.
const MOST_GAPS: f64 = 14.0;
/// A walk in whole steps acts as a Brownian motion whose edge lies further out by this many standard
/// deviations of a step. It is Siegmund's constant, −ζ(½)/√(2π).
const OVERSHOOT: f64 = 0.583;
/// Sets two equal edges apart, so that a quotient by their difference is not 0/0.
const NUDGE: f64 = 1e-6;

/// One edge of the range, at one time.
#[derive(Clone, Copy)]
struct Edge {
    time: f64,
    /// In standard deviations, counted outwards.
    z: f64,
}

/// Both edges, at one time.
struct Edges {
    upper: Edge,
    lower: Edge,
}

/// About the probability that the sum is outside `range(time)` at some time from 1 to `last`.
pub(crate) fn exit_probability(
    increment: Increment,
    last: f64,
    range: impl Fn(f64) -> Result<Interval>,
) -> Result<f64> {
    let gaps = last.log2().ceil().clamp(1.0, MOST_GAPS) as u8;
    let mut expected_exits = 0.0;
    let mut at_likeliest_time = 0.0f64;
    let mut previous: Option<Edges> = None;
    for time in spread_times(last, gaps) {
        let range = range(time)?;
        let upper = Edge { time, z: increment.aim_above(time, range.upper).z };
        let lower = Edge { time, z: increment.aim_below(time, range.lower).z };
        let outside = tail(upper.z) + tail(lower.z);
        at_likeliest_time = at_likeliest_time.max(outside);
        expected_exits += match previous {
            Some(earlier) => first_exits(earlier.upper, upper) + first_exits(earlier.lower, lower),
            None => outside,
        };
        previous = Some(Edges { upper, lower });
    }
    // The exits are taken for a Poisson process. But no single time can be likelier than any time.
    let at_any_time = -(-expected_exits).exp_m1();
    Ok(at_likeliest_time.max(at_any_time).min(1.0))
}

/// The integral of (z/2 − z′)·φ(z) between two times, for a z that is linear in their logarithm.
fn first_exits(earlier: Edge, later: Edge) -> f64 {
    // From −z′·φ(z): the edge moves in on the sum. It is negative if the edge moves away.
    let by_moving_edge = tail(later.z) - tail(earlier.z);

    // From z/2·φ(z): the sum wanders over the edge.
    let from = earlier.z.max(0.0);
    let to = later.z.max(0.0) + NUDGE;
    let log_span = (later.time / earlier.time).ln();
    let by_wandering = log_span * (density(from) - density(to)) / (2.0 * (to - from));

    // A trial looks only after whole steps, so some exits of a continuous walk come back unseen.
    // One step is this share of the time so far.
    let step_share = ALWAYS_SKIPPED.max((earlier.time * later.time).sqrt().recip());
    let share_seen = (-OVERSHOOT * from.min(to) * step_share.sqrt()).exp();

    by_moving_edge.max(0.0) + share_seen * (by_wandering + by_moving_edge.min(0.0)).max(0.0)
}
