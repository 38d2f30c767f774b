//! The values that the symbols can take together.
//!
//! Free coordinates are clamped into that set, so a search often lands on its edges.
//! `docs/theorems.md` derives the clamps. A set that is too small would back wrong bounds.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_distr::StandardNormal;

use crate::base::error::significant;
use crate::base::numeric::Stream;
use crate::suite::check::refute::closed_form::ClosedForm;
use crate::suite::check::search::within::{Knob, project};
use crate::suite::formula::{Conditions, Quantities};

/// Nearly all that a `usize` holds.
const MOST_COUNTED: f64 = 0.97 * usize::MAX as f64;
/// L at the least δ that a bound can be given.
const HIGHEST_LEVEL: f64 = 280.0 * std::f64::consts::LN_10;
/// A formula's text can be evaluated past both, which finds a constant that stands in for growth.
const FURTHEST: f64 = 1e100;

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

    /// The least value, the simplest and the largest. The scales reach as far as a model's do.
    pub fn range(self) -> [f64; 3] {
        match self {
            CandidatesShare => [1e-12, 1.0, 1.0],
            RidgeRule => [0.0, 0.0, 2.0],
            NoiseSd | NormBound => [1e-50, 1.0, 1e50],
            PriorVariance | LargestVariance | Ridge => [1e-100, 1.0, 1e100],
            Candidates => [1.0, 1.0, FURTHEST],
            SpareGain => [0.0, 0.0, FURTHEST],
            NoiseOdds => [1e-100, 1.0, 1e20],
            Explained => [0.0, 1.0, 500.0],
            LogDet => [0.0, 1.0, FURTHEST],
            Observations => [0.0, 1.0, FURTHEST],
            Level => [1e-9, 20f64.ln(), FURTHEST],
        }
    }

    /// The largest value that a regression can be given.
    fn practical_end(self) -> f64 {
        match self {
            Candidates | Observations => MOST_COUNTED,
            LogDet | SpareGain => 1e3 * MOST_COUNTED,
            Level => HIGHEST_LEVEL,
            _ => self.range()[2],
        }
    }

    pub fn is_whole(self) -> bool {
        matches!(self, RidgeRule | Candidates | Observations)
    }

    /// Where its logarithmic scale starts, even if it may also be 0.
    pub fn least_positive(self) -> f64 {
        self.range()[0].max(if self.is_whole() { 0.4 } else { 1e-100 })
    }

    pub fn admitted(self, value: f64) -> f64 {
        let [low, _, high] = self.range();
        if self.is_whole() { value.round() } else { value }.clamp(low, high)
    }

    /// A mistake may hide at an end of the range, anywhere within it, or at a number that the
    /// formula names. It then needs most other coordinates to be moderate.
    fn draw(self, decades: Option<f64>, literals: &[f64], stream: &mut Stream) -> f64 {
        let [low, usual, furthest] = self.range();
        let high = if stream.random_bool(0.1) { furthest } else { self.practical_end() };
        if matches!(self, CandidatesShare | RidgeRule) && stream.random_bool(0.8) {
            return usual;
        }
        let decades = match (decades, stream.random_range(0..20)) {
            (Some(decades), _) => decades,
            (_, 0..2) => return usual,
            (_, 2..4) => return low,
            (_, 4..6) => return high,
            (_, 6) if !literals.is_empty() => {
                let named = literals.choose(stream).map_or(1.0, |literal| *literal);
                let forms = [named, named.recip(), named.ln().abs(), named * named];
                return self.admitted(forms[stream.random_range(0..4)]);
            }
            (_, 6..13) => 2.0,
            (_, 13..17) => 9.0,
            _ => 200.0,
        };
        let reach = 10f64.powf(decades);
        let (from, to) = (self.least_positive().max(reach.recip()), high.min(reach));
        self.admitted(from * (to / from).powf(stream.random()))
    }
}

