//! A table whose header has been found, and which of its rows count.
//!
//! From the top, a file has an optional title, the header, optional rows of units, and the body.
//! `columns.rs` reads numbers from the body, and `census.rs` surveys it.
//! A *position* counts the columns of the file from 0.

use std::borrow::Cow;

use super::blank::Blank;
use super::dialect::Row;
use super::header::{Header, MOST_COLUMNS};
use super::number;
use super::shape::Shape;
use crate::study::failure::{Result, refuse};

/// All rows are held in memory, so there is a limit. `docs/reference/files.md` states it.
pub(super) const MOST_ROWS: usize = 4_000_000;
/// In bytes, which leaves a hundred for each column.
const LONGEST_LINE: usize = 100 * MOST_COLUMNS;
/// Below the header there may be one row of units and one of types.
const MOST_UNIT_ROWS: usize = 2;

pub struct Sheet<'a> {
    /// The whole file, prepared for its delimiter.
    text: Cow<'a, str>,
    pub header: Header,
    /// The lines right below the header that hold units or types.
    pub(super) unit_lines: Vec<usize>,
    /// Only rows that have all of these cells count. They come from a study's `where`.
    required: Vec<RequiredCell>,
    /// `body` subtracts this from each line's number, so that the rows of a table that a program
    /// handed over count from 0. It is 0 for a file.
    pub line_shift: usize,
}

struct RequiredCell {
    position: usize,
    text: String,
}

/// Whether the first column is read. If it is not, it may hold labels such as `#12`, which would
/// otherwise start a comment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstColumn {
    Read,
    Unread,
}

impl FirstColumn {
    pub fn among(read_positions: &[usize]) -> Self {
        if read_positions.contains(&0) { Self::Read } else { Self::Unread }
    }
}

impl<'a> Sheet<'a> {
    /// The table in `text` whose header has all of `names`.
    pub fn new(text: &'a str, names: &[&str]) -> Result<Self> {
        if let Some(index) = text.lines().position(|line| line.len() > LONGEST_LINE) {
            refuse!("line {} is longer than the limit of {LONGEST_LINE} bytes", index + 1);
        }
        let header = Header::find(text, names)?;
        let mut sheet = Self {
            text: header.delimiter.prepare(text),
            header,
            unit_lines: Vec::new(),
            required: Vec::new(),
            line_shift: 0,
        };
        sheet.refuse_data_above_header(names)?;
        let top_rows = sheet.body().take(MOST_UNIT_ROWS);
        let unit_rows = top_rows.take_while(|row| sheet.holds_units(row));
        sheet.unit_lines = unit_rows.map(|row| row.line).collect();
        Ok(sheet)
    }

    /// Sorting a sheet can move its header below some of the data, which must not pass for a title.
    fn refuse_data_above_header(&self, names: &[&str]) -> Result<()> {
        let positions = self.header.positions(names)?;
        for row in self.all_rows().take_while(|row| row.line < self.header.line) {
            // "Batch,7" is a title even if the 7 is above the only column that is read. So data need
            // two numbers, unless the table has only one column.
            let numbers = row.cells().filter(|cell| number::is_number(cell)).count();
            let looks_like_data = row.width() == self.header.width()
                && numbers >= row.width().min(2)
                && positions.iter().all(|&position| number::is_number(row.cell(position)));
            if looks_like_data {
                refuse!(
                    "row {} looks like data, but is above the header on line {}; move the header to the top",
                    row.line,
                    self.header.line
                );
            }
        }
        Ok(())
    }

    /// Whether a row has several words and nothing else. A row of only such words as `pending` or
    /// `failed` is an experiment without results, and holds no units.
    fn holds_units(&self, row: &Row) -> bool {
        let filled = Vec::from_iter(row.cells().filter(|cell| !cell.is_empty()));
        filled.len() > 1
            && row.width() == self.header.width()
            && !self.is_comment(row, FirstColumn::Read)
            && filled.iter().all(|cell| number::is_word(cell))
            && filled.iter().any(|cell| Blank::of(cell).is_none())
    }

    /// From now on, only rows with the `wanted` cells count. Each is a column's name and a text.
    ///
    /// For each of those columns, it returns the cells of all rows that counted until now.
    pub fn keep_only(&mut self, wanted: &[(String, String)]) -> Result<Vec<Vec<String>>> {
        let mut required = Vec::new();
        for (name, text) in wanted {
            required
                .push(RequiredCell { position: self.header.position(name)?, text: text.clone() });
        }
        let positions = Vec::from_iter(required.iter().map(|cell| cell.position));
        let columns = self.text_columns(&positions)?;
        self.required = required;
        Ok(columns)
    }

    /// The cells of the columns at these positions.
    fn text_columns(&self, positions: &[usize]) -> Result<Vec<Vec<String>>> {
        if positions.is_empty() {
            return Ok(Vec::new());
        }
        // `check_width` allows a trailing delimiter if the last column is read. Which columns will be
        // read is not known yet, so the last is said to be, and the delimiter passes here.
        let last_column = [self.header.width() - 1];
        let mut columns = vec![Vec::new(); positions.len()];
        for row in self.data_rows(FirstColumn::Unread) {
            self.shape(&last_column).check_width(&row)?;
            // `|_| false` requires no further column. `columns.rs` checks those of numbers later.
            self.shape(positions).check_short(&row, |_| false)?;
            for (column, &position) in columns.iter_mut().zip(positions) {
                column.push(row.cell(position).to_owned());
            }
        }
        Ok(columns)
    }

    /// The cells of one column in the rows that start on these `lines`, which must be sorted.
    pub fn cells(&self, position: usize, lines: &[usize]) -> Vec<String> {
        let rows = self.body().filter(|row| lines.binary_search(&row.line).is_ok());
        rows.map(|row| row.cell(position).to_owned()).collect()
    }

    fn all_rows(&self) -> impl Iterator<Item = Row> {
        self.header.delimiter.rows(&self.text)
    }

    /// The rows that count, comments among them, with their lines numbered as the user sees them.
    pub(super) fn body(&self) -> impl Iterator<Item = Row> {
        let rows = self.all_rows().filter(|row| self.counts(row));
        rows.map(|row| Row { line: row.line - self.line_shift, ..row })
    }

    /// The body without its comments.
    pub(super) fn data_rows(&self, first_column: FirstColumn) -> impl Iterator<Item = Row> {
        self.body().filter(move |row| !self.is_comment(row, first_column))
    }

    fn counts(&self, row: &Row) -> bool {
        let is_met = |cell: &RequiredCell| number::is_same(row.cell(cell.position), &cell.text);
        row.line > self.header.line
            && !self.repeats_header(row)
            && !self.unit_lines.contains(&row.line)
            && self.required.iter().all(is_met)
    }

    /// Files that were joined have their header several times.
    fn repeats_header(&self, row: &Row) -> bool {
        row.cells().eq(self.header.names.iter().map(String::as_str))
    }

    /// Whether a row starts with a `#` that is neither part of a label nor of an error such as `#DIV/0!`.
    pub(super) fn is_comment(&self, row: &Row, first_column: FirstColumn) -> bool {
        let first = row.cell(0);
        let is_label = first_column == FirstColumn::Unread
            && row.width() == self.header.width()
            && !first.starts_with("# ");
        first.starts_with('#') && !number::is_spreadsheet_error(first) && !is_label
    }

    /// The checks for rows with too many or too few cells, if the columns at these positions are read.
    pub(super) fn shape<'s>(&'s self, read_positions: &'s [usize]) -> Shape<'s> {
        Shape { text: &self.text, header: &self.header, read_positions }
    }
}
