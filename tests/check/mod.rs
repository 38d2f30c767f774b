//! The check of a claim. One check refutes a valid claim with probability 1e-6 at most, and these
//! tests run fewer than 300 at a `WKR_DEPTH` of 1.

#[path = "../../examples/own_attack.rs"]
#[allow(dead_code, reason = "its `main` is not run here")]
mod own_attack;
#[path = "../support/tree.rs"]
mod tree;

mod code;
mod conditions;
mod exactness;
mod mutants;
mod off_candidates;
mod own;
mod proofs;
mod right_bounds;
mod seeds;
mod standing;
mod surrounding;
mod zoo;

use std::sync::Arc;

use wiener_kernel::bound::{self, Coverage, Guarantee, NoiseClass, Sampling};
use wiener_kernel::check::{Check, Method, Outcome, Standing, Verdict};
use wiener_kernel::formula::{Formula, Sides};

use crate::support::*;

const POINTWISE: Guarantee =
    Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::Gaussian);

fn formula(half_width: &str, claim: Guarantee) -> Check {
    Check::new(Arc::new(Formula::new("own", half_width).unwrap().with_claim(claim)))
}

/// The control hides a false refutation from a test, but for its warning.
fn without_faulty_attack(outcome: Outcome) -> Outcome {
    assert!(!outcome.warnings.concat().contains("at fault"), "{:?}", outcome.warnings);
    outcome
}

/// `proofs-checks` has seed 1.
#[test]
fn built_in_claims_survive_on_other_seeds() {
    let mut bounds = bound::all();
    bounds.retain(|bound| bound.guarantee().is_some());
    let tight = ["mixture", "abbasi-yadkori", "wiener", "wiener-uniform", "fiedler"];
    assert!(tight.iter().all(|name| bounds.iter().any(|bound| bound.name() == *name)));
    for bound in sampled(bounds, 6) {
        (2..2 + depth()).for_each(|seed| {
            let outcome = Check::new(bound.clone()).with_seed(seed).run().unwrap();
            assert_eq!(outcome.counterexample, None, "{}, seed {seed}", bound.name());
            assert_eq!(outcome.warnings, [""; 0], "{}, seed {seed}", bound.name());
            let least = if tight.contains(&bound.name()) { 0.95 } else { 0.0 };
            assert!((least..1.0).contains(&outcome.slack), "{}: {}", bound.name(), outcome.slack);
        });
    }
}

#[test]
fn the_slack_is_the_factor_that_a_tight_bound_was_widened_by() {
    for factor in [0.5, 1.25, 4.0] {
        let check = formula(&format!("b + {factor}*z(delta/2)*sd_wk"), POINTWISE);
        for check in [check.clone(), check.with_ridge("R^2/B^2").unwrap()] {
            let outcome = check.run().unwrap();
            assert_close(outcome.slack, 1.0 / factor, 0.03);
            assert!(!outcome.slack_is_capped);
        }
    }
    assert!(formula("b + 1e-6*sd_wk", POINTWISE).run().unwrap().slack_is_capped);
}

#[test]
fn a_counterexample_is_small_and_round_and_has_the_rate_that_a_hand_gets() {
    let found = formula("b + 2*sd_wk", POINTWISE).run().unwrap().counterexample.unwrap();
    let [b, r, ridge, k, n] =
        ["B", "R", "lambda", "k_xx", "readings"].map(|name| found.parameters.get(name).unwrap());
    assert_eq!((found.delta, [b, r, ridge, k, n]), (0.01, [1.0; 5]));
    // μ − f = (noise − 1)/2, and the half-width is 1.5.
    assert_close(found.miss_rate, tail(2.0) + tail(4.0), 1e-7);
    assert_eq!((found.method, found.ci_low), (Method::Exact, found.miss_rate));
    assert!(found.explanation.contains("within [-2, 4]"), "{found}");
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn the_threads_do_not_change_the_outcome() {
    let claim = Guarantee::new(Coverage::OnePoint, Sampling::Adaptive, NoiseClass::Gaussian);
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Check::new(named("wiener")).with_claim(claim).run().unwrap())
    };
    let alone = on(1);
    assert_eq!((alone.verdict, &alone), (Verdict::Refuted, &on(3)));
}

#[test]
fn attacks_that_the_claim_does_not_allow_are_skipped_with_the_reason() {
    let outcome = Check::new(named("wiener-exact")).run().unwrap();
    let skipped: Vec<_> =
        outcome.attacks.iter().map(|attempt| attempt.skipped.as_deref()).collect();
    let (one, fixed) =
        (Some("the claim is for one point"), Some("the claim is for a fixed design"));
    let (gaussian, one_d) = (
        Some("the claim is for Gaussian noise only"),
        Some("the claim is for one D and a fixed design"),
    );
    let one_time = Some("the claim is not for all times");
    assert_eq!(skipped, [None, gaussian, one, one, one_d, fixed, one_time]);
    assert_close(outcome.closest_call.ratio(), 1.0, 1e-6);
}

#[test]
fn a_run_that_could_try_nothing_is_no_pass() {
    let refused = Check::new(named("srinivas")).with_ridge("2*R^2").unwrap();
    for check in [refused, Check::new(named("wiener")).with_only(&["aligning"])] {
        assert!(check.run().unwrap_err().to_string().contains("no pass"));
    }
    assert!(Check::new(named("two-sigma")).run().unwrap_err().to_string().contains("no claim"));
}

#[test]
fn an_undefined_width_is_an_error_unless_it_is_at_the_fringe_of_a_refuted_bound() {
    let error = |text: &str| formula(text, POINTWISE).run().unwrap_err().to_string();
    assert!(error("B*sqrt(sd_gp^2 - sd_wk^2) + sd_wk/delta").contains("needs lambda >= R^2"));
    assert!(error("sqrt(B - 0.5)").contains("undefined half-width at B = 0.1, R = 1, lambda = 1"));
    assert!(error("b + sqrt(ln(D - 1) + 4/delta)*sd_wk").contains("D = 1"));
    let one_sided = formula("b + z(delta)*sd_wk", POINTWISE).run().unwrap();
    assert!(one_sided.verdict == Verdict::Refuted && one_sided.warnings[0].contains("negative"));
}

#[test]
fn a_width_that_is_undefined_only_without_data_is_checked_from_the_first_reading() {
    for (factor, standing) in [(1.0, Standing::Backed), (0.9, Standing::Refuted)] {
        let text = format!("b + ({factor}*z(delta/2) + ln(D))*sd_wk");
        let outcome = formula(&text, POINTWISE).run().unwrap();
        assert!(outcome.standing == standing && outcome.warnings[0].contains("from D = 1"));
    }
}

#[test]
fn an_attack_that_was_left_out_stays_out_under_a_one_sided_claim() {
    let names = |check: Check| {
        Vec::from_iter(check.run().unwrap().attacks.into_iter().map(|attempt| attempt.name))
    };
    let check = Check::new(named("wiener"));
    assert_eq!(names(check.clone().with_only(&["scales"]).with_sides(Sides::One)), ["scales"]);
    assert_eq!(names(check.with_sides(Sides::One).with_only(&["scales"])), ["scales"]);
}

/// The ratio of the two quantiles falls as δ does. Past δ = ½ it would grow without limit.
#[test]
fn the_slack_is_set_by_a_delta_of_one_half_at_most() {
    let claim = Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::SubGaussian);
    let outcome = formula("b + sqrt(2*L)*sd_wk", claim).run().unwrap();
    assert!((1.1..1.001 * (4f64.ln() / 2f64.ln()).sqrt()).contains(&outcome.slack), "{outcome:?}");
}