/// A value for each [`Coordinate`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place([f64; Coordinate::ALL.len()]);

/// The symbols at one place.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Values {
    pub norm_bound: f64,
    pub noise_sd: f64,
    pub ridge: f64,
    pub delta: f64,
    /// L.
    pub level: f64,
    pub observations: f64,
    pub candidates: f64,
    pub log_det: f64,
    pub gamma: f64,
    pub prior_variance: f64,
    pub largest_variance: f64,
    pub sd_gp: f64,
    pub sd_wk: f64,
    pub bias: f64,
    /// The last D that the side conditions allow.
    pub horizon: f64,
}

impl Values {
    /// Whether a bound can be given these, without a count that overflows or a share of δ that underflows.
    pub fn are_practical(&self) -> bool {
        let shares = self.candidates * (self.observations + 2.0).powi(2);
        self.candidates.max(self.observations) <= MOST_COUNTED
            && self.level <= HIGHEST_LEVEL
            && self.delta / shares * self.ridge.min(1.0) > 1e-300
    }

    /// b + `multiplier`·σ_WK.
    pub fn beyond_bias(&self, multiplier: f64) -> f64 {
        self.bias + multiplier * self.sd_wk
    }

    /// b/σ_WK.
    pub fn shift(&self) -> f64 {
        self.bias / self.sd_wk
    }

    /// (R/√λ)·√`square`.
    pub fn radius(&self, square: f64) -> f64 {
        self.noise_sd / self.ridge.sqrt() * square.sqrt()
    }
}

impl Place {
    /// With `decades`, every coordinate is within so many of 1.
    pub fn drawn(decades: Option<f64>, literals: &[f64], stream: &mut Stream) -> Self {
        Self(Coordinate::ALL.map(|coordinate| coordinate.draw(decades, literals, stream)))
    }

    pub fn get(&self, coordinate: Coordinate) -> f64 {
        self.0[coordinate as usize]
    }

    pub fn with(mut self, coordinate: Coordinate, value: f64) -> Self {
        self.0[coordinate as usize] = value;
        self
    }

    /// Up to three coordinates move by powers of one factor, which follows the valleys along which
    /// only a ratio matters.
    pub fn nudged(mut self, literals: &[f64], stream: &mut Stream) -> Self {
        let decades = [0.002, 0.02, 0.2, 1.0, 5.0][stream.random_range(0..5)];
        let factor = 10f64.powf(decades * stream.sample::<f64, _>(StandardNormal));
        for _ in 0..[1, 1, 2, 3][stream.random_range(0..4)] {
            let coordinate = Coordinate::ALL[stream.random_range(0..Coordinate::ALL.len())];
            let power = [1, -1, 2, -2][stream.random_range(0..4)];
            let moved = coordinate.admitted(self.get(coordinate) * factor.powi(power));
            let is_stuck = moved == self.get(coordinate) || stream.random_bool(0.15);
            let value = if is_stuck { coordinate.draw(None, literals, stream) } else { moved };
            self = self.with(coordinate, value);
        }
        self
    }

    /// The same within the side conditions, for the `ridge` that each place has.
    pub fn within(
        self,
        conditions: &Conditions,
        ridge: impl Fn(&Self) -> Option<f64>,
        stream: &mut Stream,
    ) -> Option<Self> {
        if conditions.relations.is_empty() {
            return Some(self);
        }
        // k_max takes k(x,x) down with it.
        let place_of = |values: &[f64]| {
            let place = Self(std::array::from_fn(|index| values[index]));
            place.with(PriorVariance, place.get(PriorVariance).min(place.get(LargestVariance)))
        };
        let largest = self.get(LargestVariance).max(self.get(PriorVariance));
        let Self(mut values) = self.with(LargestVariance, largest);
        let mut knobs =
            [NoiseSd, LargestVariance, Ridge, NormBound, Candidates, Observations, Level].map(
                |own| {
                    let [low, _, high] = own.range();
                    Knob { index: own as usize, low, high, whole: own.is_whole() }
                },
            );
        let at = |values: &[f64]| Some(place_of(values).quantities(ridge(&place_of(values))?));
        project(&mut values, &mut knobs, conditions, &at, stream).then(|| place_of(&values))
    }

