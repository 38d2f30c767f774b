//! Noise that is steered towards a miss, with the weight that undoes the steering.
//!
//! A trial picks one of several ways to steer, or none. Its weight is the density of its noise under
//! the true law, over that under this mixture. So the weighted mean of the misses is the miss rate,
//! however wrong the guess behind the steering was.

use crate::base::numeric::dot;
use crate::base::numeric::normal::tail;
use crate::core::bound::{Interval, NoiseClass};
use crate::suite::check::Draw;
use crate::suite::check::refute::noise::{Law, Outcomes, log_cosh, pick};

/// This share of the trials is not steered, for misses that no guess foresaw. It enters each weight.
const UNSTEERED: f64 = 0.1;
/// Noise that was steered onto an edge may fall short of it by this rounding, and still counts as
/// beyond. That errs towards a smaller weight.
const ON_EDGE: f64 = 1e-9;

// The rest only guide the steering. A bad value makes trials weaker, and never wrong.

/// Only the likeliest ways to miss are aimed at, since each trial is weighted against them all.
const MOST_WAYS: usize = 96;
/// A way that adds less than this share to the rate is left out, and so is a spike that is rarer than
/// this share of δ, which would be huge.
const NEGLIGIBLE: f64 = 1e-3;
/// A spike passes its edge by this factor, since the edge is a guess.
const SPIKE_OVERSHOOT: f64 = 1.002;
/// The most steps in the search for the tilt of the signs.
const NEWTON_STEPS: usize = 12;
/// Chernoff's bound is taken to be at least this many times the probability.
const LEAST_CORRECTION: f64 = 1.2;
/// Misses that are commoner than the first need no steering, and those rarer than the second underflow.
const COMMON: f64 = 0.5;
const RAREST: f64 = 1e-280;

/// A guess at one way to miss: the noise, in units of R, passes `threshold` along `slopes`.
#[derive(Debug, Clone)]
pub(crate) struct Edge {
    pub slopes: Vec<f64>,
    pub threshold: f64,
}

enum Way {
    /// Gaussian noise, given that it passes this score along this unit vector.
    Beyond(Vec<f64>, f64),
    /// Signs, each with this mean.
    Leaning(Vec<f64>),
    /// This reading's noise, given that it leaves this range.
    Spike(usize, Interval),
}

pub(crate) struct Noise {
    /// The law of the noise of each reading.
    laws: Vec<Outcomes>,
    /// Each with about the probability of its miss.
    ways: Vec<(Way, f64)>,
    /// The guess at the miss rate.
    pub rate: f64,
    /// How many times too far the nearest edge is, which guides a search where the rate is 0.
    pub distance: f64,
}

impl Edge {
    fn length(&self) -> f64 {
        dot(&self.slopes, &self.slopes).sqrt().max(1e-300)
    }

    pub fn score(&self) -> f64 {
        self.threshold / self.length()
    }

    fn beyond(&self) -> (Way, f64) {
        let length = self.length();
        let direction = self.slopes.iter().map(|slope| slope / length).collect();
        (Way::Beyond(direction, self.score()), tail(self.score()))
    }

    /// The signs lean so far that their mean is on the edge. The probability is Chernoff's bound
    /// there, with the usual correction for the spread that is left.
    fn leaning(&self) -> (Way, f64) {
        let over = |term: &dyn Fn(f64) -> f64| {
            self.slopes.iter().map(|slope| term(slope.abs())).sum::<f64>()
        };
        let mut tilt = 0.0;
        let spread = |tilt: f64| over(&|slope| (slope / (tilt * slope).cosh()).powi(2));
        if self.threshold >= over(&|slope| slope) {
            return (Way::Leaning(Vec::new()), 0.0);
        }
        // The mean is concave in the tilt, so Newton's steps stay short of the root.
        for _ in 0..if self.threshold > 0.0 { NEWTON_STEPS } else { 0 } {
            let short = self.threshold - over(&|slope| slope * (tilt * slope).tanh());
            tilt += (short / spread(tilt)).max(0.0);
        }
        let bound = (over(&|slope| log_cosh(tilt * slope)) - tilt * self.threshold).exp();
        let means = self.slopes.iter().map(|slope| (tilt * slope).tanh()).collect();
        let correction = 1.0 + tilt * (std::f64::consts::TAU * spread(tilt)).sqrt();
        (Way::Leaning(means), bound / correction.max(LEAST_CORRECTION))
    }
}

