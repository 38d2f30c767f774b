//! A survey of what each column of a table holds. Unlike reading a column, it refuses nothing.

use super::blank::Blank;
use super::number::{self, Reading};
use super::sheet::{FirstColumn, Sheet};

/// What one column holds, in the order of its rows.
#[derive(Clone, Default)]
pub struct Census {
    pub numbers: Vec<f64>,
    /// The cells that are neither a number nor empty, `NA` or the like. `pending` is a word.
    pub words: Vec<String>,
    /// The lines on which the column has no value: the cell is empty, says why (`failed`, `>20`), or
    /// is a spreadsheet's error or infinite. So a word can be a gap too, but a typo is none.
    pub gaps: Vec<usize>,
}

impl Census {
    /// Whether it is a column of numbers, perhaps with a few typos.
    pub fn is_numeric(&self) -> bool {
        self.numbers.len() > self.words.len()
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.words.is_empty()
    }

    fn add(&mut self, line: usize, cell: &str) {
        let reading = number::read(cell);
        if let Some(value) = reading.value() {
            self.numbers.push(value);
        }
        if reading == Reading::Invalid {
            self.words.push(cell.to_owned());
        }
        let is_gap = reading == Reading::Missing
            || Blank::of(cell).is_some()
            || number::is_spreadsheet_error(cell)
            || cell.parse().is_ok_and(f64::is_infinite);
        if is_gap {
            self.gaps.push(line);
        }
    }
}

impl Sheet<'_> {
    /// One for each column of the header.
    pub fn census(&self) -> Vec<Census> {
        let mut columns = vec![Census::default(); self.header.width()];
        // No column is being read, so a first cell such as `#12` may be a label, and no comment.
        for row in self.data_rows(FirstColumn::Unread) {
            for (position, column) in columns.iter_mut().enumerate() {
                column.add(row.line, row.cell(position));
            }
        }
        columns
    }
}
