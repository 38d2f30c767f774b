//! The numerical example of the paper's Section V: the problem, and one run of it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Noise;
use crate::base::error::at_least;
use crate::base::numeric::count;
use crate::core::bound::{self, Bound, Interval, Wiener};
use crate::core::kernel::{Shape, Stationary};
use crate::core::optimize::{Goal, Output};
use crate::core::regression::Model;
use crate::engine::predict::{Envelope, Predictor, confirm_answers, suited_to};
use crate::engine::strategy::{Choice, PlainLoop, Problem, Strategy};
use crate::{Error, Points, Result, limits};

pub(crate) const DELTA: f64 = 0.001;
pub(super) const CANDIDATES: usize = 1001;
/// The inputs run from minus this to this, and the upper end is the safe action.
pub(super) const EDGE: f64 = 5.0;
const SAFE_ACTION: usize = CANDIDATES - 1;
const KERNEL_SD: f64 = 4.21;
const LENGTHSCALE: f64 = 3.59;

/// A reading of the paper's constants, whose text and code differ.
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
        if self == Self::AsPrinted { -5.168 } else { Experiment::truth(-4.5) }
    }

    /// The norm bound B.
    pub fn norm_bound(self) -> f64 {
        if self == Self::AuthorsCode { 2.5 } else { 3.0 }
    }
}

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

/// What the first run knows after some steps.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Progress {
    /// The inputs and readings so far.
    pub data: Vec<(f64, f64)>,
    /// The candidates.
    pub candidates: Vec<f64>,
    /// The regression and the intervals at the candidates.
    pub prediction: Envelope,
}

/// One bound's version of the problem.
pub(super) struct Contender {
    pub problem: Problem,
    /// What was changed to meet the bound's conditions.
    pub adaptation: Option<String>,
    /// The model sees readings divided by this.
    pub unit: f64,
}

