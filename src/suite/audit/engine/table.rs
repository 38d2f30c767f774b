//! Reads the true function of an audit from the user's table of inputs and values.
//!
//! Nothing is interpolated: each point that the audit needs must have a row. But the table's numbers
//! were rounded when it was saved, so a row need only agree with its point within a tolerance.
//! `digits.rs` tells from a column's digits how much it was rounded.

use super::digits::Digits;
use crate::base::require::{finite, same_count};
use crate::{Error, Points, Result};

/// A row's coordinate may always be off by this share of its size, which covers single precision.
/// If the input's span (its largest less its least value) is smaller, the share is of the span.
const AGREEMENT: f64 = 2e-7;
/// A coordinate may also be off by this share of the span. That covers a grid's rounding near 0.
const NEAR_ZERO: f64 = 1e-14;
/// If a coordinate's digits suggest a rounding above this share of the span, it is taken as exact.
const COARSEST_INPUT: f64 = 1e-4;
/// The values are taken as exact if their digits suggest a rounding above this share of the largest
/// (less the prior mean). Short values such as 0, 5 and 2 were typed, and not rounded.
const COARSEST_VALUE: f64 = 0.02;

/// The value at each of the `points`, in the table whose rows have the inputs `x` and these `values`.
pub(super) fn look_up(x: &Points, values: &[f64], points: &Points) -> Result<Vec<f64>> {
    same_count("truth", x.inputs(), points.inputs(), "input")?;
    same_count("truth", values.len(), x.len(), "point")?;
    let table = Table::new(x, values);
    points.iter().map(|point| table.value_at(point)).collect()
}

/// How far saving may have moved each of the `used` values, which come from this `column` of values.
pub(super) fn rounding_of(used: &[f64], column: &[f64], prior_mean: f64) -> Vec<f64> {
    let digits = Digits::of(column);
    let roundings = Vec::from_iter(used.iter().map(|&value| digits.rounding(value)));
    let largest = used.iter().map(|value| (value - prior_mean).abs()).fold(0.0, f64::max);
    let is_rounded = roundings.iter().all(|&rounding| rounding <= COARSEST_VALUE * largest);
    if is_rounded { roundings } else { vec![0.0; used.len()] }
}

struct Table<'a> {
    /// Sorted by their first input.
    rows: Vec<Row<'a>>,
    inputs: Vec<InputColumn>,
}

struct Row<'a> {
    x: &'a [f64],
    value: f64,
}

impl<'a> Table<'a> {
    fn new(x: &'a Points, values: &[f64]) -> Self {
        let mut inputs = Vec::new();
        for (input, (min, max)) in x.ranges().into_iter().enumerate() {
            inputs.push(InputColumn { span: max - min, digits: Digits::of(&x.column(input)) });
        }
        let mut rows = Vec::from_iter(x.iter().zip(values).map(|(x, &value)| Row { x, value }));
        rows.sort_by(|a, b| a.x[0].total_cmp(&b.x[0]));
        Self { rows, inputs }
    }

    /// The value of the rows that stand for this `point`. There must be some, and they must agree.
    fn value_at(&self, point: &[f64]) -> Result<f64> {
        // The tight tolerance comes first, because the loose one could take in a neighbouring row.
        let mut found = self.values_near(point, InputColumn::tight_tolerance);
        if found.is_empty() {
            found = self.values_near(point, InputColumn::loose_tolerance);
        }
        let fault = match found.split_first() {
            Some((&first, rest)) if rest.iter().all(|&value| value == first) => {
                return finite("truth", first);
            }
            Some(_) => "different values",
            None => "no value",
        };
        Err(Error::combination(format!(
            "the `truth` has {fault} at {point:?}; it needs one at each candidate, at each point of \
             a fixed design, and at the `safe_action`"
        )))
    }

    /// The values of the rows whose every input is within its `tolerance` of the `point`.
    fn values_near(&self, point: &[f64], tolerance: impl Fn(&InputColumn, f64) -> f64) -> Vec<f64> {
        let coordinates = self.inputs.iter().zip(point);
        let tolerances = Vec::from_iter(coordinates.map(|(column, &x)| tolerance(column, x)));
        let is_near =
            |row: &Row<'_>, input: usize| (row.x[input] - point[input]).abs() <= tolerances[input];
        // The rows that are near in the first input stand together. Bisection finds where they start.
        let start = self.rows.partition_point(|row| row.x[0] < point[0] && !is_near(row, 0));
        self.rows[start..]
            .iter()
            .take_while(|row| is_near(row, 0))
            .filter(|row| (1..point.len()).all(|input| is_near(row, input)))
            .map(|row| row.value)
            .collect()
    }
}

/// What decides how far a row may be off in one input.
struct InputColumn {
    /// The largest value less the least.
    span: f64,
    digits: Digits,
}

impl InputColumn {
    /// Allows for floating-point error at this `coordinate`, and no more.
    fn tight_tolerance(&self, coordinate: f64) -> f64 {
        AGREEMENT * coordinate.abs().min(self.span) + NEAR_ZERO * self.span
    }

    /// Also allows for the digits that were lost when the table was saved.
    fn loose_tolerance(&self, coordinate: f64) -> f64 {
        let rounding = self.digits.rounding(coordinate);
        let is_rounded = rounding <= COARSEST_INPUT * self.span;
        self.tight_tolerance(coordinate) + if is_rounded { rounding } else { 0.0 }
    }
}
