use super::{Bound, Guarantee, Interval, NoiseClass, Posterior};
use crate::Result;
use crate::core::regression::Model;

/// `srinivas`: the bound of GP-UCB. It takes the information gain γ of D + 1 observations, and so
/// is a little wider than its formula.
///
/// It needs λ = R², k(x,x) ≤ 1 and noise that never exceeds R. It then holds at all x and all times,
/// under adaptive sampling.
#[derive(Debug, Clone, Copy)]
pub struct Srinivas;

/// Lets the conditions hold up to the rounding of typed numbers.
const SLACK: f64 = 1e-9;

impl Bound for Srinivas {
    fn name(&self) -> &str {
        "srinivas"
    }

    fn formula(&self) -> &str {
        "√(2·B² + 300·γ·(ln(D + 1) + L)³)·σ_GP"
    }

    fn conditions(&self) -> Option<&str> {
        Some("λ = R² and k(x,x) ≤ 1")
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee { noise: NoiseClass::Bounded, ..Guarantee::ANYTIME })
    }

    fn admit(&self, model: &Model, _observations: usize, largest: f64) -> Result<()> {
        let refuse = |reason: String| Err(crate::Error::condition(self.name(), reason));
        let (ridge, noise_variance) = (model.ridge(), model.noise_sd().powi(2));
        if !(1.0 - SLACK..=1.0 + SLACK).contains(&(ridge / noise_variance)) {
            return refuse(format!(
                "needs a positive `ridge` equal to `noise_sd` squared, {noise_variance}, but it is {ridge}"
            ));
        }
        if largest > 1.0 + SLACK {
            return refuse(format!(
                "needs k(x,x) ≤ 1, but it reaches {largest}; measure the output in units that make the kernel's `sd` 1"
            ));
        }
        Ok(())
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let (model, estimates) = (posterior.model(), posterior.estimates());
        let largest = posterior.largest_prior_variance().max(estimates.largest_prior_variance());
        self.admit(model, estimates.observations(), largest)?;
        let next = estimates.observations() + 1;
        // Data away from the candidates can have gained more than any design on them.
        let gain = posterior.max_information_gain(next)?.max(0.5 * estimates.log_det());
        let beta = 2.0 * model.norm_bound().powi(2)
            + 300.0 * gain * (next as f64 / posterior.delta()).ln().powi(3);
        let multiplier = beta.sqrt();
        Ok(posterior.around_mean(move |x| multiplier * x.sd_gp()))
    }

    fn required_ridge(&self, model: &Model, _horizon: usize) -> Option<f64> {
        Some(model.noise_sd().powi(2))
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn reads_weights(&self) -> bool {
        false
    }
}
