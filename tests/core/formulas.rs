//! Bounds as formulas: what they mean, and what a mistake in one gets.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use wiener_kernel::bound::{Interval, Predictor};
use wiener_kernel::formula::Formula;
use wiener_kernel::regression::Model;
use wiener_kernel::{Error, Points, Result};

use crate::support::direct::Direct;
use crate::support::*;

fn applied(formula: Formula, model: &Model, x: &Points, at: &Points) -> Result<Vec<Interval>> {
    let predictor = Predictor::new(model.clone(), Arc::new(formula), 0.05, at.clone())?;
    Ok(predictor.predict(x, &vec![0.0; x.len()], at)?.intervals)
}

/// After three readings at the one candidate, with B = 3, R = 0.5, λ = 2 and k(x,x) = 4.
fn value(text: &str) -> Result<f64> {
    let model = model(gaussian_kernel(2.0, 1.0), 0.5, 3.0).with_ridge(2.0)?;
    Ok(applied(Formula::new("own", text)?, &model, &line(&[0.0; 3]), &line(&[0.0]))?[0].upper)
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("10 + -B^2", 1.0),
        ("2/3", 2.0 / 3.0),
        ("2^3^2", 512.0),
        ("2^-2", 0.25),
        ("(-2)^(1 + 1)", 4.0),
        ("9 + (-2)^3", 1.0),
        ("8/4/2 + 7 - 2 - 1", 5.0),
        ("2*3^2", 18.0),
        ("1.5e1 + .5 + 2E-1", 15.7),
        ("min(5, 2, 3) + max(1, 4)*abs(-2)", 10.0),
        ("exp(2*ln(3)) + sqrt(16) + 4^0.5", 15.0),
        ("z(0.025)", 1.959963984540054),
        ("z(1e-9)", 5.997807015007686),
    ];
    for (text, expected) in cases {
        assert_close(value(text).unwrap(), expected, 1e-13);
    }
}

#[test]
fn each_symbol_has_its_value_in_closed_form() {
    // Each reading has the weight 4/(3·4 + 2).
    let cases = [
        ("B", 3.0),
        ("R", 0.5),
        ("lambda", 2.0),
        ("delta", 0.05),
        ("L", 20f64.ln()),
        ("D", 3.0),
        ("N", 1.0),
        ("log_det", 7f64.ln()),
        ("gamma", 0.5 * 7f64.ln()),
        ("k_xx", 4.0),
        ("sd_gp", (4.0f64 / 7.0).sqrt()),
        ("q_norm", 3f64.sqrt() * 2.0 / 7.0),
        ("sd_wk", 3f64.sqrt() / 7.0),
        ("b", 6.0 / 7.0),
        ("pi", std::f64::consts::PI),
    ];
    for (text, expected) in cases {
        assert_close(value(text).unwrap(), expected, 1e-12);
    }
}

#[test]
fn k_max_is_the_largest_variance_among_inputs_candidates_and_the_point() {
    let linear = model(wiener_kernel::kernel::Polynomial::new(1.0, 0.0, 1).unwrap(), 1.0, 1.0);
    let formula = Arc::new(Formula::new("own", "k_max").unwrap());
    let predictor = Predictor::new(linear, formula, 0.05, line(&[3.0])).unwrap();
    for (input, expected) in [(2.0, [9.0, 25.0]), (4.0, [16.0, 25.0])] {
        let ends =
            predictor.predict(&line(&[input]), &[0.0], &line(&[1.0, 5.0])).unwrap().intervals;
        ends.iter().zip(expected).for_each(|(ends, own)| assert_close(ends.upper, own, 1e-12));
    }
}

#[test]
fn gamma_is_at_least_the_gain_of_every_design_at_the_candidates() {
    let (model, at) = (model(gaussian_kernel(1.0, 0.7), 0.3, 1.0), [0.0, 0.4, 1.0, 3.0]);
    let formula = Formula::new("own", "gamma").unwrap();
    let gamma = applied(formula, &model, &line(&[0.0; 3]), &line(&at)).unwrap()[0].upper;
    let gain = |code: usize| {
        let design = line(&[at[code % 4], at[code / 4 % 4], at[code / 16]]);
        0.5 * Direct::new(model.kernel(), &design, 0.09).log_det()
    };
    let best = (0..64).map(gain).fold(0.0, f64::max);
    assert!(best <= gamma && gamma <= 1.1 * best, "{best} against {gamma}");
}

