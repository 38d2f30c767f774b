//! A bound with infinite ends, made fit for audits.

use std::sync::Arc;

use crate::base::error::LARGEST;
use crate::core::bound::{Bound, Interval, Posterior};
use crate::core::regression::Model;
use crate::engine::predict::{Predictor, Wrapped};
use crate::{Points, Result};

/// The bound with each infinite end moved to the largest number that a reading or a limit may be,
/// since a [`Predictor`] passes on finite intervals only.
pub(crate) fn finite(bound: &Arc<dyn Bound>, model: &Model) -> Result<Arc<dyn Bound>> {
    let x = Points::line(-1.0, 1.0, 10)?;
    let sample =
        Predictor::new(model.clone(), Arc::new(Wrapped::new(bound, clamped)), 0.05, x.clone())?
            .envelope(&x, &[0.0; 10], &x);
    let mut finite = Wrapped::new(bound, clamped);
    // Next to an end that large, the centre keeps no digit to be linear in.
    finite.is_linear &= !sample.is_ok_and(|sample| sample.intervals.iter().any(is_open));
    Ok(Arc::new(finite))
}

pub(crate) fn is_open(interval: &Interval) -> bool {
    interval.lower <= -LARGEST || interval.upper >= LARGEST
}

fn clamped(bound: &dyn Bound, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
    let mut intervals = bound.intervals(posterior)?;
    for Interval { lower, upper } in &mut intervals {
        (*lower, *upper) =
            (lower.clamp(-LARGEST, f64::INFINITY), upper.clamp(f64::NEG_INFINITY, LARGEST));
    }
    Ok(intervals)
}
