//! The proofs that the search finds.

use std::sync::Arc;

use crate::core::bound::Coverage::*;
use crate::core::bound::Guarantee;
use crate::core::bound::NoiseClass::*;
use crate::core::bound::Sampling::*;
use crate::suite::check::Check;
use crate::suite::check::proof::checker::{Case, Step, replay};
use crate::suite::formula::Formula;

/// The search may state a step twice, or one that turns out idle. So those go first.
#[test]
fn each_step_that_a_found_proof_needs_is_checked() {
    let over_time = Guarantee::new(AllCandidatesAllTimes, Fixed, SubGaussian);
    let anytime = Guarantee::new(AllTimes, Adaptive, SubGaussian);
    let pointwise = Guarantee::new(OnePoint, Fixed, Gaussian);
    for (width, claim, condition) in [
        ("b + sqrt(2*ln(4*N*D^2/delta))*sd_wk", over_time, "D >= 1"),
        ("(B + R*sqrt(2*(gamma + 1 + L)))*sd_gp", anytime, "lambda >= 1"),
        ("b + sqrt(2*L)*sd_wk", pointwise, "N >= 1"),
        ("2*max(b, 1.96*sd_wk)", pointwise, "delta >= 0.05"),
    ] {
        let check = Check::new(Arc::new(Formula::new("own", width).unwrap())).with_claim(claim);
        let proof = check.with_assumption(condition).unwrap().prove().unwrap().expect(width);
        let (mut steps, theorem) = proof.replayed;
        let accepts = |steps: &[Step]| {
            replay(Case::Weights, &[condition], steps, [width, &theorem]).is_some()
        };
        let with = |steps: &[Step], index: usize, other: &[Step]| {
            [&steps[..index], other, &steps[index + 1..]].concat()
        };
        while let Some(fewer) =
            (0..steps.len()).map(|index| with(&steps, index, &[])).find(|own| accepts(own))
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
