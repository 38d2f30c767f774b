//! Turns the [`Record`] of a trial into an [`Example`]: a model, points and readings.
//!
//! The *target* is the bound under attack, with its model and δ. Some attacks give it a *net* of
//! candidates, which is so fine that their number N counts as infinite. No file can hold that, so
//! the example has only the points that the trial uses.
//!
//! A record names its inputs by *axes*, which are orthogonal unit vectors. `layout.rs` gives them
//! coordinates, on a *line* where a stationary kernel has the same regression. The record's *scene*
//! is the summary of the data that the bound was given.

use super::layout::{Layout, Line};
use super::{Example, limits};
use crate::core::kernel::Stationary;
use crate::core::regression::Model;
use crate::engine::predict::Predictor;
use crate::suite::check::refute::noise::{Question, Reading, Record};
use crate::suite::check::{Scene, Target};
use crate::{Error, Points, Result};

/// Beside one point for each axis, a trial may use the point that is asked for and the origin.
const POINTS_BESIDE_THE_AXES: f64 = 2.0;
/// An interval that keeps this share of its width without the net does not depend on N. The rest
/// is room for rounding.
const LEAST_SHARE_OF_WIDTH: f64 = 0.999;

impl Example {
    pub(super) fn from_record(target: &Target<'_>, record: &Record) -> Result<Self> {
        let Some(Question { scene, asked }) = &record.question else {
            return Err(Error::combination("this attack keeps no record of its trials"));
        };
        let layout = Layout::new(record, scene, *asked);
        let candidate_count = if has_net(scene) {
            layout.axes as f64 + POINTS_BESIDE_THE_AXES
        } else {
            scene.candidates
        };
        admit_size(record, &layout, candidate_count)?;

        let dimension = layout.dimension();
        let candidates = Points::new(dimension, layout.candidates(candidate_count as usize))?;
        let sd = target.prior_variance().sqrt();
        let model = match layout.line {
            Some(line) => model_on_a_line(target.model(), line, sd)?,
            None => target.model().clone(),
        };
        let bound = target.bound().clone();
        let predictor = Predictor::new(model.clone(), bound, target.delta(), candidates.clone())?;

        let example = Self {
            predictor,
            model,
            sd,
            shape: layout.line.map(|line| line.shape),
            lengthscale: layout.line.map(|line| line.lengthscale),
            delta: target.delta(),
            candidates,
            x: Points::new(dimension, layout.inputs())?,
            y: record.readings.iter().map(|reading| observed_value(target, reading)).collect(),
            truths: record
                .readings
                .iter()
                .map(|reading| true_value(target, reading.truth))
                .collect(),
            at: Points::new(dimension, layout.question())?,
            truth: true_value(target, scene.truth),
        };
        if example.is_narrower_than_on_the_net(target, scene)? {
            return Err(Error::combination(
                "a trial needs a net of more candidates than a file can hold",
            ));
        }
        Ok(example)
    }

    /// A bound whose width grows with N is narrower on the example's few candidates. A miss there
    /// would say nothing about the trial.
    fn is_narrower_than_on_the_net(&self, target: &Target<'_>, scene: &Scene) -> Result<bool> {
        match target.interval(scene)? {
            Some(on_the_net) if has_net(scene) => {
                Ok(self.final_interval()?.width() < LEAST_SHARE_OF_WIDTH * on_the_net.width())
            }
            _ => Ok(false),
        }
    }
}

fn has_net(scene: &Scene) -> bool {
    scene.candidates.is_infinite()
}

/// Fails if the example would be past one of the [`limits`].
fn admit_size(record: &Record, layout: &Layout<'_>, candidate_count: f64) -> Result<()> {
    match layout.line {
        Some(_) => limits::POINTS_ON_A_LINE.admit(layout.axes as f64)?,
        None => limits::UNCORRELATED_POINTS.admit(layout.axes as f64)?,
    }
    limits::CANDIDATES.admit(candidate_count)?;
    let rows = record.readings.len() as f64 + candidate_count;
    limits::COORDINATES.admit(rows * layout.dimension() as f64)
}

/// The target's model, with the line's kernel in place of the linear one.
fn model_on_a_line(linear: &Model, line: Line, sd: f64) -> Result<Model> {
    let kernel = Stationary::new(line.shape, sd, line.lengthscale)?;
    Model::new(kernel, linear.noise_sd(), linear.norm_bound())?
        .with_ridge(linear.ridge())?
        .with_allowance(linear.allowance())
}

/// A reading as the bound sees it. The target's sign is −1 if the trial is mirrored.
fn observed_value(target: &Target<'_>, reading: &Reading) -> f64 {
    target.sign() * (reading.truth + target.model().noise_sd() * reading.noise)
}

/// A true value, with the same sign. Adding 0 turns −0 into 0, which reads better in a file.
fn true_value(target: &Target<'_>, truth: f64) -> f64 {
    target.sign() * truth + 0.0
}
