//! How well a model predicts readings that it has not seen.
//!
//! Each reading is predicted by the regression on all the other inputs. One fit gives all those
//! predictions (`evidence/left_out.rs`).
//!
//! The intervals are those of the built-in bound `mixture`: μ ± a multiplier times σ_GP.

use crate::base::numeric::Band;
use crate::base::require::{at_least, probability, require};
use crate::core::regression::{Fit, Model};
use crate::lab::evidence::left_out::{mixture_multiplier, without_each_input};
use crate::{Points, Result};

/// An interval is for the true value. To cover a reading, it is widened by so many times `noise_sd`.
const NOISE_WIDENING: f64 = 2.0;

/// Figures from leaving out one input at a time, with all its readings.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// The share of the readings' variance that the predictions explain. It can be negative.
    pub variance_explained: f64,
    /// The share of readings within the `mixture` interval, widened by twice `noise_sd`.
    pub coverage: f64,
    /// The mean width of that interval, without the widening.
    pub mean_width: f64,
    /// The largest reading less the smallest.
    pub spread: f64,
}

impl Quality {
    /// For the readings `y` at `x`, and intervals at this δ. The model must have noise.
    pub fn new(model: &Model, delta: f64, x: &Points, y: &[f64]) -> Result<Self> {
        let delta = probability("delta", delta)?;
        require("ridge", model.ridge(), model.ridge() > 0.0, "positive")?;
        at_least("y.len()", y.len(), 1)?;
        let predictions = predict_each_reading(model, delta, x, y)?;

        // A `Band` gathers the mean and the range.
        let readings: Band = y.iter().copied().collect();
        let (lowest, highest) = readings.range();
        let variance = mean(y, |y| (y - readings.mean()).powi(2));
        let squared_error = mean(&predictions, |predicted| predicted.error * predicted.error);
        let is_covered = |predicted: &Predicted| {
            predicted.error.abs() <= predicted.half_width + NOISE_WIDENING * model.noise_sd()
        };
        Ok(Self {
            variance_explained: if variance > 0.0 { 1.0 - squared_error / variance } else { 0.0 },
            coverage: mean(&predictions, |predicted| f64::from(is_covered(predicted))),
            mean_width: mean(&predictions, |predicted| 2.0 * predicted.half_width),
            spread: highest - lowest,
        })
    }
}

/// One reading, as the other inputs predict it.
struct Predicted {
    /// The reading less the predicted mean.
    error: f64,
    /// That of the `mixture` interval.
    half_width: f64,
}

fn predict_each_reading(
    model: &Model,
    delta: f64,
    x: &Points,
    y: &[f64],
) -> Result<Vec<Predicted>> {
    let fit = Fit::new(model, x, y)?;
    // The multiplier needs only figures of the whole fit, so the estimates are taken at no point.
    let multiplier = mixture_multiplier(model, &fit.estimates(&x.empty_like())?, delta);
    let without_input = without_each_input(&fit, model.ridge());
    // `offset` is μ − prior_mean. The allowance is how far the truth may be from a function of norm B.
    let predict = |(y, &input): (&f64, &usize)| Predicted {
        error: y - model.prior_mean() - without_input[input].offset,
        half_width: without_input[input].half_width(multiplier) + model.allowance(),
    };
    Ok(y.iter().zip(&fit.data.membership).map(predict).collect())
}

fn mean<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
    items.iter().map(value).sum::<f64>() / items.len() as f64
}
