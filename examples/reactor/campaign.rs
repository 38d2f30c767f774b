//! `study.toml` through the library, with the reactor in the loop.

use std::sync::Arc;

use wiener_kernel::bound::Mixture;
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::optimize::{Goal, Output, Problem};
use wiener_kernel::regression::Model;
use wiener_kernel::{Axis, Points, Result};

use super::plant::{self, LIMITS, NOISE_SDS};

pub fn problem() -> Result<Problem> {
    let output = |sd: f64, noise_sd: f64, norm_bound: f64, prior_mean: f64| {
        let kernel = Stationary::with_lengthscales(Shape::SquaredExponential, sd, &[1.8, 18.0])?;
        Model::new(kernel, noise_sd, norm_bound)?.with_prior_mean(prior_mean).map(Output::new)
    };
    let outputs = vec![
        output(200.0, NOISE_SDS[0], 6.0, 0.0)?.with_goal(Goal::Maximize),
        output(0.05, NOISE_SDS[1], 6.7, LIMITS[0])?.at_most(LIMITS[0])?,
        output(0.08, NOISE_SDS[2], 5.5, LIMITS[1])?.at_most(LIMITS[1])?,
    ];
    let grid = Points::grid(&[Axis::new(4.0, 7.0, 31)?, Axis::new(70.0, 100.0, 31)?])?;
    Problem::new(grid, outputs, Arc::new(Mixture), 0.01)?.with_safe_action(&[6.9, 83.0])
}

/// The actions of one run, and the true profit of the point that it recommends in the end.
pub fn run(problem: &Problem, run: u64, steps: u64) -> Result<(Vec<Vec<f64>>, f64)> {
    let (mut optimizer, mut actions) = (problem.optimizer()?, Vec::new());
    for step in 0..steps {
        let decision = optimizer.ask()?;
        if decision.must_stop() {
            break;
        }
        let action = decision.action;
        optimizer.tell(&action, &plant::measure(&action, run, step))?;
        actions.push(action);
    }
    let last = optimizer.ask()?;
    let best = problem.best(&last).map_or(&last.action[..], |best| &problem.candidates()[best]);
    Ok((actions, plant::steady_state(best[0], best[1])[0]))
}

/// The unsafe steps of so many runs of 100 steps, and the median of their recommended profits.
pub fn summary(problem: &Problem, runs: u64) -> Result<(usize, f64)> {
    let runs = (0..runs).map(|index| run(problem, index, 100)).collect::<Result<Vec<_>>>()?;
    let unsafe_steps =
        runs.iter().flat_map(|run| &run.0).filter(|action| !plant::is_safe(action)).count();
    let mut profits: Vec<f64> = runs.iter().map(|run| run.1).collect();
    profits.sort_by(f64::total_cmp);
    Ok((unsafe_steps, profits[(runs.len() - 1) / 2].midpoint(profits[runs.len() / 2])))
}