#[test]
fn the_formulas_of_built_in_bounds_give_their_intervals() {
    let model = model(paper_kernel(), 0.7, 3.0).with_ridge(0.3).unwrap();
    let (x, at) = (scattered(1, 12, 1, 5.0), Points::line(-5.0, 5.0, 9).unwrap());
    for (name, text) in [
        ("wiener-uniform", "b + sqrt(2*ln(2*N/delta))*sd_wk"),
        ("fiedler", "B*sd_gp + R*q_norm*sqrt(D + 2*sqrt(D*L) + 2*L)"),
        ("mixture", "sqrt(B^2 + R^2/lambda*(log_det + 2*L))*sd_gp"),
    ] {
        let own = applied(Formula::new(name, text).unwrap(), &model, &x, &at).unwrap();
        assert_same_intervals(&own, &intervals(&model, name, 0.05, &x, &[0.0; 12], &at), 1e-10);
    }
}

#[test]
fn cancellation_and_overflow_inside_a_formula_never_narrow_it() {
    assert!(value("1e17*((1 + 1e-17) - 1)").unwrap() >= 1.0);
    for one in [
        "800/ln(exp(800))",
        "exp(-800)*exp(400)*exp(400)",
        "sqrt(1e-200^2)*1e200",
        "1e300/(1e200*1e200)*1e100",
        "(1e-200^2.5)^0.4*1e200",
    ] {
        assert!(value(one).unwrap() >= 1.0, "{one}");
    }
    // n readings at one input leave the bias B·r/(n + r), with r = λ/k(x,x).
    let formula = Formula::new("own", "B*sqrt(sd_gp^2 - sd_wk^2)").unwrap();
    for noise_sd in [1e-2, 1e-3, 1e-4, 1e-5] {
        let model = model(gaussian_kernel(1.0, 1.0), noise_sd, 1.0);
        let width = applied(formula.clone(), &model, &line(&[0.0; 100]), &line(&[0.0])).unwrap();
        assert!(width[0].upper >= noise_sd.powi(2) / (100.0 + noise_sd.powi(2)));
    }
}

#[test]
fn literals_and_constants_that_no_double_holds_are_enclosed() {
    // Each is the difference of two numbers that round to the same double, scaled to at least 1.
    for text in [
        "1e20*(1.00000000000000000001 - 1)",
        "1e18*(0.1000000000000000055511151231257827 - 0.1)",
        "1e16*(pi - 3.141592653589793115997963468544185161590576171875)",
        "9007199254740993 - 9007199254740992",
    ] {
        assert!(value(text).unwrap() >= 1.0, "{text}");
    }
    assert_eq!(value("1/(0.5e1 - 5.0)"), Ok(1e100));
}

/// n readings at one input with k = 1 each have the weight 1/(n + λ), and leave the variance λ/(n + λ).
#[test]
fn a_width_that_subtracts_a_symbol_is_never_too_narrow_or_refused() {
    use wiener_kernel::formula::{Symbol::*, Symbols};
    type Function = fn([f64; 5]) -> f64;
    type Truth = fn(f64, f64) -> f64;
    let cases: [(&str, Function, Truth); 4] = [
        ("sd_gp^2 - b^2", |[_, sd, _, b, _]| sd * sd - b * b, |n, r| n * r / (n + r).powi(2)),
        ("k_xx - sd_gp^2", |[k, sd, ..]| k - sd * sd, |n, r| n / (n + r)),
        (
            "sd_gp^2 - lambda*q_norm^2",
            |[_, sd, q, _, r]| sd * sd - r * q * q,
            |n, r| (r / (n + r)).powi(2),
        ),
        (
            "sd_gp - b",
            |[_, sd, _, b, _]| sd - b,
            |n, r| n * r / (n + r).powi(2) / ((r / (n + r)).sqrt() + r / (n + r)),
        ),
    ];
    for (text, function, truth) in cases {
        let closure = move |symbols: &Symbols<'_>| {
            let [k, sd, q, b] = [PriorVariance, SdGp, WeightNorm, WorstBias]
                .map(|symbol| symbols.each(symbol).next().unwrap());
            Ok(vec![function([k, sd, q, b, symbols.shared(Ridge)?.unwrap()]).sqrt()])
        };
        let formulas =
            [Formula::new("own", &format!("sqrt({text})")), Formula::from_fn("own", closure)];
        for formula in formulas.map(Result::unwrap) {
            for ridge in (-11..=20).map(|power| 10f64.powi(power)) {
                let model = model(gaussian_kernel(1.0, 1.0), 1.0, 1.0).with_ridge(ridge).unwrap();
                let ends = applied(formula.clone(), &model, &line(&[0.0; 7]), &line(&[0.0]));
                assert!(
                    ends.unwrap()[0].upper >= truth(7.0, ridge).sqrt(),
                    "{text} at λ = {ridge}"
                );
            }
        }
    }
}

