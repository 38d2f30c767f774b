use super::{Bound, Guarantee, Interval, Posterior};
use crate::Result;
use crate::core::regression::Model;

/// `chowdhury-gopalan`: a martingale bound for a known horizon.
///
/// It needs the ridge λ = 1 + 2/T, and then holds at all x for the first T observations, under
/// adaptive sampling. The horizon T is read from the model's ridge.
///
/// The published theorem has twice the maximum information gain in place of Λ, and is wider.
#[derive(Debug, Clone, Copy)]
pub struct ChowdhuryGopalan;

impl ChowdhuryGopalan {
    pub(crate) fn ridge(horizon: usize) -> f64 {
        1.0 + 2.0 / horizon as f64
    }
}

impl Bound for ChowdhuryGopalan {
    fn name(&self) -> &str {
        "chowdhury-gopalan"
    }

    fn formula(&self) -> &str {
        "(B + R·√(Λ + 2 + 2·L))·σ_GP"
    }

    fn conditions(&self) -> Option<&str> {
        Some("λ = 1 + 2/T and D ≤ T")
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::ANYTIME)
    }

    fn admit(&self, model: &Model, observations: usize, _largest_variance: f64) -> Result<()> {
        let (ridge, count) = (model.ridge(), observations.max(1));
        let largest = Self::ridge(count);
        // The slack admits a ridge that was rounded up to six decimals.
        if ridge <= 1.0 || ridge > largest + 1e-6 {
            let reason = format!(
                "needs `ridge` = 1 + 2/T for a horizon of T ≥ {count} observations, such as {largest}, but the ridge is {ridge}"
            );
            return Err(crate::Error::condition(self.name(), reason));
        }
        Ok(())
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let (model, estimates) = (posterior.model(), posterior.estimates());
        self.admit(model, estimates.observations(), posterior.largest_prior_variance())?;
        let beta =
            model.noise_sd() * (estimates.log_det() + 2.0 - 2.0 * posterior.delta().ln()).sqrt();
        let multiplier = model.norm_bound() + beta;
        Ok(posterior.around_mean(move |x| multiplier * x.sd_gp()))
    }

    fn required_ridge(&self, _model: &Model, horizon: usize) -> Option<f64> {
        Some(Self::ridge(horizon.max(1)))
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn reads_weights(&self) -> bool {
        false
    }
}
