//! The values of the symbols in a posterior.
//!
//! The regression has rounding errors, and a formula may subtract a symbol as well as add it. So a
//! typed formula gets each symbol as an *enclosure*, two numbers with the true value between them.
//! A half-width that is given as a function gets single numbers instead, which are rounded up.
//! `docs/changing/arithmetic.md` has the errors.
//!
//! q = (K + λI)⁻¹k(x) are the weights that μ gives to the readings, so σ_WK = R·‖q‖. The worst bias
//! is b = B·√(σ_GP² − λ‖q‖²), and γ is the maximum information gain. A posterior's `Backstage`
//! holds what formulas are told beyond what any bound may read.

use super::enclosure::Enclosure;
use super::symbols::Symbol;
use crate::Result;
use crate::core::bound::Posterior;
use crate::core::regression::Estimate;
use crate::engine::predict::Backstage;

/// The few roundings in the sum σ_GP² = (b/B)² + λ‖q‖², as a share.
const ROUNDING_OF_SUM: f64 = 8.0 * f64::EPSILON;

/// The value of each [`Symbol`] at some points.
///
/// Each is rounded up, and by at least as much as those that may be subtracted from it. So the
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
        let value =
            if symbol == Symbol::Gamma { Some(self.gamma()?) } else { self.at_all_points(symbol) };
        Ok(value.map(|value| value.high))
    }

    /// A symbol's value at each point. It is empty for a symbol that is the same at all points.
    pub fn each(&self, symbol: Symbol) -> impl Iterator<Item = f64> {
        self.posterior.estimates().iter().filter_map(move |point| self.raised(symbol, &point))
    }

    /// The upper end of a symbol, raised further by as much as what may be subtracted from it.
    fn raised(&self, symbol: Symbol, point: &Estimate) -> Option<f64> {
        let high = self.at(symbol, point)?.high;
        Some(match symbol {
            // For B·σ_GP − b, it is raised by the width of b's enclosure, over B.
            Symbol::SdGp => {
                let bias = self.at(Symbol::WorstBias, point)?;
                high + (bias.high - bias.low) / self.posterior.model().norm_bound()
            }
            // For k(x,x) − σ_GP², it is raised by raised_sd² − least_sd².
            Symbol::PriorVariance => {
                let least_sd = self.at(Symbol::SdGp, point)?.low;
                let raised_sd = self.raised(Symbol::SdGp, point)?;
                high + (raised_sd - least_sd) * (raised_sd + least_sd)
            }
            Symbol::LargestVariance => high.max(self.raised(Symbol::PriorVariance, point)?),
            _ => high,
        })
    }

    /// The value of a symbol that is the same at all points, apart from γ.
    pub(super) fn at_all_points(&self, symbol: Symbol) -> Option<Enclosure> {
        let model = self.posterior.model();
        let estimates = self.posterior.estimates();
        let delta = Enclosure::exactly(self.posterior.delta());
        Some(match symbol {
            Symbol::NormBound => Enclosure::exactly(model.norm_bound()),
            Symbol::NoiseSd => Enclosure::exactly(model.noise_sd()),
            Symbol::Ridge => Enclosure::exactly(model.ridge()),
            Symbol::Delta => delta,
            Symbol::LogInverseDelta => delta.ln().negated(),
            Symbol::Observations => Enclosure::exactly(estimates.observations() as f64),
            // An attack may have more candidates than can be counted, and then gives `usize::MAX`.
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

    /// The value of a symbol that differs between points. The upper ends are those that built-in
    /// bounds read, and the lower ones are as far below the computed value.
    pub(super) fn at(&self, symbol: Symbol, point: &Estimate) -> Option<Enclosure> {
        let model = self.posterior.model();
        // A value of the kernel, with the relative error of computing it.
        let kernel_entry = |value: f64| {
            let error = model.precision().entry;
            Enclosure::near(value * (1.0 - error), value * (1.0 + error))
        };
        // The lower ends of σ_GP, of ‖q‖, and of b/B = √(σ_GP² − λ‖q‖²).
        let [least_sd_gp, least_weight_norm, least_unit_bias] =
            point.least_squares().map(|square| square.max(0.0).sqrt());
        Some(match symbol {
            Symbol::PriorVariance => kernel_entry(point.prior_variance()),
            Symbol::LargestVariance => {
                kernel_entry(point.prior_variance().max(largest_variance(self.posterior)))
            }
            Symbol::SdWk => Enclosure::near(
                model.noise_sd() * least_weight_norm,
                model.noise_sd() * point.weight_norm(),
            ),
            Symbol::WeightNorm => Enclosure::near(least_weight_norm, point.weight_norm()),
            Symbol::WorstBias => {
                Enclosure::near(model.norm_bound() * least_unit_bias, point.worst_bias())
            }
            Symbol::SdGp => Enclosure::near(least_sd_gp, self.highest_sd_gp(point)),
            _ => return None,
        })
    }

    /// σ_GP² = (b/B)² + λ‖q‖². If the half-width may subtract λ‖q‖², σ_GP is raised to that sum of
    /// upper ends, so that the difference is still at least (b/B)².
    fn highest_sd_gp(&self, point: &Estimate) -> f64 {
        let mut sd_gp = point.sd_gp();
        // The larger of the claim's ridge and the model's, which may differ in the ninth digit.
        if let Some(ridge) = self.subtracted_ridge {
            let unit_bias = point.worst_bias() / self.posterior.model().norm_bound();
            sd_gp = unit_bias.hypot(ridge.sqrt() * point.weight_norm()).max(sd_gp);
        }
        sd_gp * (1.0 + ROUNDING_OF_SUM)
    }

    /// Λ = ln det(I + K/λ), from the computed value less its rounding error to that value plus it.
    fn log_det(&self) -> Enclosure {
        let estimates = self.posterior.estimates();
        let least = estimates.summary.log_det - estimates.summary.rounding.relative;
        Enclosure::near(least.max(0.0), estimates.log_det())
    }

    /// The most information that D observations at candidates gain, or the data's own if that is more.
    pub(super) fn gamma(&self) -> Result<Enclosure> {
        let posterior = self.posterior;
        let log_det = self.log_det();
        let count = posterior.estimates().observations();
        let backstage = Backstage::of(posterior);
        // A Gram matrix of this rank gains most if its eigenvalues share its trace equally. The gain
        // ½·ln det(I + K/λ) is then ½·rank·ln(1 + trace/(rank·λ)).
        let rank = count.min(backstage.candidates.max(backstage.dimension)).max(1) as f64;
        let trace = count as f64 * posterior.largest_prior_variance();
        let by_trace = 0.5 * rank * (trace / (rank * posterior.model().ridge())).ln_1p();
        // `most` is only an upper limit. Some design surely attains the `attained_share` of it,
        // which gives the lower end. The data's own gain is ½Λ.
        let most = posterior.max_information_gain(count)?;
        let surely_attained = most * backstage.attained_share;
        Ok(Enclosure::near(
            surely_attained.min(by_trace).max(0.5 * log_det.low),
            most.min(by_trace).max(0.5 * log_det.high),
        ))
    }
}

/// The largest k(x,x) among the inputs and the candidates.
pub(super) fn largest_variance(posterior: &Posterior<'_>) -> f64 {
    posterior.largest_prior_variance().max(posterior.estimates().summary.largest_prior_variance)
}
