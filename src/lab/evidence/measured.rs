//! One output's part of a table of experiments.

use crate::Points;

/// The experiments in which one output was measured.
pub(crate) struct Measured {
    pub x: Points,
    pub y: Vec<f64>,
    /// The row of the table that each reading came from.
    pub rows: Vec<usize>,
}

impl Measured {
    /// The rows that have a reading, without the `copies`: rows whose reading only repeats another.
    /// `copies` must be in rising order.
    pub fn of(x: &Points, readings: &[Option<f64>], copies: &[usize]) -> Self {
        let mut rows = Vec::new();
        let mut y = Vec::new();
        for (row, &reading) in readings.iter().enumerate() {
            let is_copy = copies.binary_search(&row).is_ok();
            if let Some(reading) = reading
                && !is_copy
            {
                rows.push(row);
                y.push(reading);
            }
        }
        Self { x: x.select(rows.iter().copied()), y, rows }
    }
}
