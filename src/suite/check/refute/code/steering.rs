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

/// This share of the trials is not steered, for misses that no guess foresaw.
const UNSTEERED: f64 = 0.1;
/// Only the likeliest ways to miss are aimed at, since each trial is weighted against them all.
const MOST_WAYS: usize = 96;
/// Spikes that are rarer than this share of δ add nothing, and would be huge.
const RAREST_SPIKE: f64 = 1e-3;

/// A guess at one way to miss: the noise, in units of R, passes `room` along `slopes`.
#[derive(Debug, Clone)]
pub(crate) struct Edge {
    pub slopes: Vec<f64>,
    pub room: f64,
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
    /// The law of each reading's.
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
        self.room / self.length()
    }

    fn beyond(&self) -> (Way, f64) {
        let length = self.length();
        (
            Way::Beyond(self.slopes.iter().map(|slope| slope / length).collect(), self.score()),
            tail(self.score()),
        )
    }

    /// The signs lean so far that their mean is on the edge. The probability is Chernoff's bound
    /// there, with the usual correction for the spread that is left.
    fn leaning(&self) -> (Way, f64) {
        let over = |term: &dyn Fn(f64) -> f64| {
            self.slopes.iter().map(|slope| term(slope.abs())).sum::<f64>()
        };
        let (reach, mut tilt) = (over(&|slope| slope), 0.0);
        let spread = |tilt: f64| over(&|slope| (slope / (tilt * slope).cosh()).powi(2));
        if self.room >= reach {
            return (Way::Leaning(Vec::new()), 0.0);
        }
        // The mean is concave in the tilt, so Newton's steps stay short of the root.
        for _ in 0..if self.room > 0.0 { 12 } else { 0 } {
            tilt += ((self.room - over(&|slope| slope * (tilt * slope).tanh())) / spread(tilt))
                .max(0.0);
        }
        let bound = (over(&|slope| log_cosh(tilt * slope)) - tilt * self.room).exp();
        let means = self.slopes.iter().map(|slope| (tilt * slope).tanh()).collect();
        (
            Way::Leaning(means),
            bound / (1.0 + tilt * (std::f64::consts::TAU * spread(tilt)).sqrt()).max(1.2),
        )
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
        edges.retain(|edge| edge.room < f64::INFINITY);
        edges.sort_by_cached_key(|edge| (1e6 * edge.score()) as i64);
        let unit = |edge: &Edge| match law {
            Law::Signs => edge.slopes.iter().map(|slope| slope.abs()).sum(),
            _ => edge.length(),
        };
        let distance =
            edges.iter().map(|edge| edge.room / unit(edge)).fold(f64::INFINITY, f64::min);
        let blank = Interval::around(0.0, 0.0);
        let mut noise = Self {
            laws: vec![Outcomes::Atoms(vec![(0.0, 1.0)]); readings],
            ways: Vec::new(),
            rate: 0.0,
            distance,
        };
        if matches!(law, Law::Spikes | Law::Skewed) {
            noise.add_spikes(law, class, delta, &edges);
        } else {
            noise.laws.fill(law.outcomes(class, 1.0, blank, 0));
            noise.add_sums(law, &edges[..edges.len().min(MOST_WAYS)]);
        }
        noise.rate = noise.rate.min(1.0);
        noise
    }

    /// An edge adds to the rate only as far as those before it would not have missed as well.
    fn add_sums(&mut self, law: Law, edges: &[&Edge]) {
        for (rank, edge) in edges.iter().enumerate() {
            let (way, probability) = if law == Law::Signs { edge.leaning() } else { edge.beyond() };
            if probability <= 1e-3 * self.rate || probability.is_nan() {
                break;
            }
            let cosine = |other: &&Edge| dot(&edge.slopes, &other.slopes) / other.length();
            let nearest = (edges[..rank].iter().map(cosine).fold(-1e300, f64::max) / edge.length())
                .clamp(-1.0, 1.0);
            let shared =
                2.0 * tail(edge.score().max(1.0) * ((1.0 - nearest) / (1.0 + nearest)).sqrt());
            self.rate += probability * (1.0 - shared);
            self.ways.push((way, probability));
        }
    }

    /// Each reading that matters most gets spikes that just miss by themselves.
    fn add_spikes(&mut self, law: Law, class: NoiseClass, delta: f64, edges: &[&Edge]) {
        if edges.iter().any(|edge| edge.room < 0.0) {
            self.rate = 1.0;
            return;
        }
        let covered = |reading: usize| {
            let nearest = |sign: f64| {
                let facing = edges.iter().filter(|edge| sign * edge.slopes[reading] > 0.0);
                facing
                    .map(|edge| 1.002 * edge.room / edge.slopes[reading].abs())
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
            if probability < RAREST_SPIKE * delta {
                break;
            }
            self.laws[reading] = outcomes;
            self.ways.push((Way::Spike(reading, range), probability));
        }
    }

    /// The law of the first reading that has any noise.
    pub fn typical(&self) -> Option<&Outcomes> {
        self.laws.iter().find(|law| **law != Outcomes::Atoms(vec![(0.0, 1.0)]))
    }

    /// The noise of each reading, and its weight.
    pub fn draw(&self, draw: &mut Draw) -> (Vec<f64>, f64) {
        let mut noise = Vec::from_iter(self.laws.iter().map(|law| law.draw(draw)));
        let total: f64 = self.ways.iter().map(|way| way.1).sum();
        if total < 1e-280 || self.rate > 0.5 {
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
            Way::Beyond(direction, score) => f64::from(dot(direction, &noise) > score - 1e-9),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::numeric::{Purpose, stream};

    /// The steering guesses wrongly, and the rates come from closed forms. Each estimate may be off
    /// by five of its standard errors, which has a chance of about 2e-6 in all.
    #[test]
    fn weighted_misses_have_the_true_rate_whatever_was_guessed() {
        let edge = |slopes: [f64; 4], room| Edge { slopes: slopes.to_vec(), room };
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
            let weights = Vec::from_iter((0..40_000).map(weight));
            let mean = weights.iter().sum::<f64>() / 4e4;
            let error =
                weights.iter().map(|weight| (weight - mean).powi(2)).sum::<f64>().sqrt() / 4e4;
            assert!(
                (mean - rate).abs() < 5.0 * error && error < 0.03 * rate,
                "{law:?}: {mean} ± {error}"
            );
        }
    }
}
