//! SafeOpt against its definition, by refitting for every expander.

use wiener_kernel::Points;
use wiener_kernel::optimize::{Goal, Output, Problem, Strategy};

use crate::support::*;

#[test]
fn the_choice_is_the_most_uncertain_maximiser_or_expander() {
    let candidates = Points::line(-1.0, 1.0, 41).unwrap();
    // The constraint's units are a hundred times larger, which must not make it the more uncertain.
    let (objective, constraint) =
        (model(gaussian_kernel(1.0, 0.3), 0.05, 2.0), model(gaussian_kernel(100.0, 0.5), 2.0, 2.0));
    let outputs = vec![
        Output::new(objective).with_goal(Goal::Maximize),
        Output::new(constraint.clone()).at_least(0.0).unwrap(),
    ];
    let problem = Problem::new(candidates.clone(), outputs, named("mixture-dual"), 0.05)
        .unwrap()
        .with_strategy(Strategy::SafeOpt);
    let mut optimizer = problem.with_safe_action(&[0.0]).unwrap().optimizer().unwrap();
    let (mut x, mut y, mut chose) = (Vec::new(), Vec::new(), [false; 2]);
    for step in 0..25 {
        let decision = optimizer.ask().unwrap();
        let [objective, limit] = [&decision.intervals[0], &decision.intervals[1]];
        let safe: Vec<usize> = (0..41).filter(|&index| limit[index].lower >= 0.0).collect();
        let assured = safe.iter().map(|&index| objective[index].lower).fold(f64::MIN, f64::max);
        let maximizers: Vec<usize> =
            safe.iter().copied().filter(|&index| objective[index].upper >= assured).collect();
        let expands = |&index: &usize| {
            let (x, y) = (
                line(&[&x[..], &candidates[index]].concat()),
                [&y[..], &[limit[index].upper]].concat(),
            );
            let after = predictor(&constraint, "mixture-dual", 0.05, &candidates).predict(
                &x,
                &y,
                &candidates,
            );
            after.is_ok_and(|after| {
                (0..41).any(|other| !safe.contains(&other) && after.intervals[other].lower >= 0.0)
            })
        };
        let expanders: Vec<usize> = safe.iter().copied().filter(expands).collect();
        assert_eq!(
            (optimizer.maximizers().unwrap(), optimizer.expanders().unwrap()),
            (maximizers.clone(), expanders.clone())
        );

        let uncertainty =
            |index: &usize| objective[*index].width().max(limit[*index].width() / 100.0);
        let largest = maximizers.iter().chain(&expanders).map(uncertainty).reduce(f64::max);
        assert_eq!(decision.candidate.is_some(), largest.is_some());
        if let Some((chosen, largest)) = decision.candidate.zip(largest) {
            assert_close(uncertainty(&chosen), largest, 1e-9);
            chose[usize::from(maximizers.contains(&chosen))] = true;
        }
        let (at, noise) = (decision.action[0], normals(step, 2));
        let readings =
            [(3.0 * at).sin() + 0.05 * noise[0], 100.0 * (2.0 * at).cos() + 2.0 * noise[1]];
        optimizer.tell(&[at], &readings).unwrap();
        x.push(at);
        y.push(readings[1]);
    }
    assert_eq!(chose, [true; 2], "both a pure expander and a maximiser were chosen");
}
