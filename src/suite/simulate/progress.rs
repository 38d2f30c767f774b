//! A view into one run of the paper's experiment, for pictures such as its Figure 3.

use std::sync::Arc;

use super::Experiment;
use crate::core::bound::{self, Bound, Wiener};
use crate::engine::predict::{Envelope, confirm_answers};
use crate::engine::strategy::PlainLoop;
use crate::{Points, Result};

/// What the first run knows after some steps.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Progress {
    /// The inputs and readings so far: a first one at the safe action, and one for each step.
    pub data: Vec<(f64, f64)>,
    /// The candidates.
    pub candidates: Vec<f64>,
    /// The regression and the intervals at the candidates.
    pub prediction: Envelope,
}

impl Experiment {
    /// The first run of `bound` after `step` steps, as in the paper's Figure 3.
    pub fn progress(&self, bound: &Arc<dyn Bound>, step: usize) -> Result<Progress> {
        let long_enough = self.clone().with_steps(self.steps.max(step))?;
        // The problem as adapted to the bound's conditions. Its model sees readings over `unit`.
        let contender = long_enough.contender(&long_enough.example().problem()?, bound)?;
        let mut plain_loop = PlainLoop::new(&contender.problem)?;
        let first_run = 0;
        let rounds = long_enough.run_once(&contender, &mut plain_loop, first_run, step)?;

        let x = Points::new(1, rounds.iter().map(|round| round.x).collect())?;
        let y: Vec<f64> = rounds.iter().map(|round| round.y / contender.unit).collect();
        let candidates = contender.problem.candidates();

        // A bound that is an outside program answers only within a run. So the intervals come from
        // the run, and μ, σ_GP and σ_WK, which no bound affects, from a fit with a built-in bound.
        let built_in = contender.predictor().with_bound(&bound::named(Wiener.name())?);
        let intervals = plain_loop.trackers[0].intervals()?;
        // This fails if an outside program's answers were out of step with its calls.
        confirm_answers(&**bound)?;
        let mut prediction = Envelope { intervals, ..built_in.envelope(&x, &y, candidates)? };
        to_units_of_g(&mut prediction, contender.unit);

        Ok(Progress {
            data: rounds.iter().map(|round| (round.x, round.y)).collect(),
            candidates: candidates.column(0),
            prediction,
        })
    }
}

/// The model saw readings that were divided by `unit`. This undoes that.
fn to_units_of_g(prediction: &mut Envelope, unit: f64) {
    let Envelope { mean, sd_gp, sd_wk, intervals, .. } = prediction;
    for value in mean.iter_mut().chain(sd_gp).chain(sd_wk) {
        *value *= unit;
    }
    for interval in intervals {
        interval.lower *= unit;
        interval.upper *= unit;
    }
}
