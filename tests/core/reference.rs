//! Against 80-digit values, on the batch path and the rank-one path.

use wiener_kernel::bound::Interval;
use wiener_kernel::regression::{Fit, Sequential};
use wiener_kernel::{Error, Result};

use crate::support::reference::{Case, cases};
use crate::support::*;

const BOUNDS: [&str; 5] = ["wiener", "abbasi-yadkori", "fiedler", "wiener-exact", "mixture"];

fn both_paths(case: &Case, bound: &str) -> [Result<Vec<Interval>>; 2] {
    let predictor = predictor(&case.model, bound, case.delta, &case.at);
    let mut tracker = predictor.tracker().unwrap();
    let told = case.x.iter().zip(&case.y).try_for_each(|(x, &y)| tracker.observe(x, y));
    [
        predictor.predict(&case.x, &case.y, &case.at).map(|all| all.intervals),
        told.and_then(|()| tracker.intervals()),
    ]
}

#[track_caller]
fn assert_not_inside(case: &Case, bound: &str, actual: &[Interval]) {
    for (actual, expected) in actual.iter().zip(case.intervals(bound)) {
        let allowed = 1e-3 * expected.width() / 2.0;
        let inside = (actual.lower - expected.lower).max(expected.upper - actual.upper);
        assert!(inside <= allowed, "{} with {bound}: {actual:?} is inside {expected:?}", case.name);
    }
}

#[test]
fn good_cases_hold_to_nine_digits() {
    for case in cases("good") {
        let batch = Fit::new(&case.model, &case.x, &case.y).unwrap().estimates(&case.at).unwrap();
        let mut sequential = Sequential::new(&case.model, &case.at).unwrap();
        case.x.iter().zip(&case.y).for_each(|(x, &y)| sequential.observe(x, y).unwrap());
        for estimates in [&batch, sequential.estimates().unwrap()] {
            assert_close(estimates.log_det(), case.expected["log_det"].as_f64().unwrap(), 1e-9);
            for (index, x) in estimates.iter().enumerate() {
                assert_close(x.sd_gp(), case.values("sd_gp")[index], 1e-9);
                assert_close(x.sd_wk(), case.values("sd_wk")[index], 1e-9);
                assert!(
                    (x.mean() - case.values("mean")[index]).abs()
                        <= 1e-9 * case.values("wiener")[index]
                );
            }
        }
        for bound in BOUNDS {
            for actual in both_paths(&case, bound) {
                assert_same_intervals(&actual.unwrap(), &case.intervals(bound), 1e-9);
            }
        }
    }
}

#[test]
fn poor_cases_are_never_narrower_and_at_most_a_tenth_wider() {
    for case in cases("poor") {
        for bound in BOUNDS {
            for actual in both_paths(&case, bound).map(Result::unwrap) {
                assert_not_inside(&case, bound, &actual);
                for (actual, expected) in actual.iter().zip(case.intervals(bound)) {
                    assert!(actual.width() <= 1.1 * expected.width(), "{} with {bound}", case.name);
                }
            }
        }
    }
}

#[test]
fn extreme_cases_are_never_narrower_or_else_refused_by_name() {
    for case in cases("extreme") {
        for bound in BOUNDS {
            for actual in both_paths(&case, bound) {
                match actual {
                    Ok(actual) => assert_not_inside(&case, bound, &actual),
                    Err(error) => {
                        assert!(matches!(error, Error::Singular { .. }), "{error}");
                        assert!(
                            error.to_string().contains("`ridge`")
                                && error.to_string().contains("`noise_sd`")
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn widened_values_enclose_the_true_ones() {
    for case in cases("good").into_iter().chain(cases("poor")) {
        let batch = Fit::new(&case.model, &case.x, &case.y).unwrap().estimates(&case.at).unwrap();
        let mut sequential = Sequential::new(&case.model, &case.at).unwrap();
        case.x.iter().zip(&case.y).for_each(|(x, &y)| sequential.observe(x, y).unwrap());
        let beta = (2.0 * (2.0 / case.delta).ln()).sqrt();
        for estimates in [&batch, sequential.estimates().unwrap()] {
            assert!(
                estimates.log_det() >= case.expected["log_det"].as_f64().unwrap(),
                "{}",
                case.name
            );
            for (index, x) in estimates.iter().enumerate() {
                let [mean, sd_gp, sd_wk, wiener] =
                    ["mean", "sd_gp", "sd_wk", "wiener"].map(|key| case.values(key)[index]);
                assert!(x.sd_gp() >= sd_gp && x.sd_wk() >= sd_wk, "{}", case.name);
                assert!(x.worst_bias() >= wiener - beta * sd_wk, "{}", case.name);
                assert!((x.mean() - mean).abs() <= x.mean_error(), "{}", case.name);
            }
        }
    }
}
