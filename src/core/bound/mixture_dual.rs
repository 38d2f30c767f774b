use super::{Bound, Guarantee, Interval, Mixture, Posterior};
use crate::Result;
use crate::core::regression::Model;

/// `mixture-dual`: the intersection over α ∈ {0.1, 0.3, 1, 3, 10}·λ of
/// μ_α ± σ_α·√(B² + ρ²/α − yᵀ(K+αI)⁻¹y), with ρ² = λ·yᵀ(K+λI)⁻¹y + R²(Λ + 2L), after Flynn and Reeb
/// (arXiv 2403.12732).
///
/// α = λ gives [`Mixture`](super::Mixture), so it holds where that does and is never wider. It is not
/// centred on μ. A negative radicand or an empty intersection means that the data contradict B and R.
#[derive(Debug, Clone, Copy)]
pub struct MixtureDual;

impl Bound for MixtureDual {
    fn name(&self) -> &str {
        "mixture-dual"
    }

    fn formula(&self) -> &str {
        "mixture, intersected over five ridges"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::ANYTIME)
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let (model, own) = (posterior.model(), posterior.estimates());
        let mut intervals = Mixture.intervals(posterior)?;
        let beta = posterior.noise_radius(own.log_det());
        // Both data fits are rounded so that the radicand grows.
        let rho_squared = model.ridge() * (own.data_fit().1 + beta * beta);
        for other in posterior.other_ridges() {
            let radicand =
                model.norm_bound().powi(2) + rho_squared / other.ridge() - other.data_fit().0;
            if radicand.is_sign_negative() {
                return Err(posterior.contradiction());
            }
            let multiplier = radicand.sqrt();
            for (interval, x) in intervals.iter_mut().zip(other.iter()) {
                let also = Interval::around(x.mean(), multiplier * x.sd_gp() + x.mean_error());
                interval.lower = interval.lower.max(also.lower);
                interval.upper = interval.upper.min(also.upper);
            }
        }
        if intervals.iter().any(|interval| interval.width().is_sign_negative()) {
            return Err(posterior.contradiction());
        }
        Ok(intervals)
    }

    fn other_ridges(&self, model: &Model) -> Vec<f64> {
        let ridges = [0.1, 0.3, 3.0, 10.0].map(|multiple| multiple * model.ridge());
        ridges.into_iter().filter(|ridge| (1e-100..=1e100).contains(ridge)).collect()
    }

    fn reads_weights(&self) -> bool {
        false
    }
}
