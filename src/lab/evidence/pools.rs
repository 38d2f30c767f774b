//! Readings that belong together, beside what all the other readings predict for them.
//!
//! A *pool* holds the readings of one distinct input, or of one *operating point*: a group of inputs
//! so close that they count as the same (`operating_points.rs`). The test of the model compares each
//! pool with the regression that leaves it out.
//!
//! Leaving out one input has a closed form (`left_out.rs`). Leaving out several takes a solve for
//! each of them, or else a new fit.
//!
//! A `Group` sums up some readings by their count, their mean and their *scatter*, which is the sum
//! of squares about that mean. `fit.data.groups` has one for each distinct input.

use nalgebra::{DMatrix, DVector};

use super::left_out::{LeftOut, Residual, without_each_input};
use super::operating_points::{OperatingPoint, operating_points};
use crate::Result;
use crate::base::limits::ask_for_memory;
use crate::base::replicates::{Group, Replicates};
use crate::core::regression::{Fit, Model};

/// Operating points of up to so many inputs share one solve. That is a matrix product, and many
/// times as fast as a solve for each.
const SMALL: usize = 16;
/// So many of them share a solve at most, which limits its memory.
const BATCH: usize = 32;
/// If an operating point holds more than 1/`SHARE_TO_REFIT` of all distinct inputs, a new fit of the
/// others costs less than a solve.
const SHARE_TO_REFIT: usize = 8;

#[derive(Debug, Clone)]
pub(crate) struct Pool {
    /// Positions among the distinct inputs.
    pub inputs: Vec<usize>,
    /// All the readings at those inputs.
    pub readings: Group,
    /// The most that a function of norm B can differ between those inputs.
    pub spread: f64,
    /// The regression at the first of them, without any of these readings.
    pub(super) rest: LeftOut,
    /// What these readings add to the data fit yᵀ(K + λI)⁻¹y.
    pub(super) data_fit: f64,
}

/// One pool for each distinct input, in order, and then one for each operating point.
pub(super) fn pools(fit: &Fit, model: &Model) -> Result<Vec<Pool>> {
    let mut pools = of_single_inputs(fit, model.ridge());

    // Large operating points get a new fit, and the others a solve.
    let most_to_solve = SMALL.max(fit.data.groups.len() / SHARE_TO_REFIT);
    let (to_refit, to_solve): (Vec<_>, Vec<_>) = operating_points(model, &fit.data.points)
        .into_iter()
        .partition(|point| point.inputs.len() > most_to_solve);
    for point in to_refit {
        pools.push(by_another_fit(fit, model, point)?);
    }
    // Small ones that follow each other form a batch. Each of the others is a batch by itself.
    let are_small =
        |a: &OperatingPoint, b: &OperatingPoint| a.inputs.len().max(b.inputs.len()) <= SMALL;
    for batch in to_solve.chunk_by(are_small).flat_map(|points| points.chunks(BATCH)) {
        pools.extend(by_one_solve(fit, model.ridge(), batch)?);
    }
    Ok(pools)
}

/// One pool for each distinct input of a model without noise. No test leaves such readings out, so
/// `rest` and `data_fit` stay blank.
pub(super) fn noise_free_pools(fit: &Fit) -> Vec<Pool> {
    let pool = |(input, &readings): (usize, &Group)| Pool {
        inputs: vec![input],
        readings,
        spread: 0.0,
        rest: LeftOut::default(),
        data_fit: 0.0,
    };
    fit.data.groups.iter().enumerate().map(pool).collect()
}

fn of_single_inputs(fit: &Fit, ridge: f64) -> Vec<Pool> {
    let pool = |(input, rest): (usize, LeftOut)| {
        let readings = fit.data.groups[input];
        let data_fit = rest.data_fit_of(readings, ridge);
        Pool { inputs: vec![input], readings, spread: 0.0, rest, data_fit }
    };
    without_each_input(fit, ridge).into_iter().enumerate().map(pool).collect()
}

/// The pools of a `batch` of operating points, from the Cholesky factor L that the fit already has.
fn by_one_solve(fit: &Fit, ridge: f64, batch: &[OperatingPoint]) -> Result<Vec<Pool>> {
    let distinct = fit.data.groups.len();
    let inputs = Vec::from_iter(batch.iter().flat_map(|point| &point.inputs));
    // This refuses unless there is room for three matrices of the size below.
    ask_for_memory(&[3 * inputs.len(), distinct])?;
    // One row for each input of the batch: L⁻¹ times its unit vector.
    let unit_vectors =
        DMatrix::from_fn(inputs.len(), distinct, |row, input| f64::from(*inputs[row] == input));
    let whitened = fit.factor.forward_rows(unit_vectors);

    // The inverse of LLᵀ has the products of these rows as its entries.
    let alpha = fit.coefficients();
    let mut pools = Vec::new();
    let mut first_row = 0;
    for point in batch {
        let rows = whitened.rows(first_row, point.inputs.len()).into_owned();
        let precision = &rows * rows.transpose();
        pools.extend(from_precision(fit, ridge, &alpha, point, precision));
        first_row += point.inputs.len();
    }
    Ok(pools)
}

