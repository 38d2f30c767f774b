//! Goals, limits, ties, and the two ways of asking.

use wiener_kernel::optimize::{Goal, Output, Problem, Strategy, Warning};
use wiener_kernel::{Axis, Points, bound};

use crate::support::*;

fn output() -> Output {
    Output::new(model(gaussian_kernel(1.0, 0.5), 0.05, 2.0))
}

fn problem(outputs: Vec<Output>, bound: &str) -> Problem {
    Problem::new(Points::line(-1.0, 1.0, 41).unwrap(), outputs, named(bound), 0.05)
        .unwrap()
        .with_safe_action(&[0.01])
        .unwrap()
}

#[test]
fn ask_and_tell_choose_what_suggest_chooses_with_every_bound_and_strategy() {
    let mut ends_certified = Vec::new();
    for bound in bound::all() {
        let output = || Output::new(suited(output().model().clone(), &*bound, 13));
        for strategy in [Strategy::SafeUcb, Strategy::SafeOpt, Strategy::SafeGreedy] {
            let outputs = vec![
                output().with_goal(Goal::Minimize),
                output().at_least(-0.5).unwrap().at_most(0.9).unwrap(),
            ];
            let problem = problem(outputs, bound.name()).with_strategy(strategy);
            let (mut optimizer, mut x, mut readings) =
                (problem.optimizer().unwrap(), Vec::new(), vec![Vec::new(); 2]);
            for step in 0..12 {
                let asked = optimizer.ask().unwrap();
                let suggested = problem.suggest(&line(&x), &readings).unwrap().decision;
                assert_eq!(
                    (&asked.action, &asked.safe),
                    (&suggested.action, &suggested.safe),
                    "{} {strategy:?}",
                    bound.name()
                );
                let (at, noise) = (asked.action[0], normals(step, 2));
                let measured = [
                    (step != 4).then_some(at.sin() + 0.05 * noise[0]),
                    Some(0.3 - at * at + 0.05 * noise[1]),
                ];
                optimizer.tell(&[at], &measured).unwrap();
                x.push(at);
                readings.iter_mut().zip(measured).for_each(|(column, y)| column.push(y));
            }
            ends_certified.push(optimizer.ask().unwrap().is_certified());
        }
    }
    // A bound as wide as `srinivas` never leaves the safe action, which is little to agree on.
    let count = ends_certified.iter().filter(|&&is_certified| is_certified).count();
    assert!(2 * count > ends_certified.len(), "{ends_certified:?}");
}

#[test]
fn minimising_under_a_ceiling_mirrors_maximising_above_a_floor() {
    let (x, y) = (line(&[0.0, 0.2, -0.1]), [0.1, 0.3, -0.1]);
    for strategy in [Strategy::SafeUcb, Strategy::SafeOpt, Strategy::SafeGreedy] {
        let up =
            problem(vec![output().with_goal(Goal::Maximize).at_least(-0.5).unwrap()], "mixture")
                .with_strategy(strategy);
        let down =
            problem(vec![output().with_goal(Goal::Minimize).at_most(0.5).unwrap()], "mixture")
                .with_strategy(strategy);
        let (a, b) = (
            up.suggest(&x, &[y.to_vec()]).unwrap().decision,
            down.suggest(&x, &[y.map(|y| -y).to_vec()]).unwrap().decision,
        );
        assert!(a.is_certified() && a.safe_size() < 41);
        assert_eq!((&a.action, &a.safe, up.best(&a)), (&b.action, &b.safe, down.best(&b)));
        let best_lower = (0..41)
            .filter(|&x| a.safe[x])
            .map(|x| a.intervals[0][x].lower)
            .fold(f64::MIN, f64::max);
        assert_eq!(a.intervals[0][up.best(&a).unwrap()].lower, best_lower);
    }
}

