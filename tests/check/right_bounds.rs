//! Right bounds with nothing to spare, where the arithmetic of an attack is at its limits.

use wiener_kernel::formula::Symbol;

use super::*;

use {Coverage::*, NoiseClass::*, Sampling::*};

/// Each fault that these stand for showed on more than half of all seeds.
fn assert_never_refuted(check: &Check, attack: &str) {
    for seed in 1..=effort(4, 10 * depth()) {
        let outcome = check.clone().with_only(&["scales", attack]).with_seed(seed).run().unwrap();
        assert_eq!(outcome.counterexample, None, "seed {seed}");
        assert_eq!(outcome.warnings, [""; 0], "seed {seed}");
    }
}

/// The noise term is attained exactly, and may be 1e-12 of the bias.
#[test]
fn rounding_beside_a_huge_bias_is_no_miss() {
    let claim = Guarantee::new(AllPoints, Fixed, Bounded);
    let function = Formula::from_fn("own", |symbols| {
        let root = symbols.shared(Symbol::Observations)?.unwrap().sqrt();
        let pairs = symbols.each(Symbol::WorstBias).zip(symbols.each(Symbol::SdWk));
        Ok(pairs.map(|(bias, sd)| bias + root * sd).collect())
    });
    assert_never_refuted(&formula("b + sqrt(D)*sd_wk", claim), "sphere");
    assert_never_refuted(&Check::new(Arc::new(function.unwrap())).with_claim(claim), "sphere");
}

/// Markov's inequality holds with the γ of the whole domain, and not with the Λ of one trial.
#[test]
fn gamma_counts_the_inputs_that_are_no_candidates() {
    for coverage in [AllPoints, AllCandidates] {
        let claim = Guarantee::new(coverage, Adaptive, FiniteVariance);
        let check = formula("b + R*sqrt(2*gamma/(lambda*delta))*sd_gp", claim);
        assert_never_refuted(&check, "spikes");
    }
}

/// Each says that ln N ≤ D/10, in a form that overflows or underflows long before D ends.
#[test]
fn a_net_of_all_directions_meets_no_upper_limit_on_n() {
    let claim = Guarantee::new(AllCandidates, Fixed, SubGaussian);
    let forms = ["N <= exp(D/10)", "1/N >= exp(-D/10)", "N*exp(-D/10) <= 1", "N - exp(D/10) <= 0"];
    for condition in sampled(forms, 3) {
        let check = formula("b + sqrt(2*(D/10 + ln(2/delta)))*sd_wk", claim);
        assert_never_refuted(&check.with_assumption(condition).unwrap(), "sphere");
    }
    let unlimited = formula("b + sqrt(2*(D/10 + ln(2/delta)))*sd_wk", claim);
    let outcome = unlimited.with_assumption("N >= D").unwrap().with_only(&["sphere"]).run();
    assert_eq!(outcome.unwrap().standing, Standing::Refuted);
}

#[test]
fn two_sides_that_both_overflow_meet_no_condition() {
    let claim = Guarantee::new(AllPoints, Fixed, Bounded);
    let check = formula("b + sqrt(B)*sd_wk", claim).with_assumption("exp(D) <= exp(B)");
    assert_never_refuted(&check.unwrap(), "sphere");
}
