//! Measurements and lists of points, by the names that a study gives their columns.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use super::log::{Concern, Log};
use super::selection::Selection;
use super::table::{Blank, Columns, Sheet, rows};
use super::words::exact;
use crate::base::error::{LARGEST, same_count};
use crate::study::failure::{Result, Within, refuse};
use crate::{Points, limits};

/// Where a table comes from.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Source<'a> {
    /// A file whose header names its columns.
    File(&'a Path),
    /// A name for messages, and a list for each column in the study's order, the inputs first. NaN
    /// is a failed reading, and rows count from 0. All are taken to be rows that the study is about.
    Lists(&'a str, &'a [Vec<f64>]),
    /// The same with the cells of each column that [`where`](super::Study::selection) names, which choose the rows.
    Labelled(&'a str, &'a [Vec<f64>], &'a [Vec<String>]),
    /// A name for messages, and CSV text with a header. Its rows count from 0.
    Csv(&'a str, &'a str),
}

impl Source<'_> {
    /// Its `text`, in which the header has these `names`.
    pub(super) fn sheet<'a>(self, text: &'a str, names: &[&str]) -> Result<Sheet<'a>> {
        let mut sheet = Sheet::new(text, names).within(self)?;
        sheet.shift = if matches!(self, Self::Csv(..)) { 2 } else { 0 };
        Ok(sheet)
    }
}

impl Display for Source<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(formatter),
            Self::Lists(name, _) | Self::Labelled(name, ..) | Self::Csv(name, _) => {
                formatter.write_str(name)
            }
        }
    }
}

/// A table of experiments.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Data {
    /// The inputs of each.
    pub x: Points,
    /// For each output and row. `None` is a failed measurement.
    pub readings: Vec<Vec<Option<f64>>>,
    /// How many rows the study's `where` left out.
    pub left_out: usize,
    /// The line of the file on which each row starts.
    pub(super) lines: Vec<usize>,
    /// Each cell without a proper result whose inputs are complete, with or without a row above.
    pub(super) unread: Vec<BlankCell>,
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

#[derive(Debug, Clone)]
pub(super) struct BlankCell {
    pub x: Vec<f64>,
    pub line: usize,
    pub output: usize,
    pub why: Blank,
}

/// The columns and the rows to read.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub inputs: &'a [&'a str],
    pub outputs: &'a [&'a str],
    pub selection: &'a Selection,
}

impl Data {
    /// Every run in the order of the table, with or without a result: its inputs, and then each output.
    pub fn runs(&self) -> Vec<Vec<Entry>> {
        let numbers = |x: &[f64]| Vec::from_iter(x.iter().map(|&value| Entry::Number(value)));
        let mut runs = BTreeMap::new();
        for (row, (&line, x)) in self.lines.iter().zip(self.x.iter()).enumerate() {
            let readings =
                self.readings.iter().map(|own| own[row].map_or(Entry::Failed, Entry::Number));
            runs.insert(line, Vec::from_iter(numbers(x).into_iter().chain(readings)));
        }
        for BlankCell { x, line, output, why } in &self.unread {
            let run = runs.entry(*line).or_insert_with(|| numbers(x));
            run.resize(x.len() + self.readings.len(), Entry::Failed);
            run[x.len() + output] = match why {
                Blank::Failed => Entry::Failed,
                Blank::Due => Entry::Text("pending".to_owned()),
                Blank::Above(end) => Entry::Text(format!(">{end:e}")),
                Blank::Below(end) => Entry::Text(format!("<{end:e}")),
            };
        }
        runs.into_values().collect()
    }

    /// The runs that gave no reading at all, and have such a cell.
    pub(super) fn without_result(
        &self,
        test: fn(Blank) -> bool,
    ) -> impl Iterator<Item = &BlankCell> {
        let runs = self.unread.chunk_by(|a, b| a.line == b.line);
        let runs = runs.filter(|run| run.len() == self.readings.len());
        runs.filter_map(move |run| run.iter().find(|own| test(own.why)))
    }

