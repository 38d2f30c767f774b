//! Estimates the probability that a growing sum ever leaves a range that changes with time.
//!
//! It is the quick guess that steers the search, where `walk.rs` draws the trials that decide.
//!
//! Let z be an edge of the range, in standard deviations of the sum, and φ the normal density. In
//! the logarithm of time, a Brownian motion first passes the edge at the rate (z/2 − z′)·φ(z),
//! where z′ is the slope of z in that logarithm. The estimate works out z at a few times, and
//! integrates that rate between them.

use super::increment::Increment;
use super::times::spread_times;
use super::walk::ALWAYS_SKIPPED;
use crate::Result;
use crate::base::numeric::normal::{density, tail};
use crate::core::bound::Interval;

/// Each time that is looked at is about twice the last. But there are no more gaps between them
/// than this, since each time costs several calls of the bound.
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

/// About the probability that the sum is outside `range(time)` at some time from 1 to `last`. The
/// `increment` is the law of one term.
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
        // Each z is such that its normal tail is about the chance that the sum is past that edge.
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
    // The exits are taken for a Poisson process, which has one with the chance 1 − exp(−expected).
    // The result cannot be less than the chance of being outside at a single time.
    let at_any_time = -(-expected_exits).exp_m1();
    Ok(at_likeliest_time.max(at_any_time).min(1.0))
}

/// The integral of (z/2 − z′)·φ(z) between two times, for a z that is linear in their logarithm. It
/// is then lowered by the exits that a trial would not see.
fn first_exits(earlier: Edge, later: Edge) -> f64 {
    // From −z′·φ(z): the edge moves in on the sum. It is negative if the edge moves away.
    let by_moving_edge = tail(later.z) - tail(earlier.z);

    // From z/2·φ(z): the sum wanders over the edge. As φ′ = −z·φ, the integral is
    // log_span·(φ(from) − φ(to))/(2·(to − from)). A negative z would give a negative rate, so it
    // counts as 0.
    let from = earlier.z.max(0.0);
    let to = later.z.max(0.0) + NUDGE;
    let log_span = (later.time / earlier.time).ln();
    let by_wandering = log_span * (density(from) - density(to)) / (2.0 * (to - from));

    // A trial looks only after whole steps, so some exits of a continuous walk come back unseen.
    // A step is the share 1/t of the time t so far, taken at the geometric mean of the two times.
    // But a trial in `walk.rs` may always leap over the share `ALWAYS_SKIPPED` without a look, so
    // late steps count as that long.
    let step_share = ALWAYS_SKIPPED.max((earlier.time * later.time).sqrt().recip());
    // That acts as an edge further out by d = OVERSHOOT·√step_share, and φ(z + d)/φ(z) is about
    // exp(−z·d). The nearer of the two edges stands for z.
    let share_seen = (-OVERSHOOT * from.min(to) * step_share.sqrt()).exp();

    // An edge that moves in finds the sum outside at the next look, so those exits count in full.
    // An edge that moves away cancels exits by wandering instead, but no more than there are. Of
    // the wandering exits that are left, only `share_seen` count.
    by_moving_edge.max(0.0) + share_seen * (by_wandering + by_moving_edge.min(0.0)).max(0.0)
}
