//! The warning that data contradict the model.

use wiener_kernel::Points;
use wiener_kernel::bound::Contradiction;
use wiener_kernel::regression::Model;

use crate::support::direct::Direct;
use crate::support::*;

const DELTA: f64 = 0.1;

fn contradiction(model: &Model, x: &Points, y: &[f64]) -> Option<Contradiction> {
    let at = line(&[0.0]);
    predictor(model, "wiener", DELTA, &at).predict(x, y, &at).unwrap().contradiction
}

/// The Laurent–Massart bound on a χ² variable, at δ/2.
fn chi_squared_bound(terms: f64) -> f64 {
    let log = (2.0 / DELTA).ln();
    terms + 2.0 * (terms * log).sqrt() + 2.0 * log
}

#[test]
fn the_norm_is_contradicted_exactly_past_its_threshold() {
    let (x, shape) = (line(&[0.0, 0.5, 2.0]), [1.0, 0.8, -0.6]);
    let model = model(gaussian_kernel(1.0, 1.0), 0.3, 2.0).with_ridge(0.2).unwrap();
    let (fit, allowance) = (
        Direct::new(model.kernel(), &x, 0.2).data_fit(&shape),
        0.09 * chi_squared_bound(3.0) / 0.2,
    );
    let at_scale = |factor: f64| {
        contradiction(&model, &x, &shape.map(|y| y * factor * ((4.0 + allowance) / fit).sqrt()))
    };
    assert_eq!(at_scale(0.9999), None);
    let Some(Contradiction::Norm { needed_norm, .. }) = at_scale(1.0001) else { panic!() };
    assert_close(needed_norm, 2.0, 1e-3);
}

#[test]
fn replicates_are_contradicted_exactly_past_their_threshold() {
    let (x, model) = (line(&[0.0, 0.0, 0.0, 1.0, 1.0]), model(gaussian_kernel(1.0, 1.0), 0.3, 1e3));
    // These have the scatter 4 on three degrees of freedom.
    let unit = 0.3 * (chi_squared_bound(3.0) / 4.0).sqrt();
    let at_scale = |factor: f64| {
        contradiction(&model, &x, &[-1.0, 0.0, 1.0, 4.0, 6.0].map(|y| y * unit * factor))
    };
    assert_eq!(at_scale(0.9999), None);
    let Some(evidence @ Contradiction::Replicates { observed_sd, .. }) = at_scale(1.0001) else {
        panic!()
    };
    assert_close(observed_sd, unit * (4.0f64 / 3.0).sqrt(), 1e-3);
    assert!(evidence.to_string().contains("raise `noise_sd`"));
}

#[test]
fn noise_free_data_need_the_norm_of_their_interpolant() {
    let (x, model) = (line(&[0.0]), model(gaussian_kernel(2.0, 1.0), 0.0, 1.0));
    assert_eq!(contradiction(&model, &x, &[1.99]), None);
    assert!(contradiction(&model, &x, &[2.01]).is_some());
}

#[test]
fn readings_far_from_the_prior_mean_name_it() {
    let (x, model) = (line(&[0.0, 1.0]), model(paper_kernel(), 1.0, 3.0));
    let message = contradiction(&model, &x, &[1e6, 1e6]).unwrap().to_string();
    assert!(message.contains("`prior_mean`") && message.contains("`norm_bound`"));
    assert_eq!(contradiction(&model.with_prior_mean(1e6).unwrap(), &x, &[1e6, 1e6]), None);
}
