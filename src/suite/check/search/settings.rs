//! The moves of the search among an attack's settings.
//!
//! A *setting* has a value and a range for each parameter, which a [`Key`] names. The *usual* value of
//! a parameter is its simplest. A *complication* is a parameter that mostly keeps that value.
//!
//! A complication's range is marked `optional`, and a count's `whole`. `DELTAS` cuts the range of δ
//! into *bands*, and each *start*, or single search, keeps to one band.

use rand::RngExt;

use super::moves::{Pick, nudge, weighted};
use crate::base::numeric::Stream;
use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::refute::setting::{DELTAS, FURTHEST_SCALE, LEAST_DELTA, USUAL_DELTA};
use crate::suite::check::{Parameter, Setting};

/// How often a parameter keeps its usual value.
const KEPT_USUAL: f64 = 0.2;
/// The same for a complication.
const COMPLICATION_LEFT_OUT: f64 = 0.75;
/// Otherwise it is drawn from one of these places. The number before each is its relative frequency.
const PICKS: [(i32, Pick); 4] =
    [(1, Pick::Low), (1, Pick::High), (4, Pick::NearUsual(100.0)), (4, Pick::Anywhere)];
/// The sizes of a nudge in powers of ten, from polishing the best setting so far to leaving it.
const NUDGE_DECADES: [f64; 4] = [0.03, 0.2, 0.7, 2.0];

impl Setting {
    /// Whether the truth is 0, and the bias too small to matter.
    pub(crate) fn has_zero_bias(&self) -> bool {
        self[ZeroBias] > 0.0
    }

    /// The same with zero bias.
    pub(crate) fn with_zero_bias(&self) -> Self {
        self.with(ZeroBias, 1.0)
    }

    /// All but the switch for zero bias, which each start sets once.
    pub(crate) fn free_keys(&self) -> Vec<Key> {
        self.keys().filter(|&key| key != ZeroBias).collect()
    }

    /// The same, with each `free` parameter drawn afresh.
    pub(crate) fn redrawn(&self, free: &[Key], stream: &mut Stream) -> Self {
        let mut drawn = self.clone();
        for &key in free {
            drawn[key] = self.draw(key, stream);
        }
        drawn
    }

    /// The same, with a few of the `free` parameters moved.
    pub(super) fn nudged(&self, free: &[Key], stream: &mut Stream) -> Self {
        let free = Vec::from_iter(free.iter().map(|&key| (key, self.parameter(key))));
        let mut nudged = self.clone();
        nudge(&mut nudged, &free, &NUDGE_DECADES, |key, stream| self.draw(key, stream), stream);
        nudged
    }

    fn draw(&self, key: Key, stream: &mut Stream) -> f64 {
        let parameter = self.parameter(key);
        let kept = if parameter.optional { COMPLICATION_LEFT_OUT } else { KEPT_USUAL };
        let pick = if stream.random_bool(kept) { Pick::Usual } else { weighted(&PICKS, stream) };
        parameter.draw(pick, stream)
    }

    /// The same with simpler values of one parameter, the simplest first.
    pub(super) fn simpler(&self, key: Key) -> impl Iterator<Item = Self> {
        let values = match key {
            Delta => self.parameter(key).simpler_than_delta(self[key]),
            _ => self.parameter(key).simpler_than(self[key]),
        };
        values.into_iter().map(move |value| self.with(key, value))
    }

    /// The same, with δ kept from `low` to `high`.
    pub(crate) fn with_deltas(&self, low: f64, high: f64) -> Self {
        let mut changed = self.with(Delta, self[Delta].clamp(low, high));
        let usual = USUAL_DELTA.clamp(low, high);
        *changed.parameter_mut(Delta) = Parameter { low, high, usual, ..self.parameter(Delta) };
        changed
    }

    /// The range in which a parameter may move to meet a side condition. It may exceed the usual one.
    pub(super) fn widest(&self, key: Key) -> Parameter {
        let range = self.parameter(key);
        match key {
            // Only the lowest band of δ reaches further down. The others keep their ends.
            Delta if range.low <= DELTAS[0] => Parameter { low: LEAST_DELTA, ..range },
            NoiseSd | PriorVariance | Ridge | NormBound => {
                Parameter { low: FURTHEST_SCALE.recip(), high: FURTHEST_SCALE, ..range }
            }
            // A count that is a complication may go back to its usual value, below its range.
            _ if range.whole => Parameter { low: range.low.min(range.usual), ..range },
            _ => range,
        }
    }
}
