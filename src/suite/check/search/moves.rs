//! How a search draws a number, nudges a few, and makes one simpler to read.

use std::ops::IndexMut;

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::base::error::significant;
use crate::base::numeric::Stream;
use crate::suite::check::Parameter;

/// How many numbers a nudge moves, and by which powers of its factor. Each entry is as likely.
const MOVED: [usize; 4] = [1, 1, 2, 3];
const POWERS: [i32; 4] = [1, -1, 2, -2];
/// A nudge draws this share of them afresh, which lets it leave a local optimum.
const REDRAWN: f64 = 0.2;

/// Where in its range a number is drawn. Mistakes hide at the ends as well as within, and most
/// show only while the other numbers are moderate. So each search has a table of how often to take each.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Pick {
    Usual,
    Low,
    High,
    /// Evenly in the logarithm, and at most this many times more or less than the usual value.
    NearUsual(f64),
    /// The same around 1.
    NearOne(f64),
    Anywhere,
}

/// One entry of a table, in proportion to its count.
pub(crate) fn weighted<T: Copy>(table: &[(i32, T)], stream: &mut Stream) -> T {
    let mut left = stream.random_range(0..table.iter().map(|entry| entry.0).sum::<i32>());
    let passed = table.iter().take_while(|(count, _)| {
        left -= count;
        left >= 0
    });
    table[passed.count()].1
}

pub(crate) fn one_of<T: Copy>(choices: &[T], stream: &mut Stream) -> T {
    choices[stream.random_range(0..choices.len())]
}

/// Moves up to three of the `free` numbers, by about one of so many `decades`. They move by powers
/// of one factor, which follows the valleys along which only a ratio matters.
pub(crate) fn nudge<Key: Copy>(
    numbers: &mut impl IndexMut<Key, Output = f64>,
    free: &[(Key, Parameter)],
    decades: &[f64],
    draw: impl Fn(Key, &mut Stream) -> f64,
    stream: &mut Stream,
) {
    let factor = 10f64.powf(one_of(decades, stream) * stream.sample::<f64, _>(StandardNormal));
    let mut moved = Vec::new();
    for _ in 0..one_of(&MOVED, stream).min(free.len()) {
        let (key, parameter) = one_of(free, stream);
        let value = if numbers[key] == 0.0 || stream.random_bool(REDRAWN) {
            draw(key, stream)
        } else {
            parameter.scaled(numbers[key], factor.powi(one_of(&POWERS, stream)))
        };
        moved.push((key, value));
    }
    moved.into_iter().for_each(|(key, value)| numbers[key] = value);
}

impl Parameter {
    pub(crate) fn draw(&self, pick: Pick, stream: &mut Stream) -> f64 {
        let low = if self.whole { self.low.max(1.0) } else { self.low };
        let centre = self.usual.max(low);
        let (from, to) = match pick {
            Pick::Usual => return self.usual,
            Pick::Low => return self.low,
            Pick::High => return self.high,
            Pick::NearUsual(reach) => (low.max(centre / reach), self.high.min(centre * reach)),
            Pick::NearOne(reach) => {
                (self.least_positive().max(reach.recip()), self.high.min(reach))
            }
            Pick::Anywhere => (low, self.high),
        };
        self.admitted(from * (to / from).powf(stream.random()))
    }

    /// Where a logarithmic scale starts if the number may be 0. A count of 0.4 rounds to that.
    pub(crate) fn least_positive(&self) -> f64 {
        self.low.max(if self.whole { 0.4 } else { 1e-100 })
    }

    /// A count moves by 1 at least.
    fn scaled(&self, value: f64, factor: f64) -> f64 {
        let moved = self.admitted(value * factor);
        let is_stuck = self.whole && moved == value;
        if is_stuck { self.admitted(value + factor.ln().signum()) } else { moved }
    }

    /// Values that read better than `value`, the best first.
    pub(crate) fn simpler_than(&self, value: f64) -> Vec<f64> {
        let decades = value.log10().abs().ceil().min(300.0) as i32;
        if self.whole {
            let steps =
                |power| [1.0, 2.0, 3.0, 5.0].map(|step| significant(step * ten_to(power), 1));
            let ladder = (0..=decades).flat_map(steps);
            return self.before(value, ladder.take_while(|&round| round < 2.0 * value));
        }
        let sign = if value < 1.0 { -1 } else { 1 };
        self.before(value, (0..=decades).map(|power| ten_to(sign * power)))
    }

    /// The same for δ, whose customary values come first.
    pub(crate) fn simpler_than_delta(&self, delta: f64) -> Vec<f64> {
        let small = (3..=9).chain([12, 15, 20, 30, 50, 100]).map(|power| ten_to(-power));
        self.before(delta, [0.05, 0.1, 0.01, 0.5].into_iter().chain(small))
    }

    /// The usual value, the `round` ones, and then `value` itself with ever more digits.
    fn before(&self, value: f64, round: impl Iterator<Item = f64>) -> Vec<f64> {
        let rounded = (1..=6).map(|digits| significant(value, digits));
        // The nearest round number may be on an edge that is excluded, as 2 is under `R < 2`.
        let beside = [0.95, 1.1, 0.99, 1.01, 0.999, 1.001].map(|by| significant(by * value, 4));
        let all = round.chain(rounded).chain(beside.into_iter().filter(|_| !self.whole));
        let within = all.filter(|simpler| (self.low..=self.high).contains(simpler));
        [self.usual].into_iter().chain(within).take_while(|&simpler| simpler != value).collect()
    }
}

fn ten_to(power: i32) -> f64 {
    significant(10f64.powi(power), 1)
}
