//! **Every fast path gives (3a), (3b) and (5):** the batch fit, rank-one updates in rows, those with
//! replicates merged, and those in a basis.

use wiener_kernel::Points;
use wiener_kernel::kernel::{Kernel, Shape, Stationary};
use wiener_kernel::regression::{Estimates, Fit, Model, Sequential};

use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::direct::Direct;
use crate::support::*;

statement! { "Equations (3) and (5)":
    the_batch_fit_and_updates_in_rows_are_the_printed_equations,
    so_are_merged_replicates_and_a_basis,
    each_kernel_is_its_formula,
}

/// That of the explicit inverse.
const TOLERANCE: f64 = 1e-7;

#[track_caller]
fn assert_as_printed(solved: &Estimates, model: &Model, x: &Points, y: &[f64], at: &Points) {
    let printed = Direct::new(model.kernel(), x, model.ridge());
    for (estimate, x) in solved.iter().zip(at.iter()) {
        let prior = model.kernel().covariance(x, x);
        for (actual, expected, scale) in [
            (estimate.mean(), printed.mean(x, y), prior.sqrt().max(1.0)),
            (estimate.raw_variance_gp(), printed.variance(x), prior),
            (estimate.raw_variance_wk(), printed.wiener_variance(x, model.noise_sd()), prior),
        ] {
            assert!(
                (actual - expected).abs() <= TOLERANCE * scale,
                "{actual} for {expected} at {x:?}"
            );
        }
    }
    assert_close(1.0 + solved.log_det(), 1.0 + printed.log_det(), TOLERANCE);
}

fn the_batch_fit_and_updates_in_rows_are_the_printed_equations() -> String {
    let tried = for_all(case(any_kernel, MODERATE_NOISE), |case| {
        for solved in case.regressions(1.0, &case.y) {
            assert_as_printed(&solved, &case.model(1.0), &case.x, &case.y, &case.at);
        }
    });
    format!("{tried}; the library agrees with them to {TOLERANCE:e}")
}

/// 200 readings at 7 candidates are merged. At 67 they pass the kernel's rank, and move to a basis.
fn so_are_merged_replicates_and_a_basis() {
    let (model, at) = (model(paper_kernel(), 0.7, 1.0), Points::line(-5.0, 5.0, 201).unwrap());
    for distinct in [7, 67] {
        let x: Vec<&[f64]> = (0..200).map(|step| &at[3 * (step * 5 % distinct)]).collect();
        let (x, y) = (Points::from_rows(&x).unwrap(), normals(1, 200));
        let mut updates = Sequential::new(&model, &at).unwrap();
        x.iter().zip(&y).for_each(|(x, &y)| updates.observe(x, y).unwrap());
        assert_as_printed(updates.estimates().unwrap(), &model, &x, &y, &at);
        assert_as_printed(
            &Fit::new(&model, &x, &y).unwrap().estimates(&at).unwrap(),
            &model,
            &x,
            &y,
            &at,
        );
    }
}

/// The equations above take the kernel from the library. These values at r = ½ are from mpmath,
/// with the Matérn kernels in their general form by Bessel functions.
fn each_kernel_is_its_formula() {
    let correlations = [
        (Shape::SquaredExponential, 0.8824969025845955),
        (Shape::Matern12, 0.6065306597126334),
        (Shape::Matern32, 0.7848876539574506),
        (Shape::Matern52, 0.8286491424181253),
    ];
    for (shape, expected) in correlations {
        let kernel = Stationary::new(shape, 3.0, 4.0).unwrap();
        let ratio = kernel.covariance(&[1.0], &[3.0]) / (9.0 * expected);
        assert!((ratio - 1.0).abs() < 1e-14, "the kernel {shape:?} is {ratio} of its formula");
    }
}