#[test]
fn delta_is_split_over_the_outputs_with_limits() {
    let outputs = vec![
        output().with_goal(Goal::Maximize),
        output().at_most(1.0).unwrap(),
        output().at_least(-1.0).unwrap().at_most(1.0).unwrap(),
    ];
    let (problem, x) = (problem(outputs, "mixture"), line(&[0.0]));
    let decision = problem.suggest(&x, &vec![vec![0.2]; 3]).unwrap().decision;
    for (actual, delta) in decision.intervals.iter().zip([0.05, 0.025, 0.025]) {
        assert_same_intervals(
            actual,
            &intervals(output().model(), "mixture", delta, &x, &[0.2], problem.candidates()),
            1e-9,
        );
    }
}

#[test]
fn ties_go_to_the_smallest_inputs_in_the_order_of_their_names() {
    // One reading in the middle makes the four ends of the cross tie.
    let cross = Points::from_rows(&[[1.0, 0.0], [0.0, -1.0], [-1.0, 0.0], [0.0, 1.0]]).unwrap();
    for strategy in [Strategy::SafeUcb, Strategy::SafeOpt, Strategy::SafeGreedy] {
        let problem = Problem::new(
            cross.clone(),
            vec![output().with_goal(Goal::Maximize)],
            named("mixture"),
            0.1,
        )
        .unwrap()
        .with_strategy(strategy);
        let action = |problem: Problem| {
            problem
                .suggest(&Points::from_rows(&[[1e-13, 0.0]]).unwrap(), &[vec![0.5]])
                .unwrap()
                .decision
                .action
        };
        assert_eq!(action(problem.clone()), [-1.0, 0.0]);
        assert_eq!(action(problem.with_input_names(&["b", "a"]).unwrap()), [0.0, -1.0]);
    }
}

#[test]
fn a_refused_reading_of_one_output_keeps_all_outputs_as_they_were() {
    let mut optimizer =
        problem(vec![output().with_goal(Goal::Maximize), output()], "mixture").optimizer().unwrap();
    let before = optimizer.ask().unwrap();
    assert!(
        optimizer.tell(&[0.0], &[1.0, f64::NAN]).is_err()
            && optimizer.tell(&[0.0], &[1.0]).is_err()
    );
    assert_eq!(optimizer.ask().unwrap(), before);
}

#[test]
fn the_safe_action_is_called_unsafe_only_beyond_the_noise() {
    let problem =
        problem(vec![output().with_goal(Goal::Maximize).at_most(0.5).unwrap()], "abbasi-yadkori");
    let warns = |y: f64| {
        let warnings = problem.suggest(&line(&[0.01; 4]), &[vec![y; 4]]).unwrap().warnings;
        warnings
            .iter()
            .any(|warning| matches!(warning, Warning::UnsafeSafeAction { output: 0, .. }))
    };
    let margin = 0.05 * (2.0 * 40f64.ln()).sqrt() / 2.0;
    assert!(warns(0.5 + 1.01 * margin) && !warns(0.5 + 0.99 * margin));
}

#[test]
fn a_problem_needs_one_goal_and_something_to_fall_back_on() {
    let grid = Points::grid(&[Axis::new(0.0, 1.0, 3).unwrap()]).unwrap();
    let with = |outputs| Problem::new(grid.clone(), outputs, named("mixture"), 0.1);
    let objective = output().with_goal(Goal::Maximize);
    assert!(with(vec![output()]).unwrap_err().to_string().contains("`goal`"));
    assert!(with(vec![objective.clone(); 2]).unwrap_err().to_string().contains("`goal`"));
    let message = with(vec![objective.at_least(0.0).unwrap()])
        .unwrap()
        .optimizer()
        .unwrap()
        .ask()
        .unwrap_err()
        .to_string();
    assert!(message.contains("`safe_action`"));
    assert!(
        output()
            .at_least(1.0)
            .unwrap()
            .at_most(0.0)
            .unwrap_err()
            .to_string()
            .contains("`at_most` is 0")
    );
}

