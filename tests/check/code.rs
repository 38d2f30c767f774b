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

pub(super) fn typed(half_width: &str) -> impl Implementation {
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
            assert_eq!(outcome.other_centre, None);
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
        for calls in [u64::MAX, 2000] {
            let outcome = CodeCheck::new(claim).with_calls(calls).unwrap().run(&mut typed(text));
            assert_eq!(outcome.unwrap().standing, Standing::Refuted, "{text}, {calls} calls");
        }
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

#[test]
fn a_budget_is_kept_and_an_open_result_says_how_far_it_came() {
    for budget in [40, 700] {
        let (mut inner, mut calls) = (predict(named("wiener-exact")), 0);
        let mut code = |x: &Points, y: &[f64], at: &Points, model: &Given| {
            calls += 1;
            inner.intervals(x, y, at, model)
        };
        let outcome = CodeCheck::new(POINTWISE).with_calls(budget).unwrap().run(&mut code).unwrap();
        assert_eq!((outcome.standing, outcome.calls, calls), (Standing::Open, budget, budget));
        assert!(outcome.share_searched.is_some_and(|share| share > 0.0 && share < 0.2));
        // This bound has nothing to spare.
        assert_close(outcome.closest_call.unwrap().ratio, 1.0, 0.05);
    }
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn a_whole_search_uses_few_shapes_of_arrays() {
    for name in ["wiener", "mixture"] {
        let (mut inner, mut shapes) = (predict(named(name)), std::collections::HashSet::new());
        let mut code = |x: &Points, y: &[f64], at: &Points, model: &Given| {
            shapes.insert([x.len(), at.len(), x.inputs()]);
            inner.intervals(x, y, at, model)
        };
        CodeCheck::new(named(name).guarantee().unwrap()).run(&mut code).unwrap();
        println!("{name}: {}", shapes.len());
        assert!(shapes.len() < 400, "{name}: {}", shapes.len());
    }
}

#[test]
fn code_with_fixed_parameters_is_tried_at_those_alone() {
    let fixed = |half_width: &'static str| {
        let mut inner = typed(half_width);
        move |x: &Points, y: &[f64], at: &Points, model: &Given| {
            let mut model = *model;
            (model.lengthscale, model.sd) = (0.2, 3.0);
            inner.intervals(x, y, at, &model)
        }
    };
    let check = CodeCheck::new(POINTWISE).with_kernels(&[KernelType::Matern32]).unwrap();
    let check = check.with_calls(1000).unwrap();
    let (right, wrong) = ("b + z(delta/2)*sd_wk", "b + 0.8*z(delta/2)*sd_wk");
    assert_eq!(check.run(&mut fixed(right)).unwrap().standing, Standing::Refuted);

    let assumed = ["lengthscale = 0.2", "sd = 3", "dimension = 3", "x_max <= 0.5"];
    let check = assumed.into_iter().fold(check, |check, own| check.with_assumption(own).unwrap());
    let mut inner = fixed(right);
    let mut code = |x: &Points, y: &[f64], at: &Points, model: &Given| {
        assert!(x.iter().chain(at.iter()).flatten().all(|own| own.abs() <= 0.5), "{at:?}");
        assert_eq!((model.lengthscale, model.sd, x.inputs()), (0.2, 3.0, 3));
        inner(x, y, at, model)
    };
    assert_eq!(check.run(&mut code).unwrap().standing, Standing::Open);
    assert_eq!(check.run(&mut fixed(wrong)).unwrap().standing, Standing::Refuted);
    let error = check.with_assumption("x_max >= 0.1").unwrap().run(&mut code).unwrap_err();
    assert!(error.to_string().contains("`x_max` only from above"), "{error}");
}

#[test]
fn code_that_never_gives_a_finite_end_was_not_tried() {
    let mut code = |_: &Points, _: &[f64], at: &Points, _: &Given| -> Answer {
        Ok(vec![Interval::around(0.0, f64::INFINITY); at.len()])
    };
    let error = CodeCheck::new(POINTWISE).with_calls(300).unwrap().run(&mut code).unwrap_err();
    assert!(error.to_string().contains("never really tried"), "{error}");
}

#[test]
fn a_call_that_fails_is_shrunk_and_kept_while_the_check_goes_on() {
    let run = |half_width: &str| {
        let mut inner = typed(half_width);
        let mut code = |x: &Points, y: &[f64], at: &Points, model: &Given| {
            let is_far = y.iter().any(|y| y.abs() > 20.0 * model.sd);
            if is_far { Err("too far out".into()) } else { inner.intervals(x, y, at, model) }
        };
        CodeCheck::new(POINTWISE).with_calls(2000).unwrap().run(&mut code).unwrap()
    };
    let open = run("b + z(delta/2)*sd_wk");
    let call = open.failed_call.unwrap();
    assert!(open.standing == Standing::Open && open.warnings[0].contains("too far out"));
    assert!(call.y.len() == 1 && call.at.len() == 1 && call.y[0].abs() > 20.0 * call.model.sd);
    assert_eq!(run("b + 0.7*z(delta/2)*sd_wk").standing, Standing::Refuted);
}