    pub fn quantities(&self, ridge: f64) -> Quantities {
        let (level, delta) = self.confidence();
        Quantities {
            norm_bound: self.get(NormBound),
            noise_sd: self.get(NoiseSd),
            ridge,
            delta,
            level,
            observations: self.get(Observations),
            candidates: self.get(Candidates),
            largest_variance: self.get(LargestVariance).max(self.get(PriorVariance)),
        }
    }

    /// L and δ. A δ that is round but for the logarithm's rounding is made so again.
    fn confidence(&self) -> (f64, f64) {
        let (level, delta) = (self.get(Level), (-self.get(Level)).exp());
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
    pub fn regression(&self, ridge: f64) -> Option<(Values, ClosedForm)> {
        let [norm_bound, noise_sd, observations, candidates, prior_variance] =
            [NormBound, NoiseSd, Observations, Candidates, PriorVariance].map(|own| self.get(own));
        let largest_variance = self.get(LargestVariance).max(prior_variance);
        let signal = largest_variance / ridge;
        let log_det = self.get(LogDet).min(observations * signal.ln_1p());
        let explained = self.get(Explained).min(log_det).min((observations * signal).ln_1p());
        let variance = prior_variance * (-explained).exp();
        let noisy = -(-explained).exp_m1() / (1.0 + self.get(NoiseOdds).recip());
        let weights_squared = noisy * variance / ridge;
        let (level, delta) = self.confidence();
        let rank = observations.min(candidates).max(1.0);
        let most_gain = 0.5 * rank * (observations * signal / rank).ln_1p();
        let values = Values {
            norm_bound,
            noise_sd,
            ridge,
            delta,
            level,
            observations,
            candidates,
            log_det,
            gamma: (0.5 * log_det + self.get(SpareGain)).min(most_gain).max(0.5 * log_det),
            prior_variance,
            largest_variance,
            sd_gp: variance.sqrt(),
            sd_wk: noise_sd * weights_squared.sqrt(),
            bias: norm_bound * (variance - ridge * weights_squared).abs().sqrt(),
            horizon: f64::INFINITY,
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
        sizes.all(|&size| size > 1e-290).then_some((values, regression))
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
            let (own, largest) = (all[(count, count)], all.diagonal().max());
            let k = DVector::from_fn(count, |row, _| all[(row, count)]);
            let gram = all.view((0, 0), (count, count)) + DMatrix::identity(count, count) * ridge;
            let q = gram.clone().try_inverse().unwrap() * &k;
            let (explained, log_det) = (k.dot(&q), (gram / ridge).determinant().ln());
            prop_assume!(own > 1e-6 && (explained == 0.0 || explained > 1e-6 * own));
            let (variance, noisy) = (own - explained, ridge * q.norm_squared());
            let room = variance * explained / own;
            // Reading the longest point again and again is one design, and the data are another.
            let gain = 0.5 * (count as f64 * largest / ridge).ln_1p().max(log_det);
            let coordinates = [
                (PriorVariance, own),
                (LargestVariance, largest),
                (Observations, count as f64),
                (LogDet, log_det),
                (Candidates, count as f64 + 1.0),
                (SpareGain, gain - log_det / 2.0),
                (Explained, (own / variance).ln()),
                (NoiseOdds, if room > noisy { noisy / (room - noisy) } else { f64::MAX }),
            ];
            let usual = Place(Coordinate::ALL.map(|coordinate| coordinate.range()[1]));
            let set = |place: Place, (name, value): (Coordinate, f64)| {
                place.with(name, name.admitted(value))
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
