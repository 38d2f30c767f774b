//! The values that the symbols can take together.
//!
//! Free coordinates are clamped into that set, so a search often lands on its edges.
//! `docs/auditing/theorems.md` derives the clamps. A set that is too small would back wrong bounds.

use std::ops::{Index, IndexMut};

use crate::base::error::significant;
use crate::suite::check::Parameter;
use crate::suite::check::refute::closed_form::ClosedForm;
use crate::suite::check::refute::setting::USUAL_DELTA;
use crate::suite::formula::Quantities;

/// Nearly all that a `usize` holds.
const MOST_COUNTED: f64 = 0.97 * usize::MAX as f64;
/// L at the least δ that a bound can be given.
const HIGHEST_LEVEL: f64 = 280.0 * std::f64::consts::LN_10;
/// A formula's text can be evaluated past both, which finds a constant that stands in for growth.
const FURTHEST: f64 = 1e100;

/// A square below this is about to underflow, and so is a share of δ below the second.
const LEAST_SQUARE: f64 = 1e-290;
const LEAST_SHARE: f64 = 1e-300;

/// A free number that ranges over many decades.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coordinate {
    /// Below 1, the inputs lie off the candidates, which reach only this share of their k and Λ.
    CandidatesShare,
    /// 0 takes the ridge as drawn. Bounds may refuse all but R², which is 1, or 1 + 2/D, which is 2.
    RidgeRule,
    NoiseSd,
    PriorVariance,
    LargestVariance,
    Ridge,
    NormBound,
    Candidates,
    /// γ − Λ/2.
    SpareGain,
    /// The odds of λ‖q‖² against what it leaves of its upper limit.
    NoiseOdds,
    /// ln(k(x,x)/σ_GP²).
    Explained,
    LogDet,
    Observations,
    /// L.
    Level,
}

use Coordinate::*;

impl Coordinate {
    /// In the order in which they are simplified.
    pub const ALL: [Self; 14] = [
        CandidatesShare,
        RidgeRule,
        NoiseSd,
        PriorVariance,
        LargestVariance,
        Ridge,
        NormBound,
        Candidates,
        SpareGain,
        NoiseOdds,
        Explained,
        LogDet,
        Observations,
        Level,
    ];

    /// Its range, under the name of the symbol that shows it. The scales reach as far as a model's do.
    pub fn parameter(self) -> Parameter {
        let (name, low, usual, high) = match self {
            CandidatesShare => ("", 1e-12, 1.0, 1.0),
            RidgeRule => ("", 0.0, 0.0, 2.0),
            NoiseSd => ("R", 1e-50, 1.0, 1e50),
            PriorVariance => ("k_xx", 1e-100, 1.0, 1e100),
            LargestVariance => ("k_max", 1e-100, 1.0, 1e100),
            Ridge => ("lambda", 1e-100, 1.0, 1e100),
            NormBound => ("B", 1e-50, 1.0, 1e50),
            Candidates => ("N", 1.0, 1.0, FURTHEST),
            SpareGain => ("gamma", 0.0, 0.0, FURTHEST),
            NoiseOdds => ("sd_wk", 1e-100, 1.0, 1e20),
            Explained => ("sd_gp", 0.0, 1.0, 500.0),
            LogDet => ("log_det", 0.0, 1.0, FURTHEST),
            Observations => ("D", 0.0, 1.0, FURTHEST),
            Level => ("L", 1e-9, USUAL_DELTA.recip().ln(), FURTHEST),
        };
        let whole = matches!(self, RidgeRule | Candidates | Observations);
        let optional = matches!(self, CandidatesShare | RidgeRule);
        Parameter { name, low, high, usual, whole, optional }
    }

    /// The largest value that a regression can be given.
    pub fn practical_end(self) -> f64 {
        match self {
            Candidates | Observations => MOST_COUNTED,
            LogDet | SpareGain => 1e3 * MOST_COUNTED,
            Level => HIGHEST_LEVEL,
            _ => self.parameter().high,
        }
    }
}

/// A value for each [`Coordinate`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place([f64; Coordinate::ALL.len()]);

impl Quantities {
    /// Whether a bound can be given these, without a count that overflows or a share of δ that underflows.
    pub fn are_practical(&self) -> bool {
        let shares = self.candidates * (self.observations + 2.0).powi(2);
        self.candidates.max(self.observations) <= MOST_COUNTED
            && self.level <= HIGHEST_LEVEL
            && self.delta / shares * self.ridge.min(1.0) > LEAST_SHARE
    }

