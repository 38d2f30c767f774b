//! **Finding 6.** Theorem 1 does not hold for adaptive designs, even at one x.
//!
//! Take f = 0, k(x,x) = 1, σ_M = 1, B = 0.01 and δ = 0.1. Sample x until the bound misses there, and
//! then sample far away. After 1000 steps it misses at x with probability 0.226.
//! Under the same attack `mixture` ever misses with probability 0.059, which is within δ.

use wiener_kernel::audit::{Scope, Verdict};
use wiener_kernel::simulate::{Design, Truth};

use crate::kit::evidence::grouped;
use crate::kit::runner::statement;
use crate::kit::settings::{audit, isolated};
use crate::support::*;

statement! { "Finding 6":
    stopping_at_the_first_miss_breaks_wiener_and_not_mixture,
    the_auditors_adversary_is_that_rule,
}

const STEPS: usize = 1000;

/// After n readings with sum S: μ = S/(n+1), σ_GP² = 1/(n+1), σ_WK = √n/(n+1), b = B/(n+1), Λ = ln(n+1).
/// This counts the trials in which |S| ever passes `threshold(n)`.
fn crossings(trials: u64, threshold: impl Fn(f64) -> f64) -> u64 {
    let thresholds: Vec<f64> = (1..=STEPS).map(|n| threshold(n as f64)).collect();
    let crosses = |trial: &u64| {
        let mut sum = 0.0;
        normals(*trial, STEPS).iter().zip(&thresholds).any(|(noise, threshold)| {
            sum += noise;
            sum.abs() > *threshold
        })
    };
    (0..trials).filter(crosses).count() as u64
}

fn wiener(n: f64) -> f64 {
    0.01 + (2.0 * 20f64.ln() * n).sqrt()
}

fn mixture(n: f64) -> f64 {
    ((n + 1.0) * (1e-4 + (n + 1.0).ln() + 2.0 * 10f64.ln())).sqrt()
}

/// Each rate errs with probability 7e-6.
fn stopping_at_the_first_miss_breaks_wiener_and_not_mixture() -> String {
    let trials = 20_000;
    let [broken, kept] =
        [wiener, mixture].map(|bound| crossings(trials, bound) as f64 / trials as f64);
    assert_rate(broken, 0.226, trials);
    assert_rate(kept, 0.059, trials);
    let [trials, steps] = [trials, STEPS as u64].map(grouped);
    format!(
        "refuted at δ = 0.1: {broken:.3} of {trials} trials of {steps} steps miss, against {kept:.3} for `mixture`"
    )
}

/// The same noise, so the library's adversary must give the very same counts.
fn the_auditors_adversary_is_that_rule() {
    let (model, actions) = isolated(2, 0.01);
    let trials = effort(300, 1000);
    let attack = |bound: &str, scope: Scope| {
        let audit = audit(&model, &actions, &[bound], 0.1)
            .with_design(Design::Adversarial(STEPS))
            .with_truth(Truth::Zero);
        audit.with_scope(scope).with_seed(2024).with_trials(trials).run().unwrap().remove(0)
    };
    let broken = attack("wiener", Scope::Pointwise);
    assert_eq!(broken.misses, crossings(trials, wiener), "misses of `wiener`: audited, by hand");
    assert_eq!((broken.verdict, broken.promised), (Verdict::Violated, false));
    // Readings far away raise Λ and so undo a miss of `mixture`. Only `anytime` counts them all.
    let kept = attack("mixture", Scope::Anytime);
    assert_eq!((kept.misses, kept.promised), (crossings(trials, mixture), true));
}
