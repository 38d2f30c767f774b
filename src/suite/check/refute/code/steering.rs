//! Noise that is steered towards a miss, with the weight that undoes the steering.
//!
//! This is importance sampling. Each *edge* (see `miss_edge.rs`) is a guess at where the noise makes
//! the code miss, and gives a *way* to draw noise that gets there. A trial picks one way, or none. Its
//! weight is the density of its noise under the true law, over that under this mixture. So the weighted
//! mean of the misses is the miss rate, however wrong the guesses were. All noise is in units of R.
//!
//! Noise of ±1 is called *signs*. A *spike* is a rare, large value of one reading's noise. Noise
//! passes an edge if Σ slopeᵢ·noiseᵢ > threshold. The edge's *score* is its distance in standard
//! deviations.

use super::miss_edge::{LeaningSigns, MissEdge};
use crate::base::numeric::dot;
use crate::base::numeric::normal::tail;
use crate::core::bound::{Interval, NoiseClass};
use crate::suite::check::Draw;
use crate::suite::check::refute::noise::{Law, Outcomes, pick};

/// This share of the trials is not steered, for misses that no guess foresaw. It enters each weight.
const UNSTEERED: f64 = 0.1;
/// Noise that was steered onto an edge may fall short of it by this rounding, and still counts as
/// beyond. That errs towards a smaller weight.
const ON_EDGE: f64 = 1e-9;

// The rest only guide the steering. A bad value makes trials weaker, and never wrong.

/// Only the likeliest ways to miss are aimed at, since each trial is weighted against them all.
const MOST_WAYS: usize = 96;
/// A way that adds less than this share to the rate is left out. So is a spike that is rarer than
/// this share of δ, which would be huge.
const NEGLIGIBLE: f64 = 1e-3;
/// A spike passes its edge by this factor, since the edge is a guess.
const SPIKE_OVERSHOOT: f64 = 1.002;
/// Its height is rounded up to so many digits, to read well in a counterexample.
const SPIKE_DIGITS: i32 = 3;
/// Misses that are commoner than this need no steering.
const COMMON: f64 = 0.5;
/// The weights of misses that are rarer than this would underflow.
const RAREST: f64 = 1e-280;

pub(crate) struct SteeredNoise {
    /// The true law of the noise of each reading.
    laws: Vec<Outcomes>,
    ways: Vec<Way>,
    /// The guess at the miss rate.
    pub rate: f64,
    /// How far the nearest edge is: its score, or for signs its threshold as a multiple of the most
    /// that they can reach. It guides a search where the rate is 0.
    pub distance: f64,
}

/// The noise of one trial.
pub(super) struct WeightedNoise {
    /// One for each reading.
    pub terms: Vec<f64>,
    pub weight: f64,
}

/// One way to steer, with about the probability of its miss under the true law.
struct Way {
    steering: Steering,
    probability: f64,
}

enum Steering {
    /// Gaussian noise, given that it passes `score` along the unit vector `direction`.
    Beyond { direction: Vec<f64>, score: f64 },
    /// Noise of ±1, with these means.
    Leaning { means: Vec<f64> },
    /// One reading's noise, given that it leaves the range in which the interval covers.
    Spike { reading: usize, covered: Interval },
}

impl SteeredNoise {
    pub(super) fn new(
        law: Law,
        class: NoiseClass,
        delta: f64,
        mut edges: Vec<&MissEdge>,
        readings: usize,
    ) -> Self {
        edges.retain(|edge| edge.threshold < f64::INFINITY);
        // The nearest come first. Scores that agree to six decimals are ties, which keep their order.
        edges.sort_by_cached_key(|edge| (1e6 * edge.score()) as i64);
        let distance_of = |edge: &&MissEdge| match law {
            Law::Signs => edge.threshold / edge.reach_of_signs(),
            _ => edge.score(),
        };
        let distance = edges.iter().map(distance_of).fold(f64::INFINITY, f64::min);

        let mut noise =
            Self { laws: vec![no_noise(); readings], ways: Vec::new(), rate: 0.0, distance };
        if matches!(law, Law::Spikes | Law::Skewed) {
            noise.add_spikes(law, class, delta, &edges);
        } else {
            // The law of 1 reading. The class, the range and the 0 digits matter only for spikes.
            noise.laws.fill(law.outcomes(class, 1.0, Interval::around(0.0, 0.0), 0));
            noise.add_sums(law, &edges[..edges.len().min(MOST_WAYS)]);
        }
        noise.rate = noise.rate.min(1.0);
        noise
    }

