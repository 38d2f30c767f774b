//! **Lemma 6.** Under the conditions of Lemma 5, the safe region of the Wiener bound contains those
//! of the other two bounds.
//!
//! It compares them on the same data, and the inclusion need not be proper.

use wiener_kernel::Points;
use wiener_kernel::optimize::{Goal, Output, Problem};
use wiener_kernel::regression::Model;
use wiener_kernel::simulate::Experiment;

use crate::kit::generate::*;
use crate::support::direct::Direct;
use crate::support::*;

fn safe_regions(model: &Model, x: &Points, y: &[f64], at: &Points, ceiling: f64) -> [Vec<bool>; 3] {
    ["wiener", "abbasi-yadkori", "fiedler"].map(|bound| {
        let output = Output::new(model.clone()).with_goal(Goal::Maximize).at_most(ceiling).unwrap();
        let problem = Problem::new(at.clone(), vec![output], named(bound), 0.001).unwrap();
        problem.with_safe_action(&x[0]).unwrap().suggest(x, &[y.to_vec()]).unwrap().decision.safe
    })
}

fn contains(outer: &[bool], inner: &[bool]) -> bool {
    outer.iter().zip(inner).all(|(outer, inner)| outer >= inner)
}

#[test]
fn the_wiener_safe_region_contains_the_others() {
    where_it_applies(CASES, (case(any_kernel, -2.0..1.0), -2.0..10.0), |(case, ceiling)| {
        let model = case.model(1.0);
        let [wiener, first, second] = safe_regions(&model, &case.x, &case.y, &case.at, ceiling);
        let log_det = Direct::new(model.kernel(), &case.x, model.ridge()).log_det();
        let applies = [(first, log_det > 4f64.ln()), (second, case.x.len() >= 2)].map(
            |(other, meets_condition)| {
                assert!(contains(&wiener, &other) || !meets_condition);
                // Every region contains an empty one.
                meets_condition && other.contains(&true)
            },
        );
        applies == [true; 2]
    });
}

#[test]
fn in_the_papers_example_it_is_strictly_larger() {
    let (x, at) = (Points::line(0.0, 5.0, 12).unwrap(), Points::line(-5.0, 5.0, 1001).unwrap());
    let y: Vec<f64> =
        x.iter().zip(normals(1, 12)).map(|(x, noise)| noise - Experiment::truth(x[0])).collect();
    let [wiener, others @ ..] =
        safe_regions(&model(paper_kernel(), 1.0, 3.0), &x, &y, &at, 5.86125);
    for other in others {
        assert!(contains(&wiener, &other) && wiener != other && other.contains(&true));
    }
}
