//! A number for each symbol, as side conditions and the comparison take them.
//!
//! δ and the *level* L = ln(1/δ) say the same, but δ underflows where L is large. So L follows from δ
//! while δ has its digits, and δ follows from L after that.

use super::enclosure::Enclosure;
use super::symbols::{CODE_SYMBOLS, SYMBOLS, Symbol};
use super::values::{Symbols, largest_variance};
use super::wide::Wide;
use crate::Result;
use crate::core::bound::Posterior;
use crate::core::regression::Model;
use crate::engine::predict::Backstage;

/// Below this, δ is near underflow and may have lost digits, so it is worked out from L.
const LEAST_DELTA: f64 = 1e-280;

/// The values of the [`Symbol`]s, which `symbols.rs` defines. One that is not known is NaN, which
/// meets no condition.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Quantities {
    pub norm_bound: f64,
    pub noise_sd: f64,
    pub ridge: f64,
    /// It may have underflowed, where `level` = ln(1/δ) has not.
    pub delta: f64,
    pub level: f64,
    pub observations: f64,
    pub candidates: f64,
    pub largest_variance: f64,
    pub log_det: f64,
    pub gamma: f64,
    pub prior_variance: f64,
    pub sd_gp: f64,
    pub sd_wk: f64,
    pub bias: f64,
    pub kernel_sd: f64,
    pub lengthscale: f64,
    pub dimension: f64,
    pub largest_coordinate: f64,
    /// The logarithm of the last D that the side conditions allow.
    pub log_horizon: f64,
}

/// Two NaNs count as equal here. Otherwise quantities with an unknown value would differ from
/// themselves.
impl PartialEq for Quantities {
    fn eq(&self, other: &Self) -> bool {
        let symbols = SYMBOLS.iter().chain(&CODE_SYMBOLS);
        let mut pairs = symbols.map(|&(_, symbol)| (self.get(symbol), other.get(symbol)));
        pairs.all(|(a, b)| a == b || (a.is_nan() && b.is_nan()))
            && self.log_horizon == other.log_horizon
    }
}

impl Quantities {
    /// Those that are fixed before any data.
    pub fn new(norm_bound: f64, noise_sd: f64, ridge: f64, delta: f64) -> Self {
        Self {
            norm_bound,
            noise_sd,
            ridge,
            delta,
            level: -delta.ln(),
            observations: f64::NAN,
            candidates: f64::NAN,
            largest_variance: f64::NAN,
            log_det: f64::NAN,
            gamma: f64::NAN,
            prior_variance: f64::NAN,
            sd_gp: f64::NAN,
            sd_wk: f64::NAN,
            bias: f64::NAN,
            kernel_sd: f64::NAN,
            lengthscale: f64::NAN,
            dimension: f64::NAN,
            largest_coordinate: f64::NAN,
            log_horizon: f64::INFINITY,
        }
    }

    pub fn of_model(model: &Model, delta: f64) -> Self {
        Self::new(model.norm_bound(), model.noise_sd(), model.ridge(), delta)
    }

    /// Those that a side condition may read. `largest_variance` is the largest k(x,x) among the
    /// inputs and the candidates, whichever points are asked for.
    pub fn of(posterior: &Posterior<'_>) -> Self {
        let count = Backstage::of(posterior).candidates;
        Self {
            observations: posterior.estimates().observations() as f64,
            // An attack may have more candidates than can be counted, and then gives `usize::MAX`.
            candidates: if count == usize::MAX { f64::INFINITY } else { count as f64 },
            largest_variance: largest_variance(posterior),
            ..Self::of_model(posterior.model(), posterior.delta)
        }
    }

    /// The values that a half-width given as a function may read, at each point that is asked for.
    pub fn at_each_point(symbols: &Symbols<'_>) -> Result<impl Iterator<Item = Self>> {
        let gamma = symbols.gamma()?.high;
        let log_det = symbols.posterior.estimates().log_det();
        let shared = Self { log_det, gamma, ..Self::of(symbols.posterior) };
        let sds = symbols.each(Symbol::SdGp).zip(symbols.each(Symbol::SdWk));
        let each = sds.zip(symbols.each(Symbol::WorstBias));
        Ok(each.map(move |((sd_gp, sd_wk), bias)| Self { sd_gp, sd_wk, bias, ..shared }))
    }

    pub fn get(&self, symbol: Symbol) -> f64 {
        match symbol {
            Symbol::NormBound => self.norm_bound,
            Symbol::NoiseSd => self.noise_sd,
            Symbol::Ridge => self.ridge,
            Symbol::Delta => self.delta,
            Symbol::LogInverseDelta => self.level,
            Symbol::Observations => self.observations,
            Symbol::Candidates => self.candidates,
            Symbol::LargestVariance => self.largest_variance,
            Symbol::LogDet => self.log_det,
            Symbol::Gamma => self.gamma,
            Symbol::PriorVariance => self.prior_variance,
            Symbol::SdGp => self.sd_gp,
            Symbol::SdWk => self.sd_wk,
            Symbol::WeightNorm => self.sd_wk / self.noise_sd,
            Symbol::WorstBias => self.bias,
            Symbol::KernelSd => self.kernel_sd,
            Symbol::Lengthscale => self.lengthscale,
            Symbol::Dimension => self.dimension,
            Symbol::LargestCoordinate => self.largest_coordinate,
        }
    }

    /// Whether L follows from δ, and not δ from L.
    pub(super) fn has_digits_of_delta(&self) -> bool {
        self.delta >= LEAST_DELTA
    }

    /// The symbol's value, where it stands for the decimal that it prints as. Of δ and L, the one
    /// that follows from the other has no such decimal, and gives NaN.
    pub(super) fn printed(&self, symbol: Symbol) -> f64 {
        let follower =
            if self.has_digits_of_delta() { Symbol::LogInverseDelta } else { Symbol::Delta };
        if symbol == follower { f64::NAN } else { self.get(symbol) }
    }

    /// The same as [`enclosure`](Self::enclosure), as a `Wide`, which survives underflow. One of δ
    /// and L is worked out from the other, so that they agree however near 0 or 1 δ is.
    pub(super) fn wide(&self, symbol: Symbol) -> Wide {
        match symbol {
            Symbol::Delta | Symbol::LogInverseDelta if !self.has_digits_of_delta() => {
                self.by_level(symbol)
            }
            Symbol::LogInverseDelta => self.wide(Symbol::Delta).ln().negated(),
            _ => Wide::plain(self.enclosure(symbol)),
        }
    }

    /// δ or L, from L.
    pub(super) fn by_level(&self, symbol: Symbol) -> Wide {
        let level = Wide::plain(Enclosure::near(self.level, self.level));
        if symbol == Symbol::Delta { level.negated().exp() } else { level }
    }

    /// The value for interval arithmetic, as two doubles around it. Unless it is a count, they are
    /// about 1e-15 of it away, since a double is not the decimal that is printed for it.
    pub(super) fn enclosure(&self, symbol: Symbol) -> Enclosure {
        match (symbol, self.get(symbol)) {
            (Symbol::Observations | Symbol::Candidates | Symbol::Dimension, count) => {
                Enclosure::exactly(count)
            }
            (_, value) => Enclosure::near(value, value),
        }
    }
}
