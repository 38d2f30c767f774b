//! Rounding and overflow never count in favour of a refutation or a backing, and a printed reason
//! is the real one. One check refutes a valid claim with probability 1e-6 at most.

use wiener_kernel::audit::Audit;
use wiener_kernel::bound::{Bound, Interval, Predictor};
use wiener_kernel::check::code::CodeCheck;
use wiener_kernel::formula::{Conditions, Symbol};
use wiener_kernel::optimize::Output;
use wiener_kernel::{Error, Result};

use super::*;
use {Coverage::*, NoiseClass::*, Sampling::*};

const THEOREM_1: Guarantee = Guarantee::new(OnePoint, Fixed, SubGaussian);
const EVERYWHERE: Guarantee = Guarantee::new(AllPoints, Fixed, SubGaussian);
const ANYTIME: Guarantee = Guarantee::new(AllTimes, Adaptive, SubGaussian);

/// The self-normalised bound if λ ≥ R², and Hoeffding's inequality if δ ≥ 1/N.
const FOR_LARGE_RIDGE: &str = "(B + sqrt(log_det + 2*L))*sd_gp";
const FOR_LARGE_DELTA: &str = "b + sqrt(2*ln(2*N))*sd_wk";

fn under(half_width: &str, claim: Guarantee, condition: &str) -> Check {
    formula(half_width, claim).with_assumption(condition).unwrap()
}

fn outcome(check: Check) -> Outcome {
    without_faulty_attack(check.run().unwrap())
}

fn printed_proof(check: Check) -> String {
    check.prove().unwrap().expect("a proof").to_string()
}

/// b + β·σ_WK as a closure, with β from D, N and L.
fn closure(claim: Guarantee, beta: fn(f64, f64, f64) -> f64) -> Check {
    let function = Formula::from_fn("own", move |symbols| {
        let shared = [Symbol::Observations, Symbol::Candidates, Symbol::LogInverseDelta];
        let [count, candidates, level] = shared.map(|name| symbols.shared(name).unwrap().unwrap());
        let pairs = symbols.each(Symbol::WorstBias).zip(symbols.each(Symbol::SdWk));
        Ok(pairs.map(|(bias, sd)| bias + beta(count, candidates, level) * sd).collect())
    });
    Check::new(Arc::new(function.unwrap())).with_claim(claim)
}

#[test]
fn a_condition_that_rounding_would_meet_refutes_nothing() {
    assert!(outcome(under(FOR_LARGE_RIDGE, ANYTIME, "1 + lambda >= 1 + R^2")).proved);
    for condition in ["1 - delta = 1 - 1/N", "2*(1 - delta) = 2 - 2/N"] {
        assert!(outcome(under(FOR_LARGE_DELTA, THEOREM_1, condition)).proved, "{condition}");
    }
    let hoeffding = closure(THEOREM_1, |_, candidates, _| (2.0 * (2.0 * candidates).ln()).sqrt());
    let hoeffding = hoeffding.with_assumption("exp(delta) >= exp(1/N)").unwrap();
    assert_eq!(outcome(hoeffding).counterexample, None);
}

#[test]
fn a_ridge_that_cancels_keeps_its_value() {
    let check = formula("b + sqrt(2*ln(2/delta)*lambda)*q_norm", THEOREM_1);
    assert!(outcome(check.with_ridge("(2.5 + R^2) - 2.5").unwrap()).proved);
}

/// At δ = 1/3 this is the normal quantile, and at the nearest double it is far less.
#[test]
fn a_typed_formula_must_miss_at_the_exact_solution_of_an_equation() {
    let steep = "b + (z(delta/2) - min(0.5, 1e30*abs(3*delta - 1)))*sd_wk";
    assert_eq!(outcome(under(steep, POINTWISE, "delta = 1/3")).counterexample, None);
}

#[test]
fn a_wrong_claim_is_still_refuted_on_an_equation_that_no_double_meets() {
    for (condition, delta) in [("1 - delta = 1 - 1/7", 1.0 / 7.0), ("L = 3", (-3f64).exp())] {
        let found = outcome(under("b + 1.4*sd_wk", POINTWISE, condition)).counterexample.unwrap();
        assert_close(found.delta / delta, 1.0, 1e-14);
    }
}

