use super::{Bound, Guarantee, Interval, Posterior};
use crate::Result;

/// `mixture`: B and the paper's β₁ added as squares, after Flynn and Reeb (arXiv 2403.12732).
///
/// It holds where [`AbbasiYadkori`](super::AbbasiYadkori) does, and is never wider.
#[derive(Debug, Clone, Copy)]
pub struct Mixture;

impl Bound for Mixture {
    fn name(&self) -> &str {
        "mixture"
    }

    fn formula(&self) -> &str {
        "√(B² + R²/λ·(Λ + 2·L))·σ_GP"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::ANYTIME)
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let beta = posterior.noise_radius(posterior.estimates().log_det());
        let multiplier = posterior.model().norm_bound().hypot(beta);
        Ok(posterior.around_mean(move |x| multiplier * x.sd_gp()))
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn reads_weights(&self) -> bool {
        false
    }
}
