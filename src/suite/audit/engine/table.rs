//! A true function that is given as a table.

use super::digits::Digits;
use crate::base::error::{finite, same_count};
use crate::{Error, Points, Result};

/// A row stands for a point if each input agrees to this share of its size, as single precision does,
/// and of its range.
const AGREEMENT: f64 = 2e-7;
/// Near 0, a grid's own rounding is this share of the range.
const NEAR_ZERO: f64 = 1e-14;
/// Inputs whose last digit is coarser than this share of their range are meant as they stand.
const COARSEST_INPUT: f64 = 1e-4;
/// So are values whose last digit is coarser than this share of the largest, such as 0, 5 and 2.
const COARSEST_VALUE: f64 = 0.02;

/// The table's value at each of the `points`.
pub(super) fn look_up(x: &Points, values: &[f64], points: &Points) -> Result<Vec<f64>> {
    same_count("truth", x.inputs(), points.inputs(), "input")?;
    same_count("truth", values.len(), x.len(), "point")?;
    let spans = Vec::from_iter(x.ranges().into_iter().map(|(min, max)| max - min));
    let digits = Vec::from_iter((0..x.inputs()).map(|input| Digits::of(&x.column(input))));
    let exact =
        |input: usize, own: f64| AGREEMENT * own.abs().min(spans[input]) + NEAR_ZERO * spans[input];
    let rounded = |input: usize, own: f64| {
        let rounding = digits[input].rounding(own);
        let is_rounded = rounding <= COARSEST_INPUT * spans[input];
        exact(input, own) + if is_rounded { rounding } else { 0.0 }
    };
    let mut rows = Vec::from_iter(x.iter().zip(values).map(|(x, &value)| Row { x, value }));
    rows.sort_by(|a, b| a.x[0].total_cmp(&b.x[0]));

    let value_at = |point: &[f64]| {
        let mut found = values_near(&rows, point, exact);
        if found.is_empty() {
            found = values_near(&rows, point, rounded);
        }
        let fault = match found.split_first() {
            Some((&first, others)) if others.iter().all(|&other| other == first) => {
                return finite("truth", first);
            }
            Some(_) => "different values",
            None => "no value",
        };
        Err(Error::combination(format!(
            "the `truth` has {fault} at {point:?}; it needs one at each candidate, at each point of \
             a fixed design, and at the `safe_action`"
        )))
    };
    points.iter().map(value_at).collect()
}

/// How far saving may have moved each of the `used` values of a table with this `column`.
pub(super) fn rounding_of(used: &[f64], column: &[f64], prior_mean: f64) -> Vec<f64> {
    let digits = Digits::of(column);
    let rounding = Vec::from_iter(used.iter().map(|&value| digits.rounding(value)));
    let largest = used.iter().map(|value| (value - prior_mean).abs()).fold(0.0, f64::max);
    let is_rounded = rounding.iter().all(|&own| own <= COARSEST_VALUE * largest);
    if is_rounded { rounding } else { vec![0.0; used.len()] }
}

struct Row<'a> {
    x: &'a [f64],
    value: f64,
}

/// The `rows` are sorted by their first input. `play` says how far each input of the point may be off.
fn values_near(rows: &[Row<'_>], point: &[f64], play: impl Fn(usize, f64) -> f64) -> Vec<f64> {
    let plays = Vec::from_iter(point.iter().enumerate().map(|(input, &own)| play(input, own)));
    let is_near = |row: &Row<'_>, input: usize| (row.x[input] - point[input]).abs() <= plays[input];
    let first = rows.partition_point(|row| row.x[0] < point[0] && !is_near(row, 0));
    let near = rows[first..].iter().take_while(|row| is_near(row, 0));
    let matching = near.filter(|row| (1..point.len()).all(|input| is_near(row, input)));
    matching.map(|row| row.value).collect()
}
