//! Takes a study's columns from text or from lists, in the rows that its `where` selects.
//!
//! That key, as in `where = { solvent = "water" }`, is the *selection*. The *labels* are the table's
//! cells in the columns that it names. A *sheet* is CSV text with its header found.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::{Data, Source};
use crate::base::require::same_count;
use crate::limits;
use crate::study::failure::{Result, Within};
use crate::study::log::Log;
use crate::study::selection::Selection;
use crate::study::table::{Blank, CellIndex, Columns, Sheet};

/// The columns to read. A list of points has no outputs.
#[derive(Clone, Copy)]
pub struct ColumnNames<'a> {
    pub inputs: &'a [&'a str],
    pub outputs: &'a [&'a str],
}

impl<'a> ColumnNames<'a> {
    /// The inputs, and then the outputs.
    pub fn all(self) -> Vec<&'a str> {
        [self.inputs, self.outputs].concat()
    }
}

impl Data {
    /// Reads the columns `names` of a source, in the rows of the `selection`.
    pub(in crate::study) fn read(
        log: &mut Log,
        source: Source<'_>,
        names: ColumnNames<'_>,
        selection: &Selection,
    ) -> Result<Self> {
        match source {
            Source::File(path) => {
                let text = log.read(path)?;
                Self::parse(log, source, &text, names, selection)
            }
            Source::Csv(_, text) => Self::parse(log, source, text, names, selection),
            Source::Lists(place, lists) => {
                Self::from_lists(log, place, lists, &[], names, selection)
            }
            Source::Labelled(place, lists, labels) => {
                Self::from_lists(log, place, lists, labels, names, selection)
            }
        }
    }

    /// The same for a source whose `text` is at hand.
    pub(in crate::study) fn parse(
        log: &mut Log,
        source: Source<'_>,
        text: &str,
        names: ColumnNames<'_>,
        selection: &Selection,
    ) -> Result<Self> {
        let wanted = selection.cells();
        let mut needed = names.all();
        // A list of points need not have the columns that select rows. It is then taken whole.
        if !names.outputs.is_empty() {
            needed.extend(wanted.iter().map(|(name, _)| name.as_str()));
        }
        let mut sheet = source.sheet(text, &needed)?;
        let mut left_out = 0;
        if wanted.iter().all(|(name, _)| sheet.header.has(name)) {
            // `keep_only` makes the sheet skip the other rows, and returns the labels of all rows.
            // `kept` serves only to count those that are skipped, and to warn of them.
            let labels = sheet.keep_only(&wanted).within(source)?;
            let is_kept = selection.kept(&labels, &source, log);
            left_out = is_kept.iter().filter(|&&is_kept| !is_kept).count();
        }
        let data = Self::from_sheet(log, &source, &sheet, names)?;
        Ok(Self { left_out, ..data })
    }

    /// Reads all rows that count in a sheet. Messages call it `place`.
    pub(in crate::study) fn from_sheet(
        log: &mut Log,
        place: &dyn Display,
        sheet: &Sheet<'_>,
        names: ColumnNames<'_>,
    ) -> Result<Self> {
        let columns =
            sheet.columns(&names.all(), names.outputs.len(), log.decimal).within(place)?;
        Self::from_columns(log, place, columns, names)
    }

    /// `lists` has one list for each name. `labels` has one for each column of the selection, or none at all.
    fn from_lists(
        log: &mut Log,
        place: &str,
        lists: &[Vec<f64>],
        labels: &[Vec<String>],
        names: ColumnNames<'_>,
        selection: &Selection,
    ) -> Result<Self> {
        let row_count = common_length(place, lists, labels, names, selection)?;
        // Room for the copies that are made of each cell, and of each row's number.
        limits::ask_for_memory(&[row_count, 4 * lists.len() + 4])?;

        let is_kept = selection.kept(labels, &place, log);
        // Without labels `is_kept` is empty, and every row stays.
        let kept_rows =
            Vec::from_iter((0..row_count).filter(|&row| is_kept.get(row) != Some(&false)));
        let left_out = row_count - kept_rows.len();
        let columns = columns_of(lists, kept_rows, names.inputs.len());
        let data = Self::from_columns(log, &place, columns, names)?;
        Ok(Self { left_out, ..data })
    }
}

/// The number of rows. It refuses lists that do not fit the study or each other.
fn common_length(
    place: &str,
    lists: &[Vec<f64>],
    labels: &[Vec<String>],
    names: ColumnNames<'_>,
    selection: &Selection,
) -> Result<usize> {
    let names = names.all();
    same_count(place, lists.len(), names.len(), "column")?;
    let row_count = lists.first().map_or(0, Vec::len);
    for (list, name) in lists.iter().zip(names) {
        same_count(name, list.len(), row_count, "row").within(place)?;
    }
    let wanted = selection.cells();
    for (cells, (name, _)) in labels.iter().zip(&wanted) {
        same_count(place, labels.len(), wanted.len(), "key of `where`")?;
        same_count(name, cells.len(), row_count, "row").within(place)?;
    }
    Ok(row_count)
}

/// The `kept_rows` of the lists, as if read from a file. NaN is no value, and in an output a failed run.
fn columns_of(lists: &[Vec<f64>], kept_rows: Vec<usize>, input_count: usize) -> Columns {
    let mut values = Vec::new();
    let mut blanks = BTreeMap::new();
    for (column, list) in lists.iter().enumerate() {
        let mut cells = Vec::with_capacity(kept_rows.len());
        for (row, &row_of_list) in kept_rows.iter().enumerate() {
            let value = list[row_of_list];
            cells.push(if value.is_nan() { None } else { Some(value) });
            if value.is_nan() && column >= input_count {
                blanks.insert(CellIndex { row, column }, Blank::Failed);
            }
        }
        values.push(cells);
    }
    Columns { values, lines: kept_rows, blanks, warnings: Vec::new() }
}
