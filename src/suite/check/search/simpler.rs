//! Values that read better than a given one, for a counterexample that can be checked by hand.
//!
//! Each list has the simplest value first. It stops at the given value, since the rest is no simpler.
//!
//! A `Parameter` is a range from `low` to `high`. Its `usual` value is the simplest of all, and it
//! is `whole` for a count. `significant(x, n)` rounds x to n digits.

use crate::base::digits::significant;
use crate::suite::check::Parameter;

/// The leading digits of a round count.
const ROUND_DIGITS: [f64; 4] = [1.0, 2.0, 3.0, 5.0];
/// The δ that people use, the commonest first.
const CUSTOMARY_DELTAS: [f64; 4] = [0.05, 0.1, 0.01, 0.5];
/// After them come the δ with so many decimals.
const DECIMALS_OF_SMALL_DELTAS: [i32; 13] = [3, 4, 5, 6, 7, 8, 9, 12, 15, 20, 30, 50, 100];
/// Factors that lead a little to either side of a value. The nearest round number may be on an edge
/// that is excluded, as 2 is under `R < 2`.
const SIDE_STEPS: [f64; 6] = [0.95, 1.1, 0.99, 1.01, 0.999, 1.001];
/// Powers of ten soon overflow past this one.
const MOST_DECADES: f64 = 300.0;

impl Parameter {
    /// The values to try in place of `value`. The round ones among them are 1, 2, 3, 5, 10, 20, …
    /// for a count, and otherwise the powers of ten from 1 towards `value`.
    pub(crate) fn simpler_than(&self, value: f64) -> Vec<f64> {
        let decades = value.log10().abs().ceil().min(MOST_DECADES) as i32;
        if self.whole {
            let in_decade = |power| ROUND_DIGITS.map(|digit| significant(digit * ten_to(power), 1));
            let counts = (0..=decades).flat_map(in_decade);
            return self.list_before(value, counts.take_while(|&count| count < 2.0 * value));
        }
        let sign = if value < 1.0 { -1 } else { 1 };
        self.list_before(value, (0..=decades).map(|power| ten_to(sign * power)))
    }

    /// The same for δ, whose customary values come first.
    pub(crate) fn simpler_than_delta(&self, delta: f64) -> Vec<f64> {
        let small = DECIMALS_OF_SMALL_DELTAS.map(|decimals| ten_to(-decimals));
        self.list_before(delta, CUSTOMARY_DELTAS.into_iter().chain(small))
    }

    /// The usual value, the `round` ones, `value` with ever more digits, and its neighbours.
    fn list_before(&self, value: f64, round: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut values = Vec::from_iter(round);
        values.extend((1..=6).map(|digits| significant(value, digits)));
        if !self.whole {
            values.extend(SIDE_STEPS.map(|factor| significant(factor * value, 4)));
        }
        values.retain(|simpler| (self.low..=self.high).contains(simpler));
        // The usual value may lie outside the range.
        values.insert(0, self.usual);
        values.into_iter().take_while(|&simpler| simpler != value).collect()
    }
}

/// It is rounded, since `powi` may be off in the last digit.
fn ten_to(power: i32) -> f64 {
    significant(10f64.powi(power), 1)
}
