//! Data as laboratories log them: inputs as measured, coarse readings, and rows pasted again.

use wiener_kernel::Points;
use wiener_kernel::optimize::{Decision, Goal, Output, Problem, Strategy, Warning};

use crate::support::*;

const NOISE_SD: f64 = 0.1;
const DELTA: f64 = 0.05;

fn problem(lengthscale: f64, limit: f64) -> Problem {
    let output = Output::new(model(gaussian_kernel(1.0, lengthscale), NOISE_SD, 1.0));
    let output = output.with_goal(Goal::Maximize).at_least(limit).unwrap();
    let problem =
        Problem::new(Points::line(0.0, 1.0, 11).unwrap(), vec![output], named("mixture"), DELTA);
    problem.unwrap().with_safe_action(&[0.5]).unwrap()
}

/// k(·, 0.5), which uses up the norm bound.
fn truth(x: f64, lengthscale: f64) -> f64 {
    (-0.5 * ((x - 0.5) / lengthscale).powi(2)).exp()
}

fn decided(problem: &Problem, x: &[f64], y: &[f64]) -> Decision {
    problem.suggest(&line(x), &[y.to_vec()]).unwrap().decision
}

/// Whether it is ever refuted, and ever said to have copies. It is asked after every reading.
fn campaign(seed: u64, jitter: f64, step: f64) -> [bool; 2] {
    let (problem, mut alarms) = (problem(0.3, 0.2), [false; 2]);
    let mut optimizer = problem.optimizer().unwrap();
    for noise in normals(seed, 60).chunks(2) {
        let Ok(decision) = optimizer.ask() else { return [true, alarms[1]] };
        alarms =
            [alarms[0] || decision.is_model_refuted(), alarms[1] || !decision.copies[0].is_empty()];
        let x = decision.action[0] + jitter * noise[0];
        // Rounding adds noise of its own, which R must cover.
        let y = truth(x, 0.3) + (NOISE_SD.powi(2) - step * step / 12.0).sqrt() * noise[1];
        optimizer.tell(&[x], &[(y / step).round() * step]).unwrap();
    }
    alarms
}

/// 1000 campaigns of each kind at a `WKR_DEPTH` of 5, and `--nocapture` shows the counts. At the rate
/// of 0.008 that those show, a kind passes its limit with probability 0.0015 in a plain run.
#[test]
fn honest_campaigns_are_refuted_or_taken_for_copies_in_at_most_delta_of_them() {
    let count = effort(60, 200 * depth());
    let kinds = [
        ("jittered inputs", [[1e-6, 1e-9], [1e-4, 1e-4], [2e-3, 1e-3], [0.02, 1e-2]]),
        ("coarse readings", [[0.0, 0.1], [0.0, 0.25], [0.0, 0.0625], [0.0, 0.05]]),
        ("true replicates", [[0.0, 1e-9], [0.0, 1e-4], [0.0, 1e-3], [0.0, 1e-2]]),
    ];
    for (kind, variants) in kinds {
        let run = |seed: u64| {
            campaign(seed, variants[seed as usize % 4][0], variants[seed as usize % 4][1])
        };
        let alarms: Vec<_> = (0..count).map(run).collect();
        let [refuted, copies] = [0, 1].map(|alarm| alarms.iter().filter(|own| own[alarm]).count());
        println!("{kind}: of {count}, {refuted} refuted and {copies} warned of copies");
        assert!(refuted.max(copies) as f64 <= DELTA * count as f64, "{kind}");
    }
}

/// Honest readings at random candidates. In half of the sets, one setting is far lower than the model allows.
fn random_set(seed: u64) -> (Problem, Vec<f64>, Vec<f64>) {
    let (z, lengthscale) = (normals(seed, 200), [0.2, 1.0][seed as usize % 2]);
    let mut x = Vec::from_iter(
        z[100..103 + seed as usize % 90]
            .iter()
            .map(|z| (5.0 + 3.0 * z).round().clamp(0.0, 10.0) / 10.0),
    );
    x.extend([0.7; 12].iter().filter(|_| seed % 4 > 1));
    let dip = |x: f64| if x == 0.7 && seed % 4 > 1 { 0.5 } else { 0.0 };
    let y = x.iter().zip(&z).map(|(&x, z)| truth(x, lengthscale) - dip(x) + NOISE_SD * z).collect();
    (problem(lengthscale, 0.65 + 0.1 * z[199]), x, y)
}

