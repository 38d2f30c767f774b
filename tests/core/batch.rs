//! The batch fit, against the formulas as printed.

use wiener_kernel::kernel::{Polynomial, Shape, Stationary};
use wiener_kernel::regression::{Fit, fitted_norm};
use wiener_kernel::{Axis, Error, Points};

use crate::support::direct::Direct;
use crate::support::*;

fn rough() -> Stationary {
    Stationary::new(Shape::Matern32, 1.5, 0.8).unwrap()
}

#[test]
fn blocked_solves_match_an_explicit_inverse_at_every_size() {
    // The sizes fall on both sides of the edges of the substitution and of a panel.
    for count in [1, 2, 12, 13, 17, 40, 193, 230] {
        let (x, y, at) = (scattered(1, count, 2, 3.0), normals(2, count), scattered(3, 7, 2, 3.5));
        let model = model(rough(), 0.7, 2.0).with_ridge(0.3).unwrap().with_prior_mean(0.4).unwrap();
        let centred: Vec<f64> = y.iter().map(|y| y - 0.4).collect();
        let (fit, direct) =
            (Fit::new(&model, &x, &y).unwrap(), Direct::new(model.kernel(), &x, 0.3));
        let estimates = fit.estimates(&at).unwrap();
        assert_eq!((estimates.observations(), estimates.ridge()), (count, 0.3));
        assert_close(estimates.log_det(), direct.log_det(), 1e-10);
        assert_close(estimates.data_fit().1, direct.data_fit(&centred), 1e-10);
        for (estimate, at) in estimates.iter().zip(at.iter()) {
            assert_close(estimate.mean(), 0.4 + direct.mean(at, &centred), 1e-9);
            assert_close(estimate.raw_variance_gp(), direct.variance(at), 1e-10);
            assert_close(
                estimate.raw_variance_wk(),
                0.49 * direct.weights(at).norm_squared(),
                1e-10,
            );
            assert_close(estimate.worst_bias(), 2.0 * direct.residual_norm(at), 1e-10);
        }
        assert!(estimates.get(at.len()).is_none());
    }
}

#[test]
fn replicates_share_their_weight_in_the_order_of_the_rows() {
    let (x, y) = (line(&[1.0, -0.5, 1.0, 0.2, 1.0, -0.5]), normals(4, 6));
    let model = model(rough(), 0.6, 1.0);
    let (fit, direct) = (Fit::new(&model, &x, &y).unwrap(), Direct::new(model.kernel(), &x, 0.36));
    let weights = fit.weights(&[0.4]).unwrap();
    assert_eq!(weights.len(), 6);
    weights.iter().zip(&direct.weights(&[0.4])).for_each(|(&a, &b)| assert_close(a, b, 1e-11));

    let chaos = fit.chaos(&[0.4]).unwrap();
    assert_close(chaos.mean(), direct.mean(&[0.4], &y), 1e-11);
    assert_close(chaos.variance(), 0.36 * direct.weights(&[0.4]).norm_squared(), 1e-11);
    assert_close(chaos.coefficients()[4], -0.6 * weights[3], 1e-14);
    let germs = normals(5, 6);
    let denoised: Vec<f64> = y.iter().zip(&germs).map(|(y, germ)| y - 0.6 * germ).collect();
    assert_close(chaos.realize(&germs).unwrap(), direct.mean(&[0.4], &denoised), 1e-11);
    assert!(chaos.realize(&germs[1..]).is_err());

    let log_det = (&direct.inverse * std::f64::consts::TAU.recip()).determinant().ln();
    assert_close(fit.log_likelihood().unwrap(), 0.5 * (log_det - direct.data_fit(&y)), 1e-11);
}

#[test]
fn the_order_of_the_rows_does_not_reach_the_last_bit() {
    let (x, y, at) = ([0.3, -1.0, 0.3, 2.0, 0.3], [0.11, 0.7, -0.37, 0.2, 0.93], line(&[0.0, 1.0]));
    let model = model(rough(), 0.2, 3.0);
    let shuffle = |values: [f64; 5]| [4, 3, 0, 1, 2].map(|row| values[row]);
    assert_eq!(
        intervals(&model, "wiener", 0.1, &line(&x), &y, &at),
        intervals(&model, "wiener", 0.1, &line(&shuffle(x)), &shuffle(y), &at)
    );
}

#[test]
fn long_lists_of_points_come_back_whole_and_in_order() {
    let (x, y, at) = (line(&[0.3, -1.0]), [0.5, -0.2], Points::line(-2.0, 2.0, 1100).unwrap());
    let model = model(rough(), 0.2, 3.0);
    let prediction = predictor(&model, "mixture", 0.1, &at).predict(&x, &y, &at).unwrap();
    let direct = Direct::new(model.kernel(), &x, 0.04);
    assert_eq!(prediction.intervals.len(), 1100);
    for (index, at) in at.iter().enumerate().step_by(73) {
        assert_close(prediction.mean[index], direct.mean(at, &y), 1e-9);
        assert_close(prediction.sd_gp[index], direct.variance(at).sqrt(), 1e-9);
        // The bound does not read σ_WK, but the prediction reports it.
        assert_close(prediction.sd_wk[index], 0.2 * direct.weights(at).norm(), 1e-9);
    }
}

