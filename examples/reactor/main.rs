//! Safe optimization of the Williams–Otto reactor. `docs/own-data/tutorial.md` walks through it.
//!
//! `reactor` runs 100 campaigns. `reactor FEED_B TEMPERATURE STEP` prints one measurement as a CSV row.

mod campaign;
mod plant;

use rayon::prelude::*;
use wiener_kernel::optimize::{Problem, Strategy};

/// The profit that a run loses beside the best safe candidate, on average over 100 runs.
fn regret(problem: &Problem) -> wiener_kernel::Result<f64> {
    let profit = |x: &[f64]| plant::steady_state(x[0], x[1])[0];
    let best = problem
        .candidates()
        .iter()
        .filter(|x| plant::is_safe(x))
        .map(profit)
        .fold(f64::MIN, f64::max);
    let lost =
        |run| Ok(campaign::run(problem, run, 100)?.0.iter().map(|x| best - profit(x)).sum::<f64>());
    (0..100)
        .into_par_iter()
        .map(lost)
        .sum::<wiener_kernel::Result<f64>>()
        .map(|total| total / 100.0)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    match &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        [] => {
            for strategy in [Strategy::SafeUcb, Strategy::SafeGreedy, Strategy::SafeOpt] {
                let problem = campaign::problem()?.with_strategy(strategy);
                let ((unsafe_steps, median_profit), mean_regret) =
                    (campaign::summary(&problem, 100)?, regret(&problem)?);
                println!(
                    "{strategy:?}: {unsafe_steps} unsafe steps in 100 runs of 100, mean regret {mean_regret:.0}, median recommended profit {median_profit:.2}"
                );
            }
        }
        [feed_b, temperature, step] => {
            let [profit, x_a, x_g] =
                plant::measure(&[feed_b.parse()?, temperature.parse()?], 0, step.parse()?);
            println!("{feed_b},{temperature},{profit},{x_a},{x_g}");
        }
        _ => return Err("usage: reactor [FEED_B TEMPERATURE STEP]".into()),
    }
    Ok(())
}