impl Noise {
    pub fn new(
        law: Law,
        class: NoiseClass,
        delta: f64,
        mut edges: Vec<&Edge>,
        readings: usize,
    ) -> Self {
        edges.retain(|edge| edge.threshold < f64::INFINITY);
        edges.sort_by_cached_key(|edge| (1e6 * edge.score()) as i64);
        let unit = |edge: &Edge| match law {
            Law::Signs => edge.slopes.iter().map(|slope| slope.abs()).sum(),
            _ => edge.length(),
        };
        let distance =
            edges.iter().map(|edge| edge.threshold / unit(edge)).fold(f64::INFINITY, f64::min);
        let mut noise =
            Self { laws: vec![silent(); readings], ways: Vec::new(), rate: 0.0, distance };
        if matches!(law, Law::Spikes | Law::Skewed) {
            noise.add_spikes(law, class, delta, &edges);
        } else {
            noise.laws.fill(law.outcomes(class, 1.0, Interval::around(0.0, 0.0), 0));
            noise.add_sums(law, &edges[..edges.len().min(MOST_WAYS)]);
        }
        noise.rate = noise.rate.min(1.0);
        noise
    }

    /// An edge adds to the rate only as far as those before it would not have missed as well.
    fn add_sums(&mut self, law: Law, edges: &[&Edge]) {
        for (rank, edge) in edges.iter().enumerate() {
            let (way, probability) = if law == Law::Signs { edge.leaning() } else { edge.beyond() };
            if probability <= NEGLIGIBLE * self.rate || probability.is_nan() {
                break;
            }
            let along = |other: &&Edge| dot(&edge.slopes, &other.slopes) / other.length();
            let nearest = edges[..rank].iter().map(along).fold(f64::MIN, f64::max);
            let cosine = (nearest / edge.length()).clamp(-1.0, 1.0);
            let apart = ((1.0 - cosine) / (1.0 + cosine)).sqrt();
            let shared = 2.0 * tail(edge.score().max(1.0) * apart);
            self.rate += probability * (1.0 - shared);
            self.ways.push((way, probability));
        }
    }

    /// Each reading that matters most gets spikes that just miss by themselves.
    fn add_spikes(&mut self, law: Law, class: NoiseClass, delta: f64, edges: &[&Edge]) {
        if edges.iter().any(|edge| edge.threshold < 0.0) {
            self.rate = 1.0;
            return;
        }
        let covered = |reading: usize| {
            let nearest = |sign: f64| {
                let facing = edges.iter().filter(|edge| sign * edge.slopes[reading] > 0.0);
                facing
                    .map(|edge| SPIKE_OVERSHOOT * edge.threshold / edge.slopes[reading].abs())
                    .fold(f64::INFINITY, f64::min)
            };
            (reading, Interval { lower: -nearest(-1.0), upper: nearest(1.0) })
        };
        let mut ranges = Vec::from_iter((0..self.laws.len()).map(covered));
        ranges.sort_by(|a, b| a.1.upper.min(-a.1.lower).total_cmp(&b.1.upper.min(-b.1.lower)));
        for (reading, range) in ranges.into_iter().take(MOST_WAYS) {
            let outcomes = law.outcomes(class, 1.0, range, 3);
            let probability = outcomes.outside(range);
            self.rate += probability * (1.0 - self.rate);
            if probability < NEGLIGIBLE * delta {
                break;
            }
            self.laws[reading] = outcomes;
            self.ways.push((Way::Spike(reading, range), probability));
        }
    }

