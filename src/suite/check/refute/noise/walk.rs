//! A sum of independent steps, watched until it leaves a range that changes with time.

use super::Draw;
use super::law::pick;
use crate::Result;
use crate::base::numeric::normal::{density, tail};
use crate::core::bound::Interval;

/// The range is worked out in advance at times this far apart.
const SPACING: f64 = 1.05;
/// Between them a trial skips the steps that could only take it this share of the way to the edge,
/// in standard deviations. Skipping can only lower a miss rate.
const REACH: f64 = 1.0 / 3.0;
/// It may always skip this share of the time so far, which loses about 1% of the exits.
const FINEST: f64 = 1e-5;

/// The law of one step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Normal,
    Sign,
    /// Z², for a standard normal Z.
    Square,
    /// |Z|.
    Size,
}

/// ln cosh x, the cumulant of a sign. One form keeps the digits near 0, and the other cannot overflow.
pub fn log_cosh(x: f64) -> f64 {
    if x.abs() < 700.0 {
        (2.0 * (x / 2.0).sinh().powi(2)).ln_1p()
    } else {
        x.abs() - std::f64::consts::LN_2
    }
}

impl Step {
    /// ln E exp(θ·step), with its first two derivatives.
    fn cumulant(self, theta: f64) -> [f64; 3] {
        match self {
            Self::Normal => [theta * theta / 2.0, theta, 1.0],
            Self::Sign => [log_cosh(theta), theta.tanh(), theta.cosh().powi(-2)],
            Self::Square => {
                let mean = (1.0 - 2.0 * theta).recip();
                [-0.5 * (-2.0 * theta).ln_1p(), mean, 2.0 * mean * mean]
            }
            Self::Size => {
                let shift = density(theta) / tail(-theta);
                let log = theta * theta / 2.0 + (2.0 * tail(-theta)).ln();
                [log, theta + shift, 1.0 - shift * (theta + shift)]
            }
        }
    }

    /// The logarithm of how much likelier this sum of `count` steps is when tilted by θ.
    pub fn log_ratio(self, theta: f64, count: f64, sum: f64) -> f64 {
        theta * sum - count * self.cumulant(theta)[0]
    }

    /// For the event that `count` steps sum to more than `edge`: the tilt θ that makes it typical,
    /// and the z whose normal tail is about its probability, by the saddlepoint method.
    ///
    /// Tilted, the sum is about normal around `edge`, with some sd s. Undoing the tilt gives the
    /// probability φ(r)/(θs), where r²/2 is the [`log_ratio`](Self::log_ratio) at `edge`. To first
    /// order that is the normal tail at r + ln(θs/r)/r. It only steers the search: trials decide.
    pub fn aim(self, count: f64, edge: f64) -> (f64, f64) {
        let (mean, [_, usual, variance]) = (edge / count, self.cumulant(0.0));
        let plain = (mean - usual) * (count / variance).sqrt();
        let theta = match self {
            _ if plain < 0.1 => return (0.0, plain.max(-40.0)),
            _ if mean > 1e6 => return (0.0, 40.0),
            Self::Normal => return (mean, plain.min(40.0)),
            Self::Sign if mean >= 1.0 => return (0.0, 40.0),
            Self::Sign => mean.atanh(),
            Self::Square => (1.0 - mean.recip()) / 2.0,
            Self::Size => (0..5).fold(mean, |theta, _| {
                let [_, tilted_mean, slope] = self.cumulant(theta);
                theta - (tilted_mean - mean) / slope
            }),
        };
        let root = (2.0 * self.log_ratio(theta, count, edge)).abs().sqrt();
        let skew = theta * (count * self.cumulant(theta)[2]).sqrt() / root;
        (theta, (root + skew.max(1.0).ln() / root).min(40.0))
    }

