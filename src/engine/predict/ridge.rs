//! The ridge that a simulation gives a bound.

use std::sync::Arc;

use super::Predictor;
use crate::core::bound::{self, Bound};
use crate::core::regression::Model;
use crate::{Error, Points, Result};

impl Model {
    /// This model for up to `horizon` observations under `bound`. A ridge that was set stays.
    ///
    /// A bound that names no ridge and refuses the usual one may wrap a built-in bound, so it gets
    /// the first of their ridges that it accepts.
    pub(crate) fn suited_to(
        &self,
        bound: &Arc<dyn Bound>,
        horizon: usize,
        candidates: &Points,
    ) -> Result<Self> {
        let with = |ridge: Option<f64>| self.clone().or_ridge(ridge);
        if let required @ Some(_) = bound.required_ridge(self, horizon) {
            return with(required);
        }
        let is_refused = |model: &Self| model.is_refused_by(bound, candidates);
        if !is_refused(self) {
            return Ok(self.clone());
        }
        let mut others = bound::all()
            .into_iter()
            .filter_map(|other| with(other.required_ridge(self, horizon)).ok());
        Ok(others.find(|model| !is_refused(model)).unwrap_or(self.clone()))
    }

    /// Whether the bound finds one of its conditions broken before any data. Side conditions do not
    /// count: they name what the user must change.
    pub(crate) fn is_refused_by(&self, bound: &Arc<dyn Bound>, candidates: &Points) -> bool {
        let first = candidates.slice(0..candidates.len().min(1));
        let prior = Predictor::new(self.clone(), bound.clone(), 0.05, first)
            .and_then(|own| own.tracker()?.intervals());
        matches!(prior, Err(Error::Condition { assumption: None, .. }))
    }
}