    /// The law of the first reading that has any noise.
    pub fn typical(&self) -> Option<&Outcomes> {
        self.laws.iter().find(|law| **law != silent())
    }

    /// The noise of each reading, and its weight.
    pub fn draw(&self, draw: &mut Draw) -> (Vec<f64>, f64) {
        let mut noise = Vec::from_iter(self.laws.iter().map(|law| law.draw(draw)));
        let total: f64 = self.ways.iter().map(|way| way.1).sum();
        if total < RAREST || self.rate > COMMON {
            return (noise, 1.0);
        }
        let shares = self.ways.iter().enumerate().map(|(index, way)| (index as f64, way.1));
        let chosen = (draw.uniform() >= UNSTEERED)
            .then(|| &self.ways[pick(shares, total * draw.uniform()) as usize].0);
        match chosen {
            Some(Way::Beyond(direction, score)) => {
                let covered = Interval { lower: f64::NEG_INFINITY, upper: *score };
                let step =
                    Outcomes::Normal(1.0).draw_outside(covered, draw) - dot(direction, &noise);
                noise.iter_mut().zip(direction).for_each(|(term, share)| *term += step * share);
            }
            Some(Way::Leaning(means)) => {
                noise =
                    means.iter().map(|mean| (mean + 1.0 - 2.0 * draw.uniform()).signum()).collect();
            }
            Some(&Way::Spike(reading, range)) => {
                noise[reading] = self.laws[reading].draw_outside(range, draw)
            }
            None => {}
        }
        // A way is picked with its probability over the total, which cancels that of its condition.
        let likelier = |(way, probability): &(Way, f64)| match way {
            Way::Beyond(direction, score) => f64::from(dot(direction, &noise) > score - ON_EDGE),
            Way::Leaning(means) => means
                .iter()
                .zip(&noise)
                .fold(*probability, |all, (mean, sign)| all * (1.0 + mean * sign)),
            Way::Spike(reading, range) => f64::from(!range.contains(noise[*reading])),
        };
        let steered = self.ways.iter().map(likelier).sum::<f64>() / total;
        (noise, (UNSTEERED + (1.0 - UNSTEERED) * steered).recip())
    }
}

fn silent() -> Outcomes {
    Outcomes::Atoms(vec![(0.0, 1.0)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::numeric::{Band, Purpose, stream};

    /// The steering guesses wrongly, and the rates come from closed forms. Each estimate may be off
    /// by five of its standard errors, which has a chance of about 2e-6 in all.
    #[test]
    fn weighted_misses_have_the_true_rate_whatever_was_guessed() {
        let edge = |slopes: [f64; 4], threshold| Edge { slopes: slopes.to_vec(), threshold };
        let edges = [edge([1.0, 1.0, 1.0, 1.2], 3.9), edge([1.0, 0.9, 1.0, 0.0], 2.8)];
        let cases =
            [(Law::Gaussian, tail(3.5 / 2.0)), (Law::Signs, 1.0 / 16.0), (Law::Spikes, 0.0)];
        for (law, rate) in cases {
            let noise =
                Noise::new(law, NoiseClass::FiniteVariance, 0.01, edges.iter().collect(), 4);
            // The first reading's spike is the least of three digits past 2.8, with a margin.
            let rate = if law == Law::Spikes { 0.5 / 2.81f64.powi(2) } else { rate };
            let draw = &mut Draw::new(stream(1, Purpose::Probe, 0));
            let weight = |_| match noise.draw(draw) {
                (terms, weight) if law == Law::Spikes => weight * f64::from(terms[0] > 1.0),
                (terms, weight) => weight * f64::from(terms.iter().sum::<f64>() > 3.5),
            };
            let weights = Band::from_iter((0..40_000).map(weight));
            let (mean, error) = (weights.mean(), weights.standard_error());
            assert!(
                (mean - rate).abs() < 5.0 * error && error < 0.03 * rate,
                "{law:?}: {mean} ± {error}"
            );
        }
    }
}
