//! What a half-width may read, and its values in a posterior.

use super::enclosure::Enclosure;
use crate::Result;
use crate::core::bound::Posterior;
use crate::core::regression::Estimate;
use crate::engine::predict::Backstage;

/// A quantity that a half-width may depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// `B`, the bound on the norm.
    NormBound,
    /// `R`, the scale of the noise.
    NoiseSd,
    /// `lambda`, the ridge.
    Ridge,
    /// `delta`, the probability of failing.
    Delta,
    /// `L` = ln(1/δ).
    LogInverseDelta,
    /// `D`, the number of observations.
    Observations,
    /// `N`, the number of candidates.
    Candidates,
    /// `log_det` = ln det(I + K/λ).
    LogDet,
    /// `gamma`, the maximum information gain. It is dear to work out.
    Gamma,
    /// `k_xx` = k(x,x).
    PriorVariance,
    /// `sd_gp` = σ_GP.
    SdGp,
    /// `sd_wk` = σ_WK.
    SdWk,
    /// `q_norm` = ‖q‖.
    WeightNorm,
    /// `b`, the worst bias.
    WorstBias,
    /// `k_max`, the largest k(x,x) among the inputs, the candidates and the point itself.
    LargestVariance,
    /// `sd`, the kernel's. This and the rest are for conditions on running code alone.
    KernelSd,
    /// `lengthscale`.
    Lengthscale,
    /// `dimension`, the number of coordinates of a point.
    Dimension,
    /// `x_max`, the largest size of a coordinate.
    LargestCoordinate,
}

pub(crate) const CODE_SYMBOLS: [(&str, Symbol); 4] = [
    ("sd", Symbol::KernelSd),
    ("lengthscale", Symbol::Lengthscale),
    ("dimension", Symbol::Dimension),
    ("x_max", Symbol::LargestCoordinate),
];

pub(crate) const SYMBOLS: [(&str, Symbol); 15] = [
    ("B", Symbol::NormBound),
    ("R", Symbol::NoiseSd),
    ("lambda", Symbol::Ridge),
    ("delta", Symbol::Delta),
    ("L", Symbol::LogInverseDelta),
    ("D", Symbol::Observations),
    ("N", Symbol::Candidates),
    ("log_det", Symbol::LogDet),
    ("gamma", Symbol::Gamma),
    ("k_xx", Symbol::PriorVariance),
    ("k_max", Symbol::LargestVariance),
    ("sd_gp", Symbol::SdGp),
    ("sd_wk", Symbol::SdWk),
    ("q_norm", Symbol::WeightNorm),
    ("b", Symbol::WorstBias),
];

impl Symbol {
    /// The symbol that a half-width reads under this name.
    pub(crate) fn named(name: &str) -> Option<Self> {
        SYMBOLS.iter().find(|(known, _)| *known == name).map(|&(_, symbol)| symbol)
    }
}

/// The value of each [`Symbol`] at some points.
///
/// Each is rounded up, and by at least as much as those that may be taken from it. So the
/// differences σ_GP² − λ‖q‖², B·σ_GP − b and k(x,x) − σ_GP² are never too small either.
#[derive(Debug, Clone, Copy)]
pub struct Symbols<'a> {
    pub(super) posterior: &'a Posterior<'a>,
    /// The λ with which the half-width may subtract λ‖q‖² from σ_GP², if it reads ‖q‖ at all.
    pub(super) subtracted_ridge: Option<f64>,
}

