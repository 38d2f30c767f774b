//! Two root finders for the *edge*, the noise at which a bound begins to miss.
//!
//! Both are given the *margin* as a function of the noise: how far the truth lies inside one end
//! of the interval. It is negative at a miss, and −∞ if the interval is empty. Each value costs a
//! call of the bound, so they take few.

use std::ops::Range;

use crate::Result;

/// A line that is followed this many steps out multiplies its rounding error as often, which the
/// tolerance of a margin (in `misses.rs`) still covers.
const MOST_STEPS_OUT: f64 = 100.0;
/// How often a straight margin is measured again, at most.
const MOST_STRAIGHT_TRIES: usize = 4;

/// How often a curved margin is measured. More would sharpen the estimate, and slow the search.
const MOST_CURVED_TRIES: usize = 7;
/// A curved margin is followed for noise of these sizes. Beyond them its edge is as good as 0, or
/// as good as infinite.
const SIZES_OF_INTEREST: Range<f64> = 1e-9..1e7;
/// While the margin has not begun to fall, each guess is this many times the last.
const GROWTH: f64 = 4.0;
/// A guess has settled once it moves by less than this share of itself,
const SETTLED_NOISE: f64 = 1e-3;
/// and less than this share of the margin is left.
const SETTLED_MARGIN: f64 = 0.01;

/// The edge of a margin that is a straight line, and is `at_zero` without noise.
///
/// `edge` was worked out from the margin at `step`. If it lies far past that, the slope is measured
/// again from there. If it never settles, rounding is all there is to the slope, and there is no
/// edge: the result is not finite.
pub(super) fn straight_edge(
    at_zero: f64,
    mut step: f64,
    mut edge: f64,
    margin: impl Fn(f64) -> Result<f64>,
) -> Result<f64> {
    for _ in 0..MOST_STRAIGHT_TRIES {
        if !edge.is_finite() || edge.abs() <= MOST_STEPS_OUT * step.abs() {
            return Ok(edge);
        }
        step = edge;
        let at_step = margin(step)?;
        // The root of the line through the margins at 0 and at `step`. A margin that is not finite
        // is passed on, which means that there is no edge.
        edge = if at_step.is_finite() { step * at_zero / (at_zero - at_step) } else { at_step };
    }
    Ok(f64::INFINITY)
}

/// The margin at one value of the noise.
#[derive(Clone, Copy)]
struct Measured {
    noise: f64,
    margin: f64,
}

/// An estimate of the edge of a margin of any shape. `at_zero` is the margin without noise, and
/// must be positive.
///
/// From a first `guess`, it moves outwards until it finds a miss, and then closes in by false
/// position. The margin may jump at the edge, so that the guesses never settle. It then returns the
/// nearest noise that is known to miss, or the last guess if it has found no miss.
pub(super) fn curved_edge(
    at_zero: f64,
    mut guess: f64,
    margin: impl Fn(f64) -> Result<f64>,
) -> Result<f64> {
    let noiseless = Measured { noise: 0.0, margin: at_zero };
    let mut covering = noiseless;
    let mut missing = None;
    for _ in 0..MOST_CURVED_TRIES {
        if !SIZES_OF_INTEREST.contains(&guess.abs()) {
            break;
        }
        let latest = Measured { noise: guess, margin: margin(guess)? };
        if latest.margin >= 0.0 {
            covering = latest;
        } else {
            missing = Some(latest);
        }
        guess = match missing {
            // An empty interval gives no line to follow, so the range is halved.
            Some(empty) if empty.margin == f64::NEG_INFINITY => {
                covering.noise.midpoint(empty.noise)
            }
            Some(missing) => root_of_line(covering, missing),
            None if latest.margin >= at_zero => GROWTH * latest.noise,
            // The margin falls, but no miss is known yet, so its line is followed outwards.
            None => root_of_line(covering, noiseless),
        };
        let hardly_moved = (guess - latest.noise).abs() < SETTLED_NOISE * latest.noise.abs();
        if hardly_moved && latest.margin.abs() < SETTLED_MARGIN * at_zero {
            return Ok(guess);
        }
    }
    Ok(missing.map_or(guess, |missing| missing.noise))
}

/// The noise at which the line through two margins is 0.
fn root_of_line(from: Measured, to: Measured) -> f64 {
    from.noise + (to.noise - from.noise) * from.margin / (from.margin - to.margin)
}
