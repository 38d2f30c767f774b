//! Lists of inputs.

use std::ops::Range;

use crate::base::digits::{shown, significant};
use crate::base::numeric::Band;
use crate::base::require::{at_least, finite, require, same_count};
use crate::{Result, limits};

/// A grid's values are rounded to so many digits, which gives the 0.001 that a person would type.
const TYPED_DIGITS: i32 = 12;
/// That rounding must be at least this much finer than the grid.
const FINEST_SHARE: f64 = 1e-6;
/// Powers of ten are exact up to this one.
const MOST_DECIMALS: f64 = 22.0;

/// One input's even grid, ends included.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Axis {
    min: f64,
    max: f64,
    points: usize,
    is_logarithmic: bool,
}

impl Axis {
    /// `points` values from `min` to `max`. One point holds the input fixed, at `min` = `max`.
    pub fn new(min: f64, max: f64, points: usize) -> Result<Self> {
        finite("min", min)?;
        finite("max", max)?;
        require("max", max, max >= min, &format!("at least `min`, which is {}", shown(min)))?;
        at_least("points", points, if max > min { 2 } else { 1 })?;
        require("points", points as f64, max > min || points == 1, "1 when `min` equals `max`")?;
        Ok(Self { min, max, points, is_logarithmic: false })
    }

    /// The same, but even in the logarithm.
    pub fn logarithmic(min: f64, max: f64, points: usize) -> Result<Self> {
        require("min", min, min > 0.0, "positive on a logarithmic scale")?;
        Ok(Self { is_logarithmic: true, ..Self::new(min, max, points)? })
    }

    fn value(&self, index: usize) -> f64 {
        let last = self.points - 1;
        match index {
            0 => self.min,
            _ if index == last => self.max,
            _ if self.is_logarithmic => {
                let step = (self.max.log10() - self.min.log10()) / last as f64;
                let value = 10f64.powf(self.min.log10() + step * index as f64);
                // On a very fine grid, rounding would move the values too far. They are then only
                // kept from straying past the ends.
                if step > FINEST_SHARE {
                    significant(value, TYPED_DIGITS)
                } else {
                    value.clamp(self.min, self.max)
                }
            }
            _ => self
                .tidy((self.min * (last - index) as f64 + self.max * index as f64) / last as f64),
        }
    }

    /// Turns 1.0499999999999998 into the 1.05 that a person would type, so that it matches their data.
    fn tidy(&self, value: f64) -> f64 {
        let decimals =
            f64::from(TYPED_DIGITS - 1) - self.min.abs().max(self.max.abs()).log10().floor();
        let scale = 10f64.powi(decimals.clamp(0.0, MOST_DECIMALS) as i32);
        let short = (value * scale).round() / scale;
        let spacing = (self.max - self.min) / self.points as f64;
        let rounding = 4.0 * f64::EPSILON * self.min.abs().max(self.max.abs());
        // The short value is taken only if it differs by no more than floating-point error, and by
        // a negligible share of the spacing. Adding 0 turns −0 into 0.
        if (short - value).abs() <= rounding.min(FINEST_SHARE * spacing) {
            short + 0.0
        } else {
            value
        }
    }
}

/// A list of points that all have the same number of finite coordinates.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    inputs: usize,
    coordinates: Vec<f64>,
}

impl Points {
    /// Points of `inputs` coordinates each, laid one after another.
    pub fn new(inputs: usize, coordinates: Vec<f64>) -> Result<Self> {
        at_least("inputs", inputs, 1)?;
        let length = coordinates.len();
        let whole = length.is_multiple_of(inputs);
        require("coordinates.len()", length as f64, whole, &format!("a multiple of {inputs}"))?;
        coordinates.iter().try_for_each(|&value| finite("x", value).map(drop))?;
        Ok(Self { inputs, coordinates })
    }

    /// Points from one row each. For an empty list use [`Points::new`].
    pub fn from_rows<Row: AsRef<[f64]>>(rows: &[Row]) -> Result<Self> {
        at_least("rows.len()", rows.len(), 1)?;
        let inputs = rows[0].as_ref().len();
        rows.iter().try_for_each(|row| same_count("x", row.as_ref().len(), inputs, "input"))?;
        Self::new(inputs, rows.iter().flat_map(|row| row.as_ref().iter().copied()).collect())
    }

    /// An even grid of one input.
    pub fn line(min: f64, max: f64, points: usize) -> Result<Self> {
        Self::grid(&[Axis::new(min, max, points)?])
    }

    /// Every combination of the axes' values. The last input varies fastest.
    pub fn grid(axes: &[Axis]) -> Result<Self> {
        let sizes: Vec<usize> = axes.iter().map(|axis| axis.points).collect();
        limits::CANDIDATES.check(&sizes)?;
        let count = sizes.iter().product();
        let inputs = at_least("inputs", axes.len(), 1)?;
        limits::COORDINATES.check(&[count, inputs])?;
        limits::ask_for_memory(&[count, inputs + 1])?;
        let values_of = |axis: &Axis| (0..axis.points).map(|index| axis.value(index)).collect();
        let values: Vec<Vec<f64>> = axes.iter().map(values_of).collect();
        let mut coordinates = vec![0.0; count * inputs];
        for (mut index, point) in coordinates.chunks_exact_mut(inputs).enumerate() {
            for (coordinate, values) in point.iter_mut().zip(&values).rev() {
                *coordinate = values[index % values.len()];
                index /= values.len();
            }
        }
        Self::new(inputs, coordinates)
    }

    /// The number of coordinates of each point.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.inputs
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The points in order.
    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.inputs)
    }

    /// One input's value at each point.
    pub(crate) fn column(&self, input: usize) -> Vec<f64> {
        self.iter().map(|x| x[input]).collect()
    }

    /// The least and the largest value of each input.
    pub(crate) fn ranges(&self) -> Vec<(f64, f64)> {
        (0..self.inputs).map(|input| Band::from_iter(self.column(input)).range()).collect()
    }

    /// The first of these that is exactly `point`.
    pub(crate) fn position(&self, point: &[f64]) -> Option<usize> {
        self.iter().position(|listed| listed == point)
    }

    pub(crate) fn empty_like(&self) -> Self {
        self.slice(0..0)
    }

    pub(crate) fn slice(&self, range: Range<usize>) -> Self {
        let coordinates =
            self.coordinates[range.start * self.inputs..range.end * self.inputs].to_vec();
        Self { inputs: self.inputs, coordinates }
    }

    pub(crate) fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let coordinates = indices.into_iter().flat_map(|index| &self[index]).copied().collect();
        Self { inputs: self.inputs, coordinates }
    }

    /// Refuses a `point` with another number of coordinates, or with one that is not finite.
    pub(crate) fn admit(&self, name: &str, point: &[f64]) -> Result<()> {
        same_count(name, point.len(), self.inputs, "input")?;
        point.iter().try_for_each(|&value| finite(name, value).map(drop))
    }

    /// Appends a point that has been admitted.
    pub(crate) fn push(&mut self, point: &[f64]) {
        self.coordinates.extend_from_slice(point);
    }
}

impl std::ops::Index<usize> for Points {
    type Output = [f64];

    fn index(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.inputs..][..self.inputs]
    }
}
