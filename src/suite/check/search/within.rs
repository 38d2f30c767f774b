//! Keeping a search within the side conditions.
//!
//! A draw that breaks a condition is moved onto its edge, along one of its numbers (see `line.rs`).
//! Throwing the draw away would never meet an equation or a thin sliver, and would leave the edges
//! unsearched.
//!
//! A side condition is an assumption of the claim, such as `lambda >= R^2`. Its *edge* is where its
//! two sides are equal, and its *excess* says how far they are from that.

use std::ops::IndexMut;

use rand::seq::SliceRandom;

use super::line::Line;
use crate::base::numeric::Stream;
use crate::suite::check::Parameter;
use crate::suite::formula::{Conditions, Quantities};

/// Meeting one condition can break another, so there are several rounds.
const ROUNDS: usize = 16;

/// Moves the `free` numbers within their ranges until they meet the conditions, and says whether they
/// do. `quantities` gives the values of the symbols that the conditions read.
///
/// Each round takes one broken condition, and tries the free numbers in a random order.
pub(crate) fn project<Key: Copy, Numbers: IndexMut<Key, Output = f64>>(
    numbers: &mut Numbers,
    free: &mut [(Key, Parameter)],
    conditions: &Conditions,
    quantities: &dyn Fn(&Numbers) -> Option<Quantities>,
    stream: &mut Stream,
) -> bool {
    for round in 0..ROUNDS {
        let Some(here) = quantities(numbers) else { return false };
        let Some(relation) = conditions.broken_at(&here) else { return true };
        // An equation can be broken in either direction. This tells the line search which.
        let sign = relation.excess(&here).signum();
        // Going from edge to edge only nears the corner of a sliver. So late moves go twice as far.
        let overshoots = 2 * round >= ROUNDS;

        let mut has_moved = false;
        free.shuffle(stream);
        for &(key, range) in &*free {
            let start = numbers[key];
            // Each call on the `line` overwrites `numbers[key]`, so both ways out set it again.
            let mut quantities_at = |value: f64| {
                numbers[key] = value;
                quantities(numbers)
            };
            let mut line = Line { range, relation, sign, quantities_at: &mut quantities_at };
            let Some(edge) = line.edge(start) else {
                numbers[key] = start;
                continue;
            };
            // A count that cannot reach the edge stops at the end of its range, still outside.
            let is_met = line.holds(edge);
            // Twice the step in the logarithm: start·(edge/start)², kept within the range.
            let twice_as_far = range.admitted(edge * edge / start);
            numbers[key] = if overshoots && line.holds(twice_as_far) { twice_as_far } else { edge };
            has_moved |= numbers[key] != start;
            if is_met {
                break;
            }
        }
        if !has_moved {
            return false;
        }
    }
    false
}
