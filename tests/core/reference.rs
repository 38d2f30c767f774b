//! Against 80-digit values, in a batch fit and in rank-one updates with and without a basis.

use wiener_kernel::bound::Interval;
use wiener_kernel::regression::{Estimates, Fit, Sequential};
use wiener_kernel::{Error, Points, Result};

use super::basis::allowed_error;
use crate::support::reference::{Case, cases};
use crate::support::*;

const BOUNDS: [&str; 5] = ["wiener", "abbasi-yadkori", "fiedler", "wiener-exact", "mixture"];

/// Rank-one updates with so many further candidates on the lines between the case's points.
fn updated(case: &Case, bound: &str, further: usize) -> Result<Vec<Interval>> {
    let mut tracker =
        predictor(&case.model, bound, case.delta, &candidates(case, further)).tracker()?;
    case.x.iter().zip(&case.y).try_for_each(|(x, &y)| tracker.observe(x, y))?;
    Ok(tracker.intervals()?[..case.at.len()].to_vec())
}

fn candidates(case: &Case, further: usize) -> Points {
    let known: Vec<&[f64]> = case.at.iter().chain(case.x.iter()).collect();
    let between = (0..further).map(|index| {
        let (a, b) = (known[index % known.len()], known[index * 7 / 5 % known.len()]);
        a.iter().zip(b).map(|(a, b)| a + (b - a) * (index / known.len()) as f64 / 20.0).collect()
    });
    Points::from_rows(&Vec::from_iter(case.at.iter().map(<[f64]>::to_vec).chain(between))).unwrap()
}

/// Among many candidates, a kernel of low rank is given a basis.
fn every_path(case: &Case, bound: &str) -> [Result<Vec<Interval>>; 3] {
    let predictor = predictor(&case.model, bound, case.delta, &case.at);
    let batch = predictor.predict(&case.x, &case.y, &case.at).map(|all| all.intervals);
    [batch, updated(case, bound, 0), updated(case, bound, 300)]
}

/// The same for the regression, which must succeed.
fn regressions(case: &Case) -> [Estimates; 3] {
    let updated = |further: usize| {
        let mut sequential = Sequential::new(&case.model, &candidates(case, further)).unwrap();
        case.x.iter().zip(&case.y).for_each(|(x, &y)| sequential.observe(x, y).unwrap());
        sequential.estimates().unwrap().clone()
    };
    let batch = Fit::new(&case.model, &case.x, &case.y).unwrap().estimates(&case.at).unwrap();
    [batch, updated(0), updated(300)]
}

fn has_basis(case: &Case, estimates: &Estimates) -> bool {
    allowed_error(&case.model, &case.x, estimates) > 1.9
}

#[test]
fn some_cases_reach_a_basis() {
    let reaches = |case: &&Case| has_basis(case, &regressions(case)[2]);
    let counts = ["good", "poor"].map(|kind| cases(kind).iter().filter(reaches).count());
    assert!(counts[0] >= 5 && counts[1] >= 1, "{counts:?}");
}

#[track_caller]
fn assert_not_inside(case: &Case, bound: &str, actual: &[Interval]) {
    for (actual, expected) in actual.iter().zip(case.intervals(bound)) {
        let allowed = 1e-3 * expected.width() / 2.0;
        let inside = (actual.lower - expected.lower).max(expected.upper - actual.upper);
        assert!(inside <= allowed, "{} with {bound}: {actual:?} is inside {expected:?}", case.name);
    }
}

/// What an interval is off by is its own widening, which is proportional to the kernel's error u.
/// A basis stops once it leaves out a share t ≤ 4u, and widens for 2(t + u) ≤ 10u. Where t falls in
/// that range depends on the last bit of the system's `exp`.
const BASIS_WIDENS_BY: f64 = 10.0;

#[test]
fn good_cases_hold_to_nine_digits_and_their_intervals_in_a_basis_to_eight() {
    for case in cases("good") {
        let regressions = regressions(&case);
        for estimates in &regressions {
            assert_close(estimates.log_det(), case.expected["log_det"].as_f64().unwrap(), 1e-9);
            for (index, x) in estimates.iter().take(case.at.len()).enumerate() {
                assert_close(x.sd_gp(), case.values("sd_gp")[index], 1e-9);
                assert_close(x.sd_wk(), case.values("sd_wk")[index], 1e-9);
                assert!(
                    (x.mean() - case.values("mean")[index]).abs()
                        <= 1e-9 * case.values("wiener")[index]
                );
            }
        }
        let tolerances = regressions
            .map(|own| if has_basis(&case, &own) { BASIS_WIDENS_BY * 1e-9 } else { 1e-9 });
        for bound in BOUNDS {
            for (actual, tolerance) in every_path(&case, bound).into_iter().zip(tolerances) {
                assert_same_intervals(&actual.unwrap(), &case.intervals(bound), tolerance);
            }
        }
    }
}

#[test]
fn poor_cases_are_never_narrower_and_at_most_a_tenth_wider() {
    for case in cases("poor") {
        for bound in BOUNDS {
            for actual in every_path(&case, bound).map(Result::unwrap) {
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
            for actual in every_path(&case, bound) {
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
        let beta = (2.0 * (2.0 / case.delta).ln()).sqrt();
        for estimates in regressions(&case) {
            assert!(
                estimates.log_det() >= case.expected["log_det"].as_f64().unwrap(),
                "{}",
                case.name
            );
            for (index, x) in estimates.iter().take(case.at.len()).enumerate() {
                let [mean, sd_gp, sd_wk, wiener] =
                    ["mean", "sd_gp", "sd_wk", "wiener"].map(|key| case.values(key)[index]);
                assert!(x.sd_gp() >= sd_gp && x.sd_wk() >= sd_wk, "{}", case.name);
                assert!(x.worst_bias() >= wiener - beta * sd_wk, "{}", case.name);
                assert!((x.mean() - mean).abs() <= x.mean_error(), "{}", case.name);
            }
        }
    }
}
