//! A table of experiments, or a list of points, once it has been read.
//!
//! A *run* is one experiment. Those with at least one result are the *rows* of the data, counted from 0.
//! Messages name a run by its *line* in the file instead, which they call "row" as a spreadsheet does.
//!
//! `source.rs` says where a table comes from, `read.rs` takes columns from there, and `build.rs` checks
//! them and turns them into [`Data`].

mod build;
mod read;
mod source;

use std::collections::BTreeMap;

use super::failure::Result;
use super::table::{Blank, rows};
use super::words::exact;
use crate::Points;
pub(super) use read::ColumnNames;
pub use source::Source;

/// A table of experiments.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Data {
    /// The inputs of each row.
    pub x: Points,
    /// For each output and row. `None` is a result that failed, is still due, or is off the scale.
    pub readings: Vec<Vec<Option<f64>>>,
    /// How many runs were left out by the study's key `where`, which selects them by their cells.
    pub left_out: usize,
    /// The line of the file on which each row starts.
    pub(super) lines: Vec<usize>,
    /// Each missing result of a run with complete inputs, in the order of the file. The run need not
    /// be among the rows.
    unread: Vec<MissingResult>,
}

/// One cell of a run, in a form that reads back as it was meant. In JSON a failure is null.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Entry {
    /// An input or a reading.
    Number(f64),
    /// A measurement that failed.
    Failed,
    /// A result that is still due, or is off the scale.
    Text(String),
}

/// An output of a run that has no proper result.
#[derive(Debug, Clone)]
struct MissingResult {
    x: Vec<f64>,
    line: usize,
    output: usize,
    why: Blank,
}

impl MissingResult {
    fn entry(&self) -> Entry {
        match self.why {
            Blank::Failed => Entry::Failed,
            Blank::Due => Entry::Text("pending".to_owned()),
            Blank::Above(end) => Entry::Text(format!(">{end:e}")),
            Blank::Below(end) => Entry::Text(format!("<{end:e}")),
        }
    }
}

impl Data {
    /// Every run in the order of the table, with or without a result: its inputs, and then each output.
    pub fn runs(&self) -> Vec<Vec<Entry>> {
        let entries = |x: &[f64]| Vec::from_iter(x.iter().copied().map(Entry::Number));
        let mut runs_by_line = BTreeMap::new();
        for (row, (&line, x)) in self.lines.iter().zip(self.x.iter()).enumerate() {
            let mut run = entries(x);
            for readings in &self.readings {
                run.push(readings[row].map_or(Entry::Failed, Entry::Number));
            }
            runs_by_line.insert(line, run);
        }
        // This adds the runs that are not among the rows, and gives each missing result its reason.
        for missing in &self.unread {
            let input_count = missing.x.len();
            let run = runs_by_line.entry(missing.line).or_insert_with(|| entries(&missing.x));
            run.resize(input_count + self.readings.len(), Entry::Failed);
            run[input_count + missing.output] = missing.entry();
        }
        runs_by_line.into_values().collect()
    }

    /// The rows in which one output was measured.
    pub fn measured(&self, output: usize) -> Result<(Points, Vec<f64>)> {
        let readings = self.readings.get(output).into_iter().flatten();
        let mut coordinates = Vec::new();
        let mut y = Vec::new();
        for (x, reading) in self.x.iter().zip(readings) {
            if let Some(reading) = reading {
                coordinates.extend_from_slice(x);
                y.push(*reading);
            }
        }
        Ok((Points::new(self.x.inputs(), coordinates)?, y))
    }

    /// The inputs of the runs that gave no reading at all, and so are not among the rows.
    pub(super) fn inputs_without_result(&self) -> impl Iterator<Item = &[f64]> {
        let by_run = self.unread.chunk_by(|a, b| a.line == b.line);
        let lacking_all = by_run.filter(|missing| missing.len() == self.readings.len());
        lacking_all.map(|missing| missing[0].x.as_slice())
    }

    /// The inputs and the lines of the runs in which an `output` is missing, for a reason that `counts`.
    pub(super) fn unread(
        &self,
        output: usize,
        counts: impl Fn(Blank) -> bool,
    ) -> (Points, Vec<usize>) {
        let mut x = self.x.empty_like();
        let mut lines = Vec::new();
        for missing in &self.unread {
            if missing.output == output && counts(missing.why) {
                x.push(&missing.x);
                lines.push(missing.line);
            }
        }
        (x, lines)
    }

    /// The rows in which an output was measured at exactly `x`.
    pub(super) fn rows_at(&self, x: &[f64], output: usize) -> Vec<usize> {
        let is_there = |&row: &usize| self.x[row] == *x && self.readings[output][row].is_some();
        (0..self.x.len()).filter(is_there).collect()
    }

    /// Such as "`x` = 1 (rows 5, 8)": the inputs of the first of these rows, and the lines of all.
    pub(super) fn place(&self, input_names: &[&str], among: &[usize]) -> String {
        let x: &[f64] = match among.first() {
            Some(&row) => &self.x[row],
            None => &[],
        };
        format!("{} ({})", named(input_names, x), self.rows(among))
    }

    /// Such as "rows 5, 8": the lines of these rows.
    pub(super) fn rows(&self, among: &[usize]) -> String {
        rows(&Vec::from_iter(among.iter().map(|&row| self.lines[row])))
    }
}

/// Such as "`x` = 1, `t` = 20".
pub(super) fn named(input_names: &[&str], x: &[f64]) -> String {
    let each =
        input_names.iter().zip(x).map(|(name, &value)| format!("`{name}` = {}", exact(value)));
    Vec::from_iter(each).join(", ")
}