#[test]
fn code_is_called_only_where_a_condition_holds_exactly() {
    let check = CodeCheck::new(POINTWISE).with_calls(1500).unwrap();
    let mut code = super::code::typed("b + z(delta/2)*sqrt(lambda)*q_norm");
    for (limit, standing) in [("R^2", Standing::Open), ("R^2/2", Standing::Refuted)] {
        let check =
            check.clone().with_assumption(&format!("(1e20 + lambda)/2 >= (1e20 + {limit})/2"));
        assert_eq!(check.unwrap().run(&mut code).unwrap().standing, standing, "{limit}");
    }
}

#[test]
fn an_audit_promises_nothing_by_rounding() {
    let audit = |condition: &str, ridge: f64| {
        let model = model(gaussian_kernel(1e-8, 1.0), 1e-8, 1.0).with_ridge(ridge).unwrap();
        let bound = Formula::new("own", FOR_LARGE_RIDGE).unwrap().with_claim(ANYTIME);
        let bound = Conditions::default().with_assumption(condition)?.imposed_on(Arc::new(bound));
        Audit::new(Output::new(model), line(&[0.0]), vec![bound], 0.05).with_trials(10).run()
    };
    for condition in ["1 + lambda >= 1 + R^2", "exp(lambda) >= exp(R^2)", "1 - lambda = 1 - R^2"] {
        assert!(audit(condition, 1e-8 * 1e-8).is_ok(), "{condition}");
        let refusal = audit(condition, 1e-17).unwrap_err();
        assert!(matches!(refusal, Error::Condition { assumption: Some(_), .. }), "{refusal}");
    }
}

/// The squared length of D normal readings is about D, and ln(2^D) only 0.69·D.
#[test]
fn an_overflow_does_not_pass_for_a_wide_interval() {
    let width = |square: &str| format!("b + sqrt({square} + 4*L + 1000)*sd_wk");
    for square in ["ln(2^D - 1)", "-ln(1 - (1 - 0.5^D))"] {
        let check = formula(&width(square), EVERYWHERE);
        assert_eq!(check.compare().unwrap().backed_by, None, "{square}");
        assert_eq!(outcome(check).standing, Standing::Refuted, "{square}");
    }
    assert!(formula(&width("2*ln(2^D - 1)"), EVERYWHERE).compare().unwrap().backed_by.is_some());
}

#[test]
fn a_place_without_a_value_backs_nothing() {
    let hidden = "b + sqrt(0.69*D + 4*L + 1e4 + exp(D - 5000) - exp(D - 5000))*sd_wk";
    let overflowing =
        closure(EVERYWHERE, |count, _, level| (count.exp2().ln() + 4.0 * level + 1e3).sqrt());
    for check in [formula(hidden, EVERYWHERE), overflowing] {
        let comparison = check.compare().unwrap();
        assert_eq!(comparison.backed_by, None);
        assert!(comparison.not_compared_because.unwrap().contains("overflow hides its value"));
    }
    let undefined = formula("b + z(delta/2)*sd_wk + sqrt(1e30 - D)", POINTWISE);
    assert_eq!(undefined.compare().unwrap().nearest.unwrap().ratio, 0.0);
    let sound = closure(EVERYWHERE, |count, _, level| (2.0 * count + 4.0 * level).sqrt());
    assert!(sound.compare().unwrap().backed_by.is_some());
}

#[test]
fn a_claim_for_all_times_takes_a_limit_on_the_time_and_no_rule_that_follows_it() {
    let check = |condition| under("(B + R*sqrt((log_det + 2*L)/lambda))*sd_gp", ANYTIME, condition);
    for rule in
        ["lambda >= 0.1*D", "0.1*D < lambda", "lambda >= D", "lambda/D >= 0.1", "delta <= 1/D^2"]
    {
        assert!(check(rule).run().unwrap_err().to_string().contains("change with D"), "{rule}");
    }
    assert!(printed_proof(check("D <= 10*lambda")).contains("λ is fixed before any noise"));
    assert!(printed_proof(check("1 <= D < B/delta")).contains("B and δ are fixed"));
    assert!(!printed_proof(check("D <= 10")).contains("fixed"));
    let one_time = under("b + sd_wk/sqrt(delta)", THEOREM_1, "lambda >= 0.1*D");
    assert!(!printed_proof(one_time).contains("fixed"));
}

