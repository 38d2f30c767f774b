//! The three strategies on random functions with several peaks. `docs/own-data/tutorial.md` has the result.

use std::sync::Arc;

use rayon::prelude::*;
use wiener_kernel::bound::Mixture;
use wiener_kernel::kernel::{Kernel, Shape, Stationary};
use wiener_kernel::optimize::{Goal, Output, Problem, Strategy};
use wiener_kernel::regression::Model;
use wiener_kernel::simulate::{Band, Noise};
use wiener_kernel::{Points, Result};

const FUNCTIONS: u64 = 1000;
const STEPS: usize = 100;
const NORM: f64 = 3.0;
const NOISE_SD: f64 = 0.1;
const START: usize = 100;

/// The regret of one run, whether its best certified point is 0.1 or more short of the best that
/// can be reached safely, and its unsafe steps.
fn run(strategy: Strategy, function: u64) -> Result<[f64; 3]> {
    let (kernel, x) =
        (Stationary::new(Shape::SquaredExponential, 1.0, 0.1)?, Points::line(-1.0, 1.0, 201)?);
    // Twenty bumps of random height, scaled to the norm.
    let bumps: Vec<_> =
        Noise::Gaussian.draws(1, function).zip(x.iter().skip(5).step_by(10)).collect();
    let sum = |at: &[f64]| {
        bumps.iter().map(|(height, centre)| height * kernel.covariance(centre, at)).sum::<f64>()
    };
    let norm = bumps.iter().map(|(height, centre)| height * sum(centre)).sum::<f64>().sqrt();
    let truth: Vec<f64> = x.iter().map(|at| NORM * sum(at) / norm).collect();

    let limit = truth[START] - 1.0;
    let is_safe = |value: &&f64| **value >= limit;
    let reachable = truth[START..]
        .iter()
        .take_while(is_safe)
        .chain(truth[..START].iter().rev().take_while(is_safe));
    let best = reachable.copied().fold(limit, f64::max);

    let output = Output::new(Model::new(kernel.clone(), NOISE_SD, NORM)?)
        .with_goal(Goal::Maximize)
        .at_least(limit)?;
    let problem = Problem::new(x.clone(), vec![output], Arc::new(Mixture), 0.01)?;
    let problem = problem.with_safe_action(&x[START])?.with_strategy(strategy);
    let (mut optimizer, mut regret, mut unsafe_steps) = (problem.optimizer()?, 0.0, 0.0);
    for noise in Noise::Gaussian.draws(2, function).take(STEPS) {
        let chosen = optimizer.ask()?.candidate.unwrap_or(START);
        optimizer.tell(&x[chosen], &[truth[chosen] + NOISE_SD * noise])?;
        regret += best - truth[chosen];
        unsafe_steps += f64::from(truth[chosen] < limit);
    }
    let last = problem.best(&optimizer.ask()?).unwrap_or(START);
    Ok([regret, f64::from(truth[last] <= best - 0.1), unsafe_steps])
}

fn main() -> Result<()> {
    for strategy in [Strategy::SafeUcb, Strategy::SafeGreedy, Strategy::SafeOpt] {
        let runs = (0..FUNCTIONS).into_par_iter().map(|function| run(strategy, function));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        let [regret, short, unsafe_steps] =
            [0, 1, 2].map(|figure| runs.iter().map(|run| run[figure]).collect::<Band>());
        println!(
            "{strategy:?}: regret {:.1} ± {:.1}, {:.1}% end short of the best peak, {} unsafe steps",
            regret.mean(),
            regret.standard_error(),
            100.0 * short.mean(),
            (unsafe_steps.mean() * FUNCTIONS as f64).round()
        );
    }
    Ok(())
}
