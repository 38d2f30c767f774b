//! **Lemma 6.** Under the conditions of Lemma 5, the safe region of the Wiener bound contains those
//! of the other two bounds.
//!
//! It compares them on the same data, and the inclusion need not be proper.

use std::cell::Cell;

use wiener_kernel::Points;
use wiener_kernel::optimize::{Goal, Output, Problem};
use wiener_kernel::regression::Model;
use wiener_kernel::simulate::Experiment;

use crate::kit::functions::Function;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::direct::Direct;
use crate::support::*;

statement! { "Lemma 6":
    the_wiener_safe_region_contains_the_others,
    in_the_papers_example_it_is_strictly_larger,
}

const DELTA: f64 = 0.001;

fn safe_region(
    bound: &str,
    model: &Model,
    x: &Points,
    y: &[f64],
    at: &Points,
    ceiling: f64,
) -> Vec<bool> {
    let output = Output::new(model.clone()).with_goal(Goal::Maximize).at_most(ceiling).unwrap();
    let problem = Problem::new(at.clone(), vec![output], named(bound), DELTA).unwrap();
    problem.with_safe_action(&x[0]).unwrap().suggest(x, &[y.to_vec()]).unwrap().decision.safe
}

fn contains(outer: &[bool], inner: &[bool]) -> bool {
    outer.iter().zip(inner).all(|(outer, inner)| outer >= inner)
}

/// Every region contains an empty one. So the readings fit the model, since a refuted one certifies
/// nothing, and the ceiling is where the other bound only just certifies the first point.
fn the_wiener_safe_region_contains_the_others() -> String {
    let equal = Cell::new(0);
    let tried = where_it_applies(CASES, case(any_kernel, -2.0..1.0), |case| {
        let (x, at) = (&case.x, &case.at);
        let f = Function::new(case.kernel(), at, &case.coefficients);
        let model = case.model(f.norm_bound().max(1e-3));
        let noisy = f.values(x).into_iter().zip(normals(0, x.len()));
        let y = Vec::from_iter(noisy.map(|(value, noise)| value + case.noise_sd * noise));
        let is_the_same_as = |bound: &str| {
            let first = intervals(&model, bound, DELTA, x, &y, at)[0];
            let ceiling = first.upper + 1e-3 * first.width();
            let [wiener, other] =
                ["wiener", bound].map(|bound| safe_region(bound, &model, x, &y, at, ceiling));
            assert!(contains(&wiener, &other), "{bound}");
            other.contains(&true).then_some(wiener == other)
        };
        let log_det = Direct::new(model.kernel(), x, model.ridge()).log_det();
        let first = (log_det > 4f64.ln()).then(|| is_the_same_as("abbasi-yadkori"));
        let second = (x.len() >= 2).then(|| is_the_same_as("fiedler"));
        let (Some(Some(first)), Some(Some(second))) = (first, second) else { return false };
        equal.update(|count| count + u32::from(first && second));
        true
    });
    format!(
        "{tried}; no region is empty, and at the closest, in {} cases, all three are equal",
        equal.get()
    )
}

fn in_the_papers_example_it_is_strictly_larger() {
    let (x, at) = (Points::line(0.0, 5.0, 12).unwrap(), Points::line(-5.0, 5.0, 1001).unwrap());
    let y: Vec<f64> =
        x.iter().zip(normals(1, 12)).map(|(x, noise)| noise - Experiment::truth(x[0])).collect();
    let model = model(paper_kernel(), 1.0, 3.0);
    let [wiener, others @ ..] = ["wiener", "abbasi-yadkori", "fiedler"]
        .map(|bound| safe_region(bound, &model, &x, &y, &at, 5.86125));
    for other in others {
        assert!(contains(&wiener, &other) && wiener != other && other.contains(&true));
    }
}
