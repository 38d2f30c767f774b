//! An `[[input]]` of a study: its name, its range, and its points on the grid of candidates.

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::Axis;
use crate::study::failure::{Result, refuse};

/// A value that went through single precision is off by up to this share of its size.
const SINGLE_PRECISION: f64 = 1e-7;
/// That is too lenient for a narrow range far from 0, so it is capped at this share of the span.
const MOST_OF_SPAN: f64 = 1e-6;
/// A few roundings in double precision are always allowed.
const DOUBLE_PRECISION: f64 = 1e-15;
/// An evenly spaced grid that should end at 0 may miss it by this share of the span.
const ROUNDING_OF_SPAN: f64 = 1e-14;

/// `min`, `max` and `points` may be left out if the study lists its candidates in a file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InputTable {
    pub name: String,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub points: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub scale: Scale,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scale {
    #[default]
    Linear,
    /// The grid has even ratios, and the kernel sees the logarithm.
    Log,
}

impl InputTable {
    /// This input's axis of the grid of candidates.
    pub fn axis(&self) -> Result<Axis> {
        let Self { min: Some(min), max: Some(max), points: Some(points), .. } = *self else {
            refuse!("`min`, `max` and `points` are all needed, unless `candidates` names a file");
        };
        Ok(match self.scale {
            Scale::Linear => Axis::new(min, max, points)?,
            Scale::Log => Axis::logarithmic(min, max, points)?,
        })
    }

    /// Refuses a value that has no place on its scale.
    pub fn check_scale(&self, x: f64) -> Result<()> {
        if self.scale == Scale::Log && x <= 0.0 {
            refuse!("`{}` is {x}, but must be positive, since its `scale` is \"log\"", self.name);
        }
        Ok(())
    }

    /// Whether a value passes `min` or `max` by more than rounding.
    pub fn is_out_of_range(&self, x: f64) -> bool {
        self.min.is_some_and(|min| x < min - self.tolerance_at(min))
            || self.max.is_some_and(|max| x > max + self.tolerance_at(max))
    }

    /// How far rounding may take a value past this `end` of the range.
    fn tolerance_at(&self, end: f64) -> f64 {
        let span = match (self.min, self.max) {
            (Some(min), Some(max)) => max - min,
            _ => 0.0,
        };
        // Allow for single precision, but no more than a share of the span, and no less than the
        // rounding of double precision.
        let of_end = (SINGLE_PRECISION * end.abs())
            .min(MOST_OF_SPAN * span)
            .max(DOUBLE_PRECISION * end.abs());
        match self.scale {
            Scale::Linear => of_end + ROUNDING_OF_SPAN * span,
            // A logarithmic range never ends at 0, and its span may dwarf its lower end.
            Scale::Log => of_end,
        }
    }
}
