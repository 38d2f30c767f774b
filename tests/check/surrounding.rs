//! Code with a slip in its kernel, which only inputs around a point in many dimensions expose.

use wiener_kernel::Points;
use wiener_kernel::bound::Predictor;
use wiener_kernel::check::code::{Answer, CodeCheck, CodeOutcome, Given, KernelType};
use wiener_kernel::regression::Fit;

use super::*;

const ANY_TIME: Guarantee =
    Guarantee::new(Coverage::AllTimes, Sampling::Adaptive, NoiseClass::SubGaussian);

/// The mixture bound, worked out with the lengthscale times `factor`.
fn mixture_with(factor: f64) -> impl Fn(&Points, &[f64], &Points, &Given) -> Answer {
    move |x, y, at, model| {
        let mut model = *model;
        model.lengthscale *= factor;
        let predictor =
            Predictor::new(model.to_model()?, named("mixture"), model.delta, at.clone())?;
        Ok(predictor.predict(x, y, at)?.intervals)
    }
}

fn check_of_code(kernel_type: KernelType) -> CodeCheck {
    CodeCheck::new(ANY_TIME).with_kernels(&[kernel_type]).unwrap()
}

/// The call must miss again, for a truth within the norm bound under the kernel that was given.
fn assert_replays(outcome: CodeOutcome, code: impl Fn(&Points, &[f64], &Points, &Given) -> Answer) {
    let found = outcome.counterexample.expect("it stays open");
    let call = &found.call;
    let again = code(&call.x, &call.y, &call.at, &call.model).unwrap()[found.point];
    assert!(!again.contains(found.truth) && found.ci_low > found.delta, "{found}");
    // With next to no ridge, yᵀ(K + λI)⁻¹y is the least square norm of a function with these values.
    let exact = call.model.to_model().unwrap().with_ridge(1e-9 * call.model.sd.powi(2)).unwrap();
    let fit = Fit::new(&exact, &call.at, &found.truths).unwrap();
    let square = fit.estimates(&call.at).unwrap().data_fit().0;
    assert!((0.9..=1.0).contains(&(square / call.model.norm_bound.powi(2))), "{square}");
}

/// It has exp(−r²) in place of exp(−r²/2).
#[test]
fn code_with_a_kernel_that_is_too_short_is_refuted() {
    let mut code = mixture_with(0.5f64.sqrt());
    for seed in 1..=depth() {
        let check = check_of_code(KernelType::SquaredExponential).with_seed(seed);
        assert_replays(check.run(&mut code).unwrap(), &code);
    }
}

#[test]
fn slighter_slips_in_the_kernel_are_refuted_within_a_budget() {
    let cases = [(KernelType::SquaredExponential, 0.9), (KernelType::Matern52, 0.5)];
    for (kernel_type, factor) in cases {
        let mut code = mixture_with(factor);
        let check = check_of_code(kernel_type).with_calls(2000).unwrap();
        assert_replays(check.run(&mut code).unwrap(), &code);
    }
}

#[test]
fn code_that_reads_only_forty_coordinates_is_refuted() {
    let cut = |points: &Points| {
        let rows = points.iter().map(|point| point[..point.len().min(40)].to_vec());
        Points::from_rows(&Vec::from_iter(rows))
    };
    let mut code = |x: &Points, y: &[f64], at: &Points, model: &Given| -> Answer {
        mixture_with(1.0)(&cut(x)?, y, &cut(at)?, model)
    };
    let check = check_of_code(KernelType::Matern32).with_calls(2000).unwrap();
    assert_replays(check.run(&mut code).unwrap(), code);
}

#[test]
fn an_open_result_says_whether_the_centre_is_the_mean() {
    let check = check_of_code(KernelType::SquaredExponential).with_calls(1000).unwrap();
    let right = check.run(&mut mixture_with(1.0)).unwrap();
    assert_eq!((right.standing, right.other_centre), (Standing::Open, None));

    let on_a_line = check.with_assumption("dimension = 1").unwrap();
    let short = on_a_line.run(&mut mixture_with(0.5f64.sqrt())).unwrap();
    assert_eq!(short.standing, Standing::Open);
    let other = short.other_centre.unwrap();
    assert_eq!((other.kernel_type, other.dimension), (KernelType::SquaredExponential, 1));
    assert!((other.centre - other.mean).abs() > 0.01 * other.mean.abs(), "{other}");
}
