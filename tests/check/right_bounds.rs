//! Right bounds with nothing to spare, where the arithmetic of an attack is at its limits.

use wiener_kernel::Result;
use wiener_kernel::check::{Attack, Axes, Parameter, Rate, Scene, Setting, Target, Trials};
use wiener_kernel::formula::Symbol;

use super::*;

use {Coverage::*, NoiseClass::*, Sampling::*};

/// Each fault that these stand for showed on more than half of all seeds. CI tries ten.
fn assert_never_refuted(check: &Check, attack: &str) {
    for seed in 1..=effort(2, 5 * depth()) {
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
    for coverage in sampled([AllPoints, AllCandidates], 2) {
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
    for condition in sampled(forms, 4) {
        let check = formula("b + sqrt(2*(D/10 + ln(2/delta)))*sd_wk", claim);
        assert_never_refuted(&check.with_assumption(condition).unwrap(), "sphere");
    }
    let unlimited = formula("b + sqrt(2*(D/10 + ln(2/delta)))*sd_wk", claim);
    let outcome = unlimited.with_assumption("N >= D").unwrap().with_only(&["sphere"]).run();
    assert_eq!(outcome.unwrap().standing, Standing::Refuted);
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn two_sides_that_both_overflow_meet_no_condition() {
    let claim = Guarantee::new(AllPoints, Fixed, Bounded);
    let check = formula("b + sqrt(B)*sd_wk", claim).with_assumption("exp(D) <= exp(B)");
    assert_never_refuted(&check.unwrap(), "sphere");
}

/// One point is read once with Gaussian noise. Each fault takes it outside the claim.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Faulty {
    Sound,
    LoudNoise,
    LargeTruth,
    /// Its closed form is three times too high.
    WrongExactRate,
}

impl Faulty {
    fn scene(self, target: &Target<'_>, noise: f64) -> Scene {
        let factor = |fault: Self| if self == fault { 1.2 } else { 1.0 };
        let truth = factor(Self::LargeTruth) * target.largest_truth();
        let along = truth + factor(Self::LoudNoise) * target.model().noise_sd() * noise;
        let axes = Axes { count: 1.0, readings: 1.0, overlap: 1.0, along, energy: along * along };
        Scene::new(vec![axes], truth, 1.0)
    }
}

impl Attack for Faulty {
    fn name(&self) -> &str {
        "faulty"
    }
    fn objection(&self, _claim: Guarantee) -> Option<String> {
        None
    }
    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        Vec::new()
    }
    fn observations(&self, _setting: &Setting) -> f64 {
        1.0
    }
    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let covered = target.covered(|noise| self.scene(target, noise))?;
        let rate = tail(-covered.lower) + tail(covered.upper);
        Ok(if *self == Self::WrongExactRate {
            Rate::Exact(3.0 * rate)
        } else {
            Rate::Estimate(rate)
        })
    }
    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        Ok(Box::new(|draw| Ok(f64::from(target.misses(&self.scene(target, draw.normal()))?))))
    }
    fn explain(&self, _target: &Target<'_>) -> Result<String> {
        Ok(String::new())
    }
}

#[test]
fn a_faulty_attack_is_named_and_refutes_nothing() {
    let right = [formula("b + z(delta/2)*sd_wk", POINTWISE), Check::new(named("wiener-exact"))];
    let run =
        |check: &Check, attack| check.clone().with_attack(attack).with_only(&["faulty"]).run();
    for fault in [Faulty::LoudNoise, Faulty::LargeTruth, Faulty::WrongExactRate] {
        for check in sampled(&right, 2) {
            let outcome = run(check, fault).unwrap();
            assert_eq!(outcome.standing, Standing::Backed, "{fault:?}");
            assert!(outcome.warnings[0].contains("`faulty` is at fault"), "{fault:?}");
        }
    }
    let wrong = run(&formula("b + 0.8*z(delta/2)*sd_wk", POINTWISE), Faulty::Sound).unwrap();
    assert_eq!((wrong.standing, wrong.warnings), (Standing::Refuted, Vec::new()));
}

#[test]
fn a_condition_may_be_met_by_a_parameter_that_starts_at_zero() {
    let claim = Guarantee::new(AllCandidates, Fixed, SubGaussian);
    for condition in sampled(["N > 1", "N >= 2", "1/N < 1", "N > D", "k_max > 1"], 5) {
        let check = formula("b + sqrt(2*ln(2*N/delta))*sd_wk", claim).with_assumption(condition);
        assert_never_refuted(&check.unwrap(), "spikes");
    }
}

/// R must lie within 20% of one value, which no move along one parameter can tell.
#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn two_conditions_that_leave_a_sliver_are_met() {
    for conditions in [["R + B <= 1", "R*B >= 0.24"], ["R + lambda <= 10", "R*lambda >= 24"]] {
        let check = formula("b + z(delta/2)*sd_wk", POINTWISE);
        let check = conditions.iter().try_fold(check, |all, own| all.with_assumption(own)).unwrap();
        for seed in 51..=70 {
            assert_eq!(check.clone().with_seed(seed).run().unwrap().counterexample, None);
        }
    }
}

#[test]
fn a_width_that_divides_by_the_weights_is_checked_where_there_are_any() {
    let outcome = formula("(b/sd_wk + z(delta/2))*sd_wk", POINTWISE).run().unwrap();
    assert_eq!(outcome.standing, Standing::Backed);
    assert!(outcome.warnings[0].ends_with("only where σ_WK > 0"), "{:?}", outcome.warnings);
    let narrow = formula("(b/sd_wk + 0.99*z(delta/2))*sd_wk", POINTWISE).run().unwrap();
    assert_eq!(narrow.standing, Standing::Refuted);
}
