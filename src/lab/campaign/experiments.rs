//! All that a campaign has tried so far, with or without a result.

use crate::Points;

/// A table of experiments, which are also called runs.
pub(crate) struct Experiments<'a> {
    /// The inputs, one row for each experiment.
    pub x: &'a Points,
    /// For each output, its reading in each row, if it has one.
    pub readings: &'a [Vec<Option<f64>>],
    /// For each output, the runs that gave no reading but still say something.
    pub unread: Vec<Unread>,
}

/// The inputs of one output's runs that gave no reading. Runs whose result is still due are not here.
pub(crate) struct Unread {
    /// Those that failed.
    pub failed: Points,
    /// Those that were off the sensor's scale, as a table says by `>20`. They are here only if that
    /// end of the scale is near one of the output's limits, or past it.
    pub past_limit: Points,
}

impl<'a> Experiments<'a> {
    /// For plain arrays, which cannot say why a reading is missing.
    pub fn with_missing_as_failed(x: &'a Points, readings: &'a [Vec<Option<f64>>]) -> Self {
        let unread_in = |column: &Vec<Option<f64>>| Unread {
            failed: x.select((0..x.len()).filter(|&row| column[row].is_none())),
            past_limit: x.empty_like(),
        };
        Self { x, readings, unread: readings.iter().map(unread_in).collect() }
    }
}
