//! The built-in settings in which bounds are audited.
//!
//! An audit counts how often a bound misses a simulated true function, the *truth*, at a grid of
//! *candidates*. `wkr audit` without a file prints a table with one of the [`columns`] for each
//! setting. `conformance`, the test of a newly written bound, adds [`variations`] of three [`priors`].
//! As in the paper, B bounds the truth's norm, and R is the scale of the noise.
//! `Truth::WorstCase` is the function of norm B that is built to make the audited bound miss. The
//! number in `Truth::Random` counts functions, and the one in a `Design` counts readings.

use std::sync::Arc;

use super::{Audit, Scope};
use crate::core::bound::{Bound, ChowdhuryGopalan};
use crate::core::kernel::{Shape, Stationary};
use crate::core::optimize::Output;
use crate::core::regression::Model;
use crate::engine::strategy::Strategy;
use crate::suite::simulate::{Design, Noise, Truth};
use crate::{Points, Result};

/// All that an audit needs except the bound. Its candidates are evenly spaced on a line.
#[derive(Debug, Clone)]
pub(crate) struct Scenario {
    pub name: &'static str,
    pub delta: f64,
    /// The candidates run from minus this to this.
    pub edge: f64,
    /// The number of candidates.
    pub points: usize,
    pub prior: Prior,
    /// The limit above which a value is unsafe, if there is one.
    pub at_most: Option<f64>,
    /// What counts as a miss.
    pub scope: Scope,
    /// Where the readings are taken, and how many.
    pub design: Design,
    pub truth: Truth,
    /// The truth's norm, if it is not the B that the bound is told.
    pub truth_norm: Option<f64>,
    pub noise: Noise,
    pub trials: u64,
}

/// A model with a stationary kernel.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Prior {
    pub shape: Shape,
    /// √k(x,x).
    pub sd: f64,
    pub lengthscale: f64,
    /// R.
    pub noise_sd: f64,
    /// B.
    pub norm_bound: f64,
    /// λ. If it is left open, each bound gets the one that it needs.
    pub ridge: Option<f64>,
}

/// The model that the others vary.
const SMOOTH: Prior = Prior {
    shape: Shape::SquaredExponential,
    sd: 1.0,
    lengthscale: 0.2,
    noise_sd: 0.5,
    norm_bound: 3.0,
    ridge: None,
};
/// No two candidates correlate at this lengthscale, so the noise gets many independent tries.
const ISOLATED: Prior = Prior { lengthscale: 1e-4, noise_sd: 1.0, norm_bound: 0.01, ..SMOOTH };

/// The first column, which all other scenarios vary: coverage at one point, on a fixed design.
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

