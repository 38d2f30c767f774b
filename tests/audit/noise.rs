//! Noise that is not the model's, against closed forms.

use wiener_kernel::audit::{Method, Scope};
use wiener_kernel::bound::{Coverage, NoiseClass, Sampling, Wiener};
use wiener_kernel::regression::Fit;
use wiener_kernel::simulate::{Design, Noise, Truth};

use super::*;
use crate::support::{assert_close, assert_rate, half_widths, line, tail};

/// The mean's error has the variance sd²·Σ qᵢqⱼ·ρ^|i − j|. The inputs are out of order, so that the
/// order of the readings matters.
#[test]
fn a_true_scale_and_a_correlation_give_the_rate_of_their_covariance() {
    let (model, x, at) = (smooth(0.01), line(&[0.3, -0.1, 0.0, 0.6, 0.1]), line(&[0.0]));
    let weights = Fit::new(&model, &x, &[0.0; 5]).unwrap().weights(&[0.0]).unwrap();
    let half_width = half_widths(&model, "wiener", 0.3, &x, &at)[0];
    for (sd, rho) in [(0.8, 0.0f64), (0.5, 0.7), (1.2, -0.6)] {
        let term =
            |k: usize| weights[k / 5] * weights[k % 5] * rho.powi((k / 5).abs_diff(k % 5) as i32);
        let rate = 2.0 * tail(half_width / (sd * (0..25).map(term).sum::<f64>().sqrt()));
        let run = |linear: bool, method: Method| {
            let bound = Arc::new(Altered { linear, ..Altered::new("wiener") });
            let audit = Audit::new(Output::new(model.clone()), at.clone(), vec![bound], 0.3)
                .with_scope(Scope::Simultaneous)
                .with_design(Design::Points(x.clone()))
                .with_truth(Truth::Zero)
                .with_method(method)
                .with_trials(40_000);
            only(audit.with_truth_noise_sd(sd).with_noise_correlation(rho))
        };
        let [screened, called] = [true, false].map(|linear| run(linear, Method::MonteCarlo));
        assert_close(screened.exact_miss_rate.unwrap(), rate, 1e-6);
        assert_close(run(true, Method::Importance).miss_rate, rate, 1e-6);
        assert_rate(called.miss_rate, rate, 40_000);
        assert!(screened.misses == called.misses && !screened.promised);
    }
}

#[test]
fn noise_is_promised_only_within_the_class_of_the_claim() {
    use NoiseClass::*;
    let cases = [
        (Gaussian, Noise::Gaussian, 0.5, 0.0, true),
        (Gaussian, Noise::Gaussian, 0.4, 0.0, false),
        (SubGaussian, Noise::Gaussian, 0.4, 0.0, true),
        (SubGaussian, Noise::Gaussian, 0.0, 0.0, true),
        (SubGaussian, Noise::Gaussian, 0.501, 0.0, false),
        (FiniteVariance, Noise::Gaussian, 0.1, -0.01, false),
        (FiniteVariance, Noise::Laplace, 0.5, 0.0, true),
        (SubGaussian, Noise::Laplace, 0.1, 0.0, false),
        (Bounded, Noise::Uniform, 0.288, 0.0, true),
        (Bounded, Noise::Uniform, 0.289, 0.0, false),
        (Bounded, Noise::Rademacher, 0.501, 0.0, false),
    ];
    for (class, law, sd, rho, promised) in cases {
        let guarantee = Some(Guarantee::new(Coverage::OnePoint, Sampling::Fixed, class));
        let audit = audit(smooth(1.0), 3, Altered { guarantee, ..Altered::new("wiener") }, 0.1);
        let audit = audit.with_noise(law).with_truth_noise_sd(sd).with_noise_correlation(rho);
        assert_eq!(only(audit.with_trials(1)).promised, promised, "{class:?} {law:?} {sd} {rho}");
    }
}

#[test]
fn a_scale_or_a_correlation_that_is_none_is_refused_by_its_key() {
    let plain = audit(smooth(1.0), 3, Wiener, 0.1);
    let cases = [
        (plain.clone().with_truth_noise_sd(-1.0), "`truth.noise_sd` is -1"),
        (plain.clone().with_truth_noise_sd(f64::NAN), "`truth.noise_sd` is NaN"),
        (plain.clone().with_noise_correlation(1.0), "`noise.rho` is 1"),
        (plain.with_noise(Noise::Laplace).with_noise_correlation(0.5), "`noise.rho` is 0.5"),
    ];
    for (audit, words) in cases {
        assert!(audit.run().unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn a_seed_keeps_its_draws() {
    for (noise, sum) in [
        (Noise::Gaussian, -35.435435100255624),
        (Noise::Uniform, -50.44714483109693),
        (Noise::Rademacher, 4.0),
        (Noise::Laplace, 4.603473724327447),
        (Noise::StudentT, -2.203644163116513),
    ] {
        assert_close(noise.draws(7, 3).take(1000).sum(), sum, 1e-12);
    }
}
