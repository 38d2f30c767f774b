use super::{Bound, Coverage, Guarantee, Interval, NoiseClass, Posterior, Sampling};
use crate::Result;

/// `fiedler`: the paper's η₂.
///
/// It holds at all x at once, for one D and inputs chosen before the noise.
#[derive(Debug, Clone, Copy)]
pub struct Fiedler;

impl Fiedler {
    /// β₂ of Table I: the length of the noise vector passes R·β₂ with probability δ at most.
    pub(crate) fn beta(observations: usize, delta: f64) -> f64 {
        let (count, tail) = (observations as f64, -delta.ln());
        (count + 2.0 * (count * tail).sqrt() + 2.0 * tail).sqrt()
    }
}

impl Bound for Fiedler {
    fn name(&self) -> &str {
        "fiedler"
    }

    fn formula(&self) -> &str {
        "B·σ_GP + √(D + 2·√(D·L) + 2·L)·σ_WK"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::new(Coverage::AllPoints, Sampling::Fixed, NoiseClass::SubGaussian))
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let beta = Self::beta(posterior.estimates().observations(), posterior.delta());
        let norm_bound = posterior.model().norm_bound();
        Ok(posterior.around_mean(move |x| norm_bound * x.sd_gp() + beta * x.sd_wk()))
    }

    fn is_linear(&self) -> bool {
        true
    }
}
