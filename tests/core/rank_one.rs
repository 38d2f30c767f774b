//! Rank-one updates, against the batch fit.

use wiener_kernel::audit::Audit;
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::optimize::Output;
use wiener_kernel::regression::{Fit, Model, Sequential};
use wiener_kernel::simulate::{Design, Experiment, Preset};
use wiener_kernel::{Error, Points, bound};

use crate::support::*;

#[track_caller]
fn assert_matches_batch(model: &Model, candidates: &Points, x: &Points, y: &[f64], tolerance: f64) {
    let mut sequential = Sequential::new(model, candidates).unwrap();
    x.iter().zip(y).for_each(|(x, &y)| sequential.observe(x, y).unwrap());
    let (updated, batch) = (
        sequential.estimates().unwrap(),
        Fit::new(model, x, y).unwrap().estimates(candidates).unwrap(),
    );
    assert_eq!(updated.observations(), y.len());
    assert_close(updated.log_det(), batch.log_det(), tolerance);
    assert_close(updated.data_fit().1, batch.data_fit().1, tolerance);
    for (a, b) in updated.iter().zip(batch.iter()) {
        assert!((a.mean() - b.mean()).abs() <= tolerance * b.sd_gp());
        assert_close(a.sd_gp(), b.sd_gp(), tolerance);
        assert_close(a.sd_wk(), b.sd_wk(), tolerance);
        assert!(
            (a.worst_bias() - b.worst_bias()).abs() <= tolerance * model.norm_bound() * b.sd_gp()
        );
    }
}

fn snapped(x: &Points, spacing: f64) -> Points {
    line(&x.iter().map(|x| (x[0] / spacing).round() * spacing).collect::<Vec<_>>())
}

#[test]
fn a_thousand_steps_among_few_candidates_agree_with_the_batch_fit() {
    let model = model(paper_kernel(), 0.8, 3.0).with_prior_mean(-1.0).unwrap();
    let x = snapped(&scattered(1, 1000, 1, 5.0), 0.25);
    assert_matches_batch(
        &model,
        &Points::line(-5.0, 5.0, 41).unwrap(),
        &x,
        &normals(2, 1000),
        1e-9,
    );
}

#[test]
fn readings_between_the_candidates_agree_too() {
    let kernel = Stationary::with_lengthscales(Shape::Matern52, 2.0, &[1.0, 3.0]).unwrap();
    let model = model(kernel, 0.3, 1.0).with_ridge(0.2).unwrap();
    assert_matches_batch(
        &model,
        &scattered(1, 70, 2, 2.0),
        &scattered(2, 45, 2, 2.0),
        &normals(3, 45),
        1e-10,
    );
}

#[test]
fn weights_that_were_once_huge_leave_no_trace() {
    // Two close inputs extrapolate with weights in the thousands, until data arrive further out.
    // The replicates make the merged rows go through the same.
    let model = model(paper_kernel(), 1e-3, 3.0);
    let inputs = [0.0, 1e-3, 2e-3, 0.3, 5.0, -5.0, 2.5, -2.5, 4.0, -4.0];
    for repeats in [1, 4] {
        let x = line(&inputs.repeat(repeats));
        let y: Vec<f64> = normals(1, x.len()).iter().map(|noise| 1e-3 * noise).collect();
        assert_matches_batch(&model, &line(&[-5.0, -4.0, 2.5, 3.0, 5.0]), &x, &y, 2e-4);
    }
}

#[test]
fn every_bound_agrees_with_its_batch_form() {
    let (candidates, x) =
        (Points::line(-1.0, 1.0, 9).unwrap(), snapped(&scattered(1, 40, 1, 1.0), 0.25));
    let (model, y) = (model(gaussian_kernel(1.0, 0.4), 1.02, 0.7), normals(2, 40));
    for bound in bound::all() {
        let model = suited(model.clone(), &*bound, x.len());
        let predictor = predictor(&model, bound.name(), 0.05, &candidates);
        let mut tracker = predictor.tracker().unwrap();
        x.iter().zip(&y).for_each(|(x, &y)| tracker.observe(x, y).unwrap());
        let batch = predictor.predict(&x, &y, &candidates).unwrap().intervals;
        assert_same_intervals(&tracker.intervals().unwrap(), &batch, 1e-9);
    }
}

#[test]
fn a_refused_reading_changes_nothing() {
    let mut tracker =
        predictor(&model(paper_kernel(), 1.0, 3.0), "wiener", 0.1, &line(&[0.0, 1.0]))
            .tracker()
            .unwrap();
    tracker.observe(&[0.0], 1.0).unwrap();
    let before = tracker.intervals().unwrap();
    for (x, y) in [(&[0.0][..], f64::NAN), (&[f64::INFINITY], 1.0), (&[0.0, 1.0], 1.0)] {
        assert!(matches!(tracker.observe(x, y), Err(Error::Parameter { .. })));
    }
    assert_eq!(tracker.intervals().unwrap(), before);
}

#[test]
fn another_ridge_that_becomes_too_small_is_set_aside() {
    // With ten observations the ridges 0.1λ and 0.3λ are refused, and λ is not.
    let (model, x) = (model(gaussian_kernel(1.0, 1.0), 1e-6, 1.0), line(&[0.5; 10]));
    let (predictor, y) = (predictor(&model, "mixture-dual", 0.1, &line(&[0.0, 0.5])), [0.5; 10]);
    let mut tracker = predictor.tracker().unwrap();
    x.iter().zip(y).for_each(|(x, y)| tracker.observe(x, y).unwrap());
    let batch = predictor.predict(&x, &y, predictor.candidates()).unwrap().intervals;
    assert_same_intervals(&tracker.intervals().unwrap(), &batch, 0.02);
}

#[test]
fn each_run_of_the_experiment_starts_afresh() {
    let run = |threads: usize| {
        let experiment =
            Experiment::new(Preset::Paper).with_runs(4).unwrap().with_steps(6).unwrap();
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| experiment.run().unwrap())
    };
    let results = run(1);
    assert_eq!(results, run(4));
    let (least, most) = results.curves[0].beta_1[0].range();
    assert_close(least, ((1.0 + 4.21f64.powi(2)).ln() + 2.0 * 1000f64.ln()).sqrt(), 1e-12);
    assert_eq!(least, most);
}

#[test]
fn a_run_that_would_outgrow_the_memory_limit_is_refused_at_the_start() {
    // Rows are merged before there are 2N + 10 of them, and `wiener-optimal` has 21 ridges.
    let (model, candidates) =
        (model(paper_kernel(), 1.0, 3.0), Points::line(-5.0, 5.0, 4000).unwrap());
    let audit = Audit::new(Output::new(model), candidates, vec![named("wiener-optimal")], 0.1);
    let refusal = audit.with_design(Design::Adversarial(100_000)).plan().err();
    assert!(
        matches!(refusal, Some(Error::TooLarge { count, .. }) if count == 8010 * 4000 * 21),
        "{refusal:?}"
    );
}
