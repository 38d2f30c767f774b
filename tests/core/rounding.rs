//! The widening is the one that `docs/changing/arithmetic.md` states. That it is enough is checked against
//! exact values, in `reference.rs` and in `proofs-checks/finding_8_variance_gap_cancels.rs`.

use wiener_kernel::kernel::{Features, Kernel, Polynomial};
use wiener_kernel::optimize::{Goal, Output, Problem};
use wiener_kernel::regression::{Estimates, Fit, Model, Sequential, fitted_norm};
use wiener_kernel::{Error, Points};

use crate::support::direct::Direct;
use crate::support::*;

/// A kernel that owns up to a large error, so that the widening stands clear of real rounding.
struct Coarse(f64);

const PRIOR_VARIANCE: f64 = 2.25;

impl Kernel for Coarse {
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        gaussian_kernel(1.5, 1.0).covariance(a, b)
    }
    fn rounding_error(&self) -> f64 {
        self.0
    }
}

/// `floor` bounds the eigenvalues from below. `drift(x)` is what rank-one updates add to ‖q‖².
#[track_caller]
fn assert_widened(
    model: &Model,
    (x, y): (&Points, &[f64]),
    at: &Points,
    estimates: &Estimates,
    floor: f64,
    drift: impl Fn(usize) -> f64,
) {
    let (entry, ridge) = (model.kernel().rounding_error(), model.ridge());
    let (direct, gram) =
        (Direct::new(model.kernel(), x, ridge), entry * x.len() as f64 * (PRIOR_VARIANCE + ridge));
    let (own, relative, fit) = (2.0 * entry * PRIOR_VARIANCE, gram / floor, direct.data_fit(y));
    assert_close(estimates.data_fit().1 - fit, 2.0 * relative * fit, 1e-6);
    assert_close(fit - estimates.data_fit().0, 2.0 * relative * fit, 1e-6);
    assert_close(estimates.log_det() - direct.log_det(), relative, 1e-4);
    for (index, (estimate, at)) in estimates.iter().zip(at.iter()).enumerate() {
        let (variance, weights) = (direct.variance(at), direct.weights(at).norm_squared());
        let beyond = if floor > ridge { 2.0 * gram * weights } else { 0.0 };
        let raw_gap = estimate.raw_variance_gp()
            - ridge * estimate.raw_variance_wk() / model.noise_sd().powi(2);
        let norm = (weights * (1.0 + 4.0 * relative) + drift(index)).sqrt();
        assert_close(
            estimate.sd_gp().powi(2) - estimate.raw_variance_gp(),
            own + 2.0 * relative * variance + beyond,
            1e-6,
        );
        assert_close(estimate.sd_wk(), model.noise_sd() * norm, 1e-10);
        assert_close(estimate.gap_error(), own + 3.0 * gram * weights + ridge * drift(index), 1e-6);
        assert_close(
            (estimate.worst_bias() / model.norm_bound()).powi(2) - raw_gap,
            estimate.gap_error(),
            1e-6,
        );
        assert_close(estimate.mean_error(), 2.0 * gram * norm * (fit / floor).sqrt(), 1e-6);
    }
}

#[test]
fn a_batch_fit_is_widened_as_documented() {
    let (x, y, at) = (line(&[0.0, 0.7, 0.7, 2.0]), [0.3, 1.0, 0.6, -0.4], line(&[0.2, 3.0]));
    let model = model(Coarse(1e-5), 0.5, 3.0).with_ridge(0.3).unwrap();
    assert_widened(
        &model,
        (&x, &y),
        &at,
        &Fit::new(&model, &x, &y).unwrap().estimates(&at).unwrap(),
        0.3,
        |_| 0.0,
    );
}

