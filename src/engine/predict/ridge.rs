//! The ridge that a simulation gives a bound.

use crate::Result;
use crate::core::bound::Bound;
use crate::core::regression::Model;

/// The `model` at the ridge that the bound requires for up to `horizon` observations, if it requires
/// one. A ridge that was set stays.
pub(crate) fn suited_to(model: &Model, bound: &dyn Bound, horizon: usize) -> Result<Model> {
    model.clone().or_ridge(bound.required_ridge(model, horizon))
}
