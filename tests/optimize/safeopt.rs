//! SafeOpt against its definition, by refitting for every expander.

use std::sync::Arc;

use wiener_kernel::Points;
use wiener_kernel::bound::{Bound, Guarantee, Interval, Mixture, Posterior, Predictor};
use wiener_kernel::optimize::{Decision, Goal, Output, Problem, Strategy};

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

/// `mixture` moved down by this many σ_GP, so that its interval can lie beside the mean.
struct Lowered(f64);

impl Bound for Lowered {
    fn name(&self) -> &str {
        "lowered"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        None
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> wiener_kernel::Result<Vec<Interval>> {
        let pairs = Mixture.intervals(posterior)?.into_iter().zip(posterior.estimates().iter());
        Ok(pairs
            .map(|(own, x)| Interval::around(x.mean() - self.0 * x.sd_gp(), own.width() / 2.0))
            .collect())
    }
}

#[test]
fn leaving_out_the_candidates_beyond_reach_loses_no_expander() {
    let candidates = Points::line(-1.0, 1.0, 101).unwrap();
    let (lowered, mut counts) = (Arc::new(Lowered(60.0)) as Arc<dyn Bound>, Vec::new());
    let bounds = ["mixture", "wiener", "two-sigma", effort("fiedler", "wiener-optimal")].map(named);
    for bound in bounds.into_iter().chain([lowered]) {
        // The second size is enough for a basis.
        for (size, limit) in [(5, 0.2), (5, 0.9), (24, 0.2), (24, 0.215), (24, 0.9)] {
            let model = model(gaussian_kernel(1.0, 1.5), 0.02, 2.0);
            let x: Vec<f64> = (0..size).map(|index| candidates[index * 72 / size][0]).collect();
            let outputs = vec![
                Output::new(model.clone()).with_goal(Goal::Maximize).at_most(limit).unwrap(),
                Output::new(model.clone()).at_least(-0.8).unwrap(),
            ];
            let problem = Problem::new(candidates.clone(), outputs, bound.clone(), 0.1).unwrap();
            let mut optimizer = problem.with_safe_action(&[0.0]).unwrap().optimizer().unwrap();
            let readings = |x: f64| [x, 0.5 - x * x];
            x.iter().for_each(|&x| optimizer.tell(&[x], &readings(x)).unwrap());

            let Decision { safe, intervals, .. } = optimizer.ask().unwrap();
            let predictor = Predictor::new(model, bound.clone(), 0.05, candidates.clone()).unwrap();
            let expands = |&at: &usize| {
                let [first, second] = [intervals[0][at].lower, intervals[1][at].upper];
                let [first, second] = [(0, first), (1, second)].map(|(output, reading)| {
                    let y: Vec<f64> =
                        x.iter().map(|&x| readings(x)[output]).chain([reading]).collect();
                    let x = line(&[&x[..], &candidates[at]].concat());
                    predictor.predict(&x, &y, &candidates).unwrap().intervals
                });
                (0..101).any(|x| !safe[x] && first[x].upper <= limit && second[x].lower >= -0.8)
            };
            let expected: Vec<usize> = (0..101).filter(|&at| safe[at]).filter(expands).collect();
            assert_eq!(optimizer.expanders().unwrap(), expected, "{} {size} {limit}", bound.name());
            counts.push(expected.len());
        }
    }
    assert!(
        counts.contains(&0) && counts.iter().filter(|&&count| count > 0).count() > 10,
        "{counts:?}"
    );
}
