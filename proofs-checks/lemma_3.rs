//! **Lemma 3.** For f in the RKHS, noise-free data and any σ_M ≥ 0:
//! |f(x) − μ(x)| ≤ ‖f‖·√(σ_GP²(x) − σ_WK²(x)).

use crate::kit::algebra::{Notation, Proof, Term};
use crate::kit::evidence::Margin;
use crate::kit::functions::Function;
use crate::kit::generate::*;
use crate::kit::runner::statement;

statement! { "Lemma 3":
    the_variance_gap_is_the_squared_length_of_the_residual,
    the_bias_is_at_most_the_norm_times_the_root_of_the_variance_gap,
    the_worst_case_function_attains_equality,
}

/// The error is wᵀ(φ − Φq), so Cauchy–Schwarz gives the lemma. These are the lines of its proof.
fn the_variance_gap_is_the_squared_length_of_the_residual() -> String {
    let Notation { σ2, φ, Φ, K, k, q, σ2_GP, σ2_WK, .. } = Notation::new();
    let (K_M, two) = (K + σ2, Term::Whole(2));
    let lines = [
        (φ - Φ * q).norm_squared(),
        φ.t() * φ - two * k.t() * q + q.t() * K * q,
        σ2_GP - k.t() * K_M.pow(-1) * k + k.t() * K_M.pow(-1) * K * K_M.pow(-1) * k,
        σ2_GP - k.t() * K_M.pow(-1) * (K_M - K) * K_M.pow(-1) * k,
        σ2_GP - σ2_WK,
    ];
    Proof::of("‖φ − Φq‖² = σ_GP² − σ_WK²", &lines).but_not(&[
        σ2_GP - σ2 * σ2 * k.t() * K_M.pow(-2) * k,
        σ2_GP - σ2 * k.t() * K_M.pow(-1) * k,
        σ2_GP - σ2 * k * K_M.pow(-2) * k,
    ])
}

fn the_bias_is_at_most_the_norm_times_the_root_of_the_variance_gap() -> String {
    let margin = Margin::of("|f − μ| over its bound");
    let tried = where_it_applies(CASES, case(any_kernel, ANY_NOISE), |case| {
        let f = Function::new(case.kernel(), &case.at, &case.coefficients);
        let regressions = case.regressions(f.norm_bound(), &f.values(&case.x));
        for regression in &regressions {
            for (estimate, x) in regression.iter().zip(case.at.iter()) {
                let limit = estimate.worst_bias() + estimate.mean_error();
                margin.at_most((f.at(x) - estimate.mean()).abs(), limit);
            }
        }
        !regressions.is_empty()
    });
    format!("{tried}; {margin}")
}

/// So the lemma cannot be improved, and an error in either variance shows here.
fn the_worst_case_function_attains_equality() {
    for_all(case(any_kernel, MODERATE_NOISE), |case| {
        let (x, kernel) = (&case.at[0], case.kernel());
        let f = Function::worst_case(kernel.clone(), &case.x, case.noise_sd.powi(2), x, 2.0);
        for regression in case.regressions(2.0, &f.values(&case.x)) {
            let estimate = regression.get(0).unwrap();
            let gap = estimate.raw_variance_gp() - estimate.raw_variance_wk();
            let squared_bias = (f.at(x) - estimate.mean()).powi(2);
            let tolerance = 1e-6 * squared_bias + 1e-11 * kernel.covariance(x, x);
            assert!(
                (squared_bias - 4.0 * gap).abs() <= tolerance,
                "{squared_bias} against {}",
                4.0 * gap
            );
            assert!(
                (squared_bias - estimate.worst_bias().powi(2)).abs()
                    <= tolerance + 8.0 * estimate.gap_error()
            );
        }
    });
}
