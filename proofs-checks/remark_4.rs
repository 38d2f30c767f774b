//! **Remark 4.** σ_WK²(x) ≤ σ_GP²(x) is strict, except where φ(x) = 0, that is, k(x,x) = 0.
//!
//! It needs σ_M > 0: without noise both vanish at the data.

use num_traits::Zero;
use wiener_kernel::kernel::Polynomial;
use wiener_kernel::regression::Fit;

use crate::kit::algebra::{Notation, Proof};
use crate::kit::evidence::Margin;
use crate::kit::exact::FeatureSpace;
use crate::kit::runner::statement;
use crate::support::*;

statement! { "Remark 4":
    the_vector_in_the_square_gives_back_the_features,
    the_variances_are_equal_exactly_where_the_features_vanish,
    both_vanish_at_the_origin_of_a_linear_kernel,
}

/// Lemma 4's square is that of v = σ²(σ²I + ΦΦᵀ)⁻¹φ. By this identity, v = 0 only if φ = 0.
fn the_vector_in_the_square_gives_back_the_features() -> String {
    let Notation { σ2, φ, Φ, .. } = Notation::new();
    let matrix = σ2 + Φ * Φ.t();
    let v = σ2 * matrix.pow(-1) * φ;
    Proof::of("(σ²I + ΦΦᵀ)·v = σ²φ for Lemma 4's vector v", &[matrix * v, σ2 * φ]).but_not(&[
        σ2 * σ2 * φ,
        σ2 * matrix.pow(-1) * φ,
        σ2 * φ.t(),
    ])
}

fn the_variances_are_equal_exactly_where_the_features_vanish() -> String {
    let (spaces, margin) = (FeatureSpace::sample(), Margin::of("other σ_WK²/σ_GP²"));
    let mut equal = 0;
    for space in &spaces {
        let ((variance_gp, variance_wk), estimate) = (space.variances(), space.estimate());
        let vanishes = space.phi().iter().all(Zero::is_zero);
        assert_eq!(variance_wk == variance_gp, vanishes, "{space:?}");
        if vanishes {
            assert_eq!(estimate.raw_variance_wk(), estimate.raw_variance_gp());
            equal += 1;
        } else {
            margin.below(estimate.raw_variance_wk(), estimate.raw_variance_gp());
        }
    }
    assert!(equal > 0, "no case has φ = 0");
    format!("{}; equal in the {equal} with φ = 0, and {margin}", FeatureSpace::ranges(&spaces))
}

fn both_vanish_at_the_origin_of_a_linear_kernel() {
    let fit = Fit::new(
        &model(Polynomial::new(1.0, 0.0, 1).unwrap(), 0.5, 1.0),
        &line(&[1.0, 2.0]),
        &[1.0, 2.0],
    )
    .unwrap();
    let estimate = fit.estimates(&line(&[0.0])).unwrap().get(0).unwrap();
    assert_eq!((estimate.raw_variance_gp(), estimate.raw_variance_wk()), (0.0, 0.0));
}