    /// For Gaussian noise and signs, a way for each edge. All readings together pass it.
    fn add_sums(&mut self, law: Law, edges: &[&MissEdge]) {
        for (rank, edge) in edges.iter().enumerate() {
            let way = if law == Law::Signs { Way::of_signs(edge) } else { Way::of_gaussian(edge) };
            if way.probability <= NEGLIGIBLE * self.rate || way.probability.is_nan() {
                break;
            }
            self.rate += way.probability * (1.0 - share_counted_before(edge, &edges[..rank]));
            self.ways.push(way);
        }
    }

    /// Each reading that matters most gets spikes that just miss by themselves. The rest get no noise.
    fn add_spikes(&mut self, law: Law, class: NoiseClass, delta: f64, edges: &[&MissEdge]) {
        let misses_without_noise = edges.iter().any(|edge| edge.threshold < 0.0);
        if misses_without_noise {
            self.rate = 1.0;
            return;
        }
        let readings = 0..self.laws.len();
        let mut ranges =
            Vec::from_iter(readings.map(|reading| (reading, covered_range(edges, reading))));
        let least_spike = |covered: &Interval| covered.upper.min(-covered.lower);
        ranges.sort_by(|(_, a), (_, b)| least_spike(a).total_cmp(&least_spike(b)));

        for (reading, covered) in ranges.into_iter().take(MOST_WAYS) {
            let outcomes = law.outcomes(class, 1.0, covered, SPIKE_DIGITS);
            let probability = outcomes.outside(covered);
            // The readings are independent, so this is the chance that any so far has its spike.
            self.rate += probability * (1.0 - self.rate);
            if probability < NEGLIGIBLE * delta {
                break;
            }
            self.laws[reading] = outcomes;
            self.ways.push(Way { steering: Steering::Spike { reading, covered }, probability });
        }
    }

    /// The law of the first reading that has any noise.
    pub fn typical(&self) -> Option<&Outcomes> {
        self.laws.iter().find(|law| **law != no_noise())
    }

    pub(super) fn draw(&self, draw: &mut Draw) -> WeightedNoise {
        let mut terms = Vec::from_iter(self.laws.iter().map(|law| law.draw(draw)));
        let total: f64 = self.ways.iter().map(|way| way.probability).sum();
        if total < RAREST || self.rate > COMMON {
            return WeightedNoise { terms, weight: 1.0 };
        }
        if draw.uniform() >= UNSTEERED {
            let ways = self.ways.iter().enumerate();
            let shares = ways.map(|(index, way)| (index as f64, way.probability));
            let chosen = &self.ways[pick(shares, total * draw.uniform()) as usize];
            self.steer(&mut terms, &chosen.steering, draw);
        }
        // The density of the steered mixture, over the true density.
        let steered = self.ways.iter().map(|way| way.scaled_density(&terms)).sum::<f64>() / total;
        let weight = (UNSTEERED + (1.0 - UNSTEERED) * steered).recip();
        WeightedNoise { terms, weight }
    }

    /// Turns noise from the true law into steered noise.
    fn steer(&self, noise: &mut [f64], steering: &Steering, draw: &mut Draw) {
        match steering {
            Steering::Beyond { direction, score } => {
                // Only the component along the direction is drawn again.
                let covered = Interval { lower: f64::NEG_INFINITY, upper: *score };
                let step =
                    Outcomes::Normal(1.0).draw_outside(covered, draw) - dot(direction, noise);
                for (term, share) in noise.iter_mut().zip(direction) {
                    *term += step * share;
                }
            }
            Steering::Leaning { means } => {
                for (term, mean) in noise.iter_mut().zip(means) {
                    // It is +1 with the probability (1 + mean)/2.
                    *term = (mean + 1.0 - 2.0 * draw.uniform()).signum();
                }
            }
            &Steering::Spike { reading, covered } => {
                noise[reading] = self.laws[reading].draw_outside(covered, draw);
            }
        }
    }
}