    /// The runs in which an `output` has such a cell, and their lines.
    pub(super) fn unread(
        &self,
        output: usize,
        test: impl Fn(Blank) -> bool,
    ) -> (Points, Vec<usize>) {
        let (mut x, mut lines) = (self.x.empty_like(), Vec::new());
        for own in self.unread.iter().filter(|own| own.output == output && test(own.why)) {
            x.push(&own.x);
            lines.push(own.line);
        }
        (x, lines)
    }

    /// A list of points need not have the columns that choose the rows.
    pub(super) fn parse(
        log: &mut Log,
        source: Source<'_>,
        text: &str,
        part: Part<'_>,
    ) -> Result<Self> {
        let (mut names, wanted) = ([part.inputs, part.outputs].concat(), part.selection.cells());
        names.extend(wanted.iter().map(|own| own.0.as_str()).filter(|_| !part.outputs.is_empty()));
        let mut sheet = source.sheet(text, &names)?;
        let has_them = wanted.iter().all(|own| sheet.has(&own.0));
        let cells = sheet.keep_only(if has_them { &wanted } else { &[] }).within(source)?;
        let left_out =
            part.selection.kept(&cells, &source, log).iter().filter(|kept| !**kept).count();
        let data = Self::from_sheet(log, &source, &sheet, part.inputs, part.outputs)?;
        Ok(Self { left_out, ..data })
    }

    pub(super) fn from_sheet(
        log: &mut Log,
        place: &dyn Display,
        sheet: &Sheet<'_>,
        inputs: &[&str],
        outputs: &[&str],
    ) -> Result<Self> {
        let columns = sheet.columns(&[inputs, outputs].concat(), outputs.len(), log.decimal);
        Self::from_columns(log, place, columns.within(place)?, inputs, outputs)
    }

    pub(super) fn from_lists(
        log: &mut Log,
        place: &str,
        lists: &[Vec<f64>],
        labels: &[Vec<String>],
        Part { inputs, outputs, selection }: Part<'_>,
    ) -> Result<Self> {
        let names = [inputs, outputs].concat();
        same_count(place, lists.len(), names.len(), "column")?;
        let count = lists.first().map_or(0, Vec::len);
        for (list, name) in lists.iter().zip(names) {
            same_count(name, list.len(), count, "row").within(place)?;
        }
        for (cells, (name, _)) in labels.iter().zip(selection.cells()) {
            same_count(place, labels.len(), selection.0.len(), "key of `where`")?;
            same_count(&name, cells.len(), count, "row").within(place)?;
        }
        limits::ask_for_memory(&[count, 4 * lists.len() + 4])?;
        let kept = selection.kept(labels, &place, log);
        let lines = Vec::from_iter((0..count).filter(|&row| kept.get(row) != Some(&false)));
        let cells = |list: &Vec<f64>| {
            lines.iter().map(|&row| Some(list[row]).filter(|own| !own.is_nan())).collect()
        };
        let all = (0..lines.len())
            .flat_map(|row| (inputs.len()..lists.len()).map(move |column| (row, column)));
        let failures = all.filter(|&(row, column)| lists[column][lines[row]].is_nan());
        let blanks = failures.map(|cell| (cell, Blank::Failed)).collect();
        let (values, left_out) = (lists.iter().map(cells).collect(), count - lines.len());
        let columns = Columns { values, lines, blanks, warnings: Vec::new() };
        Ok(Self { left_out, ..Self::from_columns(log, &place, columns, inputs, outputs)? })
    }

