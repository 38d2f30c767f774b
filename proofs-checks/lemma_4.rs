//! **Lemma 4.** For any kernel and any x: σ_WK²(x) ≤ σ_GP²(x).
//!
//! The numerical checks read the variances as computed, before any widening, and nothing clamps them.

use crate::kit::algebra::{Notation, Proof};
use crate::kit::evidence::Margin;
use crate::kit::exact::{FeatureSpace, check};
use crate::kit::generate::*;
use crate::kit::runner::statement;

statement! { "Lemma 4":
    the_variance_gap_is_a_sum_of_squares,
    wiener_variance_never_exceeds_gp_variance,
    at_any_noise_an_excess_is_within_the_stated_rounding_error,
    holds_in_exact_arithmetic,
}

/// A square is not negative, which gives the lemma.
fn the_variance_gap_is_a_sum_of_squares() -> String {
    let Notation { σ2, φ, Φ, σ2_GP, σ2_WK, .. } = Notation::new();
    let inverse = (σ2 + Φ * Φ.t()).pow(-1);
    let lines = [σ2_GP - σ2_WK, (σ2 * inverse * φ).norm_squared()];
    Proof::of("σ_GP² − σ_WK² = ‖σ²(σ²I + ΦΦᵀ)⁻¹φ‖²", &lines).but_not(&[
        σ2 * (inverse * φ).norm_squared(),
        σ2 * σ2 * φ.t() * inverse * φ,
        (σ2 * (σ2 + Φ * Φ).pow(-1) * φ).norm_squared(),
    ])
}

fn wiener_variance_never_exceeds_gp_variance() -> String {
    let margin = Margin::of("σ_WK/σ_GP");
    let tried = for_all(case(any_kernel, MODERATE_NOISE), |case| {
        for regression in case.regressions(1.0, &case.y) {
            for x in regression.iter() {
                margin.at_most(x.raw_variance_wk().sqrt(), x.raw_variance_gp().sqrt());
            }
        }
    });
    format!("{tried}; {margin}")
}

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

fn holds_in_exact_arithmetic() {
    fn property(space: FeatureSpace) -> bool {
        let (variance_gp, variance_wk) = space.variances();
        variance_wk <= variance_gp
    }
    check(property as fn(FeatureSpace) -> bool);
}
