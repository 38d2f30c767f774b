//! How a search draws a number from its range, and nudges a few numbers at once.
//!
//! A range is a [`Parameter`]. Ranges span many decades, so all moves work on a logarithmic scale.
//!
//! A range runs from `low` to `high`, and has a `usual` value, which is its simplest. A *count* is
//! a number whose range is `whole`. `Parameter::admitted` rounds a count, and clamps any number to
//! the range.

use std::ops::IndexMut;

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::base::numeric::Stream;
use crate::suite::check::Parameter;

/// How many numbers a nudge moves. Each entry is as likely.
const MOVED: [usize; 4] = [1, 1, 2, 3];
/// A nudge has one factor, and multiplies each number that it moves by one of these powers of it.
const POWERS: [i32; 4] = [1, -1, 2, -2];
/// A nudge draws this share of its numbers afresh, which lets it leave a local optimum.
const REDRAWN: f64 = 0.2;

/// Where in its range a number is drawn. Mistakes hide at the ends as well as within, and most
/// show only while the other numbers are moderate. So each search has a table of how often to take each.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Pick {
    /// Its simplest value.
    Usual,
    Low,
    High,
    /// Evenly in the logarithm, and at most this many times more or less than the usual value.
    NearUsual(f64),
    /// The same around 1. Only this one can draw a count of 0, or from a range that starts at 0.
    NearOne(f64),
    /// Evenly in the logarithm, over the whole range, but for a count of 0.
    Anywhere,
}

/// Draws from a table of (weight, entry) pairs, with probabilities in proportion to the weights.
pub(crate) fn weighted<T: Copy>(table: &[(i32, T)], stream: &mut Stream) -> T {
    let total: i32 = table.iter().map(|(count, _)| count).sum();
    let mut ticket = stream.random_range(0..total);
    for &(count, entry) in table {
        if ticket < count {
            return entry;
        }
        ticket -= count;
    }
    unreachable!("the ticket is below the total of the counts")
}

pub(crate) fn one_of<T: Copy>(choices: &[T], stream: &mut Stream) -> T {
    choices[stream.random_range(0..choices.len())]
}

/// Moves up to three of the `free` numbers. They move by powers of one factor, which follows the
/// valleys along which only a ratio matters.
///
/// The factor is 10^(d·Z), with d from `decades` and Z standard normal. `draw` gives a number afresh.
pub(crate) fn nudge<Key: Copy>(
    numbers: &mut impl IndexMut<Key, Output = f64>,
    free: &[(Key, Parameter)],
    decades: &[f64],
    draw: impl Fn(Key, &mut Stream) -> f64,
    stream: &mut Stream,
) {
    let factor = 10f64.powf(one_of(decades, stream) * stream.sample::<f64, _>(StandardNormal));
    let mut changes = Vec::new();
    for _ in 0..one_of(&MOVED, stream).min(free.len()) {
        let (key, parameter) = one_of(free, stream);
        // No factor moves a 0.
        let value = if numbers[key] == 0.0 || stream.random_bool(REDRAWN) {
            draw(key, stream)
        } else {
            parameter.scaled(numbers[key], factor.powi(one_of(&POWERS, stream)))
        };
        changes.push((key, value));
    }
    // They are made only now, so that a number that was picked twice moves once.
    for (key, value) in changes {
        numbers[key] = value;
    }
}

impl Parameter {
    pub(crate) fn draw(&self, pick: Pick, stream: &mut Stream) -> f64 {
        // A count may be 0, which has no logarithm.
        let low = if self.whole { self.low.max(1.0) } else { self.low };
        match pick {
            Pick::Usual => self.usual,
            Pick::Low => self.low,
            Pick::High => self.high,
            Pick::NearUsual(reach) => {
                let centre = self.usual.max(low);
                self.log_uniform(low.max(centre / reach), self.high.min(centre * reach), stream)
            }
            Pick::NearOne(reach) => {
                let from = self.least_positive().max(reach.recip());
                self.log_uniform(from, self.high.min(reach), stream)
            }
            Pick::Anywhere => self.log_uniform(low, self.high, stream),
        }
    }

    fn log_uniform(&self, from: f64, to: f64, stream: &mut Stream) -> f64 {
        self.admitted(from * (to / from).powf(stream.random()))
    }

    /// Where a logarithmic scale starts if the number may be 0. For a count it is 0.4, which rounds
    /// to 0.
    pub(crate) fn least_positive(&self) -> f64 {
        self.low.max(if self.whole { 0.4 } else { 1e-100 })
    }

    /// `value` times `factor`, within the range. A count moves by 1 at least.
    fn scaled(&self, value: f64, factor: f64) -> f64 {
        let moved = self.admitted(value * factor);
        let is_stuck = self.whole && moved == value;
        if is_stuck { self.admitted(value + factor.ln().signum()) } else { moved }
    }
}