    fn from_columns(
        log: &mut Log,
        file: &dyn Display,
        mut columns: Columns,
        inputs: &[&str],
        outputs: &[&str],
    ) -> Result<Self> {
        let names = [inputs, outputs].concat();
        let has_result = |row: usize| {
            outputs.is_empty()
                || columns.values[inputs.len()..].iter().any(|column| column[row].is_some())
        };
        let complete = |row: usize| -> Option<Vec<f64>> {
            let cells = columns.values[..inputs.len()].iter().map(|column| column[row]);
            cells.map(|cell| cell.filter(|value| value.abs() <= LARGEST)).collect()
        };
        let cells = (0..columns.lines.len())
            .flat_map(|row| (inputs.len()..names.len()).map(move |column| (row, column)));
        let unread = |(row, column): (usize, usize)| {
            let why = columns.blanks.get(&(row, column)).copied().unwrap_or(Blank::Due);
            Some(BlankCell {
                x: complete(row)?,
                line: columns.lines[row],
                output: column - inputs.len(),
                why,
            })
        };
        let unread = cells
            .filter(|&(row, column)| columns.values[column][row].is_none())
            .filter_map(unread)
            .collect();
        let (kept, pending): (Vec<usize>, Vec<usize>) =
            (0..columns.lines.len()).partition(|&row| has_result(row));
        if !pending.is_empty() {
            let lines: Vec<usize> = pending.iter().map(|&row| columns.lines[row]).collect();
            columns.warnings.push(format!(
                "{}: no value for `{}`, so skipped as a run without a result",
                rows(&lines),
                outputs.join("`, `")
            ));
            columns.lines = kept.iter().map(|&row| columns.lines[row]).collect();
            for column in &mut columns.values {
                *column = kept.iter().map(|&row| column[row]).collect();
            }
        }
        let mut coordinates = Vec::new();
        for (row, line) in columns.lines.iter().enumerate() {
            for (index, (column, name)) in columns.values.iter().zip(&names).enumerate() {
                match column[row] {
                    Some(value) if value.abs() > LARGEST => refuse!(
                        "{file}: row {line}, column `{name}`: {value:e} is larger than the limit of 1e100"
                    ),
                    _ if index >= inputs.len() => {}
                    Some(value) => coordinates.push(value),
                    None => refuse!(
                        "{file}: row {line}, column `{name}`: an input cannot be empty or NaN; fill it in or delete the row"
                    ),
                }
            }
        }
        let readings = columns.values.split_off(inputs.len());
        for (column, name) in readings.iter().zip(outputs) {
            let gaps = column.iter().zip(&columns.lines).filter(|(y, _)| y.is_none());
            let failed: Vec<usize> = gaps.map(|(_, &line)| line).collect();
            if !failed.is_empty() {
                let what = format!("no value for `{name}`, so skipped for that output");
                columns.warnings.push(format!("{}: {what}", rows(&failed)));
            }
        }
        for warning in &columns.warnings {
            log.warn(Concern::Table, format!("{file}: {warning}"));
        }
        let x = Points::new(inputs.len(), coordinates)?;
        Ok(Self { x, readings, left_out: 0, lines: columns.lines, unread })
    }

    /// "`x` = 1 (rows 5, 8)": the input of the first of these rows, and the lines of all.
    pub(super) fn place(&self, names: &[&str], among: &[usize]) -> String {
        let x = among.first().map_or(&[][..], |&row| &self.x[row]);
        format!("{} ({})", named(names, x), self.rows(among))
    }

    /// "rows 5, 8".
    pub(super) fn rows(&self, among: &[usize]) -> String {
        rows(&Vec::from_iter(among.iter().map(|&row| self.lines[row])))
    }

    /// The rows in which an output was measured at exactly `x`.
    pub(super) fn rows_at(&self, x: &[f64], output: usize) -> Vec<usize> {
        let is_there = |&row: &usize| self.x[row] == *x && self.readings[output][row].is_some();
        (0..self.x.len()).filter(is_there).collect()
    }

    /// The rows in which one output was measured.
    pub fn measured(&self, output: usize) -> Result<(Points, Vec<f64>)> {
        let readings = self.readings.get(output).into_iter().flatten();
        let rows = self.x.iter().zip(readings).filter_map(|(x, y)| Some((x, (*y)?)));
        let (x, y): (Vec<&[f64]>, Vec<f64>) = rows.unzip();
        Ok((Points::new(self.x.inputs(), x.concat())?, y))
    }
}

/// "`x` = 1, `t` = 20".
pub(super) fn named(names: &[&str], x: &[f64]) -> String {
    Vec::from_iter(names.iter().zip(x).map(|(name, &x)| format!("`{name}` = {}", exact(x))))
        .join(", ")
}
