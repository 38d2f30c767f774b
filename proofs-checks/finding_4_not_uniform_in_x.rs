//! **Finding 4.** The Wiener bound does not hold at all x at once, although Table I calls it uniform
//! and its other two bounds are.

use nalgebra::{DMatrix, DVector};
use wiener_kernel::Points;
use wiener_kernel::audit::{Finding, Scope, Verdict};
use wiener_kernel::simulate::{Design, Truth};

use crate::kit::evidence::grouped;
use crate::kit::runner::statement;
use crate::kit::settings::audit;
use crate::support::direct::Direct;
use crate::support::*;

statement! { "Finding 4":
    the_wiener_bound_misses_somewhere_more_often_than_delta,
}

/// f = 0 on 1000 candidates at δ = 0.1. The rate 0.1403 is from a million trials of a separate
/// program. The checks together err with probability about 0.001.
fn the_wiener_bound_misses_somewhere_more_often_than_delta() -> String {
    let trials = effort(4000, 20_000);
    let (x, candidates) =
        (Points::line(-1.0, 1.0, 50).unwrap(), Points::line(-1.0, 1.0, 1000).unwrap());
    let model = model(gaussian_kernel(1.0, 0.2), 0.5, 0.5);

    let direct = Direct::new(model.kernel(), &x, 0.25);
    let scaled = |at| {
        let weights = direct.weights(at) * 0.5;
        (&weights / (0.5 * direct.residual_norm(at) + (2.0 * 20f64.ln()).sqrt() * weights.norm()))
            .transpose()
    };
    let errors = DMatrix::from_rows(&candidates.iter().map(scaled).collect::<Vec<_>>());
    let misses = (0..trials)
        .filter(|&trial| (&errors * DVector::from_vec(normals(trial, 50))).amax() > 1.0)
        .count();
    assert_rate(misses as f64 / trials as f64, 0.1403, trials);

    let audit =
        audit(&model, &candidates, &["wiener", "abbasi-yadkori", "fiedler", "wiener-uniform"], 0.1);
    let audit =
        audit.with_scope(Scope::Simultaneous).with_design(Design::Even(50)).with_truth(Truth::Zero);
    let findings = audit.with_seed(2024).with_trials(trials).run().unwrap();
    // The same noise, so the auditor's shortcuts must give the very same count.
    assert_eq!(findings[0].misses, misses as u64);
    assert_eq!((findings[0].verdict, findings[0].promised), (Verdict::Violated, false));
    assert!(
        findings[1..].iter().all(|finding| finding.promised && finding.verdict == Verdict::Holds)
    );
    let Finding { delta, miss_rate, .. } = findings[0];
    let [trials, points] = [trials, candidates.len() as u64].map(grouped);
    format!(
        "refuted at δ = {delta}: {miss_rate:.3} of {trials} trials miss at one or more of {points} points"
    )
}
