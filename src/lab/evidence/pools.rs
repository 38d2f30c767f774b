//! The readings of one input or of one setting, beside what all the others say there.

use nalgebra::{DMatrix, DVector};

use super::left_out::{LeftOut, left_out, left_out_by};
use super::operating_points::{Setting, settings};
use crate::Result;
use crate::base::limits::ask_for_memory;
use crate::base::replicates::{Group, Replicates};
use crate::core::regression::{Fit, Model};

/// Settings of up to so many inputs are left out in batches.
const SMALL: usize = 16;
/// For a setting with more than one input in so many, it costs less to fit the others again.
const SHARE_TO_REFIT: usize = 8;

#[derive(Debug, Clone)]
pub(crate) struct Pool {
    /// Positions among the distinct inputs.
    pub inputs: Vec<usize>,
    pub readings: Group,
    /// The most that the function of norm B differs between those inputs.
    pub spread: f64,
    /// The regression at the first of them, without any of these readings.
    pub(super) rest: LeftOut,
    /// What they add to yᵀ(K + λI)⁻¹y.
    pub(super) data_fit: f64,
}

impl Pool {
    /// Of one input that is read without noise, which no test leaves out.
    pub(super) fn exact((input, &readings): (usize, &Group)) -> Self {
        Self { inputs: vec![input], readings, spread: 0.0, rest: LeftOut::default(), data_fit: 0.0 }
    }
}

/// One for each distinct input, in order, and then one for each setting.
pub(super) fn pools(fit: &Fit, model: &Model) -> Result<Vec<Pool>> {
    let (ridge, groups) = (model.ridge(), &fit.data.groups);
    let single = |(input, rest): (usize, LeftOut)| Pool {
        inputs: vec![input],
        readings: groups[input],
        spread: 0.0,
        data_fit: rest.data_fit_of(groups[input], ridge),
        rest,
    };
    let mut pools = Vec::from_iter(left_out(fit, ridge).into_iter().enumerate().map(single));
    let alpha = fit.coefficients();
    let several = |Setting { inputs, spread }: &Setting, whitened: DMatrix<f64>| {
        // With A the inverse of the Gram matrix, the block's residuals are its own A⁻¹ times its α.
        let covariance = (&whitened * whitened.transpose()).cholesky()?.inverse();
        let alpha = DVector::from_fn(inputs.len(), |row, _| alpha[inputs[row]]);
        let residuals = &covariance * &alpha;
        let scatter: f64 = inputs.iter().map(|&input| groups[input].scatter).sum();
        Some(Pool {
            rest: left_out_by(fit, groups[inputs[0]], residuals[0], covariance[(0, 0)], ridge),
            data_fit: residuals.dot(&alpha) + scatter / ridge,
            readings: inputs.iter().map(|&input| groups[input]).reduce(Group::joined)?,
            inputs: inputs.clone(),
            spread: *spread,
        })
    };
    let is_large = |own: &Setting| own.inputs.len() > SMALL.max(groups.len() / SHARE_TO_REFIT);
    let (large, small): (Vec<_>, Vec<_>) =
        settings(model, &fit.data.points).into_iter().partition(is_large);
    for setting in large {
        pools.push(by_another_fit(fit, model, setting)?);
    }
    // Small settings share one solve, which is then a matrix product and many times as fast.
    let runs = small.chunk_by(|a, b| a.inputs.len().max(b.inputs.len()) <= SMALL);
    for batch in runs.flat_map(|run| run.chunks(32)) {
        let inputs = Vec::from_iter(batch.iter().flat_map(|own| &own.inputs));
        ask_for_memory(&[3 * inputs.len(), groups.len()])?;
        let unit = |row: usize, own| f64::from(*inputs[row] == own);
        let all = fit.factor.forward_rows(DMatrix::from_fn(inputs.len(), groups.len(), unit));
        let mut rows = 0..;
        let mut next = |count| all.select_rows(&Vec::from_iter(rows.by_ref().take(count)));
        pools.extend(batch.iter().filter_map(|own| several(own, next(own.inputs.len()))));
    }
    Ok(pools)
}

fn by_another_fit(fit: &Fit, model: &Model, Setting { inputs, spread }: Setting) -> Result<Pool> {
    let Replicates { points, groups, .. } = &fit.data;
    let others = (0..groups.len()).filter(|own| inputs.binary_search(own).is_err());
    let mut data = Replicates::blank(&points.select(others.clone()));
    data.groups = others.map(|own| groups[own]).collect();
    ask_for_memory(&[data.groups.len(); 2])?;
    let (rest, first) = (Fit::merged(model, data)?, groups[inputs[0]]);
    let there = rest.estimates(&points.select([inputs[0]]))?;
    let variance = there.sums.variance[0].max(0.0) + model.ridge() / first.count as f64;
    Ok(Pool {
        rest: left_out_by(fit, first, first.mean - there.sums.offset[0], variance, model.ridge()),
        data_fit: fit.summary.data_fit - rest.summary.data_fit,
        readings: inputs[1..].iter().map(|&input| groups[input]).fold(first, Group::joined),
        inputs,
        spread,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Points;
    use crate::core::kernel::{Shape, Stationary};

    #[test]
    fn leaving_out_the_second_of_two_settings_is_fitting_without_it() {
        let model =
            Model::new(Stationary::new(Shape::Matern32, 1.0, 1.0).unwrap(), 0.1, 1.0).unwrap();
        let (x, y) =
            ([0.0, 0.01, 2.0, 1.0, 1.001, 1.001, 1.003], [0.3, -0.2, 0.5, 1.0, 1.1, 0.8, 1.3]);
        let fit = |count: usize| {
            Fit::new(&model, &Points::new(1, x[..count].to_vec()).unwrap(), &y[..count]).unwrap()
        };
        let at = Points::new(1, vec![1.0]).unwrap();
        let (pools, [all, rest]) = (
            pools(&fit(7), &model).unwrap(),
            [7, 3].map(|count| fit(count).estimates(&at).unwrap()),
        );
        let (pool, x) =
            (pools.iter().find(|pool| pool.readings.count == 4).unwrap(), rest.get(0).unwrap());
        let setting = Setting { inputs: pool.inputs.clone(), spread: 0.0 };
        let refitted = by_another_fit(&fit(7), &model, setting).unwrap();
        let pairs = [
            (refitted.rest.offset, pool.rest.offset),
            (refitted.rest.half_width(1.0), pool.rest.half_width(1.0)),
            (refitted.data_fit, pool.data_fit),
            (pool.rest.offset, x.mean()),
            (pool.rest.half_width(1.0), x.sd_gp()),
            (pool.data_fit, all.data_fit().0 - rest.data_fit().0),
            (pool.readings.scatter, 0.13),
        ];
        assert!(pairs.iter().all(|(own, direct)| (own - direct).abs() < 1e-7), "{pairs:?}");
    }
}
