//! How finely readings are resolved, as far as the differences between them show.
//!
//! The *resolution* is the step in which a sensor reads, as a share of the noise scale. Coarse
//! readings are often equal by chance, and would be taken for copies if their step were missed.
//!
//! `differences.rs` finds the step that some values share. But a step can hide: behind the digits
//! that it was printed with, behind a curve such as a logarithm, or behind a blank that was taken off
//! at each operating point. So several views are tried, and each reading keeps the coarsest step.
//!
//! An *operating point* is a group of rows whose inputs count as the same. A *blank* is a baseline
//! reading that the laboratory subtracts.

use std::slice;

use super::differences::{COARSEST, Differences};

/// A common step up to this may be just that of the digits with which coarser readings were printed.
/// A step of 1/100 is usual, and the limit lies a little higher so that rounding cannot exclude it.
const MOST_PRINTING: f64 = 0.0103;
/// Trying the curves on more readings would cost more than their fit. With so many, their spacing
/// shows the step anyway.
const MOST_READINGS_FOR_CURVES: usize = 10_000;
/// The slope of a curve is taken over this share of the noise scale.
const SLOPE_WIDTH: f64 = 1e-3;

/// From a reading as it was reported, back to what the sensor may have read.
type Curve = fn(f64) -> f64;

const AS_REPORTED: Curve = |y| y;
/// What undoes each of the usual ways to report a reading.
const CURVES: [Curve; 10] = [
    AS_REPORTED,
    f64::exp,                 // a natural logarithm
    f64::exp2,                // a logarithm to the base 2
    |y| 10f64.powf(y),        // a logarithm to the base 10
    |y| 10f64.powf(-y),       // a negative one, such as an absorbance
    |y| 10f64.powf(y / 10.0), // decibels of a power
    |y| 10f64.powf(y / 20.0), // decibels of an amplitude
    f64::recip,               // a reciprocal
    f64::sqrt,                // a square
    |y| y * y,                // a root
];

/// One way to look for a step.
#[derive(Clone, Copy)]
enum View {
    /// The readings as they stand. Any step that they share counts.
    Plain,
    /// The readings through a curve, where printing may have moved each difference by `printing`.
    /// Many such views are tried, so a step counts only if it is too coarse for chance.
    Through { curve: Curve, printing: f64 },
}

/// The resolution of each reading of `y`. Each of the `operating_points` is a list of rows.
pub(super) fn resolutions(y: &[f64], operating_points: &[Vec<usize>], noise_sd: f64) -> Vec<f64> {
    // The gaps between neighbouring distinct readings, as shares of the noise scale. No step is
    // believed past `COARSEST`, where its rounding alone would be more than the noise.
    let differences = Differences::within([y.iter().map(|y| y / noise_sd).collect()]);
    let common_step = match differences.common_step() {
        Some(step) if step <= COARSEST => step,
        // The values are too few or too far apart to show a step, so their digits decide.
        _ => y.iter().map(|&y| step_of_digits(y) / noise_sd).fold(f64::INFINITY, f64::min),
    };

    let mut views = vec![View::Plain];
    // A hidden step matters only if there are equal readings for it to explain.
    let distinct_readings = differences.count() + 1;
    let has_ties = distinct_readings < y.len();
    if has_ties && y.len() <= MOST_READINGS_FOR_CURVES {
        // Printing moves a difference by up to one printed step. Twice that leaves a margin.
        let printing = if common_step <= MOST_PRINTING { 2.0 * common_step } else { 0.0 };
        views.extend(CURVES.map(|curve| View::Through { curve, printing }));
    }

    let least_resolution = common_step.max(differences.spacing());
    let mut search = Search { y, noise_sd, resolutions: vec![least_resolution; y.len()] };
    let all_rows = Vec::from_iter(0..y.len());
    for view in views {
        search.look(view, slice::from_ref(&all_rows));
        // A blank can shift the grid of each operating point, while the step stays the same.
        search.look(view, operating_points);
        // A fixed number of significant digits can give each operating point its own step.
        for rows in operating_points {
            search.look(view, slice::from_ref(rows));
        }
    }
    search.resolutions
}

/// The search for the resolutions of the readings `y`, through one view after another.
struct Search<'a> {
    y: &'a [f64],
    noise_sd: f64,
    /// For each reading, the coarsest step so far.
    resolutions: Vec<f64>,
}

impl Search<'_> {
    /// Looks for one step that the differences within all these `groups` of rows share.
    fn look(&mut self, view: View, groups: &[Vec<usize>]) {
        let curve = match view {
            View::Plain => AS_REPORTED,
            View::Through { curve, .. } => curve,
        };
        let rows = groups.iter().flatten().copied();
        let steepest = rows.clone().map(|row| self.slope(curve, row)).fold(0.0, f64::max);
        let values = groups.iter().map(|group| self.through_curve(curve, steepest, group));
        let Some(step) = view.step_shown_by(Differences::within(values)) else { return };

        for row in rows {
            // Where the curve is flatter, one step of the sensor moves the reported value further.
            let step_here = step * steepest / self.slope(curve, row);
            if step_here <= COARSEST {
                self.resolutions[row] = self.resolutions[row].max(step_here);
            }
        }
    }

    /// How far the curve moves for one noise scale, at the reading in this `row`.
    fn slope(&self, curve: Curve, row: usize) -> f64 {
        let y = self.y[row];
        (curve(y + SLOPE_WIDTH * self.noise_sd) - curve(y)).abs() / SLOPE_WIDTH
    }

    /// The readings in these `rows` through the curve, over its `steepest` slope, which makes them
    /// shares of the noise scale. They are shifted so that the first keeps its reported size, since
    /// `Differences` judges from the size how far single precision may have rounded them.
    fn through_curve(&self, curve: Curve, steepest: f64, rows: &[usize]) -> Vec<f64> {
        let Some(&first_row) = rows.first() else { return Vec::new() };
        let first = self.y[first_row];
        let value = |y: f64| first / self.noise_sd + (curve(y) - curve(first)) / steepest;
        rows.iter().map(|&row| value(self.y[row])).collect()
    }
}

impl View {
    /// The step that the `differences` share, if it counts in this view.
    fn step_shown_by(self, differences: Differences) -> Option<f64> {
        match self {
            Self::Plain => differences.common_step().filter(|&step| step > 0.0),
            Self::Through { printing, .. } => {
                let differences = differences.with_more_play(printing);
                let step = differences.common_step();
                step.filter(|&step| step > differences.coarsest_step_by_chance())
            }
        }
    }
}

/// The largest round step that the `value` is a multiple of. A round step is 2ᵃ·5ᵇ for whole a and b,
/// such as 0.1, 0.25 or 20.
///
/// Readings of one or two values show no step. Only their digits then tell a pasted 0.47312 from a
/// coarse 0.5.
fn step_of_digits(value: f64) -> f64 {
    // Single precision drops the stray digits that arithmetic leaves. So 0.1 + 0.2 reads "3e-1".
    let text = format!("{:e}", value.abs() as f32).replace('.', "");
    let digits = text.split('e').next().and_then(|digits| digits.parse().ok());
    let mut multiple: u64 = digits.unwrap_or(0);
    if multiple == 0 {
        return f64::INFINITY;
    }
    // Factors of 2 and 5 belong to the step: 0.75 is 75 hundredths, and so 3 steps of 0.25.
    for prime in [2, 5] {
        while multiple.is_multiple_of(prime) {
            multiple /= prime;
        }
    }
    value.abs() / multiple as f64
}