#[test]
fn a_width_that_falls_with_gamma_takes_a_gain_that_some_design_attains() {
    let (model, at) = (model(gaussian_kernel(1.0, 0.7), 0.3, 1.0), line(&[0.0, 0.1, 0.2]));
    let formula = Formula::new("own", "1/gamma").unwrap();
    let width = applied(formula, &model, &line(&[0.0; 2]), &at).unwrap()[0].upper;
    let best = 0.5 * Direct::new(model.kernel(), &line(&[0.0, 0.2]), 0.09).log_det();
    assert!(width >= (1.0 - 1e-12) / best);
}

#[test]
fn the_notation_of_papers_and_of_python_is_understood_as_the_plain_one() {
    let cases = [
        ("√(B² + R²/λ·(Λ + 2·L))×σ_GP", "sqrt(B^2 + R^2/lambda*(log_det + 2*L))*sd_gp"),
        ("B·√(σ_GP² − λ·‖q‖²) + √D/2·σ_WK", "B*sqrt(sd_gp^2 - lambda*q_norm^2) + sqrt(D)/2*sd_wk"),
        ("π³/δ+γ--k(x,x)²", "pi^3/delta + gamma - -k_xx^2"),
        ("np.sqrt(2*np.log(2/delta))*lambda_**-2", "sqrt(2*ln(2/delta))*lambda^-2"),
        ("np.maximum(math.pi,log(math.e))", "max(pi, ln(exp(1)))"),
        (
            "t = D + 1; β₁ = ln(t); m = -t; 1/t + β₁² + m^2",
            "1/(D + 1) + ln((D + 1))^2 + (-(D + 1))^2",
        ),
    ];
    for (text, plain) in cases {
        assert_eq!(Formula::new("own", text).unwrap().understood(), plain);
        assert_close(value(text).unwrap(), value(plain).unwrap(), 1e-13);
    }
}

#[test]
fn a_mistake_gets_its_position_and_a_remedy() {
    let (long, deep) = ("1+".repeat(600) + "1", "(".repeat(60) + "1" + &")".repeat(60));
    let doubled = |level| format!("a{} = a{level}*a{level}; ", level + 1);
    let doubling = format!("a0 = B; {}a9", String::from_iter((0..9).map(doubled)));
    let [open, close] = ["(", ")"].map(|sign| sign.repeat(29));
    let (stacked, roots) = (format!("a = {open}1{close}; {open}a{close}"), "√".repeat(60) + "1");
    let cases = [
        ("b + 2*sd_wq", 7, "did you mean `sd_wk`?"),
        ("lamda", 1, "did you mean `lambda`?"),
        ("1 + log10(2)", 5, "`ln(x)/ln(10)`"),
        ("δ*ln(t)", 6, "did you mean `D`"),
        ("T", 1, "did you mean `D`"),
        ("2*sigma", 3, "`sd_gp` (the posterior's), `sd_wk`"),
        ("std", 1, "or `R`"),
        ("Lambda", 1, "did you mean `log_det`"),
        ("2L", 2, "needs its `*`"),
        ("2√D", 2, "needs its `*`"),
        ("λ‖q‖²", 2, "needs its `*`"),
        ("√(DL)", 3, "as in `D*L`"),
        ("‖q‖₁", 4, "Euclidean"),
        ("β₁·σ_GP", 1, "define it first"),
        (r"b + \sqrt{2L}", 5, "LaTeX"),
        ("B^{2}", 3, "LaTeX"),
        ("math.gamma(D)", 1, "no function"),
        ("np.max(sd_gp)", 1, "no function"),
        ("L = 2; L", 1, "cannot be defined"),
        ("δ = 2; δ", 1, "cannot be defined"),
        ("log = 2; 1", 1, "cannot be defined"),
        ("a = 2; a = 3; a", 8, "cannot be defined"),
        ("a = a; 1", 5, "no symbol `a`"),
        ("a = 2", 6, "`;` is due"),
        (&doubling, 113, "written out, it is longer"),
        (&stacked, 95, "written out, it is nested deeper"),
        (&roots, 51, "nested deeper"),
        ("2 sd_gp", 3, "needs its `*`"),
        ("sqrt(B", 7, "ends where `)` is due"),
        ("sqrt(B, R)", 7, "`,` stands where `)`"),
        ("max(B)", 6, "`,` is due"),
        ("B)", 2, "an operator"),
        ("", 1, "ends where"),
        ("1.2.3", 1, "no number"),
        ("1e999", 1, "no number"),
        ("1e-999", 1, "no number"),
        (&long, 1001, "longer than"),
        (&deep, 51, "nested deeper"),
    ];
    for (text, expected, remedy) in cases {
        let error = Formula::new("own", text).unwrap_err();
        let placed = matches!(error, Error::Formula { position, .. } if position == expected);
        assert!(placed && error.to_string().contains(remedy), "{text}: {error}");
    }
}

