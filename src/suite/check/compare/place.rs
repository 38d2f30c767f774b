//! The values that the symbols can take together.
//!
//! The symbols limit each other: σ_GP² is at most k(x,x), for instance. A *place* gives a value to
//! each of some free coordinates (`coordinate.rs`), and the symbols follow from those by clamping
//! them into their limits. So a search may move each coordinate freely, and often lands on an edge.
//!
//! `docs/auditing/theorems.md` derives the limits. If they were too tight, wrong bounds would be
//! backed. Below, Λ = ln det(I + K/λ), L = ln(1/δ), and q = (K + λI)⁻¹k(X,x) are the weights of the
//! readings. D counts the readings, N the candidates, and k_max is the largest k(x,x).

use std::ops::{Index, IndexMut};

use super::coordinate::Coordinate::{self, *};
use super::coordinate::{HIGHEST_LEVEL, MOST_COUNTED};
use crate::base::digits::significant;
use crate::suite::check::refute::closed_form::ClosedForm;
use crate::suite::formula::Quantities;

/// A square below this is about to underflow.
const LEAST_SQUARE: f64 = 1e-290;
/// So is a share of δ below this.
const LEAST_SHARE: f64 = 1e-300;
/// A δ counts as round if it has at most so many digits.
const DIGITS_OF_ROUND_DELTA: i32 = 6;

/// A value for each [`Coordinate`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place([f64; Coordinate::ALL.len()]);

/// A regression at one point, in two forms.
pub(crate) struct Regression {
    pub values: Quantities,
    /// What a bound is shown.
    pub closed_form: ClosedForm,
}

impl Quantities {
    /// Whether a bound can be given these, without a count that overflows or a share of δ that
    /// underflows. A bound may well share δ among the candidates and, by 1/D², among the times.
    pub fn are_practical(&self) -> bool {
        let shares = self.candidates * (self.observations + 2.0).powi(2);
        self.candidates.max(self.observations) <= MOST_COUNTED
            && self.level <= HIGHEST_LEVEL
            && self.delta / shares * self.ridge.min(1.0) > LEAST_SHARE
    }
}

impl Index<Coordinate> for Place {
    type Output = f64;
    fn index(&self, coordinate: Coordinate) -> &f64 {
        &self.0[coordinate as usize]
    }
}

impl IndexMut<Coordinate> for Place {
    fn index_mut(&mut self, coordinate: Coordinate) -> &mut f64 {
        &mut self.0[coordinate as usize]
    }
}

impl Place {
    pub fn from_fn(value: impl FnMut(Coordinate) -> f64) -> Self {
        Self(Coordinate::ALL.map(value))
    }

    pub fn with(mut self, coordinate: Coordinate, value: f64) -> Self {
        self[coordinate] = value;
        self
    }

    /// The symbols that a side condition may read. The others are NaN.
    pub fn assumable_values(&self, ridge: f64) -> Quantities {
        let delta = self.delta();
        Quantities {
            // L follows the δ that was made round, unless δ is so small that it may underflow.
            level: if self[Level] >= HIGHEST_LEVEL { self[Level] } else { -delta.ln() },
            observations: self[Observations],
            candidates: self[Candidates],
            largest_variance: self[LargestVariance].max(self[PriorVariance]),
            ..Quantities::new(self[NormBound], self[NoiseSd], ridge, delta)
        }
    }

    /// δ = exp(−L). One that is round but for the logarithm's rounding is made so again.
    fn delta(&self) -> f64 {
        let level = self[Level];
        let delta = (-level).exp();
        if level >= HIGHEST_LEVEL {
            return delta;
        }
        let round = significant(delta, DIGITS_OF_ROUND_DELTA);
        let rounding_error = 4.0 * f64::EPSILON * (1.0 + level) * delta;
        if (round - delta).abs() <= rounding_error { round } else { delta }
    }

