//! How strongly the readings follow a given pattern.
//!
//! This is Theorem 1 with other weights. For any weights a that ignore the noise,
//!
//! |aᵀ(y − prior_mean)| ≤ B·√(aᵀKa) + R·‖a‖·√(2 ln(2/p)),
//!
//! except with probability p. A *contrast* c describes a pattern by one number for each reading.
//! It is tested with a = (K + λI)⁻¹c, which leaves out what a smooth function could explain.
//! Its *excess* is the left side over the right.
//!
//! The fit has merged the readings at each distinct input. So c is split into its mean at each
//! input, and the deviations from those means. The kernel cannot see the deviations, so their
//! weights are just themselves over λ.

use nalgebra::DMatrix;

use crate::base::numeric::dot;
use crate::core::regression::{Fit, Model};
use crate::lab::evidence::tails;

/// A *step* in time is a contrast that is 1 for the first or the last rows, and 0 for the rest.
/// The shortest is 2 to this power rows long. Single readings are left to the test of the model.
const SHORTEST_STEP_POWER: u32 = 2;
/// Over a campaign, even a contrast of all the rows has about so many fresh chances of a false alarm.
const LOOKS: f64 = 4.0;

pub(super) struct Contrast {
    /// The mean of c at each distinct input.
    means: Vec<f64>,
    /// The sum of the squared deviations from those means.
    squared_deviations: f64,
    /// The sum of each deviation times its reading.
    deviations_times_readings: f64,
    /// Its share of δ.
    share: f64,
}

impl Contrast {
    /// 1 for the readings at these distinct `inputs`, and 0 for all others.
    pub fn marking(fit: &Fit, inputs: impl Iterator<Item = usize>, share: f64) -> Self {
        let mut means = vec![0.0; fit.data.groups.len()];
        for input in inputs {
            means[input] = 1.0;
        }
        Self { means, squared_deviations: 0.0, deviations_times_readings: 0.0, share }
    }

    /// The contrast that has the value `at_row(row)` for each reading of `y`.
    fn over_rows(
        fit: &Fit,
        model: &Model,
        y: &[f64],
        share: f64,
        at_row: impl Fn(usize) -> f64,
    ) -> Self {
        let groups = &fit.data.groups;
        let mut means = vec![0.0; groups.len()];
        for (row, &input) in fit.data.membership.iter().enumerate() {
            means[input] += at_row(row) / groups[input].count as f64;
        }
        let mut squared_deviations = 0.0;
        let mut deviations_times_readings = 0.0;
        for (row, &input) in fit.data.membership.iter().enumerate() {
            let deviation = at_row(row) - means[input];
            // An input's deviations sum to 0, so taking its mean reading off only saves rounding.
            let reading = y[row] - model.prior_mean() - groups[input].mean;
            squared_deviations += deviation * deviation;
            deviations_times_readings += deviation * reading;
        }
        Self { means, squared_deviations, deviations_times_readings, share }
    }

    /// The left side of the inequality at the top, over its right side.
    ///
    /// For each distinct input, `weights` has the sum of the weights a, and `readings` has the mean
    /// reading less the prior mean.
    fn excess(
        &self,
        fit: &Fit,
        model: &Model,
        weights: &[f64],
        readings: &[f64],
        delta: f64,
    ) -> f64 {
        let ridge = model.ridge();
        let observed = dot(weights, readings) + self.deviations_times_readings / ridge;

        // The n readings at an input share its weight equally, which adds weight²/n to ‖a‖².
        let squared_weights: f64 = (weights.iter().zip(&fit.data.groups))
            .map(|(weight, group)| weight * weight / group.count as f64)
            .sum();
        let weight_norm = squared_weights.sqrt().hypot(self.squared_deviations.sqrt() / ridge);
        // `of_one(p)` is √(2 ln(2/p)), and p is this contrast's share of δ.
        let noise = model.noise_sd() * weight_norm * tails::of_one(delta * self.share);

        // aᵀKa = aᵀc − λ‖a‖², in which the deviations cancel. The first term is rounded up.
        let a_dot_c = (1.0 + 2.0 * fit.summary.rounding.relative) * dot(weights, &self.means);
        // Only rounding can make the difference negative.
        let kernel_norm = (a_dot_c - ridge * squared_weights).abs().sqrt();
        let absolute_weights: f64 = weights.iter().map(|weight| weight.abs()).sum();
        // The allowance is how far the truth may be from a function of norm B, at any input.
        let bias = model.norm_bound() * kernel_norm + model.allowance() * absolute_weights;

        observed.abs() / (bias + noise)
    }
}

/// Steps that mark the first or the last 4, 8, 16 … rows, and a ramp over all the rows.
pub(super) fn contrasts_in_time(fit: &Fit, model: &Model, y: &[f64]) -> Vec<Contrast> {
    let count = y.len();
    // A campaign is tested after every reading. Once it has grown by a contrast's length, that
    // contrast has a fresh chance of a false alarm. Short ones have more such chances, so the shares
    // of δ go by length. All the lengths sum to less than three times the count.
    let share = |length: usize| length as f64 / (LOOKS * 3.0 * count as f64);

    let mut contrasts = Vec::new();
    for power in SHORTEST_STEP_POWER..count.max(1).ilog2() {
        let length = 1 << power;
        for marked in [0..length, count - length..count] {
            let step = |row: usize| f64::from(marked.contains(&row));
            contrasts.push(Contrast::over_rows(fit, model, y, share(length), step));
        }
    }
    let ramp = |row: usize| row as f64 - (count as f64 - 1.0) / 2.0;
    contrasts.push(Contrast::over_rows(fit, model, y, share(count), ramp));
    contrasts
}

/// The excess of each contrast, where all of them share `delta`.
pub(super) fn excesses(fit: &Fit, model: &Model, contrasts: &[Contrast], delta: f64) -> Vec<f64> {
    let groups = &fit.data.groups;
    let means = DMatrix::from_fn(contrasts.len(), groups.len(), |contrast, input| {
        contrasts[contrast].means[input]
    });
    // One solve with the fit's Cholesky factor gives the sum of a at each distinct input, in a
    // column for each contrast.
    let weights = fit.factor.backward_rows(fit.factor.forward_rows(means)).transpose();
    let columns = weights.as_slice().chunks_exact(groups.len().max(1));
    let readings = Vec::from_iter(groups.iter().map(|group| group.mean));
    columns
        .zip(contrasts)
        .map(|(weights, contrast)| contrast.excess(fit, model, weights, &readings, delta))
        .collect()
}
