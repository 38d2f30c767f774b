//! One trial, spelt out reading by reading.
//!
//! A trial mostly draws only sums of its noise. To write a counterexample as ordinary data, it is
//! run with a [`Record`]. `report/example` turns that into points, and fits the real regression.
//!
//! The inputs are the unit vectors of orthogonal *axes*, which are numbered from 0, or the origin.

use crate::suite::check::Scene;

/// The data of a trial.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    /// In the order in which they were taken.
    pub readings: Vec<Reading>,
    /// It is `None` if the trial ended without asking the bound.
    pub question: Option<Question>,
}

/// A single observation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    /// The axis whose unit vector is read, or `None` for the origin.
    pub axis: Option<usize>,
    /// The true value there.
    pub truth: f64,
    /// In units of R.
    pub noise: f64,
}

/// What the bound was asked at the end of a trial.
#[derive(Debug, Clone)]
pub(crate) struct Question {
    /// The summary of the data that the bound was given.
    pub scene: Scene,
    pub asked: Asked,
}

/// The point at which a trial is judged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Asked {
    /// The unit vector of this axis.
    Axis(usize),
    /// `along`·e + `across`·e′, for the first axis e and an axis e′ that is never read.
    Between { along: f64, across: f64 },
    /// The unit vector with equal shares of all axes.
    Diagonal,
    /// The unit vector along the readings.
    AlongReadings,
    /// The corner of a cube that has the readings' signs. All corners are candidates.
    NearestCorner,
    /// The last axis e. Its one reading is really taken at `along_axis`·e + `along_readings`·u, for
    /// the unit vector u along the other readings.
    Steered { along_axis: f64, along_readings: f64 },
    /// The axes are really inputs at this `spacing` on a line, and the point lies this `distance`
    /// past the last.
    Ahead { spacing: f64, distance: f64 },
}
