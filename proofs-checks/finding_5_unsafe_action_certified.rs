//! **Finding 5.** Lemma 2 does not follow from Theorem 1, because the action depends on the noise.
//!
//! Take 200 actions too far apart to correlate, with k(x,x) = 1 and σ_M = 1. Each is unsafe by
//! f = 0.001 and observed once, so B = 0.001·√200. At δ = 0.1, some unsafe action is certified with
//! probability 0.749.

use crate::kit::evidence::grouped;
use crate::kit::runner::statement;
use crate::kit::settings::many_slightly_unsafe_actions;
use crate::support::*;

statement! { "Finding 5":
    an_unsafe_action_is_certified_three_times_in_four,
}

/// The sampled rate errs with probability 7e-6.
fn an_unsafe_action_is_certified_three_times_in_four() -> String {
    // μ = y/2, σ_GP² = 1/2 and σ_WK = 1/2, so an action is certified if y ≤ −(B + β_WK).
    let each = tail(0.001 + 0.001 * 200f64.sqrt() + (2.0 * 20f64.ln()).sqrt());
    let any = 1.0 - (1.0 - each).powi(200);
    assert!((any - 0.749).abs() < 5e-4);

    let finding =
        many_slightly_unsafe_actions(&["wiener"]).with_trials(4000).run().unwrap().remove(0);
    assert_close(finding.exact_miss_rate.unwrap(), any, 1e-9);
    assert_rate(finding.miss_rate, any, 4000);
    let (delta, rate, trials) = (finding.delta, finding.miss_rate, grouped(finding.trials));
    format!(
        "refuted at δ = {delta}: {rate:.3} of {trials} trials certify an unsafe action; the exact rate is {any:.3}"
    )
}