/// At the point 0 with B = 7, after readings at the `inputs`. One at 1000 has no weight there.
fn predicted(half_width: &str, inputs: &[f64]) -> Result<Interval> {
    let bound: Arc<dyn Bound> = Arc::new(Formula::new("own", half_width)?);
    let model = model(gaussian_kernel(1.0, 1.0), 1.0, 7.0);
    let predictor = Predictor::new(model, bound, 0.05, line(&[0.0]))?;
    let x = wiener_kernel::Points::new(1, inputs.to_vec())?;
    Ok(predictor.predict(&x, &vec![0.0; inputs.len()], &line(&[0.0]))?.intervals[0])
}

/// The second has the value 0 at B = 7 and D = 0, which no trial finds.
#[test]
fn a_formula_is_refused_wherever_its_proof_does_not_reach() {
    for power in ["800", "900*abs(B - 7)"] {
        let text = format!("b*D + sqrt(2*ln(2/delta))*sd_wk + exp({power}) - exp({power})");
        let proof = formula(&text, THEOREM_1).prove().unwrap().unwrap();
        assert_eq!(proof.only_where, Some("σ_WK > 0"));
        for inputs in [&[][..], &[1000.0]] {
            let refusal = predicted(&text, inputs).unwrap_err().to_string();
            assert!(refusal.contains("only where σ_WK > 0"), "{refusal}");
        }
        assert!(predicted(&text, &[0.0]).is_ok());
    }
    let power = "1e6*abs(B - 7)*max(0, 1 - D)";
    let text = format!("b*D + sd_wk/sqrt(delta) + exp({power}) - exp({power})");
    assert!(predicted(&text, &[]).unwrap_err().to_string().contains("only where D ≥ 1"));
    assert!(predicted(&text, &[1000.0]).is_ok());
    assert_eq!(predicted("b + sd_wk/sqrt(delta) + 1/D", &[]).unwrap().upper, 1e100);
}

/// `src/tests/proofs.rs` holds the reasons that name nothing to precise arithmetic.
#[test]
fn a_line_names_the_facts_and_the_equations_that_it_uses() {
    let claim = Guarantee::new(OnePoint, Fixed, FiniteVariance);
    let proof = printed_proof(formula("(B + R/sqrt(lambda*delta))*sqrt(k_max)", claim));
    let line = proof.lines().find(|line| line.starts_with("  ≥ b² ")).unwrap();
    assert!(line.contains("by (") && proof.contains("since k_xx ≥ σ_GP²"), "{proof}");
    for (half_width, condition, reason) in [
        ("b + sqrt(N)*sd_wk", "delta = 1/N", "with equality, given δ = 1/N"),
        ("b + sd_wk/sqrt(delta)", "delta = 1/N", "with equality"),
        ("b + sd_gp/sqrt(delta)", "lambda = R^2", "since R·σ_GP/√λ ≥ σ_WK, given λ = R²"),
        ("b + (5 + B)*sd_wk", "delta = 0.04", "term by term, given δ = 0.04"),
        ("b + (1/sqrt(delta) + ln(N) + B)*sd_wk", "B <= 1", "term by term, with ln(N) ≥ 0"),
    ] {
        let proof = printed_proof(under(half_width, claim, condition));
        assert!(proof.ends_with(reason), "{proof}");
    }
}

#[test]
fn no_shortfall_outside_the_claim_undoes_a_proof() {
    let from_one = formula("(B + R*sqrt(2*gamma + 2*L) + ln(D))*sd_gp", ANYTIME);
    let from_one = outcome(from_one.with_ridge("1").unwrap());
    assert_eq!(from_one.proof.unwrap().only_where, Some("D ≥ 1"));
    assert!(outcome(formula("b + sd_wk/sqrt(delta) + ln(D)*B", THEOREM_1)).proved);
    for (level, condition) in [("D", "delta = exp(-D)"), ("D*ln(2)", "delta >= 2^-D")] {
        let text = format!("b + sqrt(2*({level} + ln(2)))*sd_wk");
        assert!(outcome(under(&text, THEOREM_1, condition)).proved, "{condition}");
    }
}