/// "Clearly" not certified: nor would it be if the limit were R/10 lower.
#[test]
fn moving_inputs_a_little_or_pasting_rows_certifies_nothing_new() {
    let some_certified = |&seed: &u64| {
        let ((problem, x, y), z) = (random_set(seed), normals(seed + (1 << 32), 400));
        let before = decided(&problem, &x, &y);
        let moved = Vec::from_iter(
            x.iter().zip(&z).map(|(x, z)| x + [1e-9, 1e-6, 1e-4][seed as usize % 3] * z),
        );
        let pasted = |all: &[f64], digits: f64| {
            let again =
                all.iter().take(1 + seed as usize % 50).cycle().take(1 + seed as usize % 77);
            Vec::from_iter(
                all.iter().copied().chain(again.map(|value| (value * digits).round() / digits)),
            )
        };
        let variants = [
            (moved.clone(), y.clone()),
            (pasted(&x, 10.0), pasted(&y, 1e15)),
            (pasted(&moved, 10.0), pasted(&y, 1e6)),
        ];
        let limit = 0.65 + 0.1 * normals(seed, 200)[199];
        let lenient =
            decided(&self::problem([0.2, 1.0][seed as usize % 2], limit - NOISE_SD / 10.0), &x, &y);
        for (x, y) in variants {
            let after = decided(&problem, &x, &y);
            let is_new = |own: usize| after.safe[own] && !lenient.safe[own];
            // A setting or a pattern is tested at a lower level than equal inputs are.
            assert!(
                !(0..11).any(is_new) || !lenient.warnings.is_empty() && !after.safe[7],
                "seed {seed}"
            );
        }
        before.safe_size() > 0
    };
    assert!((0..effort(100, 300 * depth())).filter(some_certified).count() > effort(16, 50));
}

#[test]
fn a_setting_is_tested_as_one_input_even_among_near_neighbours() {
    // Neighbours are a fifth of R apart, so they are all alike in a chain.
    let good = (0..500).map(|row| f64::from(row % 50) / 50.0 + 0.01);
    for jitter in [0.0, 1e-12, 1e-7, 1e-4] {
        let x =
            Vec::from_iter(good.clone().chain((0..12).map(|row| 0.7 + jitter * f64::from(row))));
        let reading = |(row, z): (usize, f64)| {
            truth(x[row], 1.0) + NOISE_SD * z - if row < 500 { 0.0 } else { 0.35 }
        };
        let decision = decided(
            &problem(1.0, 0.0),
            &x,
            &Vec::from_iter(normals(1, 512).into_iter().enumerate().map(reading)),
        );
        let [Warning::Contradiction { evidence, .. }] = decision.warnings[..] else {
            panic!("{jitter}")
        };
        assert!(evidence.row().unwrap() >= 500 && evidence.to_string().contains("12 readings"));
    }
}

#[test]
fn ask_leaves_out_copies_and_passes_over_failures_as_suggest_does() {
    for strategy in [Strategy::SafeUcb, Strategy::SafeOpt, Strategy::SafeGreedy] {
        let problem = problem(1.0, 0.2).with_strategy(strategy);
        let mut optimizer = problem.optimizer().unwrap();
        (0..5).for_each(|_| optimizer.tell(&[0.5], &[1.031_27]).unwrap());
        let (asked, alone) = (optimizer.ask().unwrap(), decided(&problem, &[0.5], &[1.031_27]));
        assert_eq!(
            (&asked.copies[0][..], &asked.safe, &asked.action),
            (&[1, 2, 3, 4][..], &alone.safe, &alone.action)
        );
        assert_same_intervals(&asked.intervals[0], &alone.intervals[0], 1e-9);
        assert_ne!(asked.action, [0.5]);
        optimizer.tell(&asked.action, &[None]).unwrap();
        assert!(optimizer.ask().unwrap().warnings.is_empty());
        optimizer.tell(&[asked.action[0] + 1e-5], &[None]).unwrap();
        assert_ne!(optimizer.ask().map(|next| next.action), Ok(asked.action));
    }
}