/// The rule is written out again here, on an explicit inverse.
#[test]
fn safe_greedy_takes_the_best_plausible_candidate_if_it_is_certified() {
    use crate::support::direct::Direct;
    let outputs = vec![
        output().with_goal(Goal::Minimize),
        output().at_least(-0.2).unwrap(),
        output().at_most(0.5).unwrap(),
    ];
    let usual = problem(outputs, "mixture");
    let greedy = usual.clone().with_strategy(Strategy::SafeGreedy);
    let truth = |x: f64| [(x - 0.2).powi(2) - 0.3, 0.4 - x * x, 0.6 * x];
    let (mut x, mut readings, mut ways) = (vec![0.0], truth(0.0).map(|y| vec![y]), [0; 2]);
    for step in 0..40 {
        let (design, model) = (line(&x), output().model().clone());
        let direct = Direct::new(model.kernel(), &design, 0.0025);
        let [by_ucb, chosen] =
            [&usual, &greedy].map(|problem| problem.suggest(&design, &readings).unwrap().decision);
        let optimistic = |output: usize, index: usize, sds: f64| {
            let at = &usual.candidates()[index];
            let mean: f64 =
                direct.weights(at).iter().zip(&readings[output]).map(|(q, y)| q * y).sum();
            mean + sds * direct.variance(at).sqrt()
        };
        let is_plausible = |&index: &usize| {
            by_ucb.safe[index]
                || (optimistic(1, index, 2.0) >= -0.2 && optimistic(2, index, -2.0) <= 0.5)
        };
        let best = (0..41)
            .filter(is_plausible)
            .min_by(|&a, &b| optimistic(0, a, -1.0).total_cmp(&optimistic(0, b, -1.0)));
        let best = best.filter(|&best| by_ucb.safe[best]);
        assert_eq!(chosen.candidate, best.or(by_ucb.candidate));
        ways[usize::from(best.is_some())] += usize::from(best != by_ucb.candidate);
        x.push(chosen.action[0]);
        let measured = truth(chosen.action[0]).into_iter().zip(normals(step, 3));
        readings.iter_mut().zip(measured).for_each(|(column, (y, z))| column.push(y + 0.05 * z));
    }
    assert!(ways[0] > 0 && ways[1] > 0, "{ways:?}");
}

#[test]
fn an_error_carries_the_output_at_fault() {
    let (x, candidates) = (line(&[0.0, 0.0]), line(&[0.0, 1.0]));
    let problem = |noise_sd: f64, sd: f64, bound: &str| {
        let outputs = vec![
            Output::new(model(gaussian_kernel(1.0, 1.0), 1.0, 1.0)).with_goal(Goal::Maximize),
            Output::new(model(gaussian_kernel(sd, 1.0), noise_sd, 1.0)),
        ];
        Problem::new(candidates.clone(), outputs, named(bound), 0.1).unwrap()
    };
    let faulty = [
        problem(1e-9, 1.0, "mixture"),
        problem(0.0, 1.0, "mixture"),
        problem(1.0, 2.0, "srinivas"),
    ];
    for problem in faulty {
        let stepwise = problem.optimizer().and_then(|mut optimizer| {
            optimizer.tell(&[0.0], &[0.0, 0.0])?;
            optimizer.ask()
        });
        assert_eq!(stepwise.unwrap_err().output(), Some(1));
        let error = problem.suggest(&x, &[vec![0.0, 0.1], vec![0.0, 0.1]]).unwrap_err();
        assert_eq!(error.output(), Some(1), "{error}");
    }
    let mut optimizer = problem(1.0, 1.0, "mixture").optimizer().unwrap();
    assert_eq!(optimizer.tell(&[0.0], &[f64::NAN, 0.0]).unwrap_err().output(), Some(0));
    assert_eq!(optimizer.tell(&[f64::NAN], &[0.0, 0.0]).unwrap_err().output(), None);
}