impl Symbols<'_> {
    /// The number of points.
    pub fn points(&self) -> usize {
        self.posterior.estimates().iter().len()
    }

    /// The value of a symbol that is the same at all points, and `None` for any other.
    pub fn shared(&self, symbol: Symbol) -> Result<Option<f64>> {
        let value = if symbol == Symbol::Gamma { Some(self.gamma()?) } else { self.known(symbol) };
        Ok(value.map(|value| value.high))
    }

    /// The value of a symbol that differs between points at each of them, and nothing for any other.
    pub fn each(&self, symbol: Symbol) -> impl Iterator<Item = f64> {
        self.posterior.estimates().iter().filter_map(move |x| self.raised(symbol, &x))
    }

    fn raised(&self, symbol: Symbol, x: &Estimate) -> Option<f64> {
        let own = self.at(symbol, x)?.high;
        Some(match symbol {
            Symbol::SdGp => {
                let bias = self.at(Symbol::WorstBias, x)?;
                own + (bias.high - bias.low) / self.posterior.model().norm_bound()
            }
            Symbol::PriorVariance => {
                let (low, high) = (self.at(Symbol::SdGp, x)?.low, self.raised(Symbol::SdGp, x)?);
                own + (high - low) * (high + low)
            }
            Symbol::LargestVariance => own.max(self.raised(Symbol::PriorVariance, x)?),
            _ => own,
        })
    }

    pub(super) fn known(&self, symbol: Symbol) -> Option<Enclosure> {
        let (model, estimates) = (self.posterior.model(), self.posterior.estimates());
        let delta = Enclosure::exactly(self.posterior.delta());
        Some(match symbol {
            Symbol::NormBound => Enclosure::exactly(model.norm_bound()),
            Symbol::NoiseSd => Enclosure::exactly(model.noise_sd()),
            Symbol::Ridge => Enclosure::exactly(model.ridge()),
            Symbol::Delta => delta,
            Symbol::LogInverseDelta => delta.ln().negated(),
            Symbol::Observations => Enclosure::exactly(estimates.observations() as f64),
            // A check's net of candidates has more than can be counted.
            Symbol::Candidates if Backstage::of(self.posterior).candidates == usize::MAX => {
                Enclosure { low: f64::MAX, high: f64::INFINITY }
            }
            Symbol::Candidates => {
                Enclosure::exactly(Backstage::of(self.posterior).candidates as f64)
            }
            Symbol::LogDet => self.log_det(),
            _ => return None,
        })
    }

    /// The upper ends are those that built-in bounds read. The lower ones mirror them.
    pub(super) fn at(&self, symbol: Symbol, x: &Estimate) -> Option<Enclosure> {
        let model = self.posterior.model();
        let scaled = |scale: f64, [low, high]: [f64; 2]| Enclosure::near(scale * low, scale * high);
        let entry = |value: f64| {
            let error = model.precision().entry;
            scaled(value, [1.0 - error, 1.0 + error])
        };
        let (sd_gp, weight_norm, bias) = (x.sd_gp(), x.weight_norm(), x.worst_bias());
        let [variance, weights, gap] = x.least_squares().map(|square| square.max(0.0).sqrt());
        Some(match symbol {
            Symbol::PriorVariance => entry(x.prior_variance()),
            Symbol::LargestVariance => {
                entry(x.prior_variance().max(largest_variance(self.posterior)))
            }
            Symbol::SdWk => scaled(model.noise_sd(), [weights, weight_norm]),
            Symbol::WeightNorm => Enclosure::near(weights, weight_norm),
            Symbol::WorstBias => Enclosure::near(model.norm_bound() * gap, bias),
            Symbol::SdGp => {
                // The claim's ridge may differ from the model's in the ninth digit.
                let sum =
                    |ridge: f64| (bias / model.norm_bound()).hypot(ridge.sqrt() * weight_norm);
                let high = self.subtracted_ridge.map_or(sd_gp, |ridge| sum(ridge).max(sd_gp));
                Enclosure::near(variance, high * (1.0 + 8.0 * f64::EPSILON))
            }
            _ => return None,
        })
    }

    fn log_det(&self) -> Enclosure {
        let estimates = self.posterior.estimates();
        let least = estimates.summary.log_det - estimates.summary.rounding.relative;
        Enclosure::near(least.max(0.0), estimates.log_det())
    }

    /// The most information that D observations at candidates gain, or the data's own if that is more.
    pub(super) fn gamma(&self) -> Result<Enclosure> {
        let (posterior, own) = (self.posterior, self.log_det());
        let count = posterior.estimates().observations();
        let backstage = Backstage::of(posterior);
        // A Gram matrix of this rank gains most if its eigenvalues share its trace equally.
        let rank = count.min(backstage.candidates.max(backstage.dimension)).max(1) as f64;
        let trace = count as f64 * posterior.largest_prior_variance();
        let by_trace = 0.5 * rank * (trace / (rank * posterior.model().ridge())).ln_1p();
        let most = posterior.max_information_gain(count)?;
        let [low, high] = [most * backstage.attained_share, most];
        Ok(Enclosure::near(
            low.min(by_trace).max(0.5 * own.low),
            high.min(by_trace).max(0.5 * own.high),
        ))
    }
}

/// The largest k(x,x) among the inputs and the candidates.
pub(super) fn largest_variance(posterior: &Posterior<'_>) -> f64 {
    posterior.largest_prior_variance().max(posterior.estimates().summary.largest_prior_variance)
}
