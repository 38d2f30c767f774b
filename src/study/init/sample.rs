//! The readings of one output that a fit uses, and how they fall into groups.
//!
//! A *reading* is known by its index in the sample, which changes when others are left out.
//! An *operating point* is a group of readings whose inputs are alike for a model
//! (`docs/own-data/lab-data.md`). An oven that was set to 80 °C may be logged as 79.9 and as 80.1.
//! *Replicates* are the readings of one operating point.

use std::cmp::Ordering;

use super::inputs::{Input, on_their_scales};
use crate::Points;
use crate::base::numeric::Band;
use crate::kernel::{Shape, Stationary};
use crate::lab::evidence::{Measured, rows_by_operating_point};
use crate::lab::fitting::Fitted;
use crate::regression::Model;
use crate::study::data::Data;
use crate::study::failure::{Result, refuse};

/// Before there is a model, inputs are alike within this share of their ranges.
const ALIKE_WITHIN: f64 = 0.01;

/// `rows`, `x` and `y` have one entry for each reading.
pub struct Sample {
    /// The row of the data that it comes from.
    pub rows: Vec<usize>,
    /// Its inputs as the kernel sees them, so after any logarithm.
    pub x: Points,
    pub y: Vec<f64>,
    /// Sentences for the user about readings that were left out or look wrong.
    pub doubts: Vec<String>,
}

impl Sample {
    /// All readings of one `output`.
    pub fn new(data: &Data, inputs: &[Input<'_>], output: usize) -> Result<Self> {
        // The rows in which the output has a reading. The empty list leaves none of them out.
        let Measured { x, y, rows } = Measured::of(&data.x, &data.readings[output], &[]);
        if rows.is_empty() {
            refuse!("there are no readings to fit");
        }
        Ok(Self { rows, x: on_their_scales(inputs, &x)?, y, doubts: Vec::new() })
    }

    pub fn len(&self) -> usize {
        self.y.len()
    }

    pub fn fit(&self, shape: Shape) -> crate::Result<Fitted> {
        Fitted::new(shape, &self.x, &self.y)
    }

    /// The rows of the data that these `readings` come from.
    pub fn rows_of(&self, readings: &[usize]) -> Vec<usize> {
        readings.iter().map(|&reading| self.rows[reading]).collect()
    }

    pub fn values_of(&self, readings: &[usize]) -> Vec<f64> {
        readings.iter().map(|&reading| self.y[reading]).collect()
    }

    pub fn leave_out(&mut self, readings: &[usize]) {
        let mut is_kept = vec![true; self.len()];
        for &reading in readings {
            is_kept[reading] = false;
        }
        let kept = Vec::from_iter((0..self.len()).filter(|&reading| is_kept[reading]));
        self.rows = self.rows_of(&kept);
        self.y = self.values_of(&kept);
        self.x = self.x.select(kept);
    }

    /// The operating points before anything is fitted. Where none can be found, each reading
    /// is its own.
    pub fn provisional_operating_points(&self) -> Vec<Vec<usize>> {
        match self.provisional_model().and_then(|model| rows_by_operating_point(&model, &self.x)) {
            Ok(operating_points) => operating_points,
            Err(_) => (0..self.len()).map(|reading| vec![reading]).collect(),
        }
    }

    /// A model for which inputs are alike within `ALIKE_WITHIN` of their ranges.
    ///
    /// Inputs are alike if no function of norm B differs between them by more than R/2. With B = 1 and
    /// each range as a lengthscale, the largest difference is about their distance as a share of the
    /// ranges. So R is twice that share.
    fn provisional_model(&self) -> crate::Result<Model> {
        // An input that never varies has no range, and any lengthscale will do for it.
        let span = |(low, high): (f64, f64)| if high > low { high - low } else { 1.0 };
        let lengthscales = Vec::from_iter(self.x.ranges().into_iter().map(span));
        let kernel = Stationary::with_lengthscales(Shape::SquaredExponential, 1.0, &lengthscales)?;
        let noise_sd = 2.0 * ALIKE_WITHIN;
        let norm_bound = 1.0;
        Model::new(kernel, noise_sd, norm_bound)
    }

    /// The operating points under the `fitted` model, if the table logs them as they were measured,
    /// and not as they were set. That is so if at least half of the readings are at operating points
    /// whose inputs differ. A few close inputs among scattered ones were meant to differ.
    pub fn operating_points_logged_as_measured(
        &self,
        fitted: &Fitted,
        shape: Shape,
    ) -> Result<Option<Vec<Vec<usize>>>> {
        let kernel = Stationary::with_lengthscales(shape, fitted.sd, &fitted.lengthscales)?;
        let model = Model::new(kernel, fitted.noise_sd, fitted.norm_bound)?;
        let operating_points = rows_by_operating_point(&model, &self.x).unwrap_or_default();
        // If an input has no effect, the model joins readings that are far apart along it. It then
        // has fewer operating points than there were before the fit.
        let joins_distant_inputs =
            operating_points.len() < self.provisional_operating_points().len();
        let unsteady = operating_points.iter().filter(|readings| self.inputs_differ(readings));
        let unsteady_readings: usize = unsteady.map(Vec::len).sum();
        if joins_distant_inputs || 2 * unsteady_readings < self.len() {
            return Ok(None);
        }
        Ok(Some(operating_points))
    }

    fn inputs_differ(&self, readings: &[usize]) -> bool {
        readings.iter().any(|&reading| self.x[reading] != self.x[readings[0]])
    }

    /// Gives each reading the inputs of the first at its operating point, so that a fit sees
    /// them as replicates.
    pub fn move_onto(&mut self, operating_points: &[Vec<usize>]) {
        let mut first_of_group = vec![0; self.len()];
        for readings in operating_points {
            for &reading in readings {
                first_of_group[reading] = readings[0];
            }
        }
        self.x = self.x.select(first_of_group);
    }

    /// The readings in groups with exactly the same inputs.
    pub fn by_input(&self) -> Vec<Vec<usize>> {
        let x = &self.x;
        let mut readings = Vec::from_iter(0..self.len());
        readings.sort_by(|&a, &b| x[a].partial_cmp(&x[b]).unwrap_or(Ordering::Equal));
        readings.chunk_by(|&a, &b| x[a] == x[b]).map(<[usize]>::to_vec).collect()
    }

    /// The degrees of freedom of the replicates: the readings less the distinct inputs. It is 0 if
    /// no replicates differ, since they then measure no noise.
    pub fn freedom(&self) -> usize {
        let groups = self.by_input();
        let some_differ = groups.iter().any(|group| self.sum_of_squares(group) > 0.0);
        if some_differ { self.len() - groups.len() } else { 0 }
    }

    /// The mean and the standard deviation of some readings.
    pub fn band(&self, readings: &[usize]) -> Band {
        readings.iter().map(|&reading| self.y[reading]).collect()
    }

    /// Σ (y − ȳ)² over some readings.
    pub fn sum_of_squares(&self, readings: &[usize]) -> f64 {
        if readings.len() < 2 {
            return 0.0;
        }
        (readings.len() - 1) as f64 * self.band(readings).sd().powi(2)
    }
}
