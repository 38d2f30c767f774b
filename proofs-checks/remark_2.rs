//! **Remark 2.** Theorem 1 extends to sub-Gaussian noise, with its variance proxy for σ_M².

use proptest::strategy::Strategy;
use wiener_kernel::audit::Verdict;
use wiener_kernel::simulate::{Design, Noise};

use crate::kit::evidence::Margin;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::kit::settings::audit;
use crate::support::direct::Direct;
use crate::support::*;

statement! { "Remark 2":
    holds_for_noise_of_plus_or_minus_sigma,
    holds_for_uniform_noise_but_a_finite_variance_is_not_enough,
}

/// Every pattern of signs is counted, so the rate is exact.
fn holds_for_noise_of_plus_or_minus_sigma() -> String {
    let margin = Margin::of("miss rate over δ");
    let small = case(any_kernel, MODERATE_NOISE).prop_map(|case| case.first(10));
    let tried = for_all((small, 0.001..0.999), |(case, delta)| {
        let x = case.x.clone();
        let (model, last) = (case.model(0.1), case.at.len() - 1);
        let direct = Direct::new(model.kernel(), &x, case.noise_sd.powi(2));
        let (weights, bias) =
            (direct.weights(&case.at[last]), 0.1 * direct.residual_norm(&case.at[last]));
        let half_width = half_widths(&model, "wiener", delta, &x, &case.at)[last];
        let error = |signs: u32| {
            weights
                .iter()
                .enumerate()
                .map(|(i, q)| if signs >> i & 1 == 1 { *q } else { -q })
                .sum::<f64>()
        };
        let misses = (0..1 << x.len())
            .filter(|&signs| (bias + case.noise_sd * error(signs)).abs() > half_width)
            .count();
        margin.at_most(misses as f64 / f64::from(1 << x.len()), delta);
    });
    format!("{tried}, with every pattern of noise ±σ_M; {margin}")
}

/// Each verdict errs with probability 0.001 at most.
fn holds_for_uniform_noise_but_a_finite_variance_is_not_enough() {
    let at = line(&[0.0]);
    let audit = audit(&model(gaussian_kernel(1.0, 1.0), 1.0, 0.01), &at, &["wiener"], 0.001)
        .with_design(Design::Even(2))
        .with_trials(100_000);
    for (noise, verdict) in [
        (Noise::Uniform, Verdict::Holds),
        (Noise::Laplace, Verdict::Violated),
        (Noise::StudentT, Verdict::Violated),
    ] {
        let finding = audit.clone().with_noise(noise).run().unwrap().remove(0);
        assert_eq!(
            (finding.verdict, finding.promised),
            (verdict, verdict == Verdict::Holds),
            "{noise:?}"
        );
    }
}