/// One step of a run. The first stands for the reading before step 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub x: f64,
    pub reading: f64,
    /// The size of the safe set from which the action was chosen, and Λ at that time.
    pub safe_candidates: usize,
    pub log_det: f64,
    /// Of the interval at the action.
    pub half_width: f64,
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
        allowing.problem(1.0, None).map(|_| allowing)
    }

    /// The unknown function g(x) = 0.01x³ − 0.2x² + 0.2x.
    pub fn truth(x: f64) -> f64 {
        0.01 * x * x * x - 0.2 * x * x + 0.2 * x
    }

    /// The largest value of g on [−5, 5], at the smaller root of g′.
    pub fn optimum() -> f64 {
        Self::truth((0.4 - 0.136f64.sqrt()) / 0.06)
    }

    /// The first run of `bound` after `step` steps, as in the paper's Figure 3.
    pub fn progress(&self, bound: &Arc<dyn Bound>, step: usize) -> Result<Progress> {
        let longer = self.clone().with_steps(self.steps.max(step))?;
        let contender = longer.contender(&longer.problem(1.0, None)?, bound)?;
        let mut optimizer = PlainLoop::new(&contender.problem)?;
        let steps = longer.run_once(&contender, &mut optimizer, 0, step)?;
        let x = Points::new(1, steps.iter().map(|step| step.x).collect())?;
        let y: Vec<f64> = steps.iter().map(|step| step.reading / contender.unit).collect();
        let candidates = contender.problem.candidates();
        // Running code answers only within a run, so any other bound gives the regression.
        let plain = contender.problem.predictors[0].with_bound(&bound::named(Wiener.name())?);
        let intervals = optimizer.trackers[0].intervals()?;
        confirm_answers(&**bound)?;
        let mut prediction = Envelope { intervals, ..plain.envelope(&x, &y, candidates)? };
        let Envelope { mean, sd_gp, sd_wk, intervals, .. } = &mut prediction;
        let ends = intervals.iter_mut().flat_map(|Interval { lower, upper }| [lower, upper]);
        mean.iter_mut()
            .chain(sd_gp)
            .chain(sd_wk)
            .chain(ends)
            .for_each(|value| *value *= contender.unit);
        Ok(Progress {
            data: steps.iter().map(|step| (step.x, step.reading)).collect(),
            candidates: candidates.column(0),
            prediction,
        })
    }

    /// The paper's problem, with readings in this `unit`.
    pub(super) fn problem(&self, unit: f64, ridge: Option<f64>) -> Result<Problem> {
        let kernel = Stationary::new(Shape::SquaredExponential, KERNEL_SD / unit, LENGTHSCALE)?;
        let model = Model::new(kernel, 1.0 / unit, self.preset.norm_bound())?
            .with_allowance(self.allowance / unit)?;
        let model = ridge.into_iter().try_fold(model, Model::with_ridge)?;
        let output =
            Output::new(model).with_goal(Goal::Maximize).at_least(self.preset.floor() / unit)?;
        let candidates = Points::line(-EDGE, EDGE, CANDIDATES)?;
        Problem::new(candidates, vec![output], self.bounds[0].clone(), DELTA)?
            .with_strategy(self.strategy)
            .with_safe_action(&[EDGE])
    }

    /// The `usual` problem with this bound, changed as far as its conditions need.
    pub(super) fn contender(&self, usual: &Problem, bound: &Arc<dyn Bound>) -> Result<Contender> {
        let (own, horizon, candidates) =
            (usual.algorithm.outputs[0].model(), self.steps + 1, usual.candidates());
        let (suited, rescaled) =
            (suited_to(own, &**bound, horizon)?, self.problem(KERNEL_SD, None)?);
        let ridge = suited.ridge();
        let (mut problem, unit, adaptation) = if is_refused_by(&suited, bound, candidates)
            && !is_refused_by(rescaled.algorithm.outputs[0].model(), bound, candidates)
        {
            (rescaled, KERNEL_SD, Some(format!("g in units of the kernel's sd, {KERNEL_SD}")))
        } else if ridge != own.ridge() {
            let rule = if ridge == 1.0 + 2.0 / horizon as f64 { "1 + 2/T = " } else { "" };
            (self.problem(1.0, Some(ridge))?, 1.0, Some(format!("ridge {rule}{ridge:.6}")))
        } else {
            (usual.clone(), 1.0, None)
        };
        problem.predictors[0] = problem.predictors[0].with_bound(bound);
        problem.predictors[0].tracker()?.intervals()?;
        Ok(Contender { problem, adaptation, unit })
    }

    /// The loop of Algorithm 1: one reading at the safe action, and then so many `steps`.
    pub(super) fn run_once(
        &self,
        Contender { problem, unit, .. }: &Contender,
        optimizer: &mut PlainLoop,
        run: usize,
        steps: usize,
    ) -> Result<Vec<Step>> {
        optimizer.reset();
        let mut record = Vec::with_capacity(steps + 1);
        for noise in Noise::Gaussian.draws(self.seed, run as u64).take(steps + 1) {
            // Choose: the best certified candidate, or else the safe action.
            let decision = if record.is_empty() { None } else { choice(optimizer)? };
            let candidate = decision.as_ref().and_then(|own| own.candidate).unwrap_or(SAFE_ACTION);
            let (safe_candidates, width) = decision.map_or((0, 0.0), |own| {
                (count(&own.among.safe), own.among.intervals[0][candidate].width())
            });
            // Read, update and record.
            let x = problem.candidates()[candidate][0];
            let (reading, log_det) = (Self::truth(x) + noise, optimizer.trackers[0].log_det());
            optimizer.observe(&[x], Some(candidate), &[Some(reading / unit)])?;
            let half_width = unit * width.max(0.0) / 2.0;
            record.push(Step { x, reading, safe_candidates, log_det, half_width });
        }
        Ok(record)
    }
}

/// The strategy's decision. An empty interval certifies nothing.
fn choice(optimizer: &PlainLoop) -> Result<Option<Choice>> {
    match optimizer.choose() {
        Err(Error::Contradiction { .. }) => Ok(None),
        decision => decision.map(Some),
    }
}

/// Whether the bound finds one of its conditions broken before any data. Side conditions do not
/// count: they name what the user must change.
fn is_refused_by(model: &Model, bound: &Arc<dyn Bound>, candidates: &Points) -> bool {
    let prior = Predictor::new(model.clone(), bound.clone(), DELTA, candidates.slice(0..1))
        .and_then(|predictor| predictor.tracker()?.intervals());
    matches!(prior, Err(Error::Condition { assumption: None, .. }))
}
