//! Refuses rows whose cells may not be in the columns that they seem to be in.
//!
//! A cell too many, a cell too few or an unclosed quote would silently give a number the wrong meaning.
//!
//! A *note* is a cell of free text. The delimiter `Blanks` means runs of spaces.

use super::dialect::{Delimiter, Row};
use super::header::Header;
use super::number;
use crate::study::failure::{Result, refuse};

/// What the rows of a table are checked against.
pub struct Shape<'a> {
    /// The whole table.
    pub text: &'a str,
    pub header: &'a Header,
    /// The positions of the columns that are read, from 0.
    pub read_positions: &'a [usize],
}

impl Shape<'_> {
    /// Refuses a quote that takes later rows into its cell. Messages take `line_shift` off a line's
    /// number, so that the rows of a table that a program handed over count from 0.
    pub fn check_quotes(&self, line_shift: usize) -> Result<()> {
        if !self.text.contains('"') {
            return Ok(());
        }
        for Row { line, record } in self.header.delimiter.rows(self.text) {
            if line >= self.header.line && record.iter().any(|cell| self.swallows_rows(cell)) {
                let line = line.saturating_sub(line_shift);
                refuse!("row {line} opens a quote that swallows the rows after it; close it");
            }
        }
        Ok(())
    }

    /// A note may have several lines. But it must end before the file does, and hold no rows.
    fn swallows_rows(&self, cell: &str) -> bool {
        let cell = cell.trim_end();
        let Some((_, later_lines)) = cell.split_once('\n') else { return false };
        // A quote that is never closed makes its cell run to the very end of the text.
        let is_never_closed = self.text.trim_end().ends_with(cell);
        is_never_closed || later_lines.lines().any(|line| self.looks_like_row(line))
    }

    fn looks_like_row(&self, line: &str) -> bool {
        if line.is_empty() {
            return false;
        }
        let cells = Vec::from_iter(line.split(char::from(self.header.delimiter.byte())));
        let has_number_at =
            |&position: &usize| cells.get(position).is_some_and(|cell| number::is_number(cell));
        cells.len() >= self.header.width() || self.read_positions.iter().all(has_number_at)
    }

    /// Refuses a row with too many cells. Between blanks, it also refuses one with too few.
    pub fn check_width(&self, row: &Row) -> Result<()> {
        let cells = row.width();
        let columns = self.header.width();
        let is_too_wide = cells > columns && !self.has_only_trailing_delimiters(row);
        // Blanks cannot show an empty cell, so any cell may be the missing one.
        let is_too_narrow = cells < columns && self.header.delimiter == Delimiter::Blanks;
        if is_too_wide || is_too_narrow {
            refuse!(
                "row {} has {cells} cells, but the header on line {} has {columns}; give every column a name (row names too), use the header's delimiter, and quote decimal commas",
                row.line,
                self.header.line
            );
        }
        Ok(())
    }

    /// Whether a row that is wider than the header is so for a harmless reason.
    fn has_only_trailing_delimiters(&self, row: &Row) -> bool {
        let columns = self.header.width();
        let last_named = self.header.names.iter().rposition(|name| !name.is_empty());
        let named_columns = last_named.map_or(0, |last| last + 1);
        let has_unnamed_cell = row.cells().skip(named_columns).any(|cell| !cell.is_empty());
        // One empty cell too many may also mean that the row starts with a name that the header lacks,
        // and that its last column is empty. All cells would then have slipped by one. That would
        // go unnoticed where the last column is not read, so such a row is refused.
        let may_have_row_name = row.width() == columns + 1
            && named_columns == columns
            && !self.read_positions.contains(&(columns - 1));
        !has_unnamed_cell && !may_have_row_name
    }

    /// Refuses a row that ends before a column that is read or `is_numeric`.
    ///
    /// A row may leave off its notes. But if it lacks a number, nothing shows which, and the later ones slip.
    pub fn check_short(&self, row: &Row, is_numeric: impl Fn(usize) -> bool) -> Result<()> {
        for position in row.width()..self.header.width() {
            if self.read_positions.contains(&position) || is_numeric(position) {
                refuse!(
                    "row {} ends before `{}`, so nothing shows which cell is \
                     missing; put a delimiter in the place of each empty cell",
                    row.line,
                    self.header.names[position]
                );
            }
        }
        Ok(())
    }
}