#[test]
fn below_the_ridge_the_smallest_eigenvalue_takes_over() {
    let (x, y, at) = (line(&[0.0, 1.2, 2.0]), [0.3, 1.0, -0.4], line(&[0.2, 3.0]));
    let model = model(Coarse(1e-5), 0.03, 3.0);
    let floor = Direct::new(model.kernel(), &x, 9e-4).inverse.trace().recip();
    assert_widened(
        &model,
        (&x, &y),
        &at,
        &Fit::new(&model, &x, &y).unwrap().estimates(&at).unwrap(),
        floor,
        |_| 0.0,
    );
    // A bound that skips the weights needs them here, and gets them.
    let predicted = intervals(&model, "two-sigma", 0.1, &x, &y, &at);
    let objective = Output::new(model.clone()).with_goal(Goal::Maximize);
    let problem = Problem::new(at, vec![objective], named("two-sigma"), 0.1).unwrap();
    assert_eq!(problem.suggest(&x, &[y.to_vec()]).unwrap().decision.intervals[0], predicted);
    // Replicates leave an eigenvalue at the ridge.
    assert!(matches!(Fit::new(&model, &line(&[0.0, 0.0, 2.0]), &y), Err(Error::Singular { .. })));
}

/// For each candidate, the peak of ‖q‖² after the rule of the docs has been followed step by step.
fn peaks(model: &Model, x: &[f64], at: &Points) -> Vec<f64> {
    let (entry, ridge) = (model.kernel().rounding_error(), model.ridge());
    let drift = 2.0 * entry * (1.0 + PRIOR_VARIANCE / ridge).sqrt();
    let mut peaks = vec![0.0f64; at.len()];
    for count in 1..=x.len() {
        let (before, after) = (line(&x[..count - 1]), line(&x[..count]));
        let (before, after) = (
            Direct::new(model.kernel(), &before, ridge),
            Direct::new(model.kernel(), &after, ridge),
        );
        for (peak, at) in peaks.iter_mut().zip(at.iter()) {
            let added = after.weights(at)[count - 1].powi(2)
                * (1.0 + before.weights(&[x[count - 1]]).norm_squared());
            *peak = peak.max(added).max(before.weights(at).norm_squared());
            let batch_error = 2.0 * entry * PRIOR_VARIANCE
                + entry
                    * count as f64
                    * (PRIOR_VARIANCE + ridge)
                    * after.weights(at).norm_squared();
            if ridge * drift * *peak > batch_error {
                *peak = 0.0;
            }
        }
    }
    peaks.into_iter().map(|peak| drift * peak).collect()
}

#[test]
fn rank_one_updates_add_their_drift_until_the_weights_are_computed_afresh() {
    let (inputs, y, at) = (
        [0.0, 0.05, 0.4, 1.0, -1.0, 1.3],
        [0.3, 0.35, 0.6, -0.4, 0.1, -0.5],
        Points::line(-1.5, 1.5, 61).unwrap(),
    );
    for (ridge, entry, refreshes) in [(0.3, 1e-6, false), (0.002, 1e-7, true)] {
        let model = model(Coarse(entry), 0.5, 3.0).with_ridge(ridge).unwrap();
        let (mut sequential, mut refreshed) = (Sequential::new(&model, &at).unwrap(), false);
        for count in 1..=inputs.len() {
            sequential.observe(&[inputs[count - 1]], y[count - 1]).unwrap();
            let drifts = peaks(&model, &inputs[..count], &at);
            refreshed |= drifts.contains(&0.0);
            assert_widened(
                &model,
                (&line(&inputs[..count]), &y[..count]),
                &at,
                sequential.estimates().unwrap(),
                ridge,
                |x| drifts[x],
            );
        }
        assert_eq!(refreshed, refreshes);
    }
}

#[test]
fn an_exact_kernel_still_gets_the_rounding_of_the_sums() {
    let (x, far) = (Points::line(0.0, 8.0, 9).unwrap(), line(&[100.0]));
    let model = model(Coarse(0.0), 0.5, 3.0).with_prior_mean(-8.0).unwrap();
    let estimate =
        Fit::new(&model, &x, &[0.0; 9]).unwrap().estimates(&far).unwrap().get(0).unwrap();
    assert_close(estimate.gap_error(), (4.0 + 3.0) * f64::EPSILON * PRIOR_VARIANCE, 1e-12);
    assert_close(estimate.mean_error(), 16.0 * f64::EPSILON, 1e-12);
}

