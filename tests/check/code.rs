//! Running code. This project's own `predict` stands in for a stranger's, which ties the closed
//! forms of the attacks to the real regression from outside.

use wiener_kernel::bound::{Bound, Interval, Predictor};
use wiener_kernel::check::code::*;
use wiener_kernel::formula::Sides;
use wiener_kernel::regression::Fit;
use wiener_kernel::{Error, Points};

use super::*;

const OPTIMIZER: Guarantee =
    Guarantee::new(Coverage::AllCandidatesAllTimes, Sampling::Adaptive, NoiseClass::SubGaussian);

fn predict(bound: Arc<dyn Bound>) -> impl Implementation {
    move |x: &Points, y: &[f64], at: &Points, model: &Given| -> Answer {
        let predictor = Predictor::new(model.to_model()?, bound.clone(), model.delta, at.clone())?;
        Ok(predictor.predict(x, y, at)?.intervals)
    }
}

fn typed(half_width: &str) -> impl Implementation {
    predict(Arc::new(Formula::new("own", half_width).unwrap()))
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn predict_survives_the_claim_of_its_bound() {
    sampled(["wiener", "mixture"], 2).into_iter().map(named).for_each(|bound| {
        for seed in 1..=depth() {
            let check = CodeCheck::new(bound.guarantee().unwrap()).with_seed(seed);
            let outcome = check.run(&mut predict(bound.clone())).unwrap();
            assert_eq!((outcome.counterexample, outcome.standing), (None, Standing::Open));
            assert!(outcome.calls > 5000 && outcome.warnings.is_empty());
        }
    });
}

#[test]
fn a_counterexample_replays_and_its_truth_is_within_the_norm_bound() {
    let found = CodeCheck::new(OPTIMIZER)
        .run(&mut predict(named("wiener")))
        .unwrap()
        .counterexample
        .unwrap();
    let Call { x, y, at, model, .. } = &found.call;
    let again = predict(named("wiener")).intervals(x, y, at, model).unwrap()[found.point];
    assert!(!again.contains(found.truth) && found.ci_low > found.delta && !found.centre_differs);
    assert!(x.len() <= 12, "{found}");
    // With next to no ridge, yᵀ(K + λI)⁻¹y is the least square norm of a function with these values.
    let exact = model.to_model().unwrap().with_ridge(1e-9 * model.sd.powi(2)).unwrap();
    let square = Fit::new(&exact, at, &found.truths).unwrap().estimates(at).unwrap().data_fit().0;
    assert!((0.9..=1.0).contains(&(square / model.norm_bound.powi(2))), "{square}");
}

#[test]
fn code_that_falls_short_of_its_claim_is_refuted() {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let union = "b + sqrt(2*ln(2*N/delta))*sd_wk";
    let cases = [
        ("b + 0.95*z(delta/2)*sd_wk", POINTWISE),
        ("sqrt(B^2 + 0.95^2*R^2/lambda*(log_det + 2*L))*sd_gp", OPTIMIZER),
        ("b + z(delta/(2*N))*sd_wk", Guarantee::new(AllPoints, Fixed, Gaussian)),
        ("0.95*b + z(delta/2)*sd_wk", POINTWISE),
        ("b + 0.95*sqrt(2*ln(2/delta))*sd_wk", POINTWISE),
        ("b + sqrt(2*ln(2/delta))*sd_wk", Guarantee::new(OnePoint, Adaptive, Bounded)),
        ("b + 0.9*sd_wk/sqrt(delta)", Guarantee::new(OnePoint, Fixed, FiniteVariance)),
        (union, OPTIMIZER),
    ];
    sampled(cases, 3).into_iter().for_each(|(text, claim)| {
        let outcome = CodeCheck::new(claim).run(&mut typed(text)).unwrap();
        assert_eq!(outcome.standing, Standing::Refuted, "{text}");
    });
}

#[test]
fn every_call_keeps_to_the_conditions_and_reaches_their_edges() {
    let mut highest = 0.0f64;
    let mut code = |x: &Points, y: &[f64], at: &Points, model: &Given| {
        assert!(model.ridge >= 0.999999 * model.noise_sd && x.len() <= 3 && model.delta >= 0.01);
        assert!(model.kernel_type == KernelType::Linear && model.candidates >= at.len() as u64);
        assert!(x.iter().all(|input| at.iter().any(|point| point == input)));
        highest = highest.max(model.norm_bound);
        let estimates = Fit::new(&model.to_model()?, x, y)?.estimates(at)?;
        let multiplier = (-2.0 * model.delta.ln()).sqrt();
        Ok(estimates
            .iter()
            .map(|x| Interval::around(x.mean(), x.worst_bias() + multiplier * x.sd_wk()))
            .collect())
    };
    let check =
        CodeCheck::new(POINTWISE).with_sides(Sides::One).with_kernels(&[KernelType::Linear]);
    let assumed = ["lambda >= R", "D <= 3", "B <= 5000", "delta >= 0.01"];
    let check =
        assumed.into_iter().fold(check.unwrap(), |check, own| check.with_assumption(own).unwrap());
    assert_eq!((check.run(&mut code).unwrap().counterexample, highest), (None, 5000.0));
    let error = check.with_assumption("D > 3").unwrap().run(&mut typed("b")).unwrap_err();
    assert!(error.to_string().contains("no values were found"), "{error}");
}

#[test]
fn a_centre_that_is_not_the_regressions_is_said_first() {
    let mut halved = |x: &Points, y: &[f64], at: &Points, model: &Given| {
        predict(named("wiener")).intervals(x, &Vec::from_iter(y.iter().map(|y| y / 2.0)), at, model)
    };
    let found = CodeCheck::new(POINTWISE).run(&mut halved).unwrap().counterexample.unwrap();
    assert!(found.to_string().starts_with("Its centre is") && found.call.x.len() == 1, "{found}");
    assert_close(found.lower + found.upper, found.mean, 1e-9);
}

#[test]
fn an_answer_that_is_none_is_an_error_with_its_call() {
    type Code = fn(usize) -> Answer;
    let answers: [(Code, &str); 3] = [
        (|_| Err("no licence".into()), "no licence"),
        (|count| Ok(vec![Interval::around(f64::NAN, 1.0); count]), "NaN at the point"),
        (|count| Ok(vec![Interval::around(0.0, 1.0); count + 1]), "intervals for"),
    ];
    for (answer, words) in answers {
        let mut code = |_: &Points, _: &[f64], at: &Points, _: &Given| answer(at.len());
        let Err(Error::Code { reason, call, .. }) = CodeCheck::new(POINTWISE).run(&mut code) else {
            panic!()
        };
        let call: serde_json::Value = serde_json::from_str(&call).unwrap();
        assert!(reason.contains(words) && call["model"]["lambda"].is_f64(), "{reason}");
    }
}
