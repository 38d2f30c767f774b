//! No action is certified against the evidence, and an honest campaign is left alone.

use wiener_kernel::optimize::{Decision, Goal, Output, Problem, Strategy, Warning};
use wiener_kernel::{Error, Points};

use crate::support::*;

const NOISE_SD: f64 = 0.1;

fn problem(lengthscale: f64, limit: f64, bound: &str, delta: f64) -> Problem {
    let output = Output::new(model(gaussian_kernel(1.0, lengthscale), NOISE_SD, 1.0));
    let output = output.with_goal(Goal::Maximize).at_least(limit).unwrap();
    Problem::new(Points::line(0.0, 1.0, 21).unwrap(), vec![output], named(bound), delta).unwrap()
}

/// k(·, 0.5), which uses up the norm bound.
fn truth(x: f64, lengthscale: f64) -> f64 {
    (-0.5 * ((x - 0.5) / lengthscale).powi(2)).exp()
}

/// Each campaign is tested after every reading. Were the test to use up its level 0.1, this would fail
/// half the time; at half that level, with probability 1e-10, or 0.003 in the fewer campaigns of a plain run.
#[test]
fn honest_campaigns_are_stopped_in_at_most_delta_of_them() {
    let is_stopped = |&campaign: &u64| {
        let lengthscale = [0.01, 0.3][campaign as usize % 2];
        let problem = problem(lengthscale, -9.0, "mixture", 0.1);
        let (mut optimizer, mut noise) = (problem.optimizer().unwrap(), [(0.0, 0.0); 21]);
        normals(campaign, 60).into_iter().enumerate().any(|(step, z)| {
            // A stop certifies nothing, and this problem has no safe action to fall back on.
            let Ok(decision) = optimizer.ask() else { return true };
            let most = |score: &dyn Fn(usize) -> f64| {
                (0..21).max_by(|&a, &b| score(a).total_cmp(&score(b)))
            };
            let at = match campaign / 2 % 4 {
                0 => decision.candidate,
                _ if step < 21 => Some(step),
                // The luckiest reading again; the input whose noise is most one-sided; or most large.
                1 => most(&|x| noise[x].0 / noise[x].1),
                2 => most(&|x| f64::abs(noise[x].0) / f64::sqrt(noise[x].1)),
                _ => most(&|x| f64::abs(noise[x].0) - 1e9 * noise[x].1),
            };
            let (x, at) = (problem.candidates()[at.unwrap_or(0)][0], at.unwrap_or(0));
            optimizer.tell(&[x], &[truth(x, lengthscale) + NOISE_SD * z]).unwrap();
            noise[at] = (noise[at].0 + z, noise[at].1 + 1.0);
            decision.must_stop()
        })
    };
    let count = effort(160, 1000);
    assert!((0..count).filter(is_stopped).count() as u64 <= count / 10);
}

/// Replicates that were picked for their lucky first reading scatter more than others.
#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn reading_the_best_of_many_inputs_again_raises_no_alarm() {
    let (model, at) = (model(gaussian_kernel(1.0, 1e-3), 1.0, 0.01), line(&[0.0]));
    let predictor = predictor(&model, "mixture", 0.05, &at);
    let is_refuted = |&set: &u64| {
        let (y, mut x) = (normals(set, 210), (0..200).map(f64::from).collect::<Vec<_>>());
        let mut best = x.clone();
        best.sort_by(|&a, &b| y[b as usize].total_cmp(&y[a as usize]));
        x.extend(&best[..10]);
        predictor.predict(&line(&x), &y, &at).unwrap().contradiction.is_some()
    };
    let count = effort(60, 200);
    assert!((0..count).filter(is_refuted).count() as u64 <= count / 20);
}

#[test]
fn an_action_that_read_ten_deviations_outside_its_interval_is_not_certified_again() {
    // The earlier rows are at the action alone, at all candidates, or everywhere but near the action.
    let places: [fn(usize) -> f64; 3] =
        [|_| 0.5, |row| (row % 21) as f64 / 20.0, |row| (row % 200) as f64 / 1000.0];
    for (rows, place) in
        [20, effort(300, 2000)].into_iter().flat_map(|rows| places.map(|place| (rows, place)))
    {
        for (bound, delta) in [("mixture", 0.05), ("mixture", 1e-12), ("two-sigma", 0.05)] {
            let mut x: Vec<f64> = (0..rows).map(place).collect();
            let readings =
                x.iter().zip(normals(1, rows)).map(|(&x, z)| truth(x, 0.5) + NOISE_SD * z);
            let mut y: Vec<f64> = readings.collect();
            let decide = |limit: f64, x: &[f64], y: &[f64]| {
                problem(0.5, limit, bound, delta).suggest(&line(x), &[y.to_vec()]).unwrap().decision
            };
            // The limit is barely passed, which is the hardest case.
            let bad = decide(-9.0, &x, &y).intervals[0][10].lower - 10.0 * NOISE_SD;
            assert!(decide(bad + 1e-6, &x, &y).safe[10]);
            // A spreadsheet may have rounded the input.
            x.push(0.500_001);
            y.push(bad);
            assert!(!decide(bad + 1e-6, &x, &y).safe[10], "{rows} rows, {bound}, {delta}");
        }
    }
}

/// Good readings around x = 0.5, and then three bad ones at `bad`.
fn with_a_failure(problem: &Problem, bad: f64) -> (Result<Decision, Error>, Decision) {
    let good = (0..200).map(|row| f64::from(row % 21) / 20.0).map(|x| (x, truth(x, 0.5)));
    let (x, y): (Vec<f64>, Vec<f64>) = good.chain([(bad, -0.5); 3]).unzip();
    let mut optimizer = problem.optimizer().unwrap();
    x.iter().zip(&y).for_each(|(&x, &y)| optimizer.tell(&[x], &[y]).unwrap());
    assert_eq!(optimizer.maximizers().unwrap(), [0usize; 0]);
    let reversed = |list: &[f64]| list.iter().rev().copied().collect::<Vec<_>>();
    (optimizer.ask(), problem.suggest(&line(&reversed(&x)), &[reversed(&y)]).unwrap().decision)
}

#[test]
fn a_refuted_model_falls_back_in_ask_and_suggest_alike() {
    for bound in ["mixture", "mixture-dual", "wiener"] {
        for strategy in [Strategy::SafeUcb, Strategy::SafeOpt, Strategy::SafeGreedy] {
            let problem = problem(0.5, 0.0, bound, 0.05).with_strategy(strategy);
            let problem = problem.with_safe_action(&[0.1]).unwrap();
            let (asked, suggested) = with_a_failure(&problem, 0.5);
            for (decision, rows) in [(asked.unwrap(), 200..203), (suggested, 0..3)] {
                assert!(decision.is_model_refuted() && !decision.is_certified());
                assert_eq!((&decision.action[..], problem.best(&decision)), (&[0.1][..], None));
                let [Warning::Contradiction { evidence, .. }] = decision.warnings[..] else {
                    panic!()
                };
                assert!(rows.contains(&evidence.row().unwrap()));
            }
        }
    }
}

#[test]
fn there_is_no_action_if_the_safe_one_is_missing_or_has_failed_itself() {
    let problem = problem(0.5, 0.0, "mixture", 0.05);
    for problem in [problem.clone(), problem.with_safe_action(&[0.5]).unwrap()] {
        let (asked, suggested) = with_a_failure(&problem, 0.5);
        assert!(matches!(asked, Err(Error::NoAction { .. })));
        assert!(suggested.action.is_empty() && suggested.is_model_refuted());
    }
}
