//! The problem of the paper's Section V: maximize a cubic g on [−5, 5], and keep g above a floor.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::core::bound::Bound;
use crate::core::kernel::{Shape, Stationary};
use crate::core::optimize::{Goal, Output};
use crate::core::regression::Model;
use crate::engine::strategy::{Problem, Strategy};
use crate::{Points, Result};

/// The paper's δ.
pub(crate) const DELTA: f64 = 0.001;
/// The inputs run from minus this to this, and the upper end is the safe action.
pub(super) const EDGE: f64 = 5.0;
/// The number of candidates, which are then 0.01 apart.
pub(super) const CANDIDATES: usize = 1001;
/// The position of the safe action among the candidates.
pub(super) const SAFE_ACTION: usize = CANDIDATES - 1;
/// The paper's kernel is a squared exponential with k(x,x) = `KERNEL_SD`², and this lengthscale.
const LENGTHSCALE: f64 = 3.59;
pub(super) const KERNEL_SD: f64 = 4.21;

/// The unknown function g(x) = 0.01x³ − 0.2x² + 0.2x.
pub(super) fn cubic(x: f64) -> f64 {
    0.01 * x * x * x - 0.2 * x * x + 0.2 * x
}

/// Which values to take for the constants on which the paper's text and its code differ.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// The text's B = 3 with the code's g_min = g(−4.5), which gives the reported figures.
    #[default]
    Paper,
    /// B = 3 and g_min = −5.168, as the text has them.
    AsPrinted,
    /// B = 2.5 and g_min = g(−4.5), as the authors' code has them.
    AuthorsCode,
}

impl Preset {
    /// The floor g_min that a safe action stays above.
    pub fn floor(self) -> f64 {
        match self {
            Self::AsPrinted => -5.168,
            Self::Paper | Self::AuthorsCode => cubic(-4.5),
        }
    }

    /// The norm bound B.
    pub fn norm_bound(self) -> f64 {
        match self {
            Self::Paper | Self::AsPrinted => 3.0,
            Self::AuthorsCode => 2.5,
        }
    }
}

/// What a user may vary in the problem.
pub(super) struct Example {
    pub preset: Preset,
    pub strategy: Strategy,
    /// How far the cubic may be from a function of norm B.
    pub allowance: f64,
    pub bound: Arc<dyn Bound>,
}

impl Example {
    /// The problem as the paper states it.
    pub fn problem(&self) -> Result<Problem> {
        self.problem_in_units_of(1.0)
    }

    /// The same problem, for readings that are divided by `unit`.
    pub fn problem_in_units_of(&self, unit: f64) -> Result<Problem> {
        self.pose(self.model(unit)?, self.preset.floor() / unit)
    }

    /// The same problem with a ridge λ other than the noise variance.
    pub fn problem_with_ridge(&self, ridge: f64) -> Result<Problem> {
        self.pose(self.model(1.0)?.with_ridge(ridge)?, self.preset.floor())
    }

    /// The paper's kernel, noise and norm bound, for readings that are divided by `unit`.
    fn model(&self, unit: f64) -> Result<Model> {
        let kernel = Stationary::new(Shape::SquaredExponential, KERNEL_SD / unit, LENGTHSCALE)?;
        let noise_sd = 1.0 / unit;
        Model::new(kernel, noise_sd, self.preset.norm_bound())?
            .with_allowance(self.allowance / unit)
    }

    /// One output is both the objective and the constraint.
    fn pose(&self, model: Model, floor: f64) -> Result<Problem> {
        let output = Output::new(model).with_goal(Goal::Maximize).at_least(floor)?;
        let candidates = Points::line(-EDGE, EDGE, CANDIDATES)?;
        Problem::new(candidates, vec![output], self.bound.clone(), DELTA)?
            .with_strategy(self.strategy)
            .with_safe_action(&[EDGE])
    }
}
