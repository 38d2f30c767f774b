//! Where a broken side condition begins to hold, as one number moves and the others stay.
//!
//! The condition's *excess* is positive where it is broken, and 0 on its *edge*. This is a search for
//! that root, along the logarithm of the number: first downhill by growing steps, to a point inside the
//! condition, and then back to the edge.
//!
//! A *probe* is one value of the number that was tried, with the excess there. A *count* is a
//! number whose range is `whole`. `Relation::may_hold` is false only if the condition surely fails.

use std::mem::swap;

use crate::base::digits::significant;
use crate::suite::check::Parameter;
use crate::suite::formula::{Quantities, Relation};

/// The first step along a logarithm. It doubles a number, so that it also moves a small count.
const FIRST_STEP: f64 = 0.7;
/// Each further step is so many times as long, so that a few cross a range of many decades.
const STEP_GROWTH: f64 = 3.0;
/// The share of an interval that a golden-section search steps into.
const GOLDEN: f64 = 0.382;
/// That search ends at a bracket this short, where rounding takes over.
const SHORTEST_BRACKET: f64 = 1e-12;
/// Every second step towards the edge is a bisection, so this many use up the digits of a double.
const MOST_STEPS: usize = 100;
/// An excess this small is on the edge, or as near as steps along a logarithm come.
const ON_EDGE: f64 = 1e-13;
/// An edge is rounded to so many digits if it still holds then. So `R <= 2` gives exactly 2.
const EDGE_DIGITS: i32 = 11;
/// The share of a number over which the slope of an excess is measured.
const SLOPE_STEP: f64 = 1e-7;

/// A broken condition, as a function of one number.
pub(super) struct Line<'a> {
    /// The values that the number may take.
    pub range: Parameter,
    pub relation: &'a Relation,
    /// ±1, by which the excess is multiplied so that it starts positive. An equation can be broken
    /// with an excess of either sign.
    pub sign: f64,
    /// The values of the symbols, for a value of the number.
    pub quantities_at: &'a mut dyn FnMut(f64) -> Option<Quantities>,
}

#[derive(Clone, Copy)]
struct Probe {
    logarithm: f64,
    /// It is NaN where the symbols have no values, and then fails every comparison.
    excess: f64,
}

