//! The trials of the attack at the corners of a cube.
//!
//! Each round reads each of d axes once, and at some rounds, the *looks*, the bound is asked at the
//! corner with the signs of the noise. It misses if the noise's length along that corner passes an
//! edge (see `cube.rs`).
//!
//! Gaussian noise rarely does. So a trial lets it *drift* towards a random corner, at the speed that
//! makes a miss typical at a random look. Its weight undoes both choices. Noise is in units of R.
//!
//! The *weight* is the likelihood ratio of the true noise to the drifting one. `draw.judge` calls
//! the bound, and gives that weight if it misses, and otherwise 0.

use super::cube::{Cube, Look, NoiseSums};
use crate::Result;
use crate::suite::check::Draw;
use crate::suite::check::refute::attacks::plain_trials::PLAIN_WEIGHT;
use crate::suite::check::refute::noise::{Asked, Law, Place, log_cosh, pick};

/// One round of ±1. It always points at a corner, so it needs no drift.
pub(super) fn trial_of_signs(cube: &Cube<'_>, draw: &mut Draw) -> Result<f64> {
    let noise = NoiseSums { length: cube.dimension.sqrt(), energy: cube.dimension, scatter: 0.0 };
    // This only fills the trial's record of single readings, if one is kept, from the axis 0 on.
    draw.read_each_axis(Law::Signs, 0, cube.dimension, noise.energy);
    draw.judge(cube.target, cube.scene(1.0, noise), Asked::NearestCorner, PLAIN_WEIGHT)
}

/// All that the Gaussian trials of one setting share.
pub(super) struct DriftingNoise<'a> {
    cube: Cube<'a>,
    looks: Vec<Look>,
    /// The sum of the looks' probabilities of a miss.
    total_probability: f64,
}

/// The noise of one axis so far.
struct AxisNoise {
    /// The mean of each term.
    drift: f64,
    sum: f64,
    squares: f64,
}

impl<'a> DriftingNoise<'a> {
    pub fn new(cube: Cube<'a>) -> Result<Self> {
        let mut looks = Vec::new();
        for round in cube.judged_rounds() {
            looks.push(cube.look_after(round)?);
        }
        let total_probability = looks.iter().map(|look| look.probability).sum();
        Ok(Self { cube, looks, total_probability })
    }

    /// The noise is judged at the first look whose edge it passes, or else at the end.
    pub fn trial(&self, draw: &mut Draw) -> Result<f64> {
        let mut axes = self.draw_drifts(draw);
        let can_miss = self.total_probability > 0.0;
        if !can_miss {
            return Ok(0.0);
        }
        let mut rounds_done = 0.0;
        for look in &self.looks {
            read_rounds(&mut axes, look.round - rounds_done, draw);
            rounds_done = look.round;
            if self.length(&axes, look.round) > look.edge {
                break;
            }
        }
        self.judge(&axes, rounds_done, draw)
    }

    /// The drift of each look, with the probability that a trial takes it.
    fn drifts(&self) -> impl Iterator<Item = (f64, f64)> {
        self.looks.iter().map(|look| (look.drift, look.probability / self.total_probability))
    }

    /// One size of the drift for all axes, and a sign for each.
    fn draw_drifts(&self, draw: &mut Draw) -> Vec<AxisNoise> {
        let size = pick(self.drifts(), draw.uniform());
        (0..self.cube.dimension as usize)
            .map(|_| AxisNoise { drift: size * draw.sum(Law::Signs, 1.0), sum: 0.0, squares: 0.0 })
            .collect()
    }

    /// The length along the nearest corner, in standard deviations.
    fn length(&self, axes: &[AxisNoise], rounds: f64) -> f64 {
        let sizes: f64 = axes.iter().map(|axis| axis.sum.abs()).sum();
        sizes / (self.cube.dimension * rounds).sqrt()
    }

    fn judge(&self, axes: &[AxisNoise], rounds: f64, draw: &mut Draw) -> Result<f64> {
        // With s an axis's sum over n rounds, the energy is Σs²/n. The scatter about the means is
        // the rest of the squares, which only rounding can make negative.
        let energy = axes.iter().map(|axis| axis.sum * axis.sum).sum::<f64>() / rounds;
        let squares: f64 = axes.iter().map(|axis| axis.squares).sum();
        let scatter = (squares - energy).max(0.0);
        let noise = NoiseSums { length: self.length(axes, rounds), energy, scatter };

        // The weight has a term for each look and axis, which is charged as work.
        draw.work += (self.looks.len() * axes.len()) as u64;
        let weight = self.weight(axes, rounds);
        draw.judge(self.cube.target, self.cube.scene(rounds, noise), Asked::NearestCorner, weight)
    }

    /// The density of this noise, over its density under the mixture of all drifts and corners.
    ///
    /// A drift of ±m makes the sum s of n terms likelier by the factor cosh(m·s)·exp(−m²·n/2).
    fn weight(&self, axes: &[AxisNoise], rounds: f64) -> f64 {
        let mut mixture = 0.0f64;
        for (drift, probability) in self.drifts() {
            let log_ratio =
                |axis: &AxisNoise| log_cosh(drift * axis.sum) - drift * drift * rounds / 2.0;
            mixture += probability * axes.iter().map(log_ratio).sum::<f64>().exp();
        }
        mixture.recip()
    }
}

/// Reads every axis `count` more times.
fn read_rounds(axes: &mut [AxisNoise], count: f64, draw: &mut Draw) {
    for (index, axis) in axes.iter_mut().enumerate() {
        let added = count * axis.drift + draw.sum(Law::Gaussian, count);
        // This draws the sum of the squares of `count` terms, given that they sum to `added`.
        axis.squares += draw.read_for_squares(Law::Gaussian, Place::axis(index), count, added);
        axis.sum += added;
    }
}
