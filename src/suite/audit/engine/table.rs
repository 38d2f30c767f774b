//! A true function that is given as a table.

use crate::base::error::{finite, same_count};
use crate::{Error, Points, Result};

/// A row stands for a point if each input agrees to this share of its size, as single precision does,
/// and of its range.
const AGREEMENT: f64 = 2e-7;
/// Near 0, a grid's own rounding is this share of the range.
const NEAR_ZERO: f64 = 1e-14;

/// The table's value at each of the `points`.
pub(super) fn look_up(x: &Points, values: &[f64], points: &Points) -> Result<Vec<f64>> {
    same_count("truth", x.inputs(), points.inputs(), "input")?;
    same_count("truth", values.len(), x.len(), "point")?;
    let spans = Vec::from_iter(x.ranges().into_iter().map(|(min, max)| max - min));
    let play = |own: f64, span: f64| AGREEMENT * own.abs().min(span) + NEAR_ZERO * span;
    let mut rows = Vec::from_iter(x.iter().zip(values));
    rows.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let value_at = |point: &[f64]| {
        let is_near = |row: &[f64], input: usize| {
            (row[input] - point[input]).abs() <= play(point[input], spans[input])
        };
        let first = rows.partition_point(|row| row.0[0] < point[0] && !is_near(row.0, 0));
        let near = rows[first..].iter().take_while(|row| is_near(row.0, 0));
        let mut found = near.filter(|row| (1..point.len()).all(|input| is_near(row.0, input)));
        let fault = match found.next() {
            Some((_, value)) if found.all(|row| row.1 == *value) => {
                return finite("truth", **value);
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
