//! A contender is one bound's version of the problem of the paper's Section V.
//!
//! Most bounds take the problem as it is. Some theorems need k(x,x) ≤ 1, or a certain ridge. Such a
//! bound gets the problem in other units, or with that ridge, and the results say so.

use std::sync::Arc;

use super::example::{DELTA, Example, KERNEL_SD};
use crate::core::bound::Bound;
use crate::core::regression::Model;
use crate::engine::predict::{Predictor, suited_to};
use crate::engine::strategy::Problem;
use crate::{Error, Points, Result};

pub(super) struct Contender {
    pub problem: Problem,
    /// What was changed to meet the bound's conditions, in words.
    pub adaptation: Option<String>,
    /// The model sees readings divided by this.
    pub unit: f64,
}

impl Contender {
    /// For runs of `horizon` readings. `usual` is the example's unchanged problem, which all bounds share.
    pub fn new(
        example: &Example,
        usual: &Problem,
        bound: &Arc<dyn Bound>,
        horizon: usize,
    ) -> Result<Self> {
        let mut contender = Self::adapted(example, usual, bound, horizon)?;
        // The problem was posed with the experiment's first bound, which this one replaces.
        contender.problem.predictors[0] = contender.predictor().with_bound(bound);
        // A bound that still refuses the problem says so now, before any run.
        contender.predictor().tracker()?.intervals()?;
        Ok(contender)
    }

    /// The predictor of the problem's only output.
    pub fn predictor(&self) -> &Predictor {
        &self.problem.predictors[0]
    }

    /// The problem, changed as far as the bound's conditions need.
    fn adapted(
        example: &Example,
        usual: &Problem,
        bound: &Arc<dyn Bound>,
        horizon: usize,
    ) -> Result<Self> {
        let candidates = usual.candidates();
        // The usual model, at the ridge that the bound requires if it requires one.
        let suited_model = suited_to(model_of(usual), &**bound, horizon)?;

        // In these units k(x,x) = 1.
        let rescaled = example.problem_in_units_of(KERNEL_SD)?;
        let needs_rescaling = is_refused_by(&suited_model, bound, candidates)
            && !is_refused_by(model_of(&rescaled), bound, candidates);
        if needs_rescaling {
            let adaptation = Some(format!("g in units of the kernel's sd, {KERNEL_SD}"));
            return Ok(Self { problem: rescaled, adaptation, unit: KERNEL_SD });
        }

        let ridge = suited_model.ridge();
        if ridge != model_of(usual).ridge() {
            let rule = if ridge == 1.0 + 2.0 / horizon as f64 { "1 + 2/T = " } else { "" };
            let adaptation = Some(format!("ridge {rule}{ridge:.6}"));
            return Ok(Self { problem: example.problem_with_ridge(ridge)?, adaptation, unit: 1.0 });
        }

        Ok(Self { problem: usual.clone(), adaptation: None, unit: 1.0 })
    }
}

fn model_of(problem: &Problem) -> &Model {
    problem.algorithm.outputs[0].model()
}

/// Whether the bound finds one of its theorem's conditions broken before any data. A side condition
/// that the user stated (an `assumption`) does not count: it names what the user must change.
fn is_refused_by(model: &Model, bound: &Arc<dyn Bound>, candidates: &Points) -> bool {
    let prior = Predictor::new(model.clone(), bound.clone(), DELTA, candidates.slice(0..1))
        .and_then(|predictor| predictor.tracker()?.intervals());
    matches!(prior, Err(Error::Condition { assumption: None, .. }))
}
