//! Tests of the proofs that the search finds: their steps are needed, and their reasons are true.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::core::bound::Coverage::*;
use crate::core::bound::Guarantee;
use crate::core::bound::NoiseClass::*;
use crate::core::bound::Sampling::*;
use crate::suite::check::Check;
use crate::suite::check::proof::checker::{Case, Goal, Inference, replay};
use crate::suite::formula::{Formula, SYMBOLS};
use crate::tests::depth::sampled;
use crate::tests::precise::{Values, exactly, value, whole};
use crate::tests::tree::Tree;

/// The search may state a step twice, or one that turns out idle. So those go first.
#[test]
fn each_step_that_a_found_proof_needs_is_checked() {
    let over_time = Guarantee::new(AllCandidatesAllTimes, Fixed, SubGaussian);
    let anytime = Guarantee::new(AllTimes, Adaptive, SubGaussian);
    let pointwise = Guarantee::new(OnePoint, Fixed, Gaussian);
    let cases = [
        ("b + sqrt(2*L)*sd_wk", pointwise, "N >= 1"),
        ("b + sqrt(2*ln(4*N*D^2/delta))*sd_wk", over_time, "D >= 1"),
        ("2*max(b, 1.96*sd_wk)", pointwise, "delta >= 0.05"),
        ("(B + R*sqrt(2*(gamma + 1 + L)))*sd_gp", anytime, "lambda >= 1"),
    ];
    for (width, claim, condition) in sampled(cases, 2) {
        let check = Check::new(Arc::new(Formula::new("mine", width).unwrap())).with_claim(claim);
        let proof = check.with_assumption(condition).unwrap().prove().unwrap().expect(width);
        let mut steps = proof.replayed.steps;
        let goal = Goal { width, theorem: &proof.replayed.theorem_formula };
        let accepts =
            |steps: &[Inference]| replay(Case::Weights, &[condition], steps, goal).is_ok();
        let with = |steps: &[Inference], index: usize, other: &[Inference]| {
            [&steps[..index], other, &steps[index + 1..]].concat()
        };
        while let Some(fewer) =
            (0..steps.len()).map(|index| with(&steps, index, &[])).find(|fewer| accepts(fewer))
        {
            steps = fewer;
        }
        assert!(steps.len() >= 2 && accepts(&steps), "{width}: {steps:?}");
        for (index, step) in steps.iter().enumerate() {
            let mut altered = step.clone();
            altered.values[0] = format!("0.99*({}) - 0.01", step.values[0]);
            assert!(!accepts(&with(&steps, index, &[altered])), "{width}: {step:?}");
        }
    }
}

/// Positive values that keep to no fact and no condition. Only δ and ‖q‖ follow from the others.
fn free_values(stream: &mut ChaCha8Rng) -> Values {
    let mut draw = || exactly(10f64.powf(stream.random_range(-1.0..1.0)));
    let mut names = Values::from(SYMBOLS.map(|(name, _)| (name, draw())));
    names.insert("delta", whole(0).minus(&names["L"]).exp().unwrap());
    names.insert("q_norm", names["sd_wk"].over(&names["R"]).unwrap());
    names
}

/// A line whose reason names nothing must hold for such values too.
#[test]
fn a_reason_that_names_no_fact_needs_none() {
    let claim = Guarantee::new(OnePoint, Fixed, FiniteVariance);
    let stream = &mut ChaCha8Rng::seed_from_u64(5);
    let tree = |line: &str| Tree::parse(Formula::new("line", line).unwrap().understood());
    let mut tried = 0;
    for (width, condition) in [
        ("(B + R/sqrt(lambda*delta))*sqrt(k_max)", "N >= 1"),
        ("b + (1/sqrt(delta) + ln(N) + ln(D)*R)*sd_wk", "D >= 1"),
        ("b + (1/sqrt(delta) + R)*sd_wk", "lambda = 2"),
        ("b + sd_wk/sqrt(delta)", "R = 2"),
        ("b + 2*q_norm/sqrt(delta)", "R = 2"),
        ("b + 3*q_norm/sqrt(delta)", "R = 2"),
        ("b + sqrt(N)*sd_wk", "delta = 1/N"),
        ("b + 5*sd_wk", "delta = 0.05"),
    ] {
        let check = Check::new(Arc::new(Formula::new("mine", width).unwrap())).with_claim(claim);
        let proof = check.with_assumption(condition).unwrap().prove().unwrap().expect(width);
        let mut above = "";
        for line in &proof.lines {
            let (_, rest) = line.trim_start().split_once(['≥', ')']).unwrap_or_default();
            let rest = if line.starts_with("    ") { line } else { rest };
            let (formula, reason) = rest.trim().split_once("   ").unwrap_or((rest.trim(), ""));
            let signs: &[i32] = match reason.trim() {
                "term by term" => &[0, 1],
                "with equality" => &[0],
                _ => &[],
            };
            if !signs.is_empty() {
                for names in (0..30).map(|_| free_values(stream)) {
                    let [large, small] = [above, formula].map(|side| value(&tree(side), &names));
                    let sign = large.unwrap().minus(&small.unwrap()).sign();
                    assert!(signs.contains(&sign), "{line} in\n{proof}");
                }
                tried += 1;
            }
            above = formula;
        }
    }
    assert!(tried >= 3, "{tried}");
}
