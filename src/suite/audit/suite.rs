//! The built-in settings: those of bare `wkr audit`, and the further ones of `conformance`.

use std::sync::Arc;

use super::{Audit, Scope};
use crate::core::bound::{Bound, ChowdhuryGopalan};
use crate::core::kernel::{Shape, Stationary};
use crate::core::optimize::Output;
use crate::core::regression::Model;
use crate::engine::strategy::Strategy;
use crate::suite::simulate::{Design, Noise, Truth};
use crate::{Points, Result};

/// An audit on even candidates of one input, but for the bound.
#[derive(Debug, Clone)]
pub(crate) struct Scenario {
    pub name: &'static str,
    pub delta: f64,
    /// The candidates run from minus this to this.
    pub edge: f64,
    pub points: usize,
    pub prior: Prior,
    pub at_most: Option<f64>,
    pub scope: Scope,
    pub design: Design,
    pub truth: Truth,
    pub truth_norm: Option<f64>,
    pub noise: Noise,
    pub trials: u64,
}

/// A model with a stationary kernel.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Prior {
    pub shape: Shape,
    pub sd: f64,
    pub lengthscale: f64,
    pub noise_sd: f64,
    pub norm_bound: f64,
    pub ridge: Option<f64>,
}

const SMOOTH: Prior = Prior {
    shape: Shape::SquaredExponential,
    sd: 1.0,
    lengthscale: 0.2,
    noise_sd: 0.5,
    norm_bound: 3.0,
    ridge: None,
};
/// Actions too far apart to correlate, so that the noise gets many independent tries.
const ISOLATED: Prior = Prior { lengthscale: 1e-4, noise_sd: 1.0, norm_bound: 0.01, ..SMOOTH };

const BASE: Scenario = Scenario {
    name: "one-x",
    delta: 0.1,
    edge: 1.0,
    points: 21,
    prior: SMOOTH,
    at_most: None,
    scope: Scope::Pointwise,
    design: Design::Even(12),
    truth: Truth::WorstCase,
    truth_norm: None,
    noise: Noise::Gaussian,
    trials: 20_000,
};

/// The columns of bare `wkr audit`. Saved results are compared by them, so they never change.
pub(crate) fn columns() -> Vec<Scenario> {
    let all_x = || Scenario {
        name: "all-x",
        scope: Scope::Simultaneous,
        points: 200,
        prior: Prior { norm_bound: 0.5, ..SMOOTH },
        design: Design::Even(50),
        truth: Truth::Zero,
        ..BASE
    };
    let safety = |limit: f64| Scenario { scope: Scope::Safety, at_most: Some(limit), ..BASE };
    vec![
        BASE,
        Scenario { name: "bounded", noise: Noise::Rademacher, ..BASE },
        Scenario {
            name: "heavy-tail",
            noise: Noise::StudentT,
            delta: 0.001,
            points: 5,
            prior: Prior { norm_bound: 0.05, ..SMOOTH },
            trials: 50_000,
            ..BASE
        },
        Scenario { name: "wrong-B", truth_norm: Some(9.0), trials: 2_000, ..BASE },
        all_x(),
        Scenario { name: "rare", delta: 1e-9, trials: 10_000, ..all_x() },
        Scenario {
            name: "all-times",
            scope: Scope::Anytime,
            points: 41,
            design: Design::Random(30),
            truth: Truth::Random(3),
            trials: 2_000,
            ..all_x()
        },
        Scenario {
            name: "adversary",
            points: 2,
            prior: ISOLATED,
            design: Design::Adversarial(300),
            truth: Truth::Zero,
            trials: 1_000,
            ..BASE
        },
        Scenario {
            name: "choice",
            points: 100,
            prior: ISOLATED,
            design: Design::Even(100),
            truth: Truth::Constant(0.001),
            trials: 1_000,
            ..safety(0.0)
        },
        Scenario {
            name: "safe-ucb",
            prior: Prior { lengthscale: 0.4, noise_sd: 0.05, ..SMOOTH },
            design: Design::Optimizer(Strategy::SafeUcb, 30),
            truth: Truth::Random(6),
            trials: 200,
            ..safety(0.5)
        },
    ]
}

/// The longest design of [`variations`].
pub(crate) const HORIZON: usize = 200;

/// Noise dominates the first, whose ridge meets every built-in bound's conditions. Bias dominates
/// the second. The third has a ridge far from R², and a kernel far from unit scale.
pub(crate) fn priors() -> [Prior; 3] {
    [
        Prior { noise_sd: ChowdhuryGopalan::ridge(HORIZON).sqrt(), norm_bound: 0.05, ..SMOOTH },
        Prior { shape: Shape::Matern32, noise_sd: 0.1, norm_bound: 5.0, ..SMOOTH },
        Prior { sd: 8.0, noise_sd: 3.0, norm_bound: 0.3, ridge: Some(0.5), ..SMOOTH },
    ]
}

/// What `conformance` tries with each of those, beside the columns.
pub(crate) fn variations(prior: Prior) -> Vec<Scenario> {
    // Each: the scope, the design, the truth, the candidates' edge and number, and the trials.
    let layouts = [
        (Scope::Pointwise, Design::Even(12), Truth::WorstCase, 1.0, 7, 20_000),
        // Four equal weights, where bounded noise has heavier tails than Gaussian noise.
        (Scope::Pointwise, Design::Even(4), Truth::WorstCase, 0.0, 1, 4_000),
        (Scope::Simultaneous, Design::Even(40), Truth::Zero, 20.0, 40, 4_000),
        (Scope::Simultaneous, Design::Random(20), Truth::WorstCase, 1.0, 41, 4_000),
        (Scope::Anytime, Design::Random(30), Truth::WorstCase, 1.0, 5, 1_000),
        (Scope::Pointwise, Design::Adversarial(HORIZON), Truth::WorstCase, 20.0, 2, 600),
        (Scope::Anytime, Design::Optimizer(Strategy::SafeUcb, 25), Truth::Random(2), 1.0, 21, 300),
    ];
    let under_both_laws =
        |(scope, design, truth, edge, points, trials): (_, Design, _, _, _, _)| {
            [Noise::Gaussian, Noise::Rademacher].map(|noise| Scenario {
                name: "variation",
                delta: 0.05,
                edge,
                points,
                prior,
                scope,
                design: design.clone(),
                truth,
                noise,
                trials,
                ..BASE
            })
        };
    layouts.into_iter().flat_map(under_both_laws).collect()
}

impl Prior {
    pub fn model(self) -> Result<Model> {
        let kernel = Stationary::new(self.shape, self.sd, self.lengthscale)?;
        Model::new(kernel, self.noise_sd, self.norm_bound)?.or_ridge(self.ridge)
    }
}

impl Scenario {
    pub fn candidates(&self) -> Result<Points> {
        Points::line(-self.edge, self.edge, self.points)
    }

    /// `model` is the prior's, with the ridge that the bound needs.
    pub fn audit(&self, model: Model, bound: Arc<dyn Bound>) -> Result<Audit> {
        let output = self.at_most.into_iter().try_fold(Output::new(model), Output::at_most)?;
        let audit = Audit::new(output, self.candidates()?, vec![bound], self.delta)
            .with_scope(self.scope)
            .with_design(self.design.clone())
            .with_truth(self.truth)
            .with_noise(self.noise)
            .with_trials(self.trials);
        let audit = if self.at_most.is_some() { audit.with_safe_action(&[0.0]) } else { audit };
        Ok(self.truth_norm.into_iter().fold(audit, Audit::with_truth_norm))
    }
}
