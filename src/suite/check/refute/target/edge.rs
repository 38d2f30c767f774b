//! The noise at which a margin, the room between the truth and one end, runs out.

use crate::Result;

/// A line that is followed this many steps out multiplies its rounding error as often, which
/// the `TOLERANCE` of a margin still covers.
const MOST_STEPS_OUT: f64 = 100.0;

/// Where a straight margin that is `start` at 0 turns negative. An `edge` far past the `step` that
/// gave it is measured again from there. If it never settles, rounding is all there is to the slope.
pub(super) fn straight_edge(
    start: f64,
    mut step: f64,
    mut edge: f64,
    margin: impl Fn(f64) -> Result<f64>,
) -> Result<f64> {
    for _ in 0..4 {
        if !edge.is_finite() || edge.abs() <= MOST_STEPS_OUT * step.abs() {
            return Ok(edge);
        }
        let there = margin(edge)?;
        (step, edge) =
            (edge, if there.is_finite() { edge * start / (start - there) } else { there });
    }
    Ok(f64::INFINITY)
}

/// About where a margin that is `start` at 0 turns negative, from a first guess. It may jump there,
/// so once a miss is known, the search stays short of it and falls back on it.
pub(super) fn curved_edge(
    start: f64,
    mut guess: f64,
    margin: impl Fn(f64) -> Result<f64>,
) -> Result<f64> {
    let (mut inside, mut outside) = ((0.0, start), None);
    for _ in 0..7 {
        if !(1e-9..1e7).contains(&guess.abs()) {
            break;
        }
        let (last, at_last) = (guess, margin(guess)?);
        if at_last >= 0.0 {
            inside = (last, at_last)
        } else {
            outside = Some((last, at_last))
        }
        let (far, there) = outside.unwrap_or((0.0, start));
        guess = match there {
            f64::NEG_INFINITY => inside.0.midpoint(far),
            _ if outside.is_none() && at_last >= start => 4.0 * last,
            _ => inside.0 + (far - inside.0) * inside.1 / (inside.1 - there),
        };
        if (guess - last).abs() < 1e-3 * last.abs() && at_last.abs() < 0.01 * start {
            return Ok(guess);
        }
    }
    Ok(outside.map_or(guess, |(far, _)| far))
}