#[test]
fn no_observations_give_the_prior() {
    for noise_sd in [0.5, 0.0] {
        let model = model(rough(), noise_sd, 2.0).with_prior_mean(3.0).unwrap();
        for bound in ["wiener", "wiener-exact", "wiener-optimal"] {
            let prediction = predictor(&model, bound, 0.1, &line(&[0.0]))
                .predict(&line(&[]), &[], &line(&[1.0]))
                .unwrap();
            assert_eq!(
                (prediction.mean[0], prediction.sd_gp[0], prediction.sd_wk[0]),
                (3.0, 1.5, 0.0)
            );
            assert_close(prediction.intervals[0].width(), 6.0, 1e-14);
        }
    }
}

#[test]
fn the_same_input_a_thousand_times_is_one_precise_reading() {
    let fit = Fit::new(&model(rough(), 0.5, 1.0), &line(&[2.0; 1000]), &[1.0; 1000]).unwrap();
    let estimate = fit.estimates(&line(&[2.0])).unwrap().get(0).unwrap();
    let shrinkage = 2.25 / (2.25 + 0.25 / 1000.0);
    assert_close(estimate.mean(), shrinkage, 1e-12);
    assert_close(estimate.sd_wk(), 0.5 * shrinkage / 1000f64.sqrt(), 1e-9);
}

#[test]
fn inputs_near_1e13_behave_like_inputs_near_0() {
    let model = model(gaussian_kernel(1.0, 100.0), 0.1, 2.0);
    let at_origin = |origin: f64| {
        let shifted = |values: &[f64]| line(&values.iter().map(|x| origin + x).collect::<Vec<_>>());
        intervals(
            &model,
            "wiener",
            0.05,
            &shifted(&[0.0, 100.0, 200.0]),
            &[0.1, 0.5, 0.2],
            &shifted(&[50.0, 300.0]),
        )
    };
    assert_eq!(at_origin(1e13), at_origin(0.0));
}

#[test]
fn a_polynomial_kernel_with_a_tiny_ridge_is_widened_or_refused() {
    let (x, at) = (Points::line(-1.0, 1.0, 10).unwrap(), Points::line(-1.0, 1.0, 21).unwrap());
    for (sd, refused) in [(1.0, false), (10.0, true)] {
        let model =
            model(Polynomial::new(sd, 1.0, 2).unwrap(), 1e-5, 1.0).with_ridge(1e-10).unwrap();
        match Fit::new(&model, &x, &[0.0; 10]).and_then(|fit| fit.estimates(&at)) {
            Ok(estimates) => assert!(
                !refused && estimates.iter().all(|x| x.sd_gp() > 0.0 && x.worst_bias() > 0.0)
            ),
            Err(error) => assert!(refused && matches!(error, Error::Singular { .. })),
        }
    }
}

#[test]
fn a_fitted_norm_is_that_of_the_fitted_function() {
    let (x, y) = (line(&[0.0, 1.0, 1.0, 2.5]), [1.0, -0.5, 0.25, 0.5]);
    let (kernel, fitted) = (rough(), fitted_norm(rough(), &x, &y, 0.2).unwrap());
    let direct = Direct::new(&kernel, &x, 0.2);
    let alpha = &direct.inverse * nalgebra::DVector::from_column_slice(&y);
    assert_close(fitted.norm, alpha.dot(&(&direct.gram * &alpha)).sqrt(), 1e-12);
    assert_close(fitted.largest_residual, 0.2 * alpha.amax(), 1e-12);
    // The fit shrinks the mean 2 of these readings, and so moves away from the highest.
    let repeated = fitted_norm(rough(), &line(&[0.0; 3]), &[1.0, 1.0, 4.0], 0.3).unwrap();
    assert_close(repeated.largest_residual, 4.0 - 2.0 * 2.25 / 2.35, 1e-12);
}

#[test]
fn the_last_input_of_a_grid_varies_fastest() {
    let grid = Points::grid(&[
        Axis::new(0.0, 1.0, 2).unwrap(),
        Axis::new(5.0, 5.0, 1).unwrap(),
        Axis::new(0.1, 0.7, 3).unwrap(),
    ])
    .unwrap();
    assert_eq!(grid.len(), 6);
    assert_eq!(
        (&grid[0], &grid[2], &grid[3]),
        (&[0.0, 5.0, 0.1][..], &[0.0, 5.0, 0.7][..], &[1.0, 5.0, 0.1][..])
    );
}

#[test]
fn grid_values_are_those_that_a_person_would_type() {
    assert_eq!(Points::line(0.7, 1.4, 3).unwrap()[1], [1.05]);
    assert_eq!(
        Points::line(-0.1, 0.6, 8).unwrap(),
        line(&[-0.1, 0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    );
    assert_eq!(Points::line(0.0, 1.0, 4).unwrap()[1], [1.0 / 3.0]);
    assert_eq!(Points::line(1e15, 1e15 + 1.0, 3).unwrap()[1], [1e15 + 0.5]);
}
