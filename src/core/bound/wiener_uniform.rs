use super::{Bound, Coverage, Guarantee, Interval, NoiseClass, Posterior, Sampling, Wiener};
use crate::Result;

/// `wiener-uniform`: [`Wiener`] at δ/N, for N candidates.
///
/// By a union bound it holds at all candidates at once, for inputs chosen before the noise.
#[derive(Debug, Clone, Copy)]
pub struct WienerUniform;

impl Bound for WienerUniform {
    fn name(&self) -> &str {
        "wiener-uniform"
    }

    fn formula(&self) -> &str {
        "b + √(2·ln(2·N/δ))·σ_WK"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::new(Coverage::AllCandidates, Sampling::Fixed, NoiseClass::SubGaussian))
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let beta = Wiener::beta(posterior.delta() / posterior.candidates() as f64);
        Ok(posterior.around_mean(move |x| x.worst_bias() + beta * x.sd_wk()))
    }

    fn is_linear(&self) -> bool {
        true
    }
}
