//! What the search for totals needs to know of one row: its numbers and its words.

use super::block::Shown;
use super::words::is_summary_word;
use crate::study::table::blank::Blank;
use crate::study::table::dialect::Row;
use crate::study::table::number::{self, Mark, Reading};

/// A row that may be a summary of others, such as a total or a mean.
pub struct Candidate {
    pub line: usize,
    /// One for each column that is read, with how it was rounded. `None` if the cell is no number.
    pub numbers: Vec<Option<Shown>>,
    /// The row's label, which is its first cell, whether that column is read or not.
    pub first_cell: String,
    /// Whether any cell is a word such as `total`.
    pub has_summary_word: bool,
}

impl Candidate {
    /// Reads the cells at `positions`, with `mark` as the decimal mark.
    pub fn new(row: &Row, positions: &[usize], mark: Mark) -> Self {
        // A word such as `failed` in a column that is read stands for a number, and is no label.
        // It becomes "0", so that `label.rs` treats it like the numbers around it.
        let stands_for_number = positions.contains(&0) && Blank::of(row.cell(0)).is_some();
        let first_cell = if stands_for_number { "0" } else { row.cell(0) };
        Self {
            line: row.line,
            numbers: positions.iter().map(|&position| shown(row.cell(position), mark)).collect(),
            first_cell: first_cell.to_owned(),
            has_summary_word: row.cells().any(is_summary_word),
        }
    }
}

/// The number in a cell, if `decimal` is the file's decimal mark.
fn shown(cell: &str, decimal: Mark) -> Option<Shown> {
    let value = match number::read(cell) {
        // A cell such as `1,234` whose `mark` is not the decimal one has it between its thousands.
        Reading::Either { thousands, mark, .. } if mark != decimal => thousands,
        reading => reading.value()?,
    };
    Some(Shown { value, half_unit: number::half_unit(cell, value) })
}
