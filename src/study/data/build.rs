//! Turns columns of numbers into [`Data`]: sets aside the runs without a result, and checks the rest.
//!
//! The columns are those of the inputs, and then those of the outputs. A *run* is one experiment,
//! and its *results* are its readings. A *row* is its position in the columns, and its *line* is
//! its place in the file, which messages call "row".

use std::fmt::Display;

use super::{ColumnNames, Data, MissingResult};
use crate::Points;
use crate::base::require::LARGEST;
use crate::study::failure::{Result, refuse};
use crate::study::log::{Concern, Log};
use crate::study::table::{Blank, CellIndex, Columns, rows};

impl Data {
    /// Messages call the table `place`.
    pub(super) fn from_columns(
        log: &mut Log,
        place: &dyn Display,
        mut columns: Columns,
        names: ColumnNames<'_>,
    ) -> Result<Self> {
        let input_count = names.inputs.len();
        let unread = missing_results(&columns, input_count);
        // A mere list of points has no outputs, and keeps all its rows.
        if !names.outputs.is_empty() {
            drop_runs_without_result(&mut columns, names);
        }
        check_values(&columns, names, place)?;

        let Columns { mut values, lines, mut warnings, .. } = columns;
        let readings = values.split_off(input_count);
        for (name, readings) in names.outputs.iter().zip(&readings) {
            warnings.extend(warning_of_gaps(name, readings, &lines));
        }
        for warning in warnings {
            log.warn(Concern::Table, format!("{place}: {warning}"));
        }

        let mut coordinates = Vec::new();
        for row in 0..lines.len() {
            coordinates.extend(values.iter().filter_map(|input| input[row]));
        }
        let x = Points::new(input_count, coordinates)?;
        // `left_out` counts rows that the study's `where` excluded. The caller fills it in.
        Ok(Self { x, readings, left_out: 0, lines, unread })
    }
}

/// Each result that is missing from a run with usable inputs.
fn missing_results(columns: &Columns, input_count: usize) -> Vec<MissingResult> {
    let (inputs, outputs) = columns.values.split_at(input_count);
    let mut missing = Vec::new();
    for (row, &line) in columns.lines.iter().enumerate() {
        for (output, readings) in outputs.iter().enumerate() {
            if readings[row].is_none()
                && let Some(x) = usable_point(inputs, row)
            {
                let cell = CellIndex { row, column: input_count + output };
                // A cell that gives no reason, such as an empty one, is a result that is still due.
                let why = columns.blanks.get(&cell).copied().unwrap_or(Blank::Due);
                missing.push(MissingResult { x, line, output, why });
            }
        }
    }
    missing
}

/// The inputs of a row, unless one is missing or too large.
fn usable_point(inputs: &[Vec<Option<f64>>], row: usize) -> Option<Vec<f64>> {
    inputs.iter().map(|input| input[row].filter(|value| value.abs() <= LARGEST)).collect()
}

/// Removes the rows in which every output is missing, with a warning.
fn drop_runs_without_result(columns: &mut Columns, names: ColumnNames<'_>) {
    let outputs = &columns.values[names.inputs.len()..];
    let mut kept_rows = Vec::new();
    let mut dropped_lines = Vec::new();
    for (row, &line) in columns.lines.iter().enumerate() {
        if outputs.iter().any(|readings| readings[row].is_some()) {
            kept_rows.push(row);
        } else {
            dropped_lines.push(line);
        }
    }
    if dropped_lines.is_empty() {
        return;
    }
    columns.warnings.push(format!(
        "{}: no value for `{}`, so skipped as a run without a result",
        rows(&dropped_lines),
        names.outputs.join("`, `")
    ));
    columns.lines = kept_rows.iter().map(|&row| columns.lines[row]).collect();
    for column in &mut columns.values {
        *column = kept_rows.iter().map(|&row| column[row]).collect();
    }
}

/// Refuses the first number that is too large, or input that is missing.
fn check_values(columns: &Columns, names: ColumnNames<'_>, place: &dyn Display) -> Result<()> {
    let all_names = names.all();
    for (row, line) in columns.lines.iter().enumerate() {
        for (column, name) in all_names.iter().enumerate() {
            match columns.values[column][row] {
                Some(value) if value.abs() > LARGEST => refuse!(
                    "{place}: row {line}, column `{name}`: {value:e} is larger than the limit of 1e100"
                ),
                None if column < names.inputs.len() => refuse!(
                    "{place}: row {line}, column `{name}`: an input cannot be empty or NaN; fill it in or delete the row"
                ),
                _ => {}
            }
        }
    }
    Ok(())
}

/// Names the rows that have other results, but none for the output `name`.
fn warning_of_gaps(name: &str, readings: &[Option<f64>], lines: &[usize]) -> Option<String> {
    let gaps = readings.iter().zip(lines).filter(|(reading, _)| reading.is_none());
    let gap_lines = Vec::from_iter(gaps.map(|(_, &line)| line));
    if gap_lines.is_empty() {
        return None;
    }
    Some(format!("{}: no value for `{name}`, so skipped for that output", rows(&gap_lines)))
}
