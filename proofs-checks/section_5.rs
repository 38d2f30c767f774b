//! **Section V.** The maximum of g is 0.0513. B is estimated by fitting Σ αᵢ·k(·,xᵢ) to g and taking
//! √(αᵀKα). In the example, the conditions of Lemma 5 hold at every step.
//!
//! The fitted norm is a lower bound on the true one; see finding 2.

use std::sync::Arc;

use wiener_kernel::regression::fitted_norm;
use wiener_kernel::simulate::{Experiment, Preset};

use crate::kit::evidence::Margin;
use crate::kit::functions::Function;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::*;

statement! { "Section V":
    a_fitted_norm_never_exceeds_the_true_norm,
    the_fitted_norm_is_the_true_one_once_the_points_include_its_centres,
    the_maximum_of_g_is_as_stated,
    beta_wk_is_the_smallest_parameter_at_every_step_and_beta_2_ends_largest,
}

fn a_fitted_norm_never_exceeds_the_true_norm() -> String {
    let margin = Margin::of("fitted over true norm");
    let tried = for_all(case(any_kernel, -4.0..1.0), |case| {
        let f = Function::new(case.kernel(), &case.at, &case.coefficients);
        let fitted =
            fitted_norm(case.kernel(), &case.x, &f.values(&case.x), case.noise_sd.powi(2)).unwrap();
        margin.at_most(fitted.norm - fitted.norm_error, f.norm_bound());
    });
    format!("{tried}; {margin}")
}

fn the_fitted_norm_is_the_true_one_once_the_points_include_its_centres() {
    let f = Function::new(Arc::new(paper_kernel()), &line(&[-3.0, 1.0]), &[0.5, -0.8]);
    let norm_on =
        |x: &[f64]| fitted_norm(paper_kernel(), &line(x), &f.values(&line(x)), 0.0).unwrap().norm;
    assert_close(norm_on(&[-3.0, -1.0, 1.0, 4.0]), f.norm(), 1e-10);
    assert!(norm_on(&[-1.0, 4.0]) < 0.9 * f.norm());
}

fn the_maximum_of_g_is_as_stated() {
    let on_a_grid = (-50_000..=50_000)
        .map(|index| Experiment::truth(f64::from(index) / 1e4))
        .fold(f64::MIN, f64::max);
    assert_close(Experiment::optimum(), on_a_grid, 1e-7);
    assert_close(Experiment::optimum(), 0.0513, 1e-3);
}

/// Figure 2. The comparison of Lemma 5 b) starts from D = 1, where Remark 3 applies.
fn beta_wk_is_the_smallest_parameter_at_every_step_and_beta_2_ends_largest() {
    let results = Experiment::new(Preset::Paper).with_runs(5).unwrap().run().unwrap();
    let beta_1 = &results.curves[1].beta_1;
    assert!(
        beta_1.iter().all(|band| band.range().0 > results.beta_wiener)
            && results.beta_2[0] > results.beta_wiener
    );
    assert!(results.beta_2[99] > beta_1[99].range().1);
    assert_close(
        beta_1[0].mean(),
        ((1.0 + 4.21f64.powi(2)).ln() + 2.0 * 1000f64.ln()).sqrt(),
        1e-12,
    );
}