    /// The sum of `count` steps that are tilted by θ.
    pub fn sum(self, theta: f64, count: f64, draw: &mut Draw) -> f64 {
        match self {
            Self::Normal => count * theta + count.sqrt() * draw.normal(),
            Self::Sign => draw.signs(count, (1.0 + theta.tanh()) / 2.0),
            Self::Square => draw.chi_squared(count) / (1.0 - 2.0 * theta),
            Self::Size => {
                let steps = std::iter::repeat_with(|| theta + draw.normal());
                steps.filter(|&step| step > 0.0).take(count as usize).sum()
            }
        }
    }
}

pub struct Walk<'a> {
    step: Step,
    range: Box<dyn Fn(f64) -> Result<Interval> + Sync + 'a>,
    /// The times at which the sum is always looked at, each with the range that it must leave.
    looks: Vec<(f64, Interval)>,
    /// Each tilt that trials use, with its probability.
    tilts: Vec<(f64, f64)>,
}

/// A walk that left its range.
pub struct Exit {
    /// The number and the sum of the steps from each look to the next.
    pub stretches: Vec<(f64, f64)>,
    pub weight: f64,
}

impl<'a> Walk<'a> {
    /// About the probability of leaving `range` at some time up to `last`. With z the edge in
    /// standard deviations, first exits come at the rate (z/2 − z′)·φ(z) in the logarithm of time.
    pub fn estimate(step: Step, last: f64, range: impl Fn(f64) -> Result<Interval>) -> Result<f64> {
        let stretches = last.log2().ceil().clamp(1.0, 14.0) as u8;
        let (mut exits, mut likeliest, mut before) = (0.0, 0.0f64, None::<(f64, [f64; 2])>);
        for look in 0..=stretches {
            let time = last.powf(f64::from(look) / f64::from(stretches)).round();
            let now = sides(step, time, range(time)?).map(|(_, z)| z);
            let outside = tail(now[0]) + tail(now[1]);
            likeliest = likeliest.max(outside);
            exits += before.map_or(outside, |(earlier, then)| {
                (0..2).map(|side| first_exits((earlier, then[side]), (time, now[side]))).sum()
            });
            before = Some((time, now));
        }
        Ok(likeliest.max(-(-exits).exp_m1()).min(1.0))
    }

    /// Looks from the time `first` to `last`.
    pub fn new(
        step: Step,
        (first, last): (f64, f64),
        range: impl Fn(f64) -> Result<Interval> + Sync + 'a,
    ) -> Result<Self> {
        let next = |&time: &f64| (time < last).then(|| (time * SPACING).ceil().min(last));
        let looks = std::iter::successors(Some(first), next).map(|time| Ok((time, range(time)?)));
        let looks: Vec<(f64, Interval)> = looks.collect::<Result<_>>()?;
        let aims = looks.iter().flat_map(|&(time, range)| sides(step, time, range));
        let mut tilts: Vec<(f64, f64)> = aims.map(|(theta, z)| (theta, tail(z))).collect();
        let top = tilts.iter().map(|tilt| tilt.1).fold(0.0, f64::max);
        tilts.retain(|tilt| tilt.1 > 1e-3 * top);
        let total: f64 = tilts.iter().map(|tilt| tilt.1).sum();
        tilts.iter_mut().for_each(|tilt| tilt.1 /= total);
        Ok(Self { step, range: Box::new(range), looks, tilts })
    }

