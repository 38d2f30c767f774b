//! **Lemma 3.** For f in the RKHS, noise-free data and any σ_M ≥ 0:
//! |f(x) − μ(x)| ≤ ‖f‖·√(σ_GP²(x) − σ_WK²(x)).

use crate::kit::functions::Function;
use crate::kit::generate::*;

#[test]
fn the_bias_is_at_most_the_norm_times_the_root_of_the_variance_gap() {
    where_it_applies(CASES, case(any_kernel, ANY_NOISE), |case| {
        let f = Function::new(case.kernel(), &case.at, &case.coefficients);
        let regressions = case.regressions(f.norm_bound(), &f.values(&case.x));
        for regression in &regressions {
            for (estimate, x) in regression.iter().zip(case.at.iter()) {
                assert!(
                    (f.at(x) - estimate.mean()).abs()
                        <= estimate.worst_bias() + estimate.mean_error()
                );
            }
        }
        !regressions.is_empty()
    });
}

/// So the lemma cannot be improved, and an error in either variance shows here.
#[test]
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
