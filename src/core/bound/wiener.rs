use super::{Bound, Coverage, Guarantee, Interval, NoiseClass, Posterior, Sampling};
use crate::Result;

/// `wiener`: the paper's Theorem 1.
///
/// It holds at one x, for inputs chosen before the noise. It does not hold at all x at once, nor
/// along a run of an optimizer.
#[derive(Debug, Clone, Copy)]
pub struct Wiener;

impl Wiener {
    /// β_WK of Table I.
    pub(crate) fn beta(delta: f64) -> f64 {
        (2.0 * (2.0 / delta).ln()).sqrt()
    }
}

impl Bound for Wiener {
    fn name(&self) -> &str {
        "wiener"
    }

    fn formula(&self) -> &str {
        "b + √(2·ln(2/δ))·σ_WK"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::SubGaussian))
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let beta = Self::beta(posterior.delta());
        Ok(posterior.around_mean(move |x| x.worst_bias() + beta * x.sd_wk()))
    }

    fn is_linear(&self) -> bool {
        true
    }
}
