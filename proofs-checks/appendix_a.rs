//! **Appendix A.** In feature space σ_GP² − σ_WK² = φᵀAφ, and three Woodbury identities turn A into
//! σ_M⁴(σ_M²I + ΦΦᵀ)⁻², which is positive definite.
//!
//! The identities need their inverses to exist, which "any matrices" do not ensure. For the
//! appendix's U = Φ, V = Φᵀ they always do.

use nalgebra::{DMatrix, DVector};
use quickcheck::TestResult;

use crate::kit::algebra::Size::{Features, Observations};
use crate::kit::algebra::{Notation, Proof, Term};
use crate::kit::exact::*;
use crate::kit::generate::{KernelSpec, case, feature_kernel, features, for_all};
use crate::kit::runner::statement;

statement! { "Appendix A":
    woodbury_identity_i,
    woodbury_identity_ii,
    woodbury_identity_iii,
    the_variance_gap_is_the_quadratic_form_of_a,
    a_is_a_square,
    the_woodbury_identities_hold_on_exact_matrices,
    each_line_of_the_simplification_equals_a,
    a_is_positive_definite,
    the_quadratic_form_of_a_is_the_variance_gap_exactly_and_in_the_library,
    the_closed_form_of_a_gives_the_librarys_variance_gap,
}

const U: Term = Term::Letter('U', Features, Observations);
const V: Term = Term::Letter('V', Observations, Features);

fn woodbury_identity_i() -> String {
    let (I, a) = (Term::Whole(1), Term::Ridge);
    let P = Term::Letter('P', Features, Features);
    Proof::of("Woodbury i) holds", &[a * (a + P).pow(-1), I - P * (a + P).pow(-1)]).but_not(&[
        I - a * P * (a + P).pow(-1),
        I - P * (a + P).pow(-2),
        I - P.t() * (a + P).pow(-1),
    ])
}

fn woodbury_identity_ii() -> String {
    let (I, a) = (Term::Whole(1), Term::Ridge);
    let lines = [a * (a + U * V).pow(-1), I - U * (a + V * U).pow(-1) * V];
    Proof::of("Woodbury ii) holds", &lines).but_not(&[
        I - U * (a * a + V * U).pow(-1) * V,
        I - U * (a + V * U).pow(-2) * V,
        I - U * (a + V * U).pow(-1) * U.t(),
    ])
}

fn woodbury_identity_iii() -> String {
    let a = Term::Ridge;
    let lines = [(a + U * V).pow(-1) * U, U * (a + V * U).pow(-1)];
    Proof::of("Woodbury iii) holds", &lines).but_not(&[
        U * (a * a + V * U).pow(-1),
        U * (a + V * U).pow(-2),
        U * (a + V * U).pow(-1).t(),
    ])
}

/// As it is defined.
fn A() -> Term {
    let Notation { I, σ2, Φ, .. } = Notation::new();
    I - Φ * (σ2 + Φ.t() * Φ).pow(-1) * Φ.t() - σ2 * Φ * (σ2 + Φ.t() * Φ).pow(-2) * Φ.t()
}

fn the_variance_gap_is_the_quadratic_form_of_a() -> String {
    let Notation { I, σ2, φ, Φ, σ2_GP, σ2_WK, .. } = Notation::new();
    let (inner, A) = (σ2 + Φ.t() * Φ, A());
    Proof::of("σ_GP² − σ_WK² = φᵀAφ", &[σ2_GP - σ2_WK, φ.t() * A * φ]).but_not(&[
        φ.t() * (I - Φ * inner.pow(-1) * Φ.t() - σ2 * σ2 * Φ * inner.pow(-2) * Φ.t()) * φ,
        φ.t() * (I - Φ * inner.pow(-1) * Φ.t() - σ2 * Φ * inner.pow(-1) * Φ.t()) * φ,
        φ * A * φ,
    ])
}

fn a_is_a_square() -> String {
    let Notation { I, σ2, Φ, .. } = Notation::new();
    let (P, A) = (Φ * Φ.t(), A());
    let lines = [
        A,
        σ2 * (σ2 + P).pow(-1) - σ2 * (σ2 + P).pow(-1) * Φ * Φ.t() * (σ2 + P).pow(-1),
        σ2 * (σ2 + P).pow(-1) * (I - P * (σ2 + P).pow(-1)),
        σ2.pow(2) * (σ2 + P).pow(-2),
    ];
    Proof::of("A = σ⁴(σ²I + ΦΦᵀ)⁻²", &lines).but_not(&[
        σ2 * (σ2 + P).pow(-2),
        σ2.pow(2) * (σ2 + P).pow(-1),
        σ2.pow(2) * (σ2 + Φ * Φ).pow(-2),
    ])
}

