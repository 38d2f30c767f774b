//! **Finding 2.** The cubic g is not in the kernel's RKHS, so B = 3 bounds no norm.
//!
//! Every function in that space is analytic and vanishes at infinity, so none equals a cubic on an
//! interval. The norm of the interpolant of g is a lower bound on any norm of g, and keeps growing.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use wiener_kernel::regression::{FittedNorm, fitted_norm};
use wiener_kernel::simulate::Experiment;
use wiener_kernel::{Error, Points, Result};

use crate::kit::evidence::significant;
use crate::kit::runner::statement;
use crate::support::*;

statement! { "Finding 2":
    the_interpolants_norm_passes_3_and_grows_as_far_as_double_precision_reaches,
    in_long_arithmetic_it_goes_on_growing,
    a_function_of_norm_below_3_comes_close,
}

fn fitted(count: usize, ridge: f64) -> Result<FittedNorm> {
    let x = Points::line(-5.0, 5.0, count)?;
    fitted_norm(
        paper_kernel(),
        &x,
        &x.iter().map(|x| Experiment::truth(x[0])).collect::<Vec<_>>(),
        ridge,
    )
}

/// √(gᵀK⁻¹g) on `count` even points, in fixed point with so many `bits`.
fn long_norm(count: usize, bits: usize) -> f64 {
    let (one, gaps) = (BigInt::from(1) << bits, count as i64 - 1);
    // Neighbours correlate by exp(−h²/2ℓ²), with h = 10/gaps and ℓ = 359/100.
    let (mut ratio, mut term) = (BigInt::zero(), one.clone());
    for order in 1.. {
        ratio += &term;
        term = -term * 500_000 / (gaps * gaps * 359 * 359 * order);
        if term.is_zero() {
            break;
        }
    }
    let power =
        |exponent: usize| (0..exponent).fold(one.clone(), |product, _| (product * &ratio) >> bits);
    let correlations: Vec<BigInt> = (0..count).map(|distance| power(distance * distance)).collect();
    let mut rows: Vec<Vec<BigInt>> =
        (0..count).map(|i| (0..=i).map(|j| correlations[i - j].clone()).collect()).collect();
    let cubic = |p: i64| {
        &one * (p.pow(3) - 20 * p.pow(2) * gaps + 20 * p * gaps.pow(2)) / (100 * gaps.pow(3))
    };
    let mut values: Vec<BigInt> = (0..=gaps).map(|index| cubic(10 * index - 5 * gaps)).collect();
    let mut energy = BigInt::zero();
    for k in 0..count {
        let (column, value): (Vec<BigInt>, _) =
            (rows[k..].iter().map(|row| row[k].clone()).collect(), values[k].clone());
        energy += &value * &value / &column[0];
        for i in k + 1..count {
            let multiplier = (&column[i - k] << bits) / &column[0];
            values[i] -= (&multiplier * &value) >> bits;
            (k + 1..=i).for_each(|j| rows[i][j] -= (&multiplier * &column[j - k]) >> bits);
        }
    }
    ((energy >> (bits - 60)).to_f64().unwrap() / 2f64.powi(60)).sqrt() / 4.21
}

fn the_interpolants_norm_passes_3_and_grows_as_far_as_double_precision_reaches() {
    let trusted: Vec<FittedNorm> = (5..).map_while(|count| fitted(count, 0.0).ok()).collect();
    assert!(trusted.len() >= 7 && matches!(fitted(20, 0.0), Err(Error::Singular { .. })));
    for (fitted, count) in trusted.iter().zip(5..) {
        assert!((fitted.norm - long_norm(count, 400)).abs() <= fitted.norm_error, "{count} points");
    }
    assert!(trusted[0].norm < 3.0 && trusted[3].norm - trusted[3].norm_error > 4.2);
    assert!(trusted[trusted.len() - 1].norm > 6.0);
}

fn in_long_arithmetic_it_goes_on_growing() -> String {
    let mut norms = Vec::new();
    for (count, expected) in
        [(5, 2.87), (8, 4.24), (20, 13.4), (40, 35.6), (120, 192.0)].into_iter().take(effort(4, 5))
    {
        let bits = 200 + 12 * count;
        let norm = long_norm(count, bits);
        assert_close(norm, expected, 4e-3);
        assert_close(norm, long_norm(count, bits + 200), 1e-12);
        norms.push(format!("{} on {count} points", significant(norm, 3)));
    }
    format!("B = 3 is refuted: the interpolant has the norm {}", norms.join(", "))
}

/// This is why the experiment stays safe all the same.
fn a_function_of_norm_below_3_comes_close() {
    let close = fitted(201, 0.16).unwrap();
    assert!(close.norm < 2.95 && close.largest_residual < 0.2, "{close:?}");
}
