//! **Finding 8.** σ_GP² − σ_WK² cancels at low noise. An explicit inverse makes it negative at
//! σ_M = 1e-3, and a plain Cholesky solve at 1e-6. The library widens or refuses.

use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use wiener_kernel::kernel::Kernel;
use wiener_kernel::regression::Fit;
use wiener_kernel::{Error, Points};

use crate::kit::exact::{Matrix, exactly, rounded, shifted, solve};
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::direct::Direct;
use crate::support::*;

statement! { "Finding 8":
    plain_formulas_give_a_negative_gap,
    the_library_answers_where_it_can_and_refuses_where_it_cannot,
    widened_values_enclose_the_exact_ones,
}

/// How many of 101 points get a negative gap from 60 even observations.
fn negative_gaps(
    noise_sd: f64,
    weights: impl Fn(&Direct<'_>, DVector<f64>) -> DVector<f64>,
) -> usize {
    let (kernel, x) = (paper_kernel(), Points::line(-5.0, 5.0, 60).unwrap());
    let direct = Direct::new(&kernel, &x, noise_sd * noise_sd);
    let is_negative = |at: &&[f64]| {
        let (k, q) = (direct.covariances(at), weights(&direct, direct.covariances(at)));
        kernel.covariance(at, at) - k.dot(&q) < direct.ridge * q.norm_squared()
    };
    Points::line(-5.0, 5.0, 101).unwrap().iter().filter(is_negative).count()
}

fn by_cholesky(direct: &Direct<'_>, k: DVector<f64>) -> DVector<f64> {
    (&direct.gram + DMatrix::identity(60, 60) * direct.ridge).cholesky().unwrap().solve(&k)
}

fn plain_formulas_give_a_negative_gap() -> String {
    let counts = [
        negative_gaps(1e-3, |direct, k| &direct.inverse * k),
        negative_gaps(1e-4, by_cholesky),
        negative_gaps(1e-6, by_cholesky),
    ];

    // Rounding decides the counts, so they differ between platforms.
    let least = 10;
    assert!(counts[0] > least && counts[1] == 0 && counts[2] > 0, "{counts:?}");
    format!("at σ_M = 1e-3, an explicit inverse gives σ_WK > σ_GP at over {least} of 101 points")
}

fn the_library_answers_where_it_can_and_refuses_where_it_cannot() {
    let (x, at) = (Points::line(-5.0, 5.0, 60).unwrap(), Points::line(-5.0, 5.0, 101).unwrap());
    let estimates = |noise_sd: f64| {
        Fit::new(&model(paper_kernel(), noise_sd, 3.0), &x, &[0.0; 60])?.estimates(&at)
    };
    for noise_sd in [1e-3, 1e-4, 1e-5] {
        assert!(
            estimates(noise_sd).unwrap().iter().all(|x| x.raw_variance_gp() > x.raw_variance_wk())
        );
    }
    assert!(matches!(estimates(1e-6), Err(Error::Singular { .. })));
}

fn polynomial(_inputs: usize) -> BoxedStrategy<KernelSpec> {
    (0.1..3.0, 0.0..2.0, 1..5u32)
        .prop_map(|(sd, offset, degree)| KernelSpec::Polynomial(sd, offset, degree))
        .boxed()
}

/// A polynomial kernel on floats has rational values, so the true result is known exactly.
fn widened_values_enclose_the_exact_ones() -> String {
    let small = case(polynomial, -7.0..0.0).prop_map(|case| case.first(6));
    let tried = where_it_applies(effort(8, 40), small, |case| {
        let KernelSpec::Polynomial(sd, offset, degree) = case.kernel else { unreachable!() };
        let count = case.x.len();
        let kernel = |a: &[f64], b: &[f64]| {
            let base = a
                .iter()
                .zip(b)
                .fold(exactly(offset), |sum, (&a, &b)| sum + exactly(a) * exactly(b));
            exactly(sd).pow(2) * base.pow(degree as i32)
        };
        let regressions = case.regressions(1.0, &case.y);
        let ridge = exactly(case.noise_sd * case.noise_sd);
        let cross = Matrix::from_fn(count, case.at.len(), |i, j| kernel(&case.x[i], &case.at[j]));
        let weights = solve(
            &shifted(&ridge, Matrix::from_fn(count, count, |i, j| kernel(&case.x[i], &case.x[j]))),
            &cross,
        )
        .unwrap();
        for (index, (q, x)) in weights.column_iter().zip(case.at.iter()).enumerate() {
            let (variance_gp, variance_wk) =
                (kernel(x, x) - q.dot(&cross.column(index)), &ridge * q.dot(&q));
            let mean = rounded(&q.iter().zip(&case.y).map(|(q, &y)| q * exactly(y)).sum());
            for estimate in regressions.iter().map(|regression| regression.get(index).unwrap()) {
                assert!(estimate.sd_gp() >= rounded(&variance_gp).sqrt());
                assert!(estimate.sd_wk() >= rounded(&variance_wk).sqrt());
                assert!(estimate.worst_bias() >= rounded(&(&variance_gp - &variance_wk)).sqrt());
                assert!((estimate.mean() - mean).abs() <= estimate.mean_error());
            }
        }
        !regressions.is_empty()
    });
    format!("{tried}; the library's widened values enclose the exact ones")
}