    /// b/σ_WK.
    pub fn shift(&self) -> f64 {
        self.bias / self.sd_wk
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
    pub fn of(value: impl FnMut(Coordinate) -> f64) -> Self {
        Self(Coordinate::ALL.map(value))
    }

    pub fn with(mut self, coordinate: Coordinate, value: f64) -> Self {
        self[coordinate] = value;
        self
    }

    /// Those that a side condition may use.
    pub fn quantities(&self, ridge: f64) -> Quantities {
        let (level, delta) = self.confidence();
        Quantities {
            level,
            observations: self[Observations],
            candidates: self[Candidates],
            largest_variance: self[LargestVariance].max(self[PriorVariance]),
            ..Quantities::new(self[NormBound], self[NoiseSd], ridge, delta)
        }
    }

    /// L and δ. A δ that is round but for the logarithm's rounding is made so again.
    fn confidence(&self) -> (f64, f64) {
        let (level, delta) = (self[Level], (-self[Level]).exp());
        if level >= HIGHEST_LEVEL {
            return (level, delta);
        }
        let is_same =
            |round: &f64| (round - delta).abs() <= 4.0 * f64::EPSILON * (1.0 + level) * delta;
        let delta = Some(significant(delta, 6)).filter(is_same).unwrap_or(delta);
        (-delta.ln(), delta)
    }

    /// The symbols at this `ridge`, with the regression behind them. There are none where a square
    /// would underflow, which is no fault of a bound.
    pub fn regression(&self, ridge: f64) -> Option<(Quantities, ClosedForm)> {
        let assumed = self.quantities(ridge);
        let Quantities { norm_bound, observations, largest_variance, .. } = assumed;
        let prior_variance = self[PriorVariance];
        let signal = largest_variance / ridge;
        let log_det = self[LogDet].min(observations * signal.ln_1p());
        let explained = self[Explained].min(log_det).min((observations * signal).ln_1p());
        let variance = prior_variance * (-explained).exp();
        let noisy = -(-explained).exp_m1() / (1.0 + self[NoiseOdds].recip());
        let weights_squared = noisy * variance / ridge;
        let rank = observations.min(assumed.candidates).max(1.0);
        let most_gain = 0.5 * rank * (observations * signal / rank).ln_1p();
        let values = Quantities {
            log_det,
            gamma: (0.5 * log_det + self[SpareGain]).min(most_gain).max(0.5 * log_det),
            prior_variance,
            sd_gp: variance.sqrt(),
            sd_wk: assumed.noise_sd * weights_squared.sqrt(),
            bias: norm_bound * (variance - ridge * weights_squared).abs().sqrt(),
            ..assumed
        };
        let squares = [variance, (norm_bound * values.sd_gp).powi(2)];
        let of_noise = [noisy, weights_squared, noisy * variance, values.sd_wk.powi(2)];
        let mut sizes = squares.iter().chain(of_noise.iter().filter(|_| explained > 0.0));
        let regression = ClosedForm {
            ridge,
            observations,
            log_det,
            prior_variance,
            variance,
            weights_squared,
            ..ClosedForm::default()
        };
        sizes.all(|&size| size > LEAST_SQUARE).then_some((values, regression))
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed, TestRunner};

    use super::*;

    /// Every kernel is φ(a)ᵀφ(b) on finitely many points, so random features stand for all. The
    /// symbols come from an explicit inverse, and a clamp that bites would change one of them.
    #[test]
    fn every_real_regression_is_a_place() {
        let feature = prop_oneof![Just(0.0), Just(1.0), -3.0..3.0];
        let rows = prop::collection::vec(prop::collection::vec(feature, 3), 1..9);
        let holds = |(rows, rank, ridge): (Vec<Vec<f64>>, usize, f64)| {
            let (count, ridge) = (rows.len() - 1, 10f64.powf(ridge));
            let features = DMatrix::from_fn(count + 1, rank, |row, column| rows[row][column]);
            let all = &features * features.transpose();
            let (prior, largest) = (all[(count, count)], all.diagonal().max());
            let k = DVector::from_fn(count, |row, _| all[(row, count)]);
            let gram = all.view((0, 0), (count, count)) + DMatrix::identity(count, count) * ridge;
            let q = gram.clone().try_inverse().unwrap() * &k;
            let (explained, log_det) = (k.dot(&q), (gram / ridge).determinant().ln());
            prop_assume!(prior > 1e-6 && (explained == 0.0 || explained > 1e-6 * prior));
            let (variance, noisy) = (prior - explained, ridge * q.norm_squared());
            let limit = variance * explained / prior;
            // Reading the longest point again and again is one design, and the data are another.
            let gain = 0.5 * (count as f64 * largest / ridge).ln_1p().max(log_det);
            let coordinates = [
                (PriorVariance, prior),
                (LargestVariance, largest),
                (Observations, count as f64),
                (LogDet, log_det),
                (Candidates, count as f64 + 1.0),
                (SpareGain, gain - log_det / 2.0),
                (Explained, (prior / variance).ln()),
                (NoiseOdds, if limit > noisy { noisy / (limit - noisy) } else { f64::MAX }),
            ];
            let usual = Place::of(|coordinate| coordinate.parameter().usual);
            let set = |place: Place, (name, value): (Coordinate, f64)| {
                place.with(name, name.parameter().admitted(value))
            };
            let (x, _) = coordinates.into_iter().fold(usual, set).regression(ridge).unwrap();
            let pairs = [
                (x.log_det, log_det, 1.0),
                (x.gamma, gain, 1.0),
                (x.sd_gp.powi(2), variance, 0.0),
                (x.sd_wk.powi(2), q.norm_squared(), 0.0),
                (x.bias.powi(2), variance - noisy, variance),
            ];
            for (placed, real, scale) in pairs {
                prop_assert!((placed - real).abs() <= 1e-6 * real.max(scale), "{x:?}: {real}");
            }
            Ok(())
        };
        let (rng_seed, failure_persistence) = (RngSeed::Fixed(5), None);
        let config = Config { cases: 3000, rng_seed, failure_persistence, ..Config::default() };
        let mut runner = TestRunner::new(Config { max_global_rejects: 10_000, ..config });
        runner.run(&(rows, 1..4usize, -2.0..3.0), holds).unwrap();
    }
}
