//! Keeping a search within the side conditions.
//!
//! A draw that breaks a condition is moved onto its edge, along one of its numbers. Throwing the draw
//! away would never meet an equation or a sliver, and would leave the edges unsearched.

use std::ops::IndexMut;

use rand::seq::SliceRandom;

use crate::base::error::significant;
use crate::base::numeric::Stream;
use crate::suite::check::Parameter;
use crate::suite::formula::{Conditions, Quantities, Relation};

/// Meeting one condition can break another, so there are several rounds.
const ROUNDS: usize = 16;
/// The first step along a logarithm. It doubles a number, so that it also moves a small count.
const FIRST_STEP: f64 = 0.7;
/// The share of an interval that a golden-section search steps into.
const GOLDEN: f64 = 0.382;
/// An excess this small is on the edge, or as near as steps along a logarithm come.
const ON_EDGE: f64 = 1e-13;
/// The share of a number over which the slope of an excess is measured.
const SLOPE_STEP: f64 = 1e-7;

/// Moves the `free` numbers until the quantities `at` them meet the conditions, and says whether
/// they do.
pub(crate) fn project<Key: Copy, Numbers: IndexMut<Key, Output = f64>>(
    numbers: &mut Numbers,
    free: &mut [(Key, Parameter)],
    conditions: &Conditions,
    at: &dyn Fn(&Numbers) -> Option<Quantities>,
    stream: &mut Stream,
) -> bool {
    for round in 0..ROUNDS {
        let Some(here) = at(numbers) else { return false };
        let Some(relation) = conditions.broken_at(&here) else { return true };
        let sign = relation.excess(&here).signum();
        let mut has_moved = false;
        free.shuffle(stream);
        for &(key, range) in &*free {
            let start = numbers[key];
            let along = &mut |value: f64| {
                numbers[key] = value;
                at(numbers)
            };
            let mut line = Line { range, relation, sign, quantities: along };
            let edge = line.edge(start);
            let is_met = edge.is_some_and(|value| line.holds(value));
            // From edge to edge it only nears the corner of a sliver, so late moves go twice as far.
            let past =
                edge.filter(|_| 2 * round >= ROUNDS).map(|own| range.admitted(own * own / start));
            numbers[key] = past.filter(|&own| line.holds(own)).or(edge).unwrap_or(start);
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

/// A broken condition, as a function of the logarithm of one number.
struct Line<'a> {
    range: Parameter,
    relation: &'a Relation,
    /// It makes the excess positive at the start, for an equation too.
    sign: f64,
    quantities: &'a mut dyn FnMut(f64) -> Option<Quantities>,
}

/// A logarithm, and the excess there.
type Point = (f64, f64);

impl Line<'_> {
    /// A value on the edge. A count that cannot reach it goes to the end of its range, since a sum
    /// of counts may need several to move.
    fn edge(&mut self, start: f64) -> Option<f64> {
        let ends = [self.range.low, self.range.high].map(|end| self.logarithm(end));
        // A complication that is left out stands at 0, which has no logarithm.
        let mut best = self.point(self.logarithm(start).clamp(ends[0], ends[1]));
        if best.1 <= 0.0 && self.holds(self.value(best.0)) {
            return Some(self.value(best.0));
        }
        let [below, above] = [-FIRST_STEP, FIRST_STEP].map(|step| self.point(best.0 + step));
        let (mut behind, mut ahead) =
            if below.1 < above.1 { (above, below) } else { (below, above) };
        while ahead.1 < best.1 && ahead.1 > 0.0 {
            if ahead.0 <= ends[0] || ahead.0 >= ends[1] {
                return self.range.whole.then(|| self.value(ahead.0));
            }
            (behind, best, ahead) = (best, ahead, self.point(ahead.0 + 3.0 * (ahead.0 - best.0)));
        }
        let inside = if ahead.1 <= 0.0 { ahead } else { self.dip([behind, best, ahead])? };
        self.crossing(best, inside)
    }

    /// A point inside, near a least excess that the three bracket. `abs(R - 3) <= 0.01` has one.
    fn dip(&mut self, [mut near, mut best, mut far]: [Point; 3]) -> Option<Point> {
        while best.1 < near.1 && best.1 < far.1 && (far.0 - near.0).abs() > 1e-12 {
            if (near.0 - best.0).abs() > (far.0 - best.0).abs() {
                (near, far) = (far, near);
            }
            match self.point(best.0 + GOLDEN * (far.0 - best.0)) {
                next if next.1 <= 0.0 => return Some(next),
                next if next.1 < best.1 => (near, best) = (best, next),
                next => far = next,
            }
        }
        None
    }

    /// The secant settles a product of powers at once, and bisection anything else.
    fn crossing(&mut self, mut outside: Point, mut inside: Point) -> Option<f64> {
        for step in 0..100 {
            let gap = (self.value(outside.0) - self.value(inside.0)).abs();
            if inside.1 > -ON_EDGE || self.range.whole && gap <= 1.0 {
                break;
            }
            let share = Some(outside.1 / (outside.1 - inside.1))
                .filter(|share| *share > 0.0 && step % 2 == 0);
            let next = self.point(outside.0 + share.unwrap_or(0.5) * (inside.0 - outside.0));
            *(if next.1 <= ON_EDGE { &mut inside } else { &mut outside }) = next;
        }
        let value = self.value(inside.0);
        let round = significant(value, 11);
        if self.holds(round) {
            return Some(round);
        }
        [self.polished(value), value].into_iter().find(|&value| self.holds(value))
    }

    /// An equation must be met to the last digits, which takes one step of Newton's method.
    fn polished(&mut self, value: f64) -> f64 {
        if self.range.whole || !self.relation.is_equation() {
            return value;
        }
        let mut excess =
            |value: f64| (self.quantities)(value).map_or(f64::NAN, |at| self.relation.excess(&at));
        let here = excess(value);
        let slope = (excess(value * (1.0 + SLOPE_STEP)) - here) / SLOPE_STEP;
        let polished = value - value * here / slope;
        if polished.is_finite() { polished.clamp(self.range.low, self.range.high) } else { value }
    }

    fn holds(&mut self, value: f64) -> bool {
        (self.quantities)(value).is_some_and(|at| self.relation.holds(&at))
    }

    fn point(&mut self, logarithm: f64) -> Point {
        let value = self.value(logarithm);
        let at = (self.quantities)(value);
        let excess = |at: Quantities| match self.sign * self.relation.excess(&at) {
            // A count can stand on the very edge.
            excess if self.range.whole && self.relation.holds(&at) => excess.min(0.0),
            excess => excess,
        };
        (logarithm, at.map_or(f64::NAN, excess))
    }

    fn logarithm(&self, value: f64) -> f64 {
        if self.range.whole { value.ln_1p() } else { value.ln() }
    }

    fn value(&self, logarithm: f64) -> f64 {
        let value = if self.range.whole { logarithm.exp_m1().round() } else { logarithm.exp() };
        value.clamp(self.range.low, self.range.high)
    }
}
