//! The experiment of the paper's Section V. `run_once` is the loop of its Algorithm 1.
//!
//! `example.rs` poses the problem, and `reproduction.rs` sums up many runs.

use std::sync::Arc;

use super::contender::Contender;
use super::example::{Example, SAFE_ACTION, cubic};
use super::{Noise, Preset, unless_empty};
use crate::base::numeric::count;
use crate::base::require::at_least;
use crate::core::bound::{self, Bound};
use crate::engine::strategy::{Choice, PlainLoop, Problem, Strategy};
use crate::{Result, limits};

/// The paper's Monte Carlo experiment.
///
/// Each run has 1001 even candidates on [−5, 5], δ = 0.001, and one reading at the safe action 5
/// that does not count towards the regret. All bounds meet the same noise.
#[derive(Debug, Clone)]
pub struct Experiment {
    pub(super) preset: Preset,
    pub(super) runs: usize,
    pub(super) steps: usize,
    pub(super) seed: u64,
    pub(super) bounds: Vec<Arc<dyn Bound>>,
    strategy: Strategy,
    allowance: f64,
}

impl Experiment {
    /// Algorithm 1 with the end time T = `steps`, on the noise of run number `run`.
    ///
    /// `contender` is the problem with one of the bounds. `surrogate` holds its surrogate model, and
    /// is reset first. The objective f and the constraint g are the same function here, so the
    /// problem has one output. The result has `steps` + 1 rounds, from round 0 on.
    pub(super) fn run_once(
        &self,
        contender: &Contender,
        surrogate: &mut PlainLoop,
        run: usize,
        steps: usize,
    ) -> Result<Vec<Round>> {
        let candidates = contender.problem.candidates();
        let noise_draws = Noise::Gaussian.draws(self.seed, run as u64);
        let mut rounds = Vec::with_capacity(steps + 1);
        surrogate.reset();

        for (t, noise) in (0..=steps).zip(noise_draws) {
            // Try to solve (8). Round 0 does not: it gives the model a reading at x_safe to start from.
            // If the intervals are empty, `unless_empty` gives no choice in place of an error.
            let choice = if t == 0 { None } else { unless_empty(surrogate.choose())? };

            // If (8) is feasible, choose x_t as its maximizer. Else choose x_t = x_safe.
            let action = match choice {
                Some(Choice { candidate: Some(maximizer), .. }) => maximizer,
                _ => SAFE_ACTION,
            };
            let x = candidates[action][0];
            let belief = Belief::new(contender, surrogate, choice, action);

            // Observe y_t, and update the surrogate model.
            let y = cubic(x) + noise;
            // The model takes one reading for each output, in the contender's units.
            surrogate.observe(&[x], Some(action), &[Some(y / contender.unit)])?;

            rounds.push(Round { x, y, belief });
        }
        Ok(rounds)
    }
}

/// The record of one pass through that loop.
pub(super) struct Round {
    /// The action.
    pub x: f64,
    /// The reading there.
    pub y: f64,
    pub belief: Belief,
}

/// What the surrogate model said when an action was chosen. It serves the figures, not the algorithm.
pub(super) struct Belief {
    /// The number of candidates that were certified as safe.
    pub safe_candidates: usize,
    /// The half-width of the interval at the action, in the units of g.
    pub half_width: f64,
    /// Λ = ln det(I + K/λ).
    pub log_det: f64,
}

impl Belief {
    /// There is no `choice` in round 0, or if the intervals are empty.
    fn new(
        contender: &Contender,
        surrogate: &PlainLoop,
        choice: Option<Choice>,
        action: usize,
    ) -> Self {
        let log_det = surrogate.trackers[0].log_det();
        let Some(Choice { among: safe_set, .. }) = choice else {
            return Self { safe_candidates: 0, half_width: 0.0, log_det };
        };
        let width = safe_set.intervals[0][action].width().max(0.0);
        Self {
            safe_candidates: count(&safe_set.safe),
            half_width: contender.unit * width / 2.0,
            log_det,
        }
    }
}

impl Experiment {
    /// The paper's 100 runs of 100 steps with the bounds of Table I, from seed 1.
    pub fn new(preset: Preset) -> Self {
        Self {
            preset,
            runs: 100,
            steps: 100,
            seed: 1,
            bounds: bound::table_one(),
            strategy: Strategy::SafeUcb,
            allowance: 0.0,
        }
    }

    /// Sets the number of runs.
    pub fn with_runs(self, runs: usize) -> Result<Self> {
        limits::RUNS.check(&[runs])?;
        Ok(Self { runs: at_least("runs", runs, 1)?, ..self })
    }

    /// Sets the number of steps of each run.
    pub fn with_steps(self, steps: usize) -> Result<Self> {
        limits::STEPS.check(&[steps])?;
        Ok(Self { steps: at_least("steps", steps, 1)?, ..self })
    }

    /// Sets the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the bounds to compare.
    pub fn with_bounds(self, bounds: Vec<Arc<dyn Bound>>) -> Result<Self> {
        Ok(Self { bounds: bound::distinct(bounds)?, ..self })
    }

    /// Replaces Algorithm 1.
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Lets the cubic, which is not in the kernel's RKHS, be this far from a function of norm B.
    /// For B = 3, an allowance of 0.09 makes that assumption true.
    pub fn with_allowance(self, allowance: f64) -> Result<Self> {
        let allowing = Self { allowance, ..self };
        // Posing the problem checks the allowance.
        allowing.example().problem()?;
        Ok(allowing)
    }

    /// The unknown function g(x) = 0.01x³ − 0.2x² + 0.2x.
    pub fn truth(x: f64) -> f64 {
        cubic(x)
    }

    /// The largest value of g on [−5, 5], at the smaller root of g′(x) = 0.03x² − 0.4x + 0.2.
    pub fn optimum() -> f64 {
        Self::truth((0.4 - 0.136f64.sqrt()) / 0.06)
    }

    /// The problem with this experiment's settings, and with the first of its bounds.
    pub(super) fn example(&self) -> Example {
        Example {
            preset: self.preset,
            strategy: self.strategy,
            allowance: self.allowance,
            bound: self.bounds[0].clone(),
        }
    }

    /// The readings of one run: one for each step, and the one of round 0.
    pub(super) fn readings_per_run(&self) -> usize {
        self.steps + 1
    }

    /// The `usual` problem with this bound, changed as far as its conditions need.
    pub(super) fn contender(&self, usual: &Problem, bound: &Arc<dyn Bound>) -> Result<Contender> {
        Contender::new(&self.example(), usual, bound, self.readings_per_run())
    }
}
