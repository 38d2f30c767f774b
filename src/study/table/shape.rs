//! Rows whose cells may not be in the columns that they seem to be in.

use csv::StringRecord;

use super::dialect::{BLANKS, records, separator};
use super::number;
use crate::study::failure::{Result, refuse};

/// A table's text and header, with the columns that are read.
pub(super) struct Shape<'a> {
    pub text: &'a str,
    pub delimiter: u8,
    pub header: &'a [String],
    pub header_line: usize,
    pub read: &'a [usize],
}

impl Shape<'_> {
    /// Refuses a quote that takes later rows into its cell. `shift` is taken off a line's number.
    pub fn check_quotes(&self, shift: usize) -> Result<()> {
        if !self.text.contains('"') {
            return Ok(());
        }
        for (line, record) in records(self.text, self.delimiter) {
            if line >= self.header_line && record.iter().any(|cell| self.swallows_rows(cell)) {
                let line = line.saturating_sub(shift);
                refuse!("row {line} opens a quote that swallows the rows after it; close it");
            }
        }
        Ok(())
    }

    fn swallows_rows(&self, cell: &str) -> bool {
        let Some((_, later_lines)) = cell.trim_end().split_once('\n') else { return false };
        let is_never_closed = self.text.trim_end().ends_with(cell.trim_end());
        let is_row = |line: &str| {
            let cells = Vec::from_iter(line.split(char::from(separator(self.delimiter))));
            let is_number = |&at: &usize| {
                cells.get(at).is_some_and(|cell| number::read(cell).value().is_some())
            };
            !line.is_empty()
                && (cells.len() >= self.header.len() || self.read.iter().all(is_number))
        };
        is_never_closed || later_lines.lines().any(is_row)
    }

    /// Refuses a row with too many cells. Between blanks, it also refuses one with too few.
    pub fn check_width(&self, line: usize, record: &StringRecord) -> Result<()> {
        let cells = record.len();
        let columns = self.header.len();
        let named =
            self.header.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let mut beyond = record.iter().skip(if cells > columns { named } else { columns });
        let spills = beyond.any(|cell| !cell.trim().is_empty());
        // One empty cell too many is a trailing delimiter, or else a row name and an empty last column.
        let last_is_read = self.read.contains(&(columns - 1));
        let may_be_named = cells == columns + 1 && named == columns && !last_is_read;
        if spills || may_be_named || (self.delimiter == BLANKS && cells < columns) {
            refuse!(
                "row {line} has {cells} cells, but the header on line {} has {columns}; give every column a name (row names too), use the header's delimiter, and quote decimal commas",
                self.header_line
            );
        }
        Ok(())
    }

    /// A row may leave off notes. If it lacks a number, nothing shows which, and the later ones slip.
    pub fn check_short(
        &self,
        line: usize,
        cells: usize,
        holds_numbers: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let is_needed = |&at: &usize| self.read.contains(&at) || holds_numbers(at);
        if let Some(lacking) = (cells..self.header.len()).find(is_needed) {
            refuse!(
                "row {line} ends before `{}`, so nothing shows which cell is \
                 missing; put a delimiter in the place of each empty cell",
                self.header[lacking]
            );
        }
        Ok(())
    }
}