/// The pool of a `point`, whose inputs have the block `precision` in A = (K + λ/n)⁻¹. Here λ/n is
/// diagonal, with the ridge over each input's number of readings, and ȳ below has their means.
///
/// Once the point's inputs are all left out, their residuals have the covariance C = `precision`⁻¹.
/// The residuals themselves are C times those inputs' entries of α = Aȳ.
/// There is no pool if rounding leaves the block without an inverse.
fn from_precision(
    fit: &Fit,
    ridge: f64,
    alpha: &[f64],
    point: &OperatingPoint,
    precision: DMatrix<f64>,
) -> Option<Pool> {
    let groups = &fit.data.groups;
    let inputs = &point.inputs;
    let covariance = precision.cholesky()?.inverse();
    let alpha = DVector::from_fn(inputs.len(), |row, _| alpha[inputs[row]]);
    let residuals = &covariance * &alpha;
    let at_first_input = Residual { value: residuals[0], variance: covariance[(0, 0)] };
    let scatter: f64 = inputs.iter().map(|&input| groups[input].scatter).sum();
    Some(Pool {
        inputs: inputs.clone(),
        readings: joined_readings(groups, inputs),
        spread: point.spread,
        rest: LeftOut::from_residual(fit, groups[inputs[0]], at_first_input, ridge),
        data_fit: residuals.dot(&alpha) + scatter / ridge,
    })
}

/// The pool of a `point`, from a new fit of all the other inputs.
fn by_another_fit(fit: &Fit, model: &Model, point: OperatingPoint) -> Result<Pool> {
    let OperatingPoint { inputs, spread } = point;
    let Replicates { points, groups, .. } = &fit.data;
    let outside = (0..groups.len()).filter(|input| inputs.binary_search(input).is_err());
    // `blank` gives each input a placeholder reading, and the next line puts the real ones in.
    let mut data_outside = Replicates::blank(&points.select(outside.clone()));
    data_outside.groups = outside.map(|input| groups[input]).collect();
    // The new fit needs a square matrix of this side.
    ask_for_memory(&[data_outside.groups.len(); 2])?;
    let fit_outside = Fit::merged(model, data_outside)?;

    let first_readings = groups[inputs[0]];
    // `offset` is μ − prior_mean, and `variance` is σ_GP², which rounding may have made negative.
    let predicted = fit_outside.estimates(&points.select([inputs[0]]))?.sums;
    let at_first_input = Residual {
        value: first_readings.mean - predicted.offset[0],
        variance: predicted.variance[0].max(0.0) + model.ridge() / first_readings.count as f64,
    };
    Ok(Pool {
        readings: joined_readings(groups, &inputs),
        rest: LeftOut::from_residual(fit, first_readings, at_first_input, model.ridge()),
        data_fit: fit.summary.data_fit - fit_outside.summary.data_fit,
        inputs,
        spread,
    })
}

fn joined_readings(groups: &[Group], inputs: &[usize]) -> Group {
    inputs[1..].iter().map(|&input| groups[input]).fold(groups[inputs[0]], Group::joined)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Points;
    use crate::core::kernel::{Shape, Stationary};

    #[track_caller]
    fn assert_close(actual: f64, expected: f64) {
        assert!((actual - expected).abs() < 1e-7, "{actual} is not {expected}");
    }

    #[test]
    fn leaving_out_the_second_of_two_operating_points_is_fitting_without_it() {
        let kernel = Stationary::new(Shape::Matern32, 1.0, 1.0).unwrap();
        let model = Model::new(kernel, 0.1, 1.0).unwrap();
        // The last four rows are the operating point at 1.
        let x = [0.0, 0.01, 2.0, 1.0, 1.001, 1.001, 1.003];
        let y = [0.3, -0.2, 0.5, 1.0, 1.1, 0.8, 1.3];
        let fit_of_first = |rows: usize| {
            Fit::new(&model, &Points::new(1, x[..rows].to_vec()).unwrap(), &y[..rows]).unwrap()
        };
        let fit = fit_of_first(7);
        let pools = pools(&fit, &model).unwrap();
        let pool = pools.iter().find(|pool| pool.readings.count == 4).unwrap();
        assert_close(pool.readings.scatter, 0.13);

        let at = Points::new(1, vec![1.0]).unwrap();
        let with = fit.estimates(&at).unwrap();
        let without = fit_of_first(3).estimates(&at).unwrap();
        assert_close(pool.rest.offset, without.get(0).unwrap().mean());
        assert_close(pool.rest.half_width(1.0), without.get(0).unwrap().sd_gp());
        assert_close(pool.data_fit, with.data_fit().0 - without.data_fit().0);

        let point = OperatingPoint { inputs: pool.inputs.clone(), spread: 0.0 };
        let refitted = by_another_fit(&fit, &model, point).unwrap();
        assert_close(refitted.rest.offset, pool.rest.offset);
        assert_close(refitted.rest.half_width(1.0), pool.rest.half_width(1.0));
        assert_close(refitted.data_fit, pool.data_fit);
    }
}
