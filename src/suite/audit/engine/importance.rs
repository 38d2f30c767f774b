//! Importance sampling of a union of Gaussian half-spaces, for miss rates too small to count.
//!
//! A linear bound misses at a candidate if directionᵀz leaves a range, where z holds the standard
//! normal draws behind the noise. That is an *event* (`events.rs`), and it is two half-spaces of z:
//! below the range, and above it. The miss rate is the probability of the union of them all.
//!
//! Pick a half-space in proportion to its probability, draw the noise given that it is hit, and
//! count the S half-spaces that are hit. With P̄ the sum of all their probabilities, P̄/S is unbiased
//! for the union: an outcome that hits S of them is drawn S/P̄ times as often as it should be.

use std::ops::Range;

use nalgebra::DMatrix;
use rand::RngExt;

use super::events::Events;
use super::screen::Screen;
use crate::base::numeric::normal::tail_quantile;
use crate::base::numeric::{Purpose, add_scaled, dot, stream};
use crate::suite::simulate::Noise;

/// The sampler for one truth, or true function. Each truth has its own ranges.
pub(in crate::suite::audit) struct Importance {
    truth: usize,
    /// The running sum of the probabilities, below and then above each event's range.
    cumulative: Vec<f64>,
    /// The largest probability of one half-space. That of the union is at least this.
    pub largest: f64,
    /// The sum P̄ of all their probabilities. That of the union is at most this.
    pub total: f64,
}

impl Importance {
    pub fn new(events: &Events, truth: usize) -> Self {
        let mut sampler = Self { truth, cumulative: Vec::new(), largest: 0.0, total: 0.0 };
        let ranges = events.ranges[truth].iter().enumerate();
        for probability in ranges.flat_map(|(event, &range)| events.tails(event, range)) {
            sampler.total += probability;
            sampler.largest = sampler.largest.max(probability);
            sampler.cumulative.push(sampler.total);
        }
        sampler
    }

    /// Makes one draw for each of the `trials`, and gives its S: the number of half-spaces it hits.
    pub fn hits(
        &self,
        events: &Events,
        screen: &Screen,
        seed: u64,
        trials: Range<u64>,
    ) -> Vec<u64> {
        let mut hits = vec![0; trials.clone().count()];
        let mut noise = DMatrix::zeros(events.observations, hits.len());
        for (trial, z) in trials.zip(noise.as_mut_slice().chunks_exact_mut(events.observations)) {
            let mut stream = stream(seed, Purpose::Importance, trial);
            // Pick a half-space in proportion to its probability. The `min` is for a `pick` that is
            // not below the total, as when all probabilities are 0.
            let pick = stream.random::<f64>() * self.total;
            let chosen =
                self.cumulative.partition_point(|&sum| sum <= pick).min(self.cumulative.len() - 1);
            // Side 0 is below the event's range, and side 1 above it.
            let (event, side) = (chosen / 2, chosen % 2);
            let probability = events.tails(event, events.ranges[self.truth][event])[side];
            // Inverse sampling: `share` is uniform on (0, probability], so its tail quantile is a
            // normal draw from within the half-space. The clamp keeps that quantile finite.
            let share = (probability * (1.0 - stream.random::<f64>()))
                .clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON);
            Noise::Gaussian.fill(&mut stream, z);
            let (direction, length) = (events.direction(event), events.length(event));
            if length > 0.0 {
                // With u = direction/length, z += (wanted − uᵀz)·u. That sets uᵀz to the wanted
                // value, and leaves the rest of z as it was drawn.
                let wanted = tail_quantile(share) * [-1.0, 1.0][side];
                add_scaled(z, (wanted - dot(direction, z) / length) / length, direction);
            }
        }
        // The closure gets each event that the screen cannot rule out, with `value` = directionᵀz.
        screen.sift(events, &noise, self.truth..self.truth + 1, |column, truth, event, value| {
            let (low, high) = events.ranges[truth][event];
            hits[column] += u64::from(value < low || value > high);
        });
        // Rounding can leave a draw just short of the half-space that it was put in.
        hits.into_iter().map(|hits| hits.max(1)).collect()
    }
}
