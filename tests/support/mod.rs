//! What the test targets share.
#![allow(dead_code, reason = "each target uses a part")]

mod depth;
#[path = "../../proofs-checks/00_equations.rs"]
pub mod direct;
pub mod reference;

use std::sync::Arc;

#[allow(unused_imports, reason = "as above")]
pub use depth::*;
use wiener_kernel::Points;
use wiener_kernel::bound::{self, Bound, Interval, Predictor};
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::regression::Model;
use wiener_kernel::simulate::Noise;

/// A correct statistic strays this many standard errors with probability 7e-6.
pub const SIGMAS: f64 = 4.5;

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, relative: f64) {
    assert!(
        (actual - expected).abs() <= relative * expected.abs(),
        "{actual:e} differs from {expected:e} by more than {relative:e} of it"
    );
}

/// Fails with probability about 7e-6 if `rate` estimates `probability` from so many trials.
#[track_caller]
pub fn assert_rate(rate: f64, probability: f64, trials: u64) {
    let error = (probability * (1.0 - probability) / trials as f64).sqrt();
    assert!((rate - probability).abs() <= SIGMAS * error, "{rate} is not {probability} ± {error}");
}

#[track_caller]
pub fn assert_same_intervals(actual: &[Interval], expected: &[Interval], relative: f64) {
    assert_eq!(actual.len(), expected.len());
    for (a, b) in actual.iter().zip(expected) {
        let tolerance = relative * b.width() / 2.0;
        assert!(
            (a.lower - b.lower).abs() <= tolerance && (a.upper - b.upper).abs() <= tolerance,
            "{a:?} is not {b:?}"
        );
    }
}

/// P(Z > z).
pub fn tail(z: f64) -> f64 {
    0.5 * libm::erfc(z / std::f64::consts::SQRT_2)
}

pub fn line(values: &[f64]) -> Points {
    Points::new(1, values.to_vec()).unwrap()
}

pub fn gaussian_kernel(sd: f64, lengthscale: f64) -> Stationary {
    Stationary::new(Shape::SquaredExponential, sd, lengthscale).unwrap()
}

pub fn paper_kernel() -> Stationary {
    gaussian_kernel(4.21, 3.59)
}

pub fn model(
    kernel: impl wiener_kernel::kernel::Kernel + 'static,
    noise_sd: f64,
    norm_bound: f64,
) -> Model {
    Model::new(kernel, noise_sd, norm_bound).unwrap()
}

pub fn named(name: &str) -> Arc<dyn Bound> {
    bound::named(name).unwrap()
}

/// The model at the ridge that the bound needs for up to `horizon` observations, if it needs one.
pub fn suited(model: Model, bound: &dyn Bound, horizon: usize) -> Model {
    match bound.required_ridge(&model, horizon) {
        Some(ridge) => model.with_ridge(ridge).unwrap(),
        None => model,
    }
}

pub fn predictor(model: &Model, bound: &str, delta: f64, at: &Points) -> Predictor {
    Predictor::new(model.clone(), named(bound), delta, at.clone()).unwrap()
}

pub fn intervals(
    model: &Model,
    bound: &str,
    delta: f64,
    x: &Points,
    y: &[f64],
    at: &Points,
) -> Vec<Interval> {
    predictor(model, bound, delta, at).predict(x, y, at).unwrap().intervals
}

pub fn half_widths(model: &Model, bound: &str, delta: f64, x: &Points, at: &Points) -> Vec<f64> {
    let blank = vec![model.prior_mean(); x.len()];
    intervals(model, bound, delta, x, &blank, at)
        .iter()
        .map(|interval| interval.width() / 2.0)
        .collect()
}

/// Standard normal values from stream number `index`.
pub fn normals(index: u64, count: usize) -> Vec<f64> {
    Noise::Gaussian.draws(2024, index).take(count).collect()
}

/// Points spread evenly at random over a cube that reaches `edge` to each side.
pub fn scattered(index: u64, count: usize, inputs: usize, edge: f64) -> Points {
    let values = Noise::Uniform.draws(2024, index).map(|value| value * edge / 3f64.sqrt());
    Points::new(inputs, values.take(count * inputs).collect()).unwrap()
}
