//! Formulas with a slip that only inputs off the candidates expose.

use wiener_kernel::Points;
use wiener_kernel::audit::{Audit, Scope};
use wiener_kernel::check::Counterexample;
use wiener_kernel::optimize::Output;
use wiener_kernel::simulate::{Design, Truth};

use super::*;

/// Robbins' confidence sequence for a running mean, with a union over the candidates.
const ROBBINS: &str = "n = max(D, 1); b + sqrt((1 + 1/n)*(ln(n + 1) + 2*ln(N/delta)))*sd_wk";

fn over_time(noise: NoiseClass) -> Guarantee {
    Guarantee::new(Coverage::AllCandidatesAllTimes, Sampling::Fixed, noise)
}

fn refutation(check: &Check) -> Counterexample {
    check.run().map(without_faulty_attack).unwrap().counterexample.expect("it stays open")
}

/// An audit runs the real regression on plain noise, and looks after every reading. The attack only
/// counts a miss at the first large noise, so its rate may be lower, by a fifth at most. Five
/// standard errors of both are passed with probability 6e-7.
#[test]
fn a_sequence_for_a_mean_is_refuted_at_the_rate_that_an_audit_counts() {
    let claim = over_time(NoiseClass::Gaussian);
    let check = formula(ROBBINS, claim);
    let found = refutation(&check);
    assert_eq!(found.attack, "approaching");
    let example = check.example(&found).unwrap();
    assert!(example.truth == 0.0 && example.candidates.len() == 1, "{found}");

    let steps = found.parameters.get("steps").unwrap();
    let spacing = found.parameters.get("path_length").unwrap() / steps;
    let inputs = (0..steps as usize).rev().map(|back| -spacing * back as f64);
    let bound = Arc::new(Formula::new("own", ROBBINS).unwrap().with_claim(claim));
    let audit =
        Audit::new(Output::new(example.model), example.candidates, vec![bound], found.delta)
            .with_scope(Scope::Anytime)
            .with_design(Design::Points(Points::new(1, inputs.collect()).unwrap()))
            .with_truth(Truth::Zero)
            .with_trials(40_000);
    let counted = &audit.run().unwrap()[0];
    assert!(counted.breaks_promise(), "{counted:?}");
    // Each weight is 0 or about the rate.
    let attacks_error = found.miss_rate * 0.5 / (found.trials as f64).sqrt();
    let chance = 5.0 * counted.standard_error.hypot(attacks_error);
    let agreeing = 0.8 * counted.miss_rate - chance..counted.miss_rate + chance;
    assert!(agreeing.contains(&found.miss_rate), "{found}, {counted:?}");
}

#[test]
fn other_sequences_for_a_mean_are_refuted_under_each_noise() {
    use NoiseClass::*;
    let cases = [
        (ROBBINS, Bounded),
        (ROBBINS, SubGaussian),
        ("b + sqrt(4*ln(ln(D + 3)) + 4*ln(4*N/delta))*sd_wk", Gaussian),
        // The shares δ/(D + 1) sum to more than δ, but only as fast as a logarithm.
        ("b + sqrt(2*ln(2*N*(D + 1)/delta))*sd_wk", SubGaussian),
    ];
    for (half_width, noise) in sampled(cases, 4) {
        for seed in 1..=depth() {
            let found = refutation(&formula(half_width, over_time(noise)).with_seed(seed));
            assert_eq!(found.attack, "approaching", "{found}");
        }
    }
}

/// With f = 0 this bias term would cover all the noise.
#[test]
fn a_large_norm_bound_does_not_save_a_sequence_for_a_mean() {
    let check = formula(ROBBINS, over_time(NoiseClass::Gaussian)).with_ridge("R^2").unwrap();
    let check = check.with_assumption("B >= 1").unwrap().with_assumption("k_max <= 1").unwrap();
    let found = refutation(&check);
    let example = check.example(&found).unwrap();
    assert!(!example.interval_after(usize::MAX).unwrap().contains(example.truth));
    assert!(example.truth.abs() <= example.model.norm_bound() * example.sd, "{found}");
}

/// The shares δ/(D + 1) sum to more than δ. At one point that is every input, it holds all the same.
#[test]
fn an_adaptive_claim_is_approached_unless_it_has_one_candidate() {
    let claim = Guarantee::new(
        Coverage::AllCandidatesAllTimes,
        Sampling::Adaptive,
        NoiseClass::FiniteVariance,
    );
    let check = formula("b + sqrt(2*N*(D + 1)/delta)*sd_wk", claim);
    assert_eq!(refutation(&check).attack, "approaching");
    assert_eq!(check.with_assumption("N = 1").unwrap().run().unwrap().counterexample, None);
}

#[test]
fn a_counterexample_whose_inputs_are_candidates_comes_first() {
    let union = "b + sqrt(2*ln(2*N/delta))*sd_wk";
    let check = formula(union, over_time(NoiseClass::Gaussian));
    assert_eq!(refutation(&check).attack, "stopping");
    assert_eq!(refutation(&check.with_only(&["approaching"])).attack, "approaching");
}
