//! **Lemma 5.** a) η_WK(x) < η₁(x) if det(σ_M⁻²K + I) > 4. b) η_WK(x) < η₂(x) if D ≥ 2.
//!
//! The inequalities are strict for a) k(x,x) > 0 and b) **k**(x) ≠ 0; see finding 7.

use crate::kit::evidence::Margin;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::direct::Direct;
use crate::support::*;

statement! { "Lemma 5":
    a_wiener_is_tighter_than_abbasi_yadkori,
    b_wiener_is_tighter_than_fiedler,
    the_compared_bounds_are_those_of_table_1,
    neither_condition_can_be_dropped,
}

fn a_wiener_is_tighter_than_abbasi_yadkori() -> String {
    let margin = Margin::of("η_WK/η₁");
    let cases = (case(any_kernel, -3.0..2.0), delta_below(0.999), 0.01..50.0);
    let tried = where_it_applies(CASES, cases, |(case, delta, norm)| {
        let model = case.model(norm);
        if Direct::new(model.kernel(), &case.x, model.ridge()).log_det() <= 4f64.ln() {
            return false;
        }
        let [wiener, other] = ["wiener", "abbasi-yadkori"]
            .map(|bound| half_widths(&model, bound, delta, &case.x, &case.at));
        wiener.iter().zip(other).for_each(|(&wiener, other)| margin.below(wiener, other));
        true
    });
    format!("a) {tried}; {margin}")
}

fn b_wiener_is_tighter_than_fiedler() -> String {
    let margin = Margin::of("η_WK/η₂");
    let cases = (case(any_kernel, -3.0..2.0), delta_below(0.999), 0.01..50.0);
    let tried = where_it_applies(CASES, cases, |(case, delta, norm)| {
        if case.x.len() < 2 {
            return false;
        }
        let model = case.model(norm);
        let [wiener, other] =
            ["wiener", "fiedler"].map(|bound| half_widths(&model, bound, delta, &case.x, &case.at));
        let sd_wk = predictor(&model, "wiener", delta, &case.at)
            .predict(&case.x, &case.y, &case.at)
            .unwrap()
            .sd_wk;
        // Where k(x) has all but underflowed, the two differ by less than their rounding.
        let is_strict = |x: usize| sd_wk[x] > 1e-6 * other[x];
        for x in 0..case.at.len() {
            margin.below(wiener[x], other[x] * if is_strict(x) { 1.0 } else { 1.0 + 1e-9 });
        }
        (0..case.at.len()).any(is_strict)
    });
    format!("b) {tried}; {margin}")
}

/// The three rows of Table I, as printed.
fn the_compared_bounds_are_those_of_table_1() {
    for_all((case(any_kernel, MODERATE_NOISE), delta_below(0.999)), |(case, delta)| {
        let (model, count, tail) = (case.model(3.0), case.x.len() as f64, (1.0 / delta).ln());
        let direct = Direct::new(model.kernel(), &case.x, case.noise_sd.powi(2));
        let x = &case.at[0];
        let (sd_gp, sd_wk) = (direct.variance(x).sqrt(), case.noise_sd * direct.weights(x).norm());
        let table = [
            ("abbasi-yadkori", (3.0 + (direct.log_det() + 2.0 * tail).sqrt()) * sd_gp),
            (
                "fiedler",
                3.0 * sd_gp
                    + (count + 2.0 * count.sqrt() * tail.sqrt() + 2.0 * tail).sqrt() * sd_wk,
            ),
            ("wiener", 3.0 * direct.residual_norm(x) + (2.0 * (2.0 / delta).ln()).sqrt() * sd_wk),
        ];
        for (bound, expected) in table {
            let ratio = half_widths(&model, bound, delta, &case.x, &case.at)[0] / expected;
            assert!((ratio - 1.0).abs() <= 1e-5, "`{bound}` is {ratio:.5} of its row of Table I");
        }
    });
}

/// One reading, a small B and δ near 1, so that the noise terms decide.
fn neither_condition_can_be_dropped() {
    let (x, model) = (line(&[0.0]), model(gaussian_kernel(1.0, 1.0), 3.0, 1e-3));
    let width = |bound| half_widths(&model, bound, 0.9999, &x, &x)[0];
    assert!(width("wiener") > width("abbasi-yadkori"), "`wiener` should be wider at det = 10/9");
    assert!(width("wiener") > width("fiedler"), "`wiener` should be wider at D = 1");
}
