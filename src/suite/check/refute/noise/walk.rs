//! Draws a growing sum of independent terms, until it leaves a range that changes with time.
//!
//! The range is where a bound covers, so an *exit* is a miss. Two things make a trial cheap.
//!
//! - Exits are rare. So the terms are *tilted* towards one (see `increment.rs`), and the trial gets
//!   a weight that undoes the tilt.
//! - There may be 10¹² terms. So the sum moves in *leaps* of many terms, which are long while it is
//!   far from an edge. A leap may overlook an exit, which can only lower the miss rate.

use std::ops::RangeInclusive;

use super::draw::Draw;
use super::increment::Increment;
use super::outcomes::pick;
use crate::Result;
use crate::core::bound::Interval;

/// The range is worked out in advance at times that are this factor apart.
const SPACING: f64 = 1.05;
/// The standard deviation of a leap is this share of the way to the nearer edge.
const REACH: f64 = 1.0 / 3.0;
/// A leap may always skip this share of the time so far, which loses about 1% of the exits.
pub(super) const ALWAYS_SKIPPED: f64 = 1e-5;
/// An exit whose probability is below this share of the likeliest exit's gets no tilt towards it.
const LEAST_SHARE: f64 = 1e-3;
/// The work that is charged for each tilt in a trial's weight, in random numbers.
const WORK_PER_TILT: u64 = 2;

/// All that the trials of one setting share.
pub(crate) struct Walk<'a> {
    increment: Increment,
    /// The range at any time. It calls the bound, so it is slow.
    range: Box<dyn Fn(f64) -> Result<Interval> + Sync + 'a>,
    looks: Vec<Look>,
    tilts: Vec<Tilt>,
}

/// A time at which every trial looks at its sum, with the range there.
#[derive(Clone, Copy)]
struct Look {
    time: f64,
    range: Interval,
}

/// A tilt θ, with the probability that a trial uses it.
struct Tilt {
    theta: f64,
    probability: f64,
}

/// A walk that left its range.
pub(crate) struct Exit {
    pub leaps: Vec<Leap>,
    /// The likelihood ratio that undoes the tilt.
    pub weight: f64,
}

/// So many terms in a row, with their sum.
pub(crate) struct Leap {
    pub count: f64,
    pub sum: f64,
}

impl<'a> Walk<'a> {
    /// A walk from the time 0, whose exits count at these `times`.
    pub fn new(
        increment: Increment,
        times: RangeInclusive<f64>,
        range: impl Fn(f64) -> Result<Interval> + Sync + 'a,
    ) -> Result<Self> {
        let last = *times.end();
        let mut time = *times.start();
        let mut looks = vec![Look { time, range: range(time)? }];
        while time < last {
            time = (time * SPACING).ceil().min(last);
            looks.push(Look { time, range: range(time)? });
        }
        let tilts = tilts_towards(increment, &looks);
        Ok(Self { increment, range: Box::new(range), looks, tilts })
    }

    /// One walk, tilted towards an exit at a random look. It is `None` if the sum stays within.
    pub fn run(&self, draw: &mut Draw) -> Result<Option<Exit>> {
        let options = self.tilts.iter().map(|tilt| (tilt.theta, tilt.probability));
        let theta = pick(options, draw.uniform());
        if self.tilts.is_empty() {
            // No exit is within reach.
            return Ok(None);
        }

        let mut leaps = Vec::new();
        let mut now = 0.0;
        let mut total = 0.0;
        let mut previous: Option<Look> = None;
        for &look in &self.looks {
            let rough_range = |time: f64| match previous {
                Some(previous) => range_between(previous, look, time),
                None => look.range,
            };
            while now < look.time {
                let landing = match previous {
                    Some(_) => {
                        (now + self.leap_length(now, total, rough_range(now))).min(look.time)
                    }
                    // No exit counts before the first look.
                    None => look.time,
                };
                let count = landing - now;
                let sum = self.increment.draw_sum(theta, count, draw);
                leaps.push(Leap { count, sum });
                now = landing;
                total += sum;

                // The rough range saves calls of the bound, but only the true one makes an exit.
                if !rough_range(now).contains(total) && !(self.range)(now)?.contains(total) {
                    draw.work += WORK_PER_TILT * self.tilts.len() as u64;
                    return Ok(Some(Exit { leaps, weight: self.weight(now, total) }));
                }
            }
            previous = Some(look);
        }
        Ok(None)
    }

