//! **The paper's experiment, with a guarantee.** `mixture` covers adaptive use, and the cubic is
//! within 0.09 of a function of norm 3 at every candidate. So with that allowance, every certified
//! action of a run is safe with probability 0.999, whichever of them `safe-greedy` takes.

use std::sync::Arc;

use wiener_kernel::Points;
use wiener_kernel::evidence::least_allowances;
use wiener_kernel::optimize::Strategy;
use wiener_kernel::simulate::{Experiment, Preset};

use crate::kit::functions::Function;
use crate::support::*;

/// The centres and coefficients of h = Σ cᵢ·k(·,xᵢ).
const CENTRES: [f64; 7] = [-5.0, -4.0, -2.0, 0.0, 2.0, 4.0, 5.0];
const COEFFICIENTS: [f64; 7] = [-4.74635, 6.12387, -2.52475, 0.4966, 0.30711, 0.21716, -0.55303];

fn candidates_and_cubic() -> (Points, Vec<f64>) {
    let candidates = Points::line(-5.0, 5.0, 1001).unwrap();
    let cubic = candidates.iter().map(|x| Experiment::truth(x[0])).collect();
    (candidates, cubic)
}

#[test]
fn a_function_of_norm_3_is_within_the_allowance_of_the_cubic() {
    let h = Function::new(Arc::new(paper_kernel()), &line(&CENTRES), &COEFFICIENTS);
    let (candidates, cubic) = candidates_and_cubic();
    assert!(h.norm_bound() <= 3.0);
    assert!(h.values(&candidates).iter().zip(cubic).all(|(h, g)| (h - g).abs() <= 0.0886));
}

/// The figures are from a separate program.
#[test]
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
#[test]
fn the_guaranteed_run_is_safe_at_the_regret_of_a_separate_program() {
    let curves = guaranteed(effort(60, 200)).run().unwrap().curves.remove(0);
    let regret = curves.regret[99];
    assert!((regret.mean() - 37.8).abs() <= SIGMAS * regret.standard_error().hypot(0.2));
    assert_eq!(curves.violations, 0);
}

#[test]
fn the_guaranteed_run_matches_its_snapshot() {
    crate::experiment::assert_snapshot("guaranteed", &guaranteed(4).run().unwrap().curves[0]);
}