/// The columns of `wkr audit` without a file. Saved results are compared by them, so they never change.
pub(crate) fn columns() -> Vec<Scenario> {
    // With a small B and no bias, it is the noise that decides, and it has many points to miss at.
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
        // Noise of ±R, which is sub-Gaussian but not Gaussian.
        Scenario { name: "bounded", noise: Noise::Rademacher, ..BASE },
        // Noise that is not sub-Gaussian. Its tails show at a small δ, if a small B leaves no slack.
        Scenario {
            name: "heavy-tail",
            noise: Noise::StudentT,
            delta: 0.001,
            points: 5,
            prior: Prior { norm_bound: 0.05, ..SMOOTH },
            trials: 50_000,
            ..BASE
        },
        // A truth of three times the norm that the bound is told.
        Scenario { name: "wrong-B", truth_norm: Some(9.0), trials: 2_000, ..BASE },
        all_x(),
        // A δ far too small for plain counting of misses.
        Scenario { name: "rare", delta: 1e-9, trials: 10_000, ..all_x() },
        // Coverage at all points after every observation.
        Scenario {
            name: "all-times",
            scope: Scope::Anytime,
            points: 41,
            design: Design::Random(30),
            truth: Truth::Random(3),
            trials: 2_000,
            ..all_x()
        },
        // Inputs that are chosen, in view of the noise, to cause a miss.
        Scenario {
            name: "adversary",
            points: 2,
            prior: ISOLATED,
            design: Design::Adversarial(300),
            truth: Truth::Zero,
            trials: 1_000,
            ..BASE
        },
        // Every candidate is barely unsafe, so one lucky reading among them can draw an unsafe choice.
        Scenario {
            name: "choice",
            points: 100,
            prior: ISOLATED,
            design: Design::Even(100),
            truth: Truth::Constant(0.001),
            trials: 1_000,
            ..safety(0.0)
        },
        // Whole runs of Algorithm 1.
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

/// Three models that stress different terms of a bound.
pub(crate) fn priors() -> [Prior; 3] {
    // Chowdhury and Gopalan's bound needs the ridge 1 + 2/T at a horizon T, and others need R².
    // This R makes the two equal, so that ridge meets the conditions of every built-in bound.
    let noise_sd = ChowdhuryGopalan::ridge(HORIZON).sqrt();
    let noise_dominates = Prior { noise_sd, norm_bound: 0.05, ..SMOOTH };
    let bias_dominates = Prior { shape: Shape::Matern32, noise_sd: 0.1, norm_bound: 5.0, ..SMOOTH };
    // The ridge is far from R², and the kernel far from unit scale.
    let odd_scales = Prior { sd: 8.0, noise_sd: 3.0, norm_bound: 0.3, ridge: Some(0.5), ..SMOOTH };
    [noise_dominates, bias_dominates, odd_scales]
}

/// What `conformance` tries with each of the [`priors`], under Gaussian and under bounded noise.
pub(crate) fn variations(prior: Prior) -> Vec<Scenario> {
    let mut variations = Vec::new();
    for scenario in scopes_and_designs(prior) {
        for noise in [Noise::Gaussian, Noise::Rademacher] {
            variations.push(Scenario { noise, ..scenario.clone() });
        }
    }
    variations
}

/// The variations, before their noise is set.
fn scopes_and_designs(prior: Prior) -> [Scenario; 7] {
    // Candidates out to here are too far apart to correlate.
    const FAR_EDGE: f64 = 20.0;
    let pointwise = || Scenario { name: "variation", delta: 0.05, prior, ..BASE };
    let simultaneous = || Scenario { scope: Scope::Simultaneous, ..pointwise() };
    let anytime = || Scenario { scope: Scope::Anytime, ..pointwise() };
    [
        Scenario { design: Design::Even(12), points: 7, trials: 20_000, ..pointwise() },
        // Four equal weights, where bounded noise has heavier tails than Gaussian noise.
        Scenario { design: Design::Even(4), edge: 0.0, points: 1, trials: 4_000, ..pointwise() },
        // The noise gets an independent try at each candidate.
        Scenario {
            design: Design::Even(40),
            truth: Truth::Zero,
            edge: FAR_EDGE,
            points: 40,
            trials: 4_000,
            ..simultaneous()
        },
        Scenario { design: Design::Random(20), points: 41, trials: 4_000, ..simultaneous() },
        Scenario { design: Design::Random(30), points: 5, trials: 1_000, ..anytime() },
        // The adversary attacks one candidate, and keeps a miss by reading only the other.
        Scenario {
            design: Design::Adversarial(HORIZON),
            edge: FAR_EDGE,
            points: 2,
            trials: 600,
            ..pointwise()
        },
        Scenario {
            design: Design::Optimizer(Strategy::SafeUcb, 25),
            truth: Truth::Random(2),
            points: 21,
            trials: 300,
            ..anytime()
        },
    ]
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

    /// The audit of `bound` in this scenario. `model` is the prior's, with the ridge that the bound needs.
    pub fn audit(&self, model: Model, bound: Arc<dyn Bound>) -> Result<Audit> {
        let mut output = Output::new(model);
        if let Some(limit) = self.at_most {
            output = output.at_most(limit)?;
        }
        let mut audit = Audit::new(output, self.candidates()?, vec![bound], self.delta)
            .with_scope(self.scope)
            .with_design(self.design.clone())
            .with_truth(self.truth)
            .with_noise(self.noise)
            .with_trials(self.trials);
        if self.at_most.is_some() {
            // With a limit, Algorithm 1 needs an action for when nothing is certified.
            audit = audit.with_safe_action(&[0.0]);
        }
        if let Some(norm) = self.truth_norm {
            audit = audit.with_truth_norm(norm);
        }
        Ok(audit)
    }
}
