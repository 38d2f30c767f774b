//! **Lemma 1.** For f in the RKHS, noise-free data and σ_M = 0: |f(x) − μ(x)| ≤ ‖f‖·σ_GP(x).
//!
//! It needs an invertible Gram matrix.

use std::sync::Arc;

use proptest::strategy::Strategy;
use wiener_kernel::kernel::{Polynomial, Shape, Stationary};
use wiener_kernel::regression::Fit;
use wiener_kernel::{Error, Points};

use crate::kit::algebra::{Notation, Proof, Term};
use crate::kit::evidence::Margin;
use crate::kit::functions::Function;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::*;

statement! { "Lemma 1":
    sd_gp_is_the_length_of_the_residual,
    the_interpolation_error_is_at_most_the_norm_times_sd_gp,
    the_bound_is_attained_and_the_mean_interpolates,
    a_singular_gram_matrix_is_refused,
}

/// The error is wᵀ(φ − Φq), so Cauchy–Schwarz gives the lemma.
fn sd_gp_is_the_length_of_the_residual() -> String {
    let Notation { φ, Φ, K, k, q, σ2_GP, .. } = Notation::with_variance(Term::Whole(0));
    Proof::of("σ_GP² = ‖φ − Φq‖² at σ_M = 0", &[σ2_GP, (φ - Φ * q).norm_squared()]).but_not(&[
        (φ + Φ * q).norm_squared(),
        (φ - Φ * K.pow(-2) * k).norm_squared(),
        (φ - Φ * q) * (φ - Φ * q),
    ])
}

/// Most generated designs have a repeated point, so this takes the longest start that has none.
fn without_noise(case: Case) -> Case {
    let mut starts =
        (1..=case.x.len()).rev().map(|count| Case { noise_sd: 0.0, ..case.clone().first(count) });
    starts.find(|start| Fit::new(&start.model(1.0), &start.x, &start.y).is_ok()).unwrap()
}

fn the_interpolation_error_is_at_most_the_norm_times_sd_gp() -> String {
    let margin = Margin::of("|f − μ|/(‖f‖·σ_GP)");
    let tried = for_all(case(any_kernel, ANY_NOISE).prop_map(without_noise), |case| {
        let f = Function::new(case.kernel(), &case.at, &case.coefficients);
        let fit = Fit::new(&case.model(1.0), &case.x, &f.values(&case.x)).unwrap();
        for (estimate, x) in fit.estimates(&case.at).unwrap().iter().zip(case.at.iter()) {
            let limit = f.norm_bound() * estimate.sd_gp() + estimate.mean_error();
            margin.at_most((f.at(x) - estimate.mean()).abs(), limit);
        }
    });
    format!("{tried}; {margin}")
}

fn the_bound_is_attained_and_the_mean_interpolates() {
    let kernel = Arc::new(Stationary::new(Shape::Matern52, 2.0, 0.7).unwrap());
    let (x, at) = (line(&[-1.0, -0.2, 0.5, 1.4]), [0.1]);
    let (f, model) =
        (Function::worst_case(kernel.clone(), &x, 0.0, &at, 3.0), model(kernel, 0.0, 3.0));
    let estimate =
        Fit::new(&model, &x, &f.values(&x)).unwrap().estimates(&line(&at)).unwrap().get(0).unwrap();
    assert_close(f.at(&at) - estimate.mean(), 3.0 * estimate.sd_gp(), 1e-9);

    let y = [0.3, -1.0, 2.0, 0.7];
    for (estimate, y) in Fit::new(&model, &x, &y).unwrap().estimates(&x).unwrap().iter().zip(y) {
        assert_close(estimate.mean(), y, 1e-12);
        assert!(estimate.sd_gp() > 0.0 && estimate.sd_gp() < 1e-6);
    }
}

fn a_singular_gram_matrix_is_refused() {
    let singular = [
        (model(paper_kernel(), 0.0, 1.0), line(&[1.0, 1.0])),
        (model(paper_kernel(), 0.0, 1.0), Points::line(-5.0, 5.0, 30).unwrap()),
        (model(Polynomial::new(1.0, 1.0, 1).unwrap(), 0.0, 1.0), line(&[0.1, 0.7, 1.3])),
    ];
    for (model, x) in singular {
        let error = Fit::new(&model, &x, &vec![1.0; x.len()]).unwrap_err();
        assert!(
            matches!(error, Error::Singular { .. }) && error.to_string().contains("singular"),
            "{error}"
        );
    }
}