fn the_woodbury_identities_hold_on_exact_matrices() {
    fn property(first: FeatureSpace, second: FeatureSpace) -> TestResult {
        // V is a second draw, cut or padded to fit, so UV is not symmetric.
        let (a, u, other) = (first.variance(), first.big_phi(), second.big_phi());
        let entry = |i: usize, j: usize| other.get((i, j)).cloned().unwrap_or(exactly(1.0));
        let v = Matrix::from_fn(u.ncols(), u.nrows(), entry);
        let inverses = [&u * &v, &v * &u].map(|product| inverse(&shifted(&a, product)));
        let [Some(outer), Some(inner)] = inverses else { return TestResult::discard() };
        TestResult::from_bool(
            &outer * a.clone() == first.identity() - &u * &v * &outer
                && &outer * a == first.identity() - &u * &inner * v
                && outer * &u == u * inner,
        )
    }
    check(property as fn(FeatureSpace, FeatureSpace) -> TestResult);
}

/// A as it is defined: I − Φ(σ²I + ΦᵀΦ)⁻¹Φᵀ − σ²Φ(σ²I + ΦᵀΦ)⁻²Φᵀ.
fn a_as_defined(space: &FeatureSpace) -> Matrix {
    let (phi, variance) = (space.big_phi(), space.variance());
    let inner = inverse(&shifted(&variance, phi.transpose() * &phi)).unwrap();
    space.identity()
        - &phi * &inner * phi.transpose()
        - &phi * &inner * &inner * phi.transpose() * variance
}

fn each_line_of_the_simplification_equals_a() {
    fn property(space: FeatureSpace) -> bool {
        let (p, variance) = (space.big_phi() * space.big_phi().transpose(), space.variance());
        let outer = inverse(&shifted(&variance, p.clone())).unwrap();
        let scaled = &outer * variance;
        let lines = [
            &scaled - &scaled * &p * &outer,
            &scaled * (space.identity() - &p * &outer),
            &scaled * &scaled,
        ];
        lines.iter().all(|line| *line == a_as_defined(&space))
    }
    check(property as fn(FeatureSpace) -> bool);
}

fn a_is_positive_definite() {
    fn property(space: FeatureSpace) -> bool {
        is_positive_definite(&a_as_defined(&space))
            && !is_positive_definite(&(a_as_defined(&space) - space.identity()))
    }
    check(property as fn(FeatureSpace) -> bool);
}

fn the_quadratic_form_of_a_is_the_variance_gap_exactly_and_in_the_library() {
    fn property(space: FeatureSpace) -> bool {
        let form = space.phi().dot(&(a_as_defined(&space) * space.phi()));
        let ((variance_gp, variance_wk), estimate) = (space.variances(), space.estimate());
        let computed = estimate.raw_variance_gp() - estimate.raw_variance_wk();
        (computed - rounded(&form)).abs() <= estimate.gap_error()
            && form == variance_gp - variance_wk
    }
    check(property as fn(FeatureSpace) -> bool);
}

/// ‖σ²(σ²I + ΦΦᵀ)⁻¹φ‖² has no cancellation, so it checks the library at low noise too.
fn the_closed_form_of_a_gives_the_librarys_variance_gap() -> String {
    let tolerance = 1e-6;
    let tried = for_all(case(feature_kernel, -3.0..2.0), |case| {
        let KernelSpec::Features(count) = case.kernel else { unreachable!() };
        let (phi, variance) = (|x| DVector::from_vec(features(count, x)), case.noise_sd.powi(2));
        let big_phi = DMatrix::from_columns(&case.x.iter().map(phi).collect::<Vec<_>>());
        let factor = (DMatrix::identity(count, count) * variance + &big_phi * big_phi.transpose())
            .cholesky()
            .unwrap();
        for regression in case.regressions(1.0, &case.y) {
            for (estimate, x) in regression.iter().zip(case.at.iter()) {
                let form = (factor.solve(&phi(x)) * variance).norm_squared();
                let gap = estimate.raw_variance_gp() - estimate.raw_variance_wk();
                assert!(
                    (gap - form).abs() <= tolerance * form + estimate.gap_error(),
                    "{gap} against {form}"
                );
            }
        }
    });
    format!("{tried}; the library's gap is φᵀAφ to {tolerance:e}, beside its stated rounding error")
}