impl Way {
    fn of_gaussian(edge: &MissEdge) -> Self {
        let score = edge.score();
        let steering = Steering::Beyond { direction: edge.direction(), score };
        Self { steering, probability: tail(score) }
    }

    fn of_signs(edge: &MissEdge) -> Self {
        let LeaningSigns { means, probability } = edge.leaning_signs();
        Self { steering: Steering::Leaning { means }, probability }
    }

    /// The density of `noise` under this way over its true density, times the way's probability p.
    /// For a way that conditions on an event, that ratio is 1/p within the event, so p cancels.
    fn scaled_density(&self, noise: &[f64]) -> f64 {
        match &self.steering {
            Steering::Beyond { direction, score } => {
                f64::from(dot(direction, noise) > score - ON_EDGE)
            }
            Steering::Spike { reading, covered } => f64::from(!covered.contains(noise[*reading])),
            Steering::Leaning { means } => {
                let mut density = self.probability;
                for (mean, sign) in means.iter().zip(noise) {
                    density *= 1.0 + mean * sign;
                }
                density
            }
        }
    }
}

/// About the share of the misses past `edge` that also pass the most similar of the `earlier` edges.
/// For two edges at the score z and the angle θ, it is 2·P(Z > z·tan(θ/2)).
fn share_counted_before(edge: &MissEdge, earlier: &[&MissEdge]) -> f64 {
    let projection = |before: &&MissEdge| dot(&edge.slopes, &before.slopes) / before.length();
    // With no earlier edge, the cosine is clamped to −1, and the share is 0.
    let longest_projection = earlier.iter().map(projection).fold(f64::MIN, f64::max);
    let cosine = (longest_projection / edge.length()).clamp(-1.0, 1.0);
    let tan_of_half_angle = ((1.0 - cosine) / (1.0 + cosine)).sqrt();
    // The formula is for distant edges, so a nearer one is taken to be at z = 1.
    2.0 * tail(edge.score().max(1.0) * tan_of_half_angle)
}

/// The noise of one reading that passes no edge by itself, widened by the overshoot.
fn covered_range(edges: &[&MissEdge], reading: usize) -> Interval {
    let least_spike = |sign: f64| {
        edges
            .iter()
            .filter(|edge| sign * edge.slopes[reading] > 0.0)
            .map(|edge| SPIKE_OVERSHOOT * edge.threshold / edge.slopes[reading].abs())
            .fold(f64::INFINITY, f64::min)
    };
    Interval { lower: -least_spike(-1.0), upper: least_spike(1.0) }
}

/// The value 0, with the probability 1.
fn no_noise() -> Outcomes {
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
        let edge = |slopes: [f64; 4], threshold| MissEdge { slopes: slopes.to_vec(), threshold };
        let edges = [edge([1.0, 1.0, 1.0, 1.2], 3.9), edge([1.0, 0.9, 1.0, 0.0], 2.8)];
        let cases =
            [(Law::Gaussian, tail(3.5 / 2.0)), (Law::Signs, 1.0 / 16.0), (Law::Spikes, 0.0)];
        for (law, rate) in cases {
            let noise =
                SteeredNoise::new(law, NoiseClass::FiniteVariance, 0.01, edges.iter().collect(), 4);
            // The first reading's spike is the least of three digits past 2.8, with a margin.
            let rate = if law == Law::Spikes { 0.5 / 2.81f64.powi(2) } else { rate };
            let draw = &mut Draw::new(stream(1, Purpose::Probe, 0));
            let weight = |_| {
                let WeightedNoise { terms, weight } = noise.draw(draw);
                let misses = if law == Law::Spikes {
                    terms[0] > 1.0
                } else {
                    terms.iter().sum::<f64>() > 3.5
                };
                if misses { weight } else { 0.0 }
            };
            let weights = Band::from_iter((0..40_000).map(weight));
            let mean = weights.mean();
            let error = weights.standard_error();
            assert!(
                (mean - rate).abs() < 5.0 * error && error < 0.03 * rate,
                "{law:?}: {mean} ± {error}"
            );
        }
    }
}
