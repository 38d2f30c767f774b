//! **Lemma 4.** For any kernel and any x: σ_WK²(x) ≤ σ_GP²(x).
//!
//! These checks read the variances as computed, before any widening, and nothing clamps them.

use crate::kit::exact::{FeatureSpace, check};
use crate::kit::generate::*;

#[test]
fn wiener_variance_never_exceeds_gp_variance() {
    for_all(case(any_kernel, MODERATE_NOISE), |case| {
        for regression in case.regressions(1.0, &case.y) {
            assert!(regression.iter().all(|x| x.raw_variance_wk() <= x.raw_variance_gp()));
        }
    });
}

#[test]
fn at_any_noise_an_excess_is_within_the_stated_rounding_error() {
    where_it_applies(CASES, case(any_kernel, ANY_NOISE), |case| {
        let regressions = case.regressions(1.0, &case.y);
        for regression in &regressions {
            assert!(
                regression
                    .iter()
                    .all(|x| x.raw_variance_wk() - x.raw_variance_gp() <= x.gap_error())
            );
        }
        !regressions.is_empty()
    });
}

#[test]
fn holds_in_exact_arithmetic() {
    fn property(space: FeatureSpace) -> bool {
        let (variance_gp, variance_wk) = space.variances();
        variance_wk <= variance_gp
    }
    check(property as fn(FeatureSpace) -> bool);
}
