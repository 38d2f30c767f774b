//! **Remark 3.** γ(K) = det(σ_M⁻²K + I) is Π(σ_M⁻²λᵢ + 1), grows with D, and is at least
//! σ_M⁻²·min k(x,x) + 1. Lemma 5 b) also holds for D = 1 if δ < 0.5. σ_WK is the last factor of η₂.
//!
//! The remark's "b)" and "c)" mean parts a) and b) of Lemma 5.

use proptest::strategy::Strategy;
use wiener_kernel::regression::{Fit, Sequential};

use crate::kit::evidence::Margin;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::direct::{Direct, gram};
use crate::support::*;

statement! { "Remark 3":
    gamma_is_the_product_over_the_eigenvalues,
    gamma_starts_at_its_minimum_and_grows_with_every_observation,
    one_observation_is_enough_below_delta_one_half,
    that_holds_away_from_the_observation_too,
    sd_wk_is_sigma_times_the_length_of_the_weights,
}

fn gamma_is_the_product_over_the_eigenvalues() -> String {
    let tolerance = 1e-8;
    let tried = for_all(case(any_kernel, MODERATE_NOISE), |case| {
        let eigenvalues = gram(&*case.kernel(), &case.x).symmetric_eigenvalues();
        let expected: f64 =
            eigenvalues.iter().map(|value| (value / case.noise_sd.powi(2)).ln_1p()).sum();
        for regression in case.regressions(1.0, &case.y) {
            assert!((regression.log_det() - expected).abs() <= tolerance * (1.0 + expected));
        }
    });
    format!("{tried}; ln γ(K) is the sum over the eigenvalues to {tolerance:e}")
}

/// It grows even at a repeated input, which adds no eigenvalue but enlarges one.
fn gamma_starts_at_its_minimum_and_grows_with_every_observation() {
    for_all(case(any_kernel, MODERATE_NOISE), |case| {
        let mut sequential = Sequential::new(&case.model(1.0), &case.at).unwrap();
        let observe = |x| {
            sequential.observe(x, 0.0).map(|()| sequential.estimates().unwrap().log_det()).unwrap()
        };
        let log_dets: Vec<f64> = case.x.iter().map(observe).collect();
        let first =
            (case.kernel().covariance(&case.x[0], &case.x[0]) / case.noise_sd.powi(2)).ln_1p();
        assert!((log_dets[0] - first).abs() <= 1e-9);
        assert!(log_dets.is_sorted_by(|a, b| a < b));
    });
}

fn one_observation_is_enough_below_delta_one_half() -> String {
    let margin = Margin::of("η_WK/η₂");
    let single = case(any_kernel, -2.0..1.0).prop_map(|case| case.first(1));
    let tried = for_all((single, delta_below(0.5)), |(case, delta)| {
        let [wiener, fiedler] = ["wiener", "fiedler"]
            .map(|bound| half_widths(&case.model(1e-3), bound, delta, &case.x, &case.x)[0]);
        margin.below(wiener, fiedler);
    });
    format!("{tried}; {margin}")
}

fn that_holds_away_from_the_observation_too() {
    let (x, at) = (line(&[0.0]), line(&[0.1, 1.0, 2.5, 5.0]));
    for noise_sd in [0.01, 0.3, 10.0] {
        for delta in [1e-12, 1e-3, 0.1, 0.499] {
            let model = model(paper_kernel(), noise_sd, 1e-3);
            let [wiener, fiedler] =
                ["wiener", "fiedler"].map(|bound| half_widths(&model, bound, delta, &x, &at));
            assert!(
                wiener.iter().zip(fiedler).all(|(&wiener, fiedler)| wiener < fiedler),
                "δ = {delta}"
            );
        }
    }
}

/// Equation (12).
fn sd_wk_is_sigma_times_the_length_of_the_weights() {
    for_all(case(any_kernel, MODERATE_NOISE), |case| {
        let model = case.model(1.0);
        let estimates = Fit::new(&model, &case.x, &case.y).unwrap().estimates(&case.at).unwrap();
        let direct = Direct::new(model.kernel(), &case.x, case.noise_sd.powi(2));
        for (estimate, x) in estimates.iter().zip(case.at.iter()) {
            assert_close(estimate.sd_wk(), case.noise_sd * direct.weights(x).norm(), 1e-7);
        }
    });
}