    /// All the symbols at this `ridge`. There are none where a square would underflow, which is no
    /// fault of a bound.
    pub fn regression(&self, ridge: f64) -> Option<Regression> {
        let assumed = self.assumable_values(ridge);
        let Quantities { norm_bound, noise_sd, observations, largest_variance, .. } = assumed;
        let prior_variance = self[PriorVariance];
        let signal = largest_variance / ridge;

        // Λ ≤ D·ln(1 + k_max/λ), by Hadamard's inequality.
        let log_det = self[LogDet].min(observations * signal.ln_1p());
        // ln(k(x,x)/σ_GP²) is at most Λ, and at most ln(1 + D·k_max/λ).
        let explained = self[Explained].min(log_det).min((observations * signal).ln_1p());
        let variance = prior_variance * (-explained).exp();
        // The noise's share λ‖q‖²/σ_GP² is at most 1 − σ_GP²/k(x,x).
        // It takes the part odds/(1 + odds) of that limit.
        let noise_share = -(-explained).exp_m1() / (1.0 + self[NoiseOdds].recip());
        let weights_squared = noise_share * variance / ridge;
        // Λ ≤ 2γ ≤ n·ln(1 + D·k_max/(nλ)) with n = min(D, N), unless Λ is larger than that.
        let rank = observations.min(assumed.candidates).max(1.0);
        let most_gain = 0.5 * rank * (observations * signal / rank).ln_1p();
        let gamma = (0.5 * log_det + self[SpareGain]).min(most_gain).max(0.5 * log_det);

        // σ_WK = R·‖q‖ and b = B·√(σ_GP² − λ‖q‖²), where only rounding makes the difference
        // negative.
        let sd_gp = variance.sqrt();
        let sd_wk = noise_sd * weights_squared.sqrt();
        let bias = norm_bound * (variance - ridge * weights_squared).abs().sqrt();

        if !are_clear_of_underflow(&[variance, (norm_bound * sd_gp).powi(2)]) {
            return None;
        }
        // Where the data explain nothing, these are exactly 0.
        let of_noise = [noise_share, weights_squared, noise_share * variance, sd_wk.powi(2)];
        if explained > 0.0 && !are_clear_of_underflow(&of_noise) {
            return None;
        }
        Some(Regression {
            values: Quantities { log_det, gamma, prior_variance, sd_gp, sd_wk, bias, ..assumed },
            closed_form: ClosedForm {
                ridge,
                observations,
                log_det,
                prior_variance,
                variance,
                weights_squared,
                ..ClosedForm::default()
            },
        })
    }
}

fn are_clear_of_underflow(squares: &[f64]) -> bool {
    squares.iter().all(|&square| square > LEAST_SQUARE)
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed, TestRunner};

    use super::*;

    /// Every kernel is φ(a)ᵀφ(b) on finitely many points, so random features stand for all.
    #[test]
    fn every_real_regression_is_a_place() {
        let feature = prop_oneof![Just(0.0), Just(1.0), -3.0..3.0];
        let rows = prop::collection::vec(prop::collection::vec(feature, 3), 1..9);
        let mut runner = TestRunner::new(Config {
            cases: 3000,
            rng_seed: RngSeed::Fixed(5),
            failure_persistence: None,
            max_global_rejects: 10_000,
            ..Config::default()
        });
        let outcome = runner.run(&(rows, 1..4usize, -2.0..3.0), |(rows, rank, decades)| {
            let features = DMatrix::from_fn(rows.len(), rank, |row, column| rows[row][column]);
            is_a_place(&features, 10f64.powf(decades))
        });
        outcome.unwrap();
    }

    /// The last row of `features` is the point, and the others are the inputs. The symbols come
    /// from an explicit inverse, and a clamp that bites would change one of them.
    fn is_a_place(features: &DMatrix<f64>, ridge: f64) -> Result<(), TestCaseError> {
        let count = features.nrows() - 1;
        let kernel = features * features.transpose();
        let prior = kernel[(count, count)];
        let largest = kernel.diagonal().max();
        let k = DVector::from_fn(count, |row, _| kernel[(row, count)]);
        let gram = kernel.view((0, 0), (count, count)) + DMatrix::identity(count, count) * ridge;
        let q = gram.clone().try_inverse().unwrap() * &k;
        let explained = k.dot(&q);
        let log_det = (gram / ridge).determinant().ln();
        prop_assume!(prior > 1e-6 && (explained == 0.0 || explained > 1e-6 * prior));
        let variance = prior - explained;
        let noisy = ridge * q.norm_squared();
        let limit = variance * explained / prior;
        // Reading the longest point again and again is one design, and the data are another.
        let gain = 0.5 * (count as f64 * largest / ridge).ln_1p().max(log_det);

        let mut place = Place::from_fn(|coordinate| coordinate.parameter().usual);
        for (coordinate, value) in [
            (PriorVariance, prior),
            (LargestVariance, largest),
            (Observations, count as f64),
            (LogDet, log_det),
            (Candidates, count as f64 + 1.0),
            (SpareGain, gain - log_det / 2.0),
            (Explained, (prior / variance).ln()),
            (NoiseOdds, if limit > noisy { noisy / (limit - noisy) } else { f64::MAX }),
        ] {
            place[coordinate] = coordinate.parameter().admitted(value);
        }
        let values = place.regression(ridge).unwrap().values;
        for (placed, real, scale) in [
            (values.log_det, log_det, 1.0),
            (values.gamma, gain, 1.0),
            (values.sd_gp.powi(2), variance, 0.0),
            (values.sd_wk.powi(2), q.norm_squared(), 0.0),
            (values.bias.powi(2), variance - noisy, variance),
        ] {
            prop_assert!((placed - real).abs() <= 1e-6 * real.max(scale), "{values:?}: {real}");
        }
        Ok(())
    }
}
