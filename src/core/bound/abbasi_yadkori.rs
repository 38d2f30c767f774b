use super::{Bound, Guarantee, Interval, Posterior};
use crate::Result;

/// `abbasi-yadkori`: the paper's η₁. The term beside B is its β₁.
///
/// It holds at all x and all times, under adaptive sampling.
#[derive(Debug, Clone, Copy)]
pub struct AbbasiYadkori;

impl Bound for AbbasiYadkori {
    fn name(&self) -> &str {
        "abbasi-yadkori"
    }

    fn formula(&self) -> &str {
        "(B + R·√((Λ + 2·L)/λ))·σ_GP"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::ANYTIME)
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let beta = posterior.noise_radius(posterior.estimates().log_det());
        let multiplier = posterior.model().norm_bound() + beta;
        Ok(posterior.around_mean(move |x| multiplier * x.sd_gp()))
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn reads_weights(&self) -> bool {
        false
    }
}