    /// How many terms to draw at once, if the first `now` sum to `total`.
    fn leap_length(&self, now: f64, total: f64, range: Interval) -> f64 {
        let to_nearer_edge = (range.upper - total).min(total - range.lower).max(0.0);
        // n terms have the variance n·v. This is the n with √(n·v) = REACH·to_nearer_edge.
        let hardly_reaching = (REACH * to_nearer_edge).powi(2) / self.increment.variance();
        // Near an edge, a leap still takes the share that may always be skipped, and at least a
        // term.
        hardly_reaching.max(ALWAYS_SKIPPED * now).max(1.0).floor()
    }

    /// The density of a walk with this `total` after `count` terms, over its density under the
    /// mixture of all tilts.
    fn weight(&self, count: f64, total: f64) -> f64 {
        let mut mixture = 0.0f64;
        for tilt in &self.tilts {
            let log_ratio = self.increment.log_likelihood_ratio(tilt.theta, count, total);
            mixture += tilt.probability * log_ratio.exp();
        }
        mixture.recip()
    }
}

/// A tilt towards each edge at each look. Trials use it in proportion to the chance of passing there.
fn tilts_towards(increment: Increment, looks: &[Look]) -> Vec<Tilt> {
    let mut tilts = Vec::new();
    for &Look { time, range } in looks {
        let above = increment.aim_above(time, range.upper);
        let below = increment.aim_below(time, range.lower);
        for aim in [above, below] {
            tilts.push(Tilt { theta: aim.tilt, probability: aim.probability() });
        }
    }
    let likeliest = tilts.iter().map(|tilt| tilt.probability).fold(0.0, f64::max);
    tilts.retain(|tilt| tilt.probability > LEAST_SHARE * likeliest);
    let total: f64 = tilts.iter().map(|tilt| tilt.probability).sum();
    for tilt in &mut tilts {
        tilt.probability /= total;
    }
    tilts
}

/// The range at a `time` between two looks, by straight lines. An end that is infinite stays so.
fn range_between(earlier: Look, later: Look, time: f64) -> Interval {
    let interpolated = |from: f64, to: f64| {
        let on_line = to + (from - to) * (later.time - time) / (later.time - earlier.time);
        if on_line.is_nan() { to } else { on_line }
    };
    Interval {
        lower: interpolated(earlier.range.lower, later.range.lower),
        upper: interpolated(earlier.range.upper, later.range.upper),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::numeric::{Band, Purpose, stream};

    const STEPS: usize = 5000;

    fn range(time: f64) -> Interval {
        Interval::around(0.0, 3.2 * time.sqrt() + 0.1)
    }

    /// The probability that a sum of signs ever leaves the range. The law of the sum is carried
    /// forward one step at a time.
    fn exact_exit_probability() -> f64 {
        // The probability of each number of upward steps, among the walks that are still within.
        let mut within = vec![1.0];
        for time in 1..=STEPS {
            let before = |ups: usize| within.get(ups).copied().unwrap_or(0.0);
            let after = |ups: usize| {
                let stays = range(time as f64).contains(2.0 * ups as f64 - time as f64);
                if stays { (before(ups) + before(ups.wrapping_sub(1))) / 2.0 } else { 0.0 }
            };
            within = (0..=time).map(after).collect();
        }
        1.0 - within.iter().sum::<f64>()
    }

    /// Leaps may lose 2%, and 4.5 standard errors on top are passed with probability 7e-6.
    #[test]
    fn trials_give_the_rate_of_a_look_after_every_step() {
        let walk = Walk::new(Increment::Sign, 1.0..=STEPS as f64, |time| Ok(range(time))).unwrap();
        let mut draw = Draw::new(stream(1, Purpose::Confirmation, 0));
        let weights: Band = (0..8000)
            .map(|_| walk.run(&mut draw).unwrap().map_or(0.0, |exit| exit.weight))
            .collect();

        let exact = exact_exit_probability();
        let share = weights.mean() / exact;
        let error = 4.5 * weights.standard_error() / exact;
        assert!((0.98 - error..1.0 + error).contains(&share) && error < 0.05, "{share} ± {error}");
    }
}
