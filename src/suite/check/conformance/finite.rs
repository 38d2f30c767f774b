//! A bound with infinite ends, made fit for audits.
//!
//! A [`Predictor`] passes on finite intervals only. So each infinite end is moved to ±[`LARGEST`],
//! the largest number that a reading or a limit may be. An interval with such an end is *open*.

use std::sync::Arc;

use crate::base::require::LARGEST;
use crate::core::bound::{Bound, Interval, Posterior};
use crate::core::regression::Model;
use crate::engine::predict::{Predictor, Wrapped};
use crate::{Points, Result};

/// A small data set shows whether a bound gives open intervals. Its size and δ are arbitrary.
const SAMPLE_SIZE: usize = 10;
const SAMPLE_DELTA: f64 = 0.05;

/// The bound with each infinite end moved to ±[`LARGEST`].
pub(super) fn with_finite_ends(bound: &Arc<dyn Bound>, model: &Model) -> Result<Arc<dyn Bound>> {
    let is_ever_open = is_open_on_a_sample(bound, model)?;
    let mut finite = Wrapped::new(bound, clamped_intervals);
    if is_ever_open {
        // An audit relies on `is_linear` to measure how the centre follows the readings. Beside an
        // end that large, rounding leaves no digit of the centre.
        finite.is_linear = false;
    }
    Ok(Arc::new(finite))
}

pub(super) fn is_open(interval: &Interval) -> bool {
    interval.lower <= -LARGEST || interval.upper >= LARGEST
}

fn is_open_on_a_sample(bound: &Arc<dyn Bound>, model: &Model) -> Result<bool> {
    let x = Points::line(-1.0, 1.0, SAMPLE_SIZE)?;
    let clamped = Arc::new(Wrapped::new(bound, clamped_intervals));
    let predictor = Predictor::new(model.clone(), clamped, SAMPLE_DELTA, x.clone())?;
    // If the bound fails here, that is left for the invariants and the audits to report.
    let envelope = predictor.envelope(&x, &[0.0; SAMPLE_SIZE], &x);
    Ok(envelope.is_ok_and(|envelope| envelope.intervals.iter().any(is_open)))
}

fn clamped_intervals(bound: &dyn Bound, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
    let mut intervals = bound.intervals(posterior)?;
    for interval in &mut intervals {
        // Unlike `max` and `min`, `clamp` does not hide a NaN.
        interval.lower = interval.lower.clamp(-LARGEST, f64::INFINITY);
        interval.upper = interval.upper.clamp(f64::NEG_INFINITY, LARGEST);
    }
    Ok(intervals)
}
