//! Whether a table was sorted by one of its results, which are the readings of one output.
//!
//! Its rows then have no order in time, and their steady rise is no drift. But a real drift can rise
//! steadily too. The steps from one reading to the next tell the two apart.

use crate::core::regression::Model;

/// A step is *close* up to this share of the noise scale R. A step of just R is common, so the limit
/// lies a little further.
const CLOSE: f64 = 1.05;
/// Were the rows in the order of time, noise would have reversed one of so many close steps.
const LEAST_CLOSE_STEPS: usize = 5;
/// A step is *short* up to this share of the mean step. About one step in five of sorted noise is.
const SHORT: f64 = 0.25;
/// A drift that outruns the noise takes even steps, and so has fewer short ones than this.
const LEAST_SHORT_STEPS: usize = 2;

/// Whether the rows were sorted by any output. `readings` has one column for each of the `models`.
pub(crate) fn is_sorted_by_a_result(models: &[&Model], readings: &[Vec<Option<f64>>]) -> bool {
    models.iter().zip(readings).any(|(model, column)| {
        let measured = Vec::from_iter(column.iter().flatten().copied());
        is_sorted(&measured, model.noise_sd())
    })
}

/// Whether the rows were sorted by these `readings`.
pub(super) fn is_sorted(readings: &[f64], noise_sd: f64) -> bool {
    let steps = Vec::from_iter(readings.array_windows().map(|[before, after]| after - before));
    let never_turn = steps.iter().all(|&step| step >= 0.0) || steps.iter().all(|&step| step <= 0.0);
    let mean_step = steps.iter().sum::<f64>().abs() / steps.len() as f64;
    let close = steps.iter().filter(|&&step| step != 0.0 && step.abs() <= CLOSE * noise_sd);
    let short = steps.iter().filter(|step| step.abs() <= SHORT * mean_step);
    never_turn && close.count() >= LEAST_CLOSE_STEPS && short.count() >= LEAST_SHORT_STEPS
}
