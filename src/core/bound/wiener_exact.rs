use super::{Bound, Coverage, Guarantee, Interval, NoiseClass, Posterior, Sampling};
use crate::Result;

/// `wiener-exact`: μ ± η, with P(|b + σ_WK·Z| > η) = δ for a standard normal Z.
///
/// It holds at one x, for Gaussian noise and inputs chosen before it. For δ ≤ ½ no narrower interval
/// around μ does: the worst-case function misses it with probability exactly δ. η is never below b.
#[derive(Debug, Clone, Copy)]
pub struct WienerExact;

impl Bound for WienerExact {
    fn name(&self) -> &str {
        "wiener-exact"
    }

    fn formula(&self) -> &str {
        "η with P(|b + σ_WK·Z| > η) = δ"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::Gaussian))
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let quantile = posterior.folded_quantile();
        Ok(posterior.around_mean(move |x| quantile.of(x.worst_bias(), x.sd_wk())))
    }

    fn is_linear(&self) -> bool {
        true
    }
}
