use super::{Bound, Guarantee, Interval, Posterior};
use crate::Result;

/// `fiedler-anytime`: the paper's η₁ with ln det((λ̄/λ)K + λ̄I) for Λ, where λ̄ = max(1, λ).
///
/// It equals [`AbbasiYadkori`](super::AbbasiYadkori) for λ ≤ 1, is wider above, and holds where that does.
#[derive(Debug, Clone, Copy)]
pub struct FiedlerAnytime;

impl Bound for FiedlerAnytime {
    fn name(&self) -> &str {
        "fiedler-anytime"
    }

    fn formula(&self) -> &str {
        "(B + R·√((Λ + D·ln(max(1, λ)) + 2·L)/λ))·σ_GP"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::ANYTIME)
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let (model, estimates) = (posterior.model(), posterior.estimates());
        // The matrix is λ̄·(I + K/λ).
        let log_det =
            estimates.log_det() + estimates.observations() as f64 * model.ridge().max(1.0).ln();
        let multiplier = model.norm_bound() + posterior.noise_radius(log_det);
        Ok(posterior.around_mean(move |x| multiplier * x.sd_gp()))
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn reads_weights(&self) -> bool {
        false
    }
}
