//! Whether given values are those of a function that the model allows.
//!
//! A model allows any function within its *allowance* of one of norm B. An audit must know that its
//! true function is such a one, or a miss would say nothing against the bound. But values from a
//! table are rounded, and rounding alone can make their norm huge. So they may first be moved a little.
//!
//! The search is among the functions Φθ, whose norm is ‖θ‖. The columns of Φ are the *features*, and
//! the point that each was built from is its *pivot* (`features.rs`).

use nalgebra::DVector;

use super::features::{Features, TRUNCATION};
use crate::base::numeric::shortest_within;
use crate::core::regression::Model;
use crate::{Points, limits};

/// The features give the kernel only up to a small rest. The error from that is forgiven, up to this
/// share of the noise's standard deviation.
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
    // What the features leave out of a function of norm B is this large at most.
    let left_out = TRUNCATION.sqrt() * norm_bound * features.prior_sd;
    let forgiven = left_out.min(NEGLIGIBLE * model.noise_sd());
    let allowed = DVector::from_element(values.len(), allowance);
    let allowed_with_rounding =
        (&allowed + DVector::from_column_slice(rounding)).add_scalar(forgiven);

    // A function of norm at most B that matches the values at some points, and maybe not at others.
    let interpolant = interpolant(&features, &values, norm_bound);
    let function_within = |tolerances: &DVector<f64>| {
        // The interpolant is cheap, and often near enough.
        if ((&values - &interpolant).abs() - tolerances).max() <= 0.0 {
            return Some(interpolant.clone());
        }
        let theta = shortest_within(&features.matrix, &values, tolerances, norm_bound)?;
        Some(&features.matrix * theta)
    };
    // With an allowance of 0 the values would have to be met exactly, so that try is skipped.
    let without_moving = if allowance > 0.0 { function_within(&allowed) } else { None };
    match without_moving.or_else(|| function_within(&allowed_with_rounding)) {
        Some(function) => Admissible::Found(moved_towards(&function, &values, allowance)),
        None => Admissible::NotFound,
    }
}

/// The `values`, each moved just far enough to be within the `allowance` of the `function`.
fn moved_towards(function: &DVector<f64>, values: &DVector<f64>, allowance: f64) -> Vec<f64> {
    let moved = values
        .zip_map(function, |value, centre| value.clamp(centre - allowance, centre + allowance));
    let is_unchanged = (&moved - values).amax() <= UNCHANGED * values.amax();
    let admitted = if is_unchanged { values } else { &moved };
    admitted.as_slice().to_vec()
}

/// The function of least norm that has the values at as many pivots as the norm bound allows.
///
/// Each feature is 0 at the pivots before its own. So it can match the value at its pivot without
/// changing the function at the earlier ones.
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
    // The norm may have passed its bound by rounding.
    function * (norm_bound / norm).min(1.0)
}
