//! **Finding 7.** The strict inequalities of Lemma 5 need a) k(x,x) > 0 and b) **k**(x) ≠ 0.
//! Otherwise the two sides are equal.

use wiener_kernel::kernel::{Features, Polynomial};

use crate::kit::runner::statement;
use crate::support::*;

statement! { "Finding 7":
    part_a_is_an_equality_where_the_kernel_vanishes,
    part_b_is_an_equality_where_the_data_say_nothing,
}

fn part_a_is_an_equality_where_the_kernel_vanishes() -> String {
    // The determinant is 6, so the lemma's own condition is met.
    let (model, x) = (model(Polynomial::new(1.0, 0.0, 1).unwrap(), 1.0, 3.0), line(&[1.0, 2.0]));
    let [wiener, other] = ["wiener", "abbasi-yadkori"]
        .map(|bound| half_widths(&model, bound, 0.1, &x, &line(&[0.0, 1e-3])));
    assert_eq!((wiener[0], other[0]), (0.0, 0.0));
    assert!(wiener[1] < other[1]);
    format!("a) is refuted where k(x,x) = 0: η_WK = {} and η₁ = {}", wiener[0], other[0])
}

fn part_b_is_an_equality_where_the_data_say_nothing() -> String {
    let halves = Features::new(|x: &[f64]| vec![x[0].max(0.0), x[0].min(0.0)]);
    let (model, x) = (model(halves, 1.0, 3.0), line(&[1.0, 2.0]));
    let [wiener, other] =
        ["wiener", "fiedler"].map(|bound| half_widths(&model, bound, 0.1, &x, &line(&[-1.0, 1.0])));
    assert_close(wiener[0], 3.0, 1e-13);
    assert_close(other[0], 3.0, 1e-13);
    assert!(wiener[1] < other[1]);
    format!(
        "b) is refuted where x is uncorrelated with the data: η_WK = {:.6} and η₂ = {:.6}",
        wiener[0], other[0]
    )
}
