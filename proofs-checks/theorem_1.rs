//! **Theorem 1.** For ‖f‖ ≤ B and Gaussian noise, with probability at least 1 − δ:
//! |f(x) − μ(x)| ≤ B·√(σ_GP²(x) − σ_WK²(x)) + √(2 ln(2/δ))·σ_WK(x).
//!
//! It holds at one x, for inputs chosen before the noise; see findings 3, 4 and 6.

use std::sync::Arc;

use wiener_kernel::regression::Fit;

use crate::kit::algebra::{Notation, Proof};
use crate::kit::evidence::Margin;
use crate::kit::functions::Function;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::direct::Direct;
use crate::support::*;

statement! { "Theorem 1":
    the_error_splits_into_a_bias_and_a_noise_term,
    the_noise_term_has_the_wiener_variance,
    the_worst_case_miss_rate_is_at_most_delta,
    the_noise_term_makes_hoeffdings_bound_equal_delta,
    sampled_errors_are_gaussian_about_the_bias_and_are_covered,
}

/// Lemma 3 bounds the first part, and Hoeffding's inequality the second.
fn the_error_splits_into_a_bias_and_a_noise_term() -> String {
    let Notation { σ2, φ, Φ, w, m, K, k, q, μ, .. } = Notation::new();
    let bias = (φ - Φ * q).t() * w;
    let lines = [
        φ.t() * w - μ,
        (φ.t() * w - k.t() * (K + σ2).pow(-1) * Φ.t() * w) - k.t() * (K + σ2).pow(-1) * m,
        bias - q.t() * m,
    ];
    Proof::of("f − μ = (φ − Φq)ᵀw − qᵀm", &lines).but_not(&[
        bias - σ2 * q.t() * m,
        bias - k.t() * (K + σ2).pow(-2) * m,
        bias - q * m,
    ])
}

/// The noise m has the covariance σ_M²I.
fn the_noise_term_has_the_wiener_variance() -> String {
    let Notation { σ2, K, k, q, σ2_WK, .. } = Notation::new();
    Proof::of("qᵀ(σ_M²I)q = σ_WK²", &[q.t() * σ2 * q, σ2_WK]).but_not(&[
        σ2 * σ2 * k.t() * (K + σ2).pow(-2) * k,
        σ2 * k.t() * (K + σ2).pow(-1) * k,
        σ2 * k * (K + σ2).pow(-2) * k,
    ])
}

/// The error is Gaussian, with the bias of Lemma 3 at worst, so its miss rate has a closed form.
fn the_worst_case_miss_rate_is_at_most_delta() -> String {
    let margin = Margin::of("worst-case miss rate over δ");
    let tried = for_all(
        (case(any_kernel, MODERATE_NOISE), delta_below(0.999), 0.01..50.0),
        |(case, delta, norm)| {
            let (model, x) = (case.model(norm), &case.at[0]);
            let direct = Direct::new(model.kernel(), &case.x, case.noise_sd.powi(2));
            let (bias, sd) =
                (norm * direct.residual_norm(x), case.noise_sd * direct.weights(x).norm());
            let half_width =
                half_widths(&model, "wiener", delta, &case.x, &case.at)[0] * (1.0 + 1e-9);
            margin.at_most(tail((half_width - bias) / sd) + tail((half_width + bias) / sd), delta);
        },
    );
    format!("{tried}; {margin}")
}

/// The proof sets Hoeffding's 2·exp(−c²/2σ_WK²) equal to δ. With ln(1/δ) it would be 2δ.
fn the_noise_term_makes_hoeffdings_bound_equal_delta() {
    for_all((case(any_kernel, MODERATE_NOISE), delta_below(0.999)), |(case, delta)| {
        let (model, last) = (case.model(1e-3), case.at.len() - 1);
        let direct = Direct::new(model.kernel(), &case.x, case.noise_sd.powi(2));
        let noise_term = half_widths(&model, "wiener", delta, &case.x, &case.at)[last]
            - 1e-3 * direct.residual_norm(&case.at[last]);
        let variance = case.noise_sd.powi(2) * direct.weights(&case.at[last]).norm_squared();
        let ratio = 2.0 * (-noise_term.powi(2) / (2.0 * variance)).exp() / delta;
        assert!((ratio - 1.0).abs() <= 1e-4, "Hoeffding's bound is {ratio:.4}·δ, and should be δ");
    });
}

/// Whole fits on sampled noise. The three statistics together err with probability 2e-5.
fn sampled_errors_are_gaussian_about_the_bias_and_are_covered() {
    const TRIALS: u64 = 5000;
    let (x, at, delta) = (scattered(1, 12, 1, 5.0), line(&[4.0]), 0.3);
    let (f, model) = (
        Function::worst_case(Arc::new(paper_kernel()), &x, 0.25, &at[0], 3.0),
        model(paper_kernel(), 0.5, 3.0),
    );
    let (values, predictor) = (f.values(&x), predictor(&model, "wiener", delta, &at));
    let blank = Fit::new(&model, &x, &values).unwrap().estimates(&at).unwrap().get(0).unwrap();
    let (mut below, mut beyond, mut missed) = (0.0, 0.0, 0.0);
    for trial in 0..TRIALS {
        let y: Vec<f64> = values
            .iter()
            .zip(normals(trial + 2, 12))
            .map(|(value, noise)| value + 0.5 * noise)
            .collect();
        let prediction = predictor.predict(&x, &y, &at).unwrap();
        let standardised = (f.at(&at[0]) - prediction.mean[0] - blank.worst_bias()) / blank.sd_wk();
        below += f64::from(standardised < 0.0) / TRIALS as f64;
        beyond += f64::from(standardised.abs() > 1.0) / TRIALS as f64;
        missed += f64::from(!prediction.intervals[0].contains(f.at(&at[0]))) / TRIALS as f64;
    }
    assert_rate(below, 0.5, TRIALS);
    assert_rate(beyond, 2.0 * tail(1.0), TRIALS);
    let beta = (2.0 * (2.0 / delta).ln()).sqrt();
    assert_rate(missed, tail(beta) + tail(beta + 2.0 * blank.worst_bias() / blank.sd_wk()), TRIALS);
    assert!(missed > 0.0 && missed < delta);
}
