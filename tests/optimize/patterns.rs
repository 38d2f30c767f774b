//! Drifts, shifts and dips, and honest campaigns that must pass for none of those.

use rayon::prelude::*;
use wiener_kernel::Points;
use wiener_kernel::evidence::Pattern;
use wiener_kernel::optimize::{Goal, Output, Problem, Warning};

use crate::support::direct::Direct;
use crate::support::*;

const NOISE_SD: f64 = 0.2;
const DELTA: f64 = 0.05;
const READINGS: usize = 100;

/// A function of norm `norm_bound`, which rises through the limit.
fn truth(x: f64, norm_bound: f64) -> f64 {
    norm_bound * 1.5 * (-0.02 * (x - 10.0).powi(2)).exp()
}

fn problem(norm_bound: f64) -> Problem {
    let output = Output::new(model(gaussian_kernel(1.5, 5.0), NOISE_SD, norm_bound));
    let output = output.with_goal(Goal::Maximize).at_most(1.5).unwrap();
    let candidates = Points::line(0.0, 10.0, 41).unwrap();
    let problem = Problem::new(candidates, vec![output], named("mixture"), DELTA).unwrap();
    problem.with_safe_action(&[2.0]).unwrap()
}

fn has_pattern(warnings: &[Warning]) -> bool {
    warnings.iter().any(|warning| matches!(warning, Warning::Pattern { .. }))
}

#[derive(Clone, Copy, Default)]
struct Plant {
    jitter: f64,
    step: f64,
    is_sorted: bool,
    /// In units of R: over the whole campaign, and at once after 60 readings.
    drift: f64,
    shift: f64,
}

/// Whether it ever warns. It is asked after every reading. The least norm leaves nothing to spare.
fn warns(seed: u64, Plant { jitter, step, is_sorted, drift, shift }: Plant) -> bool {
    let norm_bound = [2.0, 0.001][seed as usize % 2];
    let (problem, mut rows) = (problem(norm_bound), Vec::<(f64, f64)>::new());
    for (row, z) in normals(seed, 2 * READINGS + 2).chunks(2).enumerate() {
        let (x, y): (Vec<f64>, Vec<f64>) = rows.iter().copied().unzip();
        let decision = problem.suggest(&line(&x), &[y]).unwrap().decision;
        if has_pattern(&decision.warnings) || decision.action.is_empty() {
            return has_pattern(&decision.warnings);
        }
        let x = decision.action[0] + jitter * z[0];
        let change = drift * row as f64 / READINGS as f64 + shift * f64::from(row >= 60);
        // Rounding adds noise of its own, which R must cover.
        let noise = (NOISE_SD.powi(2) - step * step / 12.0).sqrt() * z[1];
        let y = truth(x, norm_bound) + NOISE_SD * change + noise;
        rows.push((x, if step > 0.0 { (y / step).round() * step } else { y }));
        if is_sorted {
            rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
    }
    false
}

/// 1000 campaigns of each kind at a `WKR_DEPTH` of 5, and `--nocapture` shows the counts.
#[test]
fn patterns_are_found_in_drifting_campaigns_and_in_at_most_delta_of_honest_ones() {
    let (count, plain) = (effort(20, 200 * depth()), Plant::default());
    let kinds = [
        ("plain", plain),
        ("jittered", Plant { jitter: 0.02, ..plain }),
        ("rounded", Plant { step: 2.0 * NOISE_SD, ..plain }),
        ("sorted", Plant { is_sorted: true, ..plain }),
        ("drifting", Plant { drift: 2.5, ..plain }),
        ("shifting", Plant { shift: -2.0, ..plain }),
    ];
    for (kind, plant) in kinds {
        let warned = (0..count).into_par_iter().filter(|&seed| warns(seed, plant)).count();
        println!("{kind}: of {count}, {warned} warned");
        let (share, spare) = (warned as f64 / count as f64, effort(0.1, 0.0));
        let is_honest = plant.drift == 0.0 && plant.shift == 0.0;
        assert!(if is_honest { share <= DELTA + spare } else { share >= 0.9 - spare }, "{kind}");
    }
}

/// With seven rows, the ramp is the only pattern in time.
#[test]
fn a_ramp_is_found_from_the_slope_that_the_formula_gives() {
    let (x, at) = (line(&[0.0, 1.0, 0.0, 0.4, 1.0, 0.0, 1.0]), line(&[0.5]));
    let model = model(gaussian_kernel(1.0, 0.7), 0.1, 0.3).with_ridge(0.03).unwrap();
    let ramp = nalgebra::DVector::from_fn(7, |row, _| row as f64 - 3.0);
    let direct = Direct::new(model.kernel(), &x, 0.03);
    let a = &direct.inverse * &ramp;
    // Its level is δ/24: half for time, a third of that for the ramp, and four looks.
    let noise = 0.1 * a.norm() * (2.0 * (48.0 / DELTA).ln()).sqrt();
    let slope = (0.3 * a.dot(&(&direct.gram * &a)).sqrt() + noise) / a.dot(&ramp);
    for (factor, expected) in [(0.9999, &[][..]), (1.0001, &[Pattern::InTime])] {
        let y = &ramp * (factor * slope);
        let prediction = predictor(&model, "mixture", DELTA, &at).predict(&x, y.as_slice(), &at);
        assert_eq!(prediction.unwrap().patterns, expected);
    }
}

/// No two inputs are equal, and the candidates are finer than the jitter.
#[test]
fn a_dip_among_scattered_inputs_strikes_its_candidates_and_is_no_drift() {
    let output = Output::new(model(gaussian_kernel(1.0, 1.0), 0.1, 2.0)).with_goal(Goal::Maximize);
    let candidates = Points::line(-1.0, 1.0, 401).unwrap();
    let problem =
        Problem::new(candidates, vec![output.at_least(0.8).unwrap()], named("mixture"), DELTA);
    let (problem, mut x) =
        (problem.unwrap(), Vec::from_iter(scattered(3, 600, 1, 1.0).iter().map(|x| x[0])));
    x.sort_by(f64::total_cmp);
    for depth in [0.0, 0.25] {
        let reading =
            |(x, z): (&f64, f64)| 1.0 - depth * f64::from((x - 0.3).abs() < 0.03) + 0.1 * z;
        let y = Vec::from_iter(x.iter().zip(normals(4, 600)).map(reading));
        let decision = problem.suggest(&line(&x), &[y]).unwrap().decision;
        assert!(
            decision.safe[100] && decision.safe[257..=263].iter().all(|&is| is == (depth == 0.0))
        );
        match decision.warnings[..] {
            [] => assert_eq!(depth, 0.0),
            [Warning::Pattern { pattern: Pattern::InSpace { row, .. }, .. }] => {
                assert!((x[row] - 0.3).abs() < 0.03)
            }
            _ => panic!("{:?}", decision.warnings),
        }
    }
}
