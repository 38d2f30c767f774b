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
    /// For each reading in turn: its axis, or `None` for the origin; the true value there; and its
    /// noise, in units of R.
    pub readings: Vec<(Option<usize>, f64, f64)>,
    /// The summary of the data that the bound was given, and the point at which it was judged.
    /// It is `None` if the trial ended without asking the bound.
    pub question: Option<(Scene, Asked)>,
}

/// The point at which a trial is judged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Asked {
    /// The unit vector of this axis.
    Axis(usize),
    /// `Between(a, c)` is a·e + c·e′, for the first axis e and an axis e′ that is never read.
    Between(f64, f64),
    /// The unit vector with equal shares of all axes.
    Diagonal,
    /// The unit vector along the readings.
    AlongReadings,
    /// The corner of a cube that has the readings' signs. All corners are candidates.
    NearestCorner,
    /// The last axis e. With `Steered(a, c)`, its one reading is really taken at a·e + c·u, for the
    /// unit vector u along the other readings.
    Steered(f64, f64),
    /// The axes are really inputs at this `spacing` on a line, and the point lies this `distance`
    /// past the last.
    Ahead { spacing: f64, distance: f64 },
}