#[test]
fn every_interval_allows_for_the_error_of_its_mean() {
    let (x, at, wide) = (line(&[0.0]), line(&[0.0]), model(Coarse(1e-4), 1.0, 1e3));
    for bound in ["wiener", "wiener-optimal"] {
        let width = |y: f64| intervals(&wide, bound, 0.1, &x, &[y], &at)[0].width();
        assert!(width(10.0) > width(0.0), "{bound}");
    }
    // Here `mixture-dual` takes both ends from its ridge 0.1.
    let coarse = model(Coarse(1e-5), 1.0, 20.0);
    let [own, other] = [1.0, 0.1].map(|ridge| {
        Fit::new(&coarse.clone().with_ridge(ridge).unwrap(), &x, &[10.0])
            .unwrap()
            .estimates(&at)
            .unwrap()
    });
    let rho_squared = own.data_fit().1 + own.log_det() + 2.0 * 10f64.ln();
    let (estimate, radicand) =
        (other.get(0).unwrap(), 400.0 + rho_squared / 0.1 - other.data_fit().0);
    let half_width = intervals(&coarse, "mixture-dual", 0.1, &x, &[10.0], &at)[0].width() / 2.0;
    // It skips the weights, so σ_GP/√α stands in for ‖q‖ in the error of the mean.
    let mean_error = estimate.mean_error() / estimate.sd_wk() * estimate.sd_gp() / 0.1f64.sqrt();
    assert_close(half_width - radicand.sqrt() * estimate.sd_gp(), mean_error, 1e-6);
}

#[test]
fn a_refusal_comes_at_one_percent_and_advises_a_ridge_that_works() {
    let (x, y) = (line(&[0.0, 0.0]), [0.0, 0.0]);
    let fit =
        |ridge: f64| Fit::new(&model(Coarse(1e-6), 1.0, 1.0).with_ridge(ridge).unwrap(), &x, &y);
    assert!(fit(4.51e-4).is_ok());
    let Err(Error::Singular { needed, .. }) = fit(4.49e-4) else { panic!() };
    assert_close(needed, 9e-4, 1e-3);
}

#[test]
fn a_fitted_norm_states_its_error() {
    let fitted = fitted_norm(Coarse(1e-6), &line(&[0.0]), &[6.0], 0.0).unwrap();
    assert_close(fitted.norm, 4.0, 1e-14);
    assert_close(fitted.norm_error, 4.0 * 1.5e-6, 1e-5);
}

#[test]
fn a_kernel_of_many_features_stays_within_its_stated_error() {
    let (point, term) = (vec![0.1; 4096], 0.1 * 0.1);
    let kernels: [&dyn Kernel; 2] =
        [&Features::new(<[f64]>::to_vec), &Polynomial::new(1.0, 0.0, 1).unwrap()];
    for kernel in kernels {
        assert_close(kernel.covariance(&point, &point), 4096.0 * term, kernel.rounding_error());
    }
}

#[test]
fn a_polynomial_kernel_keeps_its_digits_where_the_terms_cancel() {
    // (1 + ε)·(ε − 1) + 1 is ε², and plain arithmetic gives 0.
    let kernel = Polynomial::new(1.0, 1.0, 1).unwrap();
    assert_eq!(
        kernel.covariance(&[1.0 + f64::EPSILON], &[f64::EPSILON - 1.0]),
        f64::EPSILON.powi(2)
    );
}

/// Its two points have a correlation of 1 + this, and it owns up to an error of 1e-9.
struct Overshooting(f64);

impl Kernel for Overshooting {
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        if a == b { 1.0 } else { 1.0 + self.0 }
    }
    fn rounding_error(&self) -> f64 {
        1e-9
    }
}

#[test]
fn a_negative_variance_is_refused_unless_rounding_explains_it() {
    // The variance is −2 times the overshoot, and its error is 2e-9 and as much again from ‖q‖ = 1.
    let variance = |overshoot| {
        let fit = Fit::new(&model(Overshooting(overshoot), 0.0, 1.0), &line(&[0.0]), &[0.0])?;
        Ok(fit.estimates(&line(&[1.0]))?.get(0).unwrap().raw_variance_gp())
    };
    assert_close(variance(1.9e-9).unwrap(), -3.8e-9, 1e-6);
    assert!(matches!(variance(2.1e-9), Err(Error::Kernel { .. })));
}