#[test]
fn a_negative_or_undefined_width_gets_its_setting() {
    let undefined =
        ["sqrt(1 - B)", "ln(-D)", "0/0", "1/0 - 1/0", "z(B)", "(-B)^0.5", "max(1, ln(-1))"];
    for text in undefined {
        let message = value(text).unwrap_err().to_string();
        assert!(message.contains("undefined half-width at B = 3, R = 0.5, lambda = 2"), "{text}");
    }
    let message = value("1 - k_xx").unwrap_err().to_string();
    assert!(message.contains("negative half-width -3 at") && message.contains("k_xx = 4"));
    assert_eq!(value("1/(D - 3)"), Ok(1e100));
}

#[test]
fn a_claim_at_one_ridge_refuses_the_others() {
    let formula = Formula::new("own", "b").unwrap();
    let (usual, x) = (model(paper_kernel(), 0.3, 3.0), line(&[0.0]));
    let tied = formula.clone().with_ridge("R^2").unwrap();
    assert!(applied(tied.clone(), &usual, &x, &x).is_ok());
    let error = applied(tied, &usual.with_ridge(0.1).unwrap(), &x, &x).unwrap_err();
    assert!(error.to_string().contains("`ridge` = 0.09 only"), "{error}");
    assert!(formula.with_ridge("1 + 2/D").unwrap_err().to_string().contains("`B` and `R` alone"));
}

fn runner() -> TestRunner {
    let rng_seed = RngSeed::Fixed(9);
    TestRunner::new(Config {
        cases: effort(1000, 5000),
        rng_seed,
        failure_persistence: None,
        ..Config::default()
    })
}

#[test]
fn any_text_gives_a_width_or_an_error() {
    let pieces = "(B|D|sd_gp|ln|z|min|sqrt|a=|a|np\\.|‖q‖|[-+*/^(),. 0-9e;√²δ]|\\PC){0,12}";
    let proper = |text: String| {
        prop_assert!(value(&text).map_or(true, |width| width >= 0.0 && width.is_finite()));
        Ok(())
    };
    runner().run(&proptest::string::string_regex(pieces).unwrap(), proper).unwrap();
}

/// Trees are written out with their value in plain arithmetic beside them.
#[test]
fn any_tree_has_the_value_that_plain_arithmetic_gives() {
    let leaves = (1..40).prop_map(|n| f64::from(n) / 8.0).prop_map(|x| (x.to_string(), x));
    let trees = leaves.prop_recursive(3, 12, 2, |inner| {
        (inner.clone(), inner, 0..8).prop_map(|((s, a), (t, b), operation)| match operation {
            0 => (format!("({s} + {t})"), a + b),
            1 => (format!("({s} - {t} - 0.01)"), a - b - 0.01),
            2 => (format!("({s}*{t})"), a * b),
            3 => (format!("({s}/(-0.5 - abs({t})))"), a / (-0.5 - b.abs())),
            4 => (
                format!("((0.5 + abs({s}))^min(1, 3/(1 + {t}^2) - 1))"),
                (0.5 + a.abs()).powf((3.0 / (1.0 + b * b) - 1.0).min(1.0)),
            ),
            5 => (format!("max({s}, -{t})"), a.max(-b)),
            6 => (format!("(-{s}^3)"), -a.powi(3)),
            _ => (format!("ln(2 + {s}^2)"), (2.0 + a * a).ln()),
        })
    });
    let agrees = |(text, expected): (String, f64)| {
        let width = value(&format!("abs({text})")).unwrap();
        prop_assert!(
            (expected.abs()..=expected.abs() * (1.0 + 1e-9) + 1e-9).contains(&width),
            "{width}"
        );
        Ok(())
    };
    runner().run(&trees, agrees).unwrap();
}
