//! How well a model predicts readings that it has not seen.

use crate::base::error::{at_least, probability, require};
use crate::base::numeric::Band;
use crate::core::regression::{Fit, Model};
use crate::lab::evidence::consistency::left_out_multiplier;
use crate::lab::evidence::left_out::left_out;
use crate::{Points, Result};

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
        let (ridge, delta) = (model.ridge(), probability("delta", delta)?);
        require("ridge", ridge, ridge > 0.0, "positive")?;
        at_least("y.len()", y.len(), 1)?;
        let fit = Fit::new(model, x, y)?;
        let multiplier = left_out_multiplier(model, &fit.estimates(&x.empty_like())?, delta);
        let left_out = left_out(&fit, ridge);
        let rows = y.iter().zip(&fit.data.membership).map(|(y, &input)| {
            let error = y - model.prior_mean() - left_out[input].offset;
            (error, left_out[input].half_width(multiplier) + model.allowance())
        });
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            rows.clone().map(|(error, reach)| of(error, reach)).sum::<f64>() / y.len() as f64
        };
        let readings: Band = y.iter().copied().collect();
        let variance =
            y.iter().map(|y| (y - readings.mean()).powi(2)).sum::<f64>() / y.len() as f64;
        let squared_error = mean(&|error, _| error * error);
        Ok(Self {
            variance_explained: if variance > 0.0 { 1.0 - squared_error / variance } else { 0.0 },
            coverage: mean(&|error, reach| {
                f64::from(error.abs() <= reach + 2.0 * model.noise_sd())
            }),
            mean_width: mean(&|_, reach| 2.0 * reach),
            spread: readings.range().1 - readings.range().0,
        })
    }
}