impl Line<'_> {
    pub fn holds(&mut self, value: f64) -> bool {
        (self.quantities_at)(value).is_some_and(|at| self.relation.may_hold(&at))
    }

    /// A value on the edge, or `None` if none is found. But a count that runs into an end of its
    /// range gives that end, though the condition still fails: a sum may need several counts to move.
    pub fn edge(&mut self, start: f64) -> Option<f64> {
        let lowest = self.logarithm(self.range.low);
        let highest = self.logarithm(self.range.high);
        // A parameter that is switched off stands at 0, outside its range.
        let mut best = self.probe(self.logarithm(start).clamp(lowest, highest));
        if best.excess <= 0.0 && self.holds(self.value(best.logarithm)) {
            return Some(self.value(best.logarithm));
        }

        let mut behind = self.probe(best.logarithm - FIRST_STEP);
        let mut ahead = self.probe(best.logarithm + FIRST_STEP);
        if behind.excess < ahead.excess {
            swap(&mut behind, &mut ahead);
        }
        // Go downhill until a probe is inside the condition, or the excess stops falling.
        while ahead.excess < best.excess && ahead.excess > 0.0 {
            if ahead.logarithm <= lowest || ahead.logarithm >= highest {
                return self.range.whole.then(|| self.value(ahead.logarithm));
            }
            let step = STEP_GROWTH * (ahead.logarithm - best.logarithm);
            behind = best;
            best = ahead;
            ahead = self.probe(best.logarithm + step);
        }
        let inside = if ahead.excess <= 0.0 { ahead } else { self.dip(behind, best, ahead)? };
        let on_edge = self.crossing(best, inside);
        self.settled(on_edge)
    }

    /// The steps may have jumped over a thin condition, such as `abs(R - 3) <= 0.01`. So this looks
    /// for a point inside it, by golden section around the `best` of three probes.
    fn dip(&mut self, mut near: Probe, mut best: Probe, mut far: Probe) -> Option<Probe> {
        let distance = |a: Probe, b: Probe| (a.logarithm - b.logarithm).abs();
        while best.excess < near.excess
            && best.excess < far.excess
            && distance(far, near) > SHORTEST_BRACKET
        {
            if distance(near, best) > distance(far, best) {
                swap(&mut near, &mut far);
            }
            let next = self.probe_between(best, far, GOLDEN);
            if next.excess <= 0.0 {
                return Some(next);
            }
            if next.excess < best.excess {
                near = best;
                best = next;
            } else {
                far = next;
            }
        }
        None
    }

    /// The value at which the excess crosses 0. Secant steps and bisections take turns: the secant
    /// settles a product of powers at once, and bisection anything else.
    fn crossing(&mut self, mut outside: Probe, mut inside: Probe) -> f64 {
        for step in 0..MOST_STEPS {
            let gap = (self.value(outside.logarithm) - self.value(inside.logarithm)).abs();
            let are_neighbouring_counts = self.range.whole && gap <= 1.0;
            if inside.excess > -ON_EDGE || are_neighbouring_counts {
                break;
            }
            // The share of the way at which a straight line through the two probes crosses 0.
            let secant = outside.excess / (outside.excess - inside.excess);
            let share = if step % 2 == 0 && secant > 0.0 { secant } else { 0.5 };
            let next = self.probe_between(outside, inside, share);
            if next.excess <= ON_EDGE {
                inside = next;
            } else {
                outside = next;
            }
        }
        self.value(inside.logarithm)
    }

    /// Tries the value rounded, then polished, then as it is, until the condition holds.
    fn settled(&mut self, value: f64) -> Option<f64> {
        let rounded = significant(value, EDGE_DIGITS);
        if self.holds(rounded) {
            return Some(rounded);
        }
        [self.polished(value), value].into_iter().find(|&value| self.holds(value))
    }

    /// An equation must be met to the last digits, which takes one step of Newton's method.
    fn polished(&mut self, value: f64) -> f64 {
        if self.range.whole || !self.relation.is_equation() {
            return value;
        }
        let mut excess_at = |value: f64| {
            (self.quantities_at)(value).map_or(f64::NAN, |at| self.relation.excess(&at))
        };
        let excess = excess_at(value);
        // This is the slope along ln(value), so Newton's step is the share excess/slope of the
        // value.
        let slope = (excess_at(value * (1.0 + SLOPE_STEP)) - excess) / SLOPE_STEP;
        let polished = value - value * excess / slope;
        if polished.is_finite() { polished.clamp(self.range.low, self.range.high) } else { value }
    }

    /// At this `share` of the way.
    fn probe_between(&mut self, from: Probe, to: Probe, share: f64) -> Probe {
        self.probe(from.logarithm + share * (to.logarithm - from.logarithm))
    }

    fn probe(&mut self, logarithm: f64) -> Probe {
        let value = self.value(logarithm);
        let Some(at) = (self.quantities_at)(value) else {
            return Probe { logarithm, excess: f64::NAN };
        };
        let mut excess = self.sign * self.relation.excess(&at);
        // A count can stand on the very edge, where rounding may leave its excess above 0.
        if self.range.whole && self.relation.may_hold(&at) {
            excess = excess.min(0.0);
        }
        Probe { logarithm, excess }
    }

    /// A count may be 0, so it goes by ln(1 + value).
    fn logarithm(&self, value: f64) -> f64 {
        if self.range.whole { value.ln_1p() } else { value.ln() }
    }

    /// The inverse of that, within the range.
    fn value(&self, logarithm: f64) -> f64 {
        let value = if self.range.whole { logarithm.exp_m1().round() } else { logarithm.exp() };
        value.clamp(self.range.low, self.range.high)
    }
}
