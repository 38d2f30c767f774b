//! **Section II.** Ridge regression (4) with ϱ = σ_M has the GP mean (3a) as its solution. Wiener
//! kernel regression subtracts the noise as a random variable; its D + 1 polynomial chaos
//! coefficients have that mean, and the variance σ_WK² of (5).

use nalgebra::{DMatrix, DVector};
use wiener_kernel::regression::Fit;
use wiener_kernel::simulate::Noise;

use crate::kit::algebra::{Notation, Proof};
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::*;

statement! { "Section II":
    the_ridge_solution_predicts_the_gp_mean,
    ridge_regression_in_weight_space_is_the_gp_mean,
    each_chaos_coefficient_solves_its_own_regression,
    the_chaos_variance_is_that_of_sampled_refits_for_gaussian_and_other_noise,
}

/// The prediction at `x` of the weights that minimise (4) for the labels `y`.
fn weight_space(case: &Case, y: &[f64], x: &[f64]) -> f64 {
    let KernelSpec::Features(count) = case.kernel else { unreachable!() };
    let phi = |x| DVector::from_vec(features(count, x));
    let big_phi = DMatrix::from_columns(&case.x.iter().map(phi).collect::<Vec<_>>());
    let normal =
        &big_phi * big_phi.transpose() + DMatrix::identity(count, count) * case.noise_sd.powi(2);
    normal.lu().solve(&(big_phi * DVector::from_column_slice(y))).unwrap().dot(&phi(x))
}

/// The gradient of (4) vanishes where (ΦΦᵀ + σ_M²I)·w = Φy.
fn the_ridge_solution_predicts_the_gp_mean() -> String {
    let Notation { σ2, φ, Φ, y, K, μ, .. } = Notation::new();
    let solution = (Φ * Φ.t() + σ2).pow(-1) * Φ * y;
    let lines = [μ, φ.t() * Φ * (K + σ2).pow(-1) * y, φ.t() * solution];
    Proof::of("the ridge solution predicts μ", &lines).but_not(&[
        φ.t() * (Φ * Φ.t() + σ2 * σ2).pow(-1) * Φ * y,
        φ.t() * (Φ * Φ.t() + σ2).pow(-2) * Φ * y,
        φ * solution,
    ])
}

fn ridge_regression_in_weight_space_is_the_gp_mean() -> String {
    let tolerance = 1e-7;
    let tried = for_all(case(feature_kernel, -2.0..2.0), |case| {
        for regression in case.regressions(1.0, &case.y) {
            for (estimate, x) in regression.iter().zip(case.at.iter()) {
                assert!(
                    (estimate.mean() - weight_space(&case, &case.y, x)).abs()
                        <= tolerance * (1.0 + estimate.mean().abs())
                );
            }
        }
    });
    format!("{tried}; the library's mean is that of weight space to {tolerance:e}")
}

/// Coefficient 0 is the regression on y, and coefficient i the regression on −σ_M·eᵢ.
fn each_chaos_coefficient_solves_its_own_regression() {
    for_all(case(feature_kernel, MODERATE_NOISE), |case| {
        let (fit, x, count) =
            (Fit::new(&case.model(1.0), &case.x, &case.y).unwrap(), &case.at[0], case.x.len());
        let unit =
            |i: usize| (0..count).map(|j| if i == j { -case.noise_sd } else { 0.0 }).collect();
        let labels = [case.y.clone()].into_iter().chain((0..count).map(unit));
        let chaos = fit.chaos(x).unwrap();
        assert_eq!(chaos.coefficients().len(), count + 1);
        for (coefficient, labels) in chaos.coefficients().iter().zip(labels) {
            assert!((coefficient - weight_space(&case, &labels, x)).abs() <= 1e-8);
        }
        assert_close(
            chaos.variance(),
            fit.estimates(&case.at).unwrap().get(0).unwrap().raw_variance_wk(),
            1e-9,
        );
    });
}

/// Refits on y − σ_M·ξ. The eight statistics together err with probability about 1e-4.
fn the_chaos_variance_is_that_of_sampled_refits_for_gaussian_and_other_noise() {
    const SAMPLES: u64 = 10_000;
    let (model, x, y, at) =
        (model(paper_kernel(), 0.6, 3.0), scattered(1, 8, 1, 5.0), normals(2, 8), line(&[1.0]));
    let fit = Fit::new(&model, &x, &y).unwrap();
    let (chaos, sd_wk) =
        (fit.chaos(&at[0]).unwrap(), fit.estimates(&at).unwrap().get(0).unwrap().sd_wk());
    for noise in [Noise::Gaussian, Noise::Uniform, Noise::Rademacher, Noise::Laplace] {
        let standardised = |sample: u64| {
            let germs: Vec<f64> = noise.draws(1, sample).take(8).collect();
            let labels: Vec<f64> = y.iter().zip(&germs).map(|(y, germ)| y - 0.6 * germ).collect();
            let refit = Fit::new(&model, &x, &labels)
                .unwrap()
                .estimates(&at)
                .unwrap()
                .get(0)
                .unwrap()
                .mean();
            assert!((refit - chaos.realize(&germs).unwrap()).abs() < 1e-11);
            (refit - chaos.mean()) / sd_wk
        };
        let samples: Vec<f64> = (0..SAMPLES).map(standardised).collect();
        let moment =
            |power: i32| samples.iter().map(|z| z.powi(power)).sum::<f64>() / SAMPLES as f64;
        assert!(moment(1).abs() <= SIGMAS / (SAMPLES as f64).sqrt(), "{noise:?}");
        assert!(
            (moment(2) - 1.0).abs() <= SIGMAS * ((moment(4) - 1.0) / SAMPLES as f64).sqrt(),
            "{noise:?}"
        );
    }
}
