//! **The paper's experiment, with a guarantee.** `mixture` covers adaptive use, and the cubic is
//! within 0.09 of a function of norm 3 at every candidate. So with that allowance, every certified
//! action of a run is safe with probability 0.999, whichever of them `safe-greedy` takes.

use std::sync::Arc;

use wiener_kernel::Points;
use wiener_kernel::evidence::least_allowances;
use wiener_kernel::optimize::Strategy;
use wiener_kernel::simulate::{Curves, Experiment, Preset};

use crate::experiment;
use crate::kit::functions::Function;
use crate::kit::runner::statement;
use crate::kit::snapshot;
use crate::support::*;

statement! { "Guaranteed run":
    a_function_of_norm_3_is_within_the_allowance_of_the_cubic,
    no_function_of_that_norm_comes_much_nearer,
    the_guaranteed_run_is_safe_at_the_regret_of_a_separate_program,
    the_guaranteed_run_matches_its_snapshot,
}

/// The centres and coefficients of h = Σ cᵢ·k(·,xᵢ).
const CENTRES: [f64; 7] = [-5.0, -4.0, -2.0, 0.0, 2.0, 4.0, 5.0];
const COEFFICIENTS: [f64; 7] = [-4.74635, 6.12387, -2.52475, 0.4966, 0.30711, 0.21716, -0.55303];

fn candidates_and_cubic() -> (Points, Vec<f64>) {
    let candidates = Points::line(-5.0, 5.0, 1001).unwrap();
    let cubic = candidates.iter().map(|x| Experiment::truth(x[0])).collect();
    (candidates, cubic)
}

fn a_function_of_norm_3_is_within_the_allowance_of_the_cubic() -> String {
    let h = Function::new(Arc::new(paper_kernel()), &line(&CENTRES), &COEFFICIENTS);
    let (candidates, cubic) = candidates_and_cubic();
    assert!(h.norm_bound() <= 3.0);
    let errors = h.values(&candidates).into_iter().zip(cubic).map(|(h, g)| (h - g).abs());
    let farthest = errors.max_by(f64::total_cmp).unwrap();
    assert!(farthest <= 0.0886);
    let (norm, count) = (h.norm_bound(), candidates.len());
    format!(
        "a function of norm {norm:.4} is within {farthest:.4} of the cubic at all {count} candidates"
    )
}

/// The figures are from a separate program.
fn no_function_of_that_norm_comes_much_nearer() {
    let (candidates, cubic) = candidates_and_cubic();
    let least = least_allowances(paper_kernel(), &candidates, &cubic, &[3.0, 3.2, 4.0]).unwrap();
    for (least, (expected, digit)) in
        least.into_iter().zip([(0.0884, 1e-4), (0.056, 1e-3), (0.012, 1e-3)])
    {
        assert!((least - expected).abs() <= digit, "{least} is not {expected}");
    }
}

fn guaranteed(runs: usize) -> Experiment {
    let experiment = Experiment::new(Preset::Paper).with_runs(runs).unwrap();
    let experiment = experiment.with_bounds(vec![named("mixture")]).unwrap();
    experiment.with_strategy(Strategy::SafeGreedy).with_allowance(0.09).unwrap()
}

/// A separate program gets 37.8 ± 0.2. The comparison errs with probability 7e-6.
fn the_guaranteed_run_is_safe_at_the_regret_of_a_separate_program() -> String {
    let runs = effort(60, 200);
    let curves = guaranteed(runs).run().unwrap().curves.remove(0);
    let regret = curves.regret[99];
    assert!((regret.mean() - 37.8).abs() <= SIGMAS * regret.standard_error().hypot(0.2));
    assert_eq!(curves.violations, 0);
    let (mean, error) = (regret.mean(), regret.standard_error());
    format!(
        "{runs} runs make {} unsafe steps; the regret is {mean:.1} ± {error:.1}",
        curves.violations
    )
}

pub fn pinned_curves() -> Curves {
    let mut curves = guaranteed(experiment::RUNS).run().unwrap().curves.remove(0);
    curves.bound = "guaranteed".to_owned();
    curves
}

fn the_guaranteed_run_matches_its_snapshot() {
    snapshot::assert_unmoved(&[("guaranteed", experiment::table(&pinned_curves()))]);
}
