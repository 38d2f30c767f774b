//! **The allowance.** Let f = h + e with ‖h‖ ≤ B and |e| ≤ ε. An interval around μ that holds for h,
//! and whose width ignores the readings, holds for f once it is widened by ε·(1 + √D·‖q‖).

use wiener_kernel::regression::Model;

use crate::kit::functions::Function;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::direct::Direct;
use crate::support::*;

statement! { "Allowance":
    the_widening_covers_the_worst_error,
    equal_weights_attain_it_and_without_it_the_interval_misses,
}

const EPSILON: f64 = 0.3;
/// As a share of the width. It is that of the explicit inverse.
const TOLERANCE: f64 = 1e-6;

/// The same noise meets h, and f with its worst error: −ε·sign(qᵢ) in each reading and +ε at x.
/// Whatever the interval for h leaves above it, that for f leaves too, and ε·(√D·‖q‖ − ‖q‖₁) more.
fn room_is_kept(case: Case) {
    let (at, kernel) = (&case.at, case.kernel());
    let h = Function::new(kernel.clone(), at, &case.coefficients);
    let plain = model(kernel.clone(), case.noise_sd, h.norm_bound().max(1e-3));
    let allowing = plain.clone().with_allowance(EPSILON).unwrap();
    let q = Direct::new(&*kernel, &case.x, plain.ridge()).weights(&at[0]);
    let noisy = h.values(&case.x).into_iter().zip(normals(0, case.x.len()));
    let of_h: Vec<f64> = noisy.map(|(value, noise)| value + case.noise_sd * noise).collect();
    let of_f: Vec<f64> = of_h.iter().zip(&q).map(|(y, q)| y - EPSILON * q.signum()).collect();
    let spare = EPSILON * ((q.len() as f64).sqrt() * q.norm() - q.lp_norm(1));
    for bound in ["wiener", "fiedler", "mixture"] {
        let [before, after] = [(&plain, &of_h), (&allowing, &of_f)]
            .map(|(model, y)| intervals(model, bound, 0.1, &case.x, y, at)[0]);
        let gained = (after.upper - h.at(&at[0]) - EPSILON) - (before.upper - h.at(&at[0]));
        assert!(spare > -1e-12 && (gained - spare).abs() <= TOLERANCE * after.width());
    }
}

fn the_widening_covers_the_worst_error() -> String {
    let tried = for_all(case(any_kernel, MODERATE_NOISE), room_is_kept);
    format!(
        "{tried}; the widened interval covers the worst error by the margin in the formula, to {TOLERANCE:e}"
    )
}

/// The interval at a point that was read 400 times without noise, all ε below h = k(·,x).
fn under_an_offset(model: &Model) -> wiener_kernel::bound::Interval {
    let x = line(&[0.0; 400]);
    intervals(model, "mixture", 0.1, &x, &[1.0 - EPSILON; 400], &line(&[0.0]))[0]
}

fn equal_weights_attain_it_and_without_it_the_interval_misses() {
    // With no noise term and B = 1, what is left of the width is σ_GP, against a bias of σ_GP².
    let plain = model(gaussian_kernel(1.0, 1.0), 0.0, 1.0).with_ridge(1e-6).unwrap();
    let (f, sd_gp) = (1.0 + EPSILON, (1e-6f64 / 400.0).sqrt());
    assert_close(
        under_an_offset(&plain.clone().with_allowance(EPSILON).unwrap()).upper - f,
        sd_gp,
        0.01,
    );
    assert!(under_an_offset(&plain.clone().with_allowance(0.999 * EPSILON).unwrap()).upper < f);
    assert_close(f - under_an_offset(&plain).upper, 2.0 * EPSILON, 1e-3);
}
