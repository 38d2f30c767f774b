//! The Gram matrix K, and what can be said of K + λI before any reading.

use nalgebra::DMatrix;

use super::{Model, Summary};
use crate::base::numeric::Cholesky;
use crate::base::replicates::Replicates;
use crate::core::kernel::Kernel;
use crate::{Points, Result, limits};

/// k(a, b), with one row for each a of `rows` and one column for each b of `columns`.
pub(crate) fn covariances(kernel: &dyn Kernel, rows: &Points, columns: &Points) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(rows.len(), columns.len());
    let entries = matrix.as_mut_slice().chunks_exact_mut(rows.len().max(1));
    entries.zip(columns.iter()).for_each(|(column, x)| kernel.covariances(x, rows, column));
    matrix
}

/// The L of K + λI = LLᵀ. An input that was read n times stands once, with the ridge λ/n.
pub(super) fn factor(model: &Model, data: &Replicates) -> Result<(Cholesky, Summary)> {
    let (x, ridge, precision) = (&data.points, model.ridge(), model.precision());
    limits::OBSERVATIONS.check(&[x.len()])?;
    limits::ask_for_memory(&[x.len(), x.len()])?;
    let (variances, count) = (model.prior_variances(x)?, |i: usize| data.groups[i].count as f64);
    let trace = (0..x.len()).map(|i| (variances[i] + ridge) * count(i)).sum();

    let factor = Cholesky::new(x.len(), |rows| {
        let mut gram = covariances(model.kernel(), &x.slice(rows.clone()), &x.slice(0..rows.end));
        rows.enumerate().for_each(|(row, i)| gram[(row, i)] += ridge / count(i));
        gram
    })
    .map_err(|pivot| precision.breakdown(trace, pivot))?;

    let observations = data.groups.iter().map(|group| group.count).sum();
    // Replicates leave eigenvalues of exactly λ. Otherwise 1/tr((K + λI)⁻¹) is a lower bound.
    let smallest_eigenvalue = || {
        if observations > x.len() {
            ridge
        } else {
            factor.inverse_diagonal().iter().sum::<f64>().recip()
        }
    };
    let gain = |i: usize| (factor.diagonal(i).powi(2) * count(i) / ridge).ln();
    let summary = Summary {
        observations,
        largest_prior_variance: variances.into_iter().fold(0.0, f64::max),
        log_det: (0..x.len()).fold(0.0, |sum, i| sum + gain(i)),
        rounding: precision.rounding(observations, trace, smallest_eigenvalue)?,
        ..Summary::prior(model, true)
    };
    Ok((factor, summary))
}
