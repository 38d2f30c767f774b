//! A truth whose table was saved with few digits, or that needs the allowance.

use nalgebra::{DMatrix, DVector};
use wiener_kernel::bound::Wiener;
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::simulate::Design;

use super::truths::{bumps, grid};
use super::*;
use crate::support::{line, normals};

fn finding(model: &Model, x: Points, values: Vec<f64>) -> Finding {
    let audit = audit(model.clone(), x.len(), Wiener, 0.1).with_trials(1);
    only(audit.with_design(Design::Random(3)).with_truth_table(x, values))
}

#[test]
fn however_it_was_saved_a_function_of_the_norm_is_promised_and_a_larger_one_is_not() {
    /// A way to save a number, and the most that it moves one below 10 in size.
    type Way = (fn(f64) -> String, f64);
    let ways: [Way; 6] = [
        (|value| format!("{value:.5e}"), 5e-6),
        (|value| format!("{value:.2e}"), 5e-3),
        (|value| format!("{value:.4}"), 5e-5),
        (|value| format!("{value:.2}"), 5e-3),
        (|value| (value as f32).to_string(), 1e-6),
        (|value| f64::from(value as f32).to_string(), 1e-6),
    ];
    for (shape, count) in [(Shape::SquaredExponential, 301), (Shape::Matern52, 151)] {
        let model = support::model(Stationary::new(shape, 1.0, 0.3).unwrap(), 0.001, 2.0);
        for (way, (saved, rounding)) in ways.into_iter().enumerate() {
            let of_norm = |norm: f64| {
                let values = bumps(&model, norm, &grid(count));
                let values = values.into_iter().map(|value| saved(value).parse().unwrap());
                finding(&model, grid(count), values.collect())
            };
            let within = of_norm(2.0);
            assert!(within.promised, "{shape:?}, way {way}");
            assert!(within.truth_moved_by.unwrap() <= rounding + 1e-6, "{within:?}");
            let beyond = of_norm(2.05);
            assert!(beyond.not_promised_because.unwrap().contains("no function"), "way {way}");
            assert_eq!(beyond.truth_moved_by, Some(0.0));
        }
    }
}

#[test]
fn a_table_of_round_numbers_is_meant_as_it_stands() {
    let round = finding(&isolated(0.9), grid(3), vec![0.0, 1.0, 0.0]);
    assert!(!round.promised && round.truth_moved_by == Some(0.0));
    let exact = finding(&isolated(1.0), grid(3), vec![0.0, 0.6, 0.8]);
    assert!(exact.promised && exact.truth_moved_by == Some(0.0));
}

#[test]
fn inputs_that_were_saved_with_six_digits_find_their_candidates() {
    let model = smooth(2.0);
    let saved = |x: &[f64]| format!("{:.5e}", x[0]).parse().unwrap();
    let x = line(&Vec::from_iter(grid(22).iter().map(saved)));
    let values = bumps(&model, 1.5, &grid(22));
    assert_eq!(finding(&model, x, values.clone()), finding(&model, grid(22), values));
}

/// The shortest function within `allowance` of the values interpolates some of their limits. This
/// tries all 3ⁿ choices of those, with an explicit inverse.
fn least_norm(model: &Model, x: &Points, values: &[f64], allowance: f64) -> f64 {
    let count = x.len();
    let gram = DMatrix::from_fn(count, count, |i, j| model.kernel().covariance(&x[i], &x[j]));
    let mut least = f64::INFINITY;
    for choice in 0..3usize.pow(count as u32) {
        let side = |point: usize| (choice / 3usize.pow(point as u32) % 3) as f64 - 1.0;
        let touched = Vec::from_iter((0..count).filter(|&point| side(point) != 0.0));
        let limits = touched.iter().map(|&point| values[point] + side(point) * allowance);
        let limits = DVector::from_iterator(touched.len(), limits);
        let columns = gram.select_columns(&touched);
        let coefficients = columns.select_rows(&touched).try_inverse().unwrap() * &limits;
        let distance = (columns * &coefficients - DVector::from_column_slice(values)).amax();
        if distance <= allowance + 1e-9 {
            least = least.min(coefficients.dot(&limits).sqrt());
        }
    }
    least
}

#[test]
fn the_promise_begins_at_the_least_norm_that_trying_every_case_finds() {
    for index in 0..40 {
        let values = normals(index, 6);
        let allowance = 0.1 + 0.01 * index as f64;
        let with_norm = |norm: f64| {
            let model = support::model(support::gaussian_kernel(1.0, 0.6), 0.5, norm);
            model.with_allowance(allowance).unwrap()
        };
        let least = least_norm(&with_norm(1.0), &grid(6), &values, allowance);
        let promised =
            |share: f64| finding(&with_norm(share * least), grid(6), values.clone()).promised;
        assert!(promised(1.001) && !promised(0.999), "table {index}, least norm {least}");
    }
}
