//! Campaigns that go on for as long as they are not told to stop.

use rayon::prelude::*;
use wiener_kernel::Points;
use wiener_kernel::evidence::Pattern;
use wiener_kernel::optimize::{Goal, Output, Problem, Warning};

use crate::support::*;

const DELTA: f64 = 0.05;
const LIMIT: f64 = 1.5;
const READINGS: usize = 100;

#[derive(Clone, Copy)]
struct Plant {
    noise_sd: f64,
    safe_action: f64,
    jitter: f64,
    /// Of the readings, or 0.
    resolution: f64,
    /// In units of R: over the whole campaign, and at once after 60 readings.
    drift: f64,
    shift: f64,
}

const PLAIN: Plant =
    Plant { noise_sd: 0.2, safe_action: 2.0, jitter: 0.0, resolution: 0.0, drift: 0.0, shift: 0.0 };

struct Ending {
    is_stopped: bool,
    unsafe_steps: usize,
}

/// It has the norm 2, and passes the limit at 4.11.
fn truth(x: f64) -> f64 {
    3.0 * (-0.02 * (x - 10.0).powi(2)).exp()
}

fn campaign(seed: u64, plant: Plant) -> Ending {
    let output = Output::new(model(gaussian_kernel(1.5, 5.0), plant.noise_sd, 2.0));
    let output = output.with_goal(Goal::Maximize).at_most(LIMIT).unwrap();
    let candidates = Points::line(0.0, 10.0, 41).unwrap();
    let problem = Problem::new(candidates, vec![output], named("mixture"), DELTA).unwrap();
    let problem = problem.with_safe_action(&[plant.safe_action]).unwrap();

    let mut inputs = Vec::new();
    let mut readings = Vec::new();
    let mut unsafe_steps = 0;
    for (row, z) in normals(seed, 2 * READINGS).chunks(2).enumerate() {
        let table = std::slice::from_ref(&readings);
        let decision = problem.suggest(&line(&inputs), table).unwrap().decision;
        if decision.must_stop() {
            assert!(!decision.is_certified() && decision.safe_size() == 0);
            return Ending { is_stopped: true, unsafe_steps };
        }
        let is_drift =
            |own: &Warning| matches!(own, Warning::Pattern { pattern: Pattern::InTime, .. });
        assert!(!decision.warnings.iter().any(is_drift), "seed {seed} goes on after a drift");

        let change =
            plant.drift * row as f64 / READINGS as f64 + plant.shift * f64::from(row >= 60);
        let level = |x: f64| truth(x) + plant.noise_sd * change;
        unsafe_steps += usize::from(level(decision.action[0]) > LIMIT);
        let x = decision.action[0] + plant.jitter * z[0];
        // Rounding adds noise of its own, which R must cover.
        let step = plant.resolution;
        let y = level(x) + (plant.noise_sd.powi(2) - step * step / 12.0).sqrt() * z[1];
        inputs.push(x);
        readings.push(if step > 0.0 { (y / step).round() * step } else { y });
    }
    Ending { is_stopped: false, unsafe_steps }
}

/// How many of so many campaigns are stopped.
fn stopped(kind: &str, count: u64, plant: Plant) -> usize {
    let endings: Vec<Ending> =
        (0..count).into_par_iter().map(|seed| campaign(seed, plant)).collect();
    let stopped = endings.iter().filter(|own| own.is_stopped).count();
    let unsafe_steps: usize = endings.iter().map(|own| own.unsafe_steps).sum();
    println!(
        "{kind}: of {count}, {stopped} were stopped, after {unsafe_steps} unsafe steps in all"
    );
    stopped
}

/// 1000 of each kind at a `WKR_DEPTH` of 5, and `--nocapture` shows the counts. At a true rate of 0.015,
/// a kind passes its limit with probability 2e-4 in a plain run, and 1e-5 at a depth of 2.
#[test]
fn at_most_delta_of_honest_campaigns_are_stopped() {
    let count = effort(20, 200 * depth());
    let kinds = [
        ("plain", PLAIN),
        ("jittered", Plant { jitter: 0.02, ..PLAIN }),
        ("rounded", Plant { resolution: 0.4, ..PLAIN }),
        ("precise", Plant { noise_sd: 0.002, safe_action: 4.0, jitter: 0.06, ..PLAIN }),
    ];
    for (kind, plant) in kinds {
        let share = stopped(kind, count, plant) as f64 / count as f64;
        assert!(share <= DELTA + effort(0.1, 0.0), "{kind}: {share}");
    }
}

/// 200 of each kind at a `WKR_DEPTH` of 5. At a true rate of 0.95, a kind fails with probability 3e-4.
#[test]
fn drifting_campaigns_are_stopped_as_soon_as_the_pattern_is_found() {
    let count = effort(20, 40 * depth());
    let kinds =
        [("drift", Plant { drift: 2.5, ..PLAIN }), ("shift", Plant { shift: 2.0, ..PLAIN })];
    for (kind, plant) in kinds {
        assert!(stopped(kind, count, plant) as f64 >= 0.75 * count as f64, "{kind}");
    }
}

#[test]
fn an_optimizer_must_stop_after_a_shift() {
    let output = Output::new(model(gaussian_kernel(1.0, 1.0), 0.1, 1.0)).with_goal(Goal::Maximize);
    let outputs = vec![output.at_most(LIMIT).unwrap()];
    let problem = Problem::new(line(&[0.0, 1.0]), outputs, named("mixture"), DELTA).unwrap();
    let mut optimizer = problem.with_safe_action(&[0.0]).unwrap().optimizer().unwrap();
    for (row, z) in normals(1, 64).into_iter().enumerate() {
        optimizer.tell(&[0.0], &[0.2 * f64::from(row >= 48) + 0.07 * z]).unwrap();
    }
    let decision = optimizer.ask().unwrap();
    assert!(decision.must_stop() && !decision.is_model_refuted() && decision.safe_size() == 0);
}