    /// One walk, tilted towards an exit at a random look. The weight undoes the mixture of tilts.
    pub fn run(&self, draw: &mut Draw) -> Result<Option<Exit>> {
        let theta = pick(self.tilts.iter().copied(), draw.uniform());
        let (mut stretches, mut now, mut total) = (Vec::new(), 0.0, 0.0);
        let mut before = None;
        for &look in self.looks.iter().filter(|_| !self.tilts.is_empty()) {
            let about = |time: f64| before.map_or(look.1, |before| between(before, look, time));
            while now < look.0 {
                let distance = (about(now).upper - total).min(total - about(now).lower).max(0.0);
                let skipped = (REACH * distance).powi(2) / self.step.cumulant(0.0)[2];
                let next = now + skipped.max(FINEST * now).max(1.0).floor();
                let time = if before.is_some() { next.min(look.0) } else { look.0 };
                let sum = self.step.sum(theta, time - now, draw);
                stretches.push((time - now, sum));
                (now, total) = (time, total + sum);
                if !about(now).contains(total) && !(self.range)(now)?.contains(total) {
                    draw.work += 2 * self.tilts.len() as u64;
                    let ratio = |&(theta, share): &(f64, f64)| {
                        share * self.step.log_ratio(theta, now, total).exp()
                    };
                    let weight = self.tilts.iter().map(ratio).sum::<f64>().recip();
                    return Ok(Some(Exit { stretches, weight }));
                }
            }
            before = Some(look);
        }
        Ok(None)
    }
}

/// The range at a `time` between two looks, by a straight line. An end that is infinite stays so.
fn between((from, first): (f64, Interval), (to, last): (f64, Interval), time: f64) -> Interval {
    let end = |first: f64, last: f64| {
        let on_line = last + (first - last) * (to - time) / (to - from);
        if on_line.is_nan() { last } else { on_line }
    };
    Interval { lower: end(first.lower, last.lower), upper: end(first.upper, last.upper) }
}

/// The aim at the upper edge, and at the lower one if the steps are symmetric.
fn sides(step: Step, time: f64, range: Interval) -> [(f64, f64); 2] {
    let symmetric = matches!(step, Step::Normal | Step::Sign);
    let (theta, z) = if symmetric { step.aim(time, -range.lower) } else { (0.0, 40.0) };
    [step.aim(time, range.upper), (-theta, z)]
}

/// The integral of that rate between two times, for a z that is linear in their logarithm.
fn first_exits((earlier, from): (f64, f64), (later, to): (f64, f64)) -> f64 {
    let falling = tail(to) - tail(from);
    let (from, to) = (from.max(0.0), to.max(0.0) + 1e-6);
    let wandering = (later / earlier).ln() * (density(from) - density(to)) / (2.0 * (to - from));
    // Steps are whole, so some exits of a continuous walk would come back unseen.
    let gap = FINEST.max((earlier * later).sqrt().recip());
    let seen = (-0.583 * from.min(to) * gap.sqrt()).exp();
    falling.max(0.0) + seen * (wandering + falling.min(0.0)).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::numeric::{Band, Purpose, stream};

    /// The exact rate comes from the law of the sum, carried forward one step at a time. Skipping
    /// may lose 2%, and 4.5 standard errors on top are passed with probability 7e-6.
    #[test]
    fn trials_give_the_rate_of_a_look_after_every_step() {
        const STEPS: usize = 5000;
        let range = |time: f64| Interval::around(0.0, 3.2 * time.sqrt() + 0.1);
        // The probability of each number of upward steps, among the walks that are still within.
        let mut within = vec![1.0];
        for time in 1..=STEPS {
            let at = |ups: usize| within.get(ups).copied().unwrap_or(0.0);
            let next = |ups: usize| {
                let stays = range(time as f64).contains(2.0 * ups as f64 - time as f64);
                f64::from(stays) * (at(ups) + at(ups.wrapping_sub(1))) / 2.0
            };
            within = (0..=time).map(next).collect();
        }
        let exact = 1.0 - within.iter().sum::<f64>();
        let walk = Walk::new(Step::Sign, (1.0, STEPS as f64), |time| Ok(range(time))).unwrap();
        let mut draw = Draw::new(stream(1, Purpose::Confirmation, 0));
        let weights: Band = (0..8000)
            .map(|_| walk.run(&mut draw).unwrap().map_or(0.0, |exit| exit.weight))
            .collect();
        let (share, error) = (weights.mean() / exact, 4.5 * weights.standard_error() / exact);
        assert!((0.98 - error..1.0 + error).contains(&share) && error < 0.05, "{share} ± {error}");
    }
}
