//! An `[[output]]` of a study: the model of one measured quantity, and its goal and limits.

use serde::{Deserialize, Serialize};

use super::is_default;
use super::kernel::KernelTable;
use crate::audit::suite::Scenario;
use crate::optimize::{Goal, Output};
use crate::regression::Model;
use crate::study::failure::Result;

/// A ridge of 0.01 that was typed differs from 0.1² by rounding, and by less than this share.
const RIDGE_TOLERANCE: f64 = 1e-12;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OutputTable {
    pub name: String,
    pub kernel: KernelTable,
    /// R, the scale of the noise.
    noise_sd: f64,
    /// B, the bound on the function's RKHS norm.
    norm_bound: f64,
    /// λ, which is R² unless it is given.
    ridge: Option<f64>,
    /// The constant that the regression predicts where it has no data.
    #[serde(default)]
    prior_mean: f64,
    /// How far the function may be from one of norm B.
    #[serde(default, skip_serializing_if = "is_default")]
    allowance: f64,
    goal: Option<Goal>,
    /// This and `at_most` are the limits on the output within which an action is safe.
    pub at_least: Option<f64>,
    pub at_most: Option<f64>,
}

impl OutputTable {
    /// The one output of a `scenario`, a ready-made setting of the built-in suite of audits.
    pub(super) fn of(scenario: &Scenario) -> Self {
        let prior = scenario.prior;
        Self {
            name: "y".to_owned(),
            kernel: KernelTable::of(prior),
            noise_sd: prior.noise_sd,
            norm_bound: prior.norm_bound,
            ridge: prior.ridge,
            prior_mean: 0.0,
            allowance: 0.0,
            goal: None,
            at_least: None,
            at_most: scenario.at_most,
        }
    }

    /// The same in its shortest spelling, so that equal models compare as equal.
    pub fn plain(&self) -> Self {
        let default_ridge = self.noise_sd.powi(2);
        let differs_from_default =
            |ridge: &f64| (ridge - default_ridge).abs() > RIDGE_TOLERANCE * ridge;
        Self {
            ridge: self.ridge.filter(differs_from_default),
            kernel: self.kernel.plain(),
            ..self.clone()
        }
    }

    /// `logarithmic` says for each input whether the kernel sees its logarithm.
    pub(super) fn build(&self, logarithmic: &[bool]) -> Result<Output> {
        let mut output = Output::new(self.model(logarithmic)?);
        if let Some(goal) = self.goal {
            output = output.with_goal(goal);
        }
        if let Some(limit) = self.at_least {
            output = output.at_least(limit)?;
        }
        if let Some(limit) = self.at_most {
            output = output.at_most(limit)?;
        }
        Ok(output)
    }

    fn model(&self, logarithmic: &[bool]) -> Result<Model> {
        let kernel = self.kernel.build(logarithmic)?;
        let mut model = Model::new(kernel, self.noise_sd, self.norm_bound)?
            .with_prior_mean(self.prior_mean)?
            .with_allowance(self.allowance)?;
        if let Some(ridge) = self.ridge {
            model = model.with_ridge(ridge)?;
        }
        Ok(model)
    }
}
