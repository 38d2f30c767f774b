//! A safe optimization problem: the candidates, the outputs with their goal and limits, the bound
//! and the strategy. Its parts are checked once, when it is built.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::error::each_output;
use crate::base::require::{probability, same_count};
use crate::core::bound::{Bound, Guarantee};
use crate::core::optimize::{Algorithm1, Output};
use crate::engine::predict::Predictor;
use crate::{Error, Points, Result};

/// How the next action is picked among the certified candidates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Strategy {
    /// The best optimistic value of the objective: the paper's Algorithm 1.
    #[default]
    SafeUcb,
    /// The most uncertain of the candidates that may be the best (potential maximisers), or at which
    /// a reading may certify another (expanders).
    #[serde(rename = "safeopt")]
    SafeOpt,
    /// The most promising candidate if it is certified, and otherwise the step of `SafeUcb`. It is
    /// as safe, but has no regret guarantee, and can settle on a lower peak.
    SafeGreedy,
}

/// A safe optimization problem over fixed candidates.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(crate) algorithm: Algorithm1,
    /// One for each output, at its share of δ.
    pub(crate) predictors: Vec<Predictor>,
    pub(crate) delta: f64,
    pub(crate) strategy: Strategy,
}

impl Problem {
    /// Exactly one output has a goal. δ is split evenly over the outputs that have limits, so that
    /// all their intervals hold together; any other output gets the whole δ. A campaign also tests
    /// whether the data refute each output's model. Those tests split a second budget of the same δ.
    pub fn new(
        candidates: impl Into<Arc<Points>>,
        outputs: Vec<Output>,
        bound: Arc<dyn Bound>,
        delta: f64,
    ) -> Result<Self> {
        let candidates = candidates.into();
        let delta = probability("delta", delta)?;
        let goals: Vec<_> =
            outputs.iter().enumerate().filter_map(|(i, output)| Some((i, output.goal?))).collect();
        let [objective] = goals[..] else {
            let found = format!("set on {} outputs", goals.len());
            return Err(Error::parameter("goal", found, "set on exactly one"));
        };
        let constraints = outputs.iter().filter(|output| output.is_constraint()).count();
        let predictor = |index: usize| {
            let output = &outputs[index];
            let share = if output.is_constraint() { delta / constraints as f64 } else { delta };
            Predictor::new(output.model.clone(), bound.clone(), share, candidates.clone())
        };
        let predictors = each_output(outputs.len(), predictor)?;
        // The order in which the inputs break ties between candidates.
        let precedence = (0..candidates.inputs()).collect();
        let algorithm =
            Algorithm1 { candidates, outputs, objective, safe_action: None, precedence };
        Ok(Self { algorithm, predictors, delta, strategy: Strategy::default() })
    }

    /// Sets the action to fall back on when nothing is certified (Assumption 2). The caller vouches
    /// for it. It need not be a candidate.
    pub fn with_safe_action(mut self, action: &[f64]) -> Result<Self> {
        self.candidates().admit("safe_action", action)?;
        self.algorithm.safe_action = Some(action.to_vec());
        Ok(self)
    }

    /// Replaces [`Strategy::SafeUcb`].
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Ties go to the candidate with the smallest first input, then second, and so on. With names,
    /// the inputs count in alphabetical order, so that the order of listing them does not matter.
    pub fn with_input_names(mut self, names: &[impl AsRef<str>]) -> Result<Self> {
        same_count("names", names.len(), self.algorithm.precedence.len(), "input")?;
        self.algorithm.precedence.sort_by_key(|&input| names[input].as_ref());
        Ok(self)
    }

    /// The candidates.
    pub fn candidates(&self) -> &Points {
        &self.algorithm.candidates
    }

    /// Whether the bound's guarantee covers adaptive use. Only then is every certified action of a
    /// run safe with probability 1 − δ.
    pub fn is_guaranteed(&self) -> bool {
        self.predictors[0].bound().guarantee().is_some_and(Guarantee::covers_optimization)
    }
}
