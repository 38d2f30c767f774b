//! Whether given values are those of a function that the model allows.

use nalgebra::DVector;

use super::features::{Features, TRUNCATION};
use crate::base::numeric::shortest_within;
use crate::core::regression::Model;
use crate::{Points, limits};

/// What the features leave out is forgiven up to this share of the noise.
pub(crate) const NEGLIGIBLE: f64 = 1e-4;
/// A function that was scaled to the norm bound in doubles may come out longer by this share.
const NORM_ROUNDING: f64 = 1e-9;
/// A change of this share of the largest value is the search's own rounding.
const UNCHANGED: f64 = 1e-12;

/// What the search for a function of norm B gave.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Admissible {
    /// Values that are within the allowance of such a function, and near the given ones.
    Found(Vec<f64>),
    NotFound,
    /// The kernel's rank on the points is too high to search.
    TooManyPoints,
}

/// Looks for a function of the model's norm within `allowance` of the `values` at `x`. If there is
/// none, each value may first move by its `rounding`. Take the prior mean off the values first.
pub(crate) fn admissible_near(
    model: &Model,
    x: &Points,
    values: &[f64],
    rounding: &[f64],
    allowance: f64,
) -> Admissible {
    let Ok(features) = Features::at(model, x, limits::PAIRS) else {
        return Admissible::TooManyPoints;
    };
    let norm_bound = model.norm_bound();
    let values = DVector::from_column_slice(values);
    let left_out = TRUNCATION.sqrt() * norm_bound * features.prior_sd;
    let forgiven = left_out.min(NEGLIGIBLE * model.noise_sd());
    let allowed = DVector::from_element(values.len(), allowance);
    let rounded = (&allowed + DVector::from_column_slice(rounding)).add_scalar(forgiven);

    let interpolant = interpolant(&features, &values, norm_bound);
    let search = |tolerances: &DVector<f64>| {
        if ((&values - &interpolant).abs() - tolerances).max() <= 0.0 {
            return Some(interpolant.clone());
        }
        let theta = shortest_within(&features.matrix, &values, tolerances, norm_bound)?;
        Some(&features.matrix * theta)
    };
    let unmoved = if allowance > 0.0 { search(&allowed) } else { None };
    let Some(function) = unmoved.or_else(|| search(&rounded)) else {
        return Admissible::NotFound;
    };
    let moved =
        values.zip_map(&function, |value, own| value.clamp(own - allowance, own + allowance));
    let is_unchanged = (&moved - &values).amax() <= UNCHANGED * values.amax();
    let admitted = if is_unchanged { values } else { moved };
    Admissible::Found(admitted.as_slice().to_vec())
}

/// The function of least norm that has the values at as many pivots as the norm bound allows.
fn interpolant(features: &Features, values: &DVector<f64>, norm_bound: f64) -> DVector<f64> {
    let mut function = DVector::zeros(values.len());
    let mut norm = 0.0f64;
    for (feature, &pivot) in features.matrix.column_iter().zip(&features.pivots) {
        let coefficient = (values[pivot] - function[pivot]) / feature[pivot];
        if norm.hypot(coefficient) > norm_bound * (1.0 + NORM_ROUNDING) {
            break;
        }
        norm = norm.hypot(coefficient);
        function.axpy(coefficient, &feature, 1.0);
    }
    function * (norm_bound / norm).min(1.0)
}
