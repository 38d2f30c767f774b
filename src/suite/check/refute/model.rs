//! The model that a bound is told in one setting of an attack: a linear kernel, R, B and λ.
//!
//! Mostly the setting gives these numbers. But the claim or a rule may fix λ, and a setting that
//! tests only the bound's noise term replaces B.

use super::choices::{Bias, Choices, RidgeRule};
use super::setting::{Key, Setting};
use crate::core::kernel::Polynomial;
use crate::core::regression::Model;
use crate::suite::check::Check;
use crate::{Error, Result};

/// A norm bound that leaves no bias to speak of, in units of R/√k(x,x).
const SMALL_NORM_BOUND: f64 = 1e-9;
/// The norm bound that does so where λ depends on B, and falls faster than B grows.
const LARGE_NORM_BOUND: f64 = 1e7;
/// However large the ridge, the small norm bound shrinks by no more than this factor.
const LEAST_SHARE: f64 = 1e-20;

/// The model of this setting, for trials of at most `horizon` readings.
pub(super) fn model_of(
    check: &Check,
    setting: &Setting,
    choices: Choices,
    horizon: usize,
) -> Result<Model> {
    let models = Models {
        check,
        noise_sd: setting[Key::NoiseSd],
        prior_sd: setting[Key::PriorVariance].sqrt(),
        ridge_rule: choices.ridge_rule,
        drawn_ridge: setting[Key::Ridge],
        horizon,
    };
    let as_drawn = models.with_norm_bound(setting[Key::NormBound])?;
    match choices.bias {
        Bias::Worst => Ok(as_drawn),
        Bias::Negligible => models.with_negligible_bias(as_drawn.ridge()),
    }
}

/// The models of one setting, for any B. The claim may make λ depend on B.
struct Models<'a> {
    check: &'a Check,
    noise_sd: f64,
    /// √k(x,x) at a unit vector.
    prior_sd: f64,
    ridge_rule: RidgeRule,
    drawn_ridge: f64,
    horizon: usize,
}

impl Models<'_> {
    fn with_norm_bound(&self, norm_bound: f64) -> Result<Model> {
        // The offset is 0, and the degree 1.
        let linear_kernel = Polynomial::new(self.prior_sd, 0.0, 1)?;
        let model = Model::new(linear_kernel, self.noise_sd, norm_bound)?
            .with_allowance(self.check.allowance)?;
        let ridge = match self.check.required_ridge(&model, self.horizon) {
            Some(required) => required,
            None => self.ridge_rule.ridge(self.drawn_ridge, &model, self.horizon),
        };
        model.with_ridge(ridge).map_err(|error| {
            Error::condition(self.check.bound.name(), format!("cannot be tried: {error}"))
        })
    }

    /// The model whose B makes the bias negligible beside the noise. `usual_ridge` is λ at the B
    /// that the search drew.
    fn with_negligible_bias(&self, usual_ridge: f64) -> Result<Model> {
        let Self { noise_sd, prior_sd, .. } = *self;

        // Under a large ridge, μ takes up only about k(x,x)/λ of the noise. B must shrink with it.
        let share = (prior_sd * prior_sd / usual_ridge).clamp(LEAST_SHARE, 1.0);
        let small = self.with_norm_bound(SMALL_NORM_BOUND * share * noise_sd / prior_sd)?;
        if small.ridge() == usual_ridge {
            return Ok(small);
        }

        // λ depends on B. One reading leaves a bias in proportion to B·λ. So under a ridge such as
        // R²/B², it is a large B that makes the bias negligible.
        let bias = |model: &Model| model.norm_bound() * model.ridge();
        match self.with_norm_bound(LARGE_NORM_BOUND * noise_sd / prior_sd) {
            Ok(large) if bias(&large) < bias(&small) => Ok(large),
            _ => Ok(small),
        }
    }
}
