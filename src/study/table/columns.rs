//! Reads named columns of a sheet as numbers.
//!
//! First the rows of totals are set aside. Then each cell is read by itself, as a [`Reading`]. Last,
//! cells such as `1,234` are decided, since only the whole file shows its decimal mark.
//!
//! A *position* counts all the columns of the file. A *column* counts only those that are read.
//! A `Blank` is the reason that a cell gives for having no value: `pending`, `failed` or `>20`.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::blank::{self, Blank};
use super::decimal::DecimalRule;
use super::dialect::Row;
use super::number::{self, Mark, Reading};
use super::percent::PercentSigns;
use super::sheet::{FirstColumn, MOST_ROWS, Sheet};
use super::totals;
use super::wording::{clipped, listed, rows};
use crate::study::failure::{Result, refuse};

const HOW_TO_MARK_A_RESULT: &str = "; write `failed` for a run that failed, and such as `>20` for a reading off the \
     scale; leave the cell empty only if the result is still due";

/// The columns that were read.
#[derive(Debug, PartialEq)]
pub struct Columns {
    /// By column and then by row. `None` is a missing value.
    pub values: Vec<Vec<Option<f64>>>,
    /// The line of the file on which each row starts.
    pub lines: Vec<usize>,
    /// Why values are missing. Any missing value that is not listed is *due*: it is still to come.
    pub blanks: BTreeMap<CellIndex, Blank>,
    pub warnings: Vec<String>,
}

/// A cell of [`Columns`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct CellIndex {
    pub row: usize,
    pub column: usize,
}

impl Sheet<'_> {
    /// Reads the columns `names`, of which the last `output_count` hold results.
    /// `decimal` is the decimal mark, if the user has stated it.
    pub fn columns(
        &self,
        names: &[&str],
        output_count: usize,
        decimal: Option<Mark>,
    ) -> Result<Columns> {
        let positions = self.distinct_positions(names)?;
        // `shape` refuses rows whose cells may have slipped into other columns.
        let shape = self.shape(&positions);
        shape.check_quotes(self.line_shift)?;
        let total_lines = totals::lines(self, &positions, output_count, decimal)?;

        let mut reader = Reader::new(names, &positions, output_count, self.header.line);
        let mut comment_lines = Vec::new();
        // If the first column is not read, a cell such as `#12` there is a label, and no comment.
        let first_column = FirstColumn::among(&positions);
        // The census says which columns hold numbers. It is a pass over the whole file, and only a
        // row with too few cells needs it.
        let census = LazyCell::new(|| self.census());
        for row in self.body().filter(|row| total_lines.binary_search(&row.line).is_err()) {
            if self.is_comment(&row, first_column) {
                comment_lines.push(row.line);
                continue;
            }
            shape.check_width(&row)?;
            reader.read_row(&row)?;
            shape.check_short(&row, |position| census[position].is_numeric())?;
        }

        let rule = DecimalRule::new(self, reader.all_readings(), decimal);
        let warnings = skipped_rows(&self.unit_lines, &comment_lines, &total_lines);
        reader.finish(rule, warnings)
    }

    /// Names that differ only in case may find the same column, which cannot serve twice.
    fn distinct_positions(&self, names: &[&str]) -> Result<Vec<usize>> {
        let positions = self.header.positions(names)?;
        for (column, name) in names.iter().enumerate() {
            if positions[..column].contains(&positions[column]) {
                let header = listed(&self.header.names);
                refuse!("there is no column of its own for `{name}`; the header has {header}");
            }
        }
        Ok(positions)
    }
}

/// One warning for each kind of row that was skipped.
fn skipped_rows(units: &[usize], comments: &[usize], totals: &[usize]) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn = |lines: &[usize], why: &str| {
        if !lines.is_empty() {
            warnings.push(format!("{}: {why}", rows(lines)));
        }
    };
    warn(units, "only words below the header, so left out as units or types");
    warn(comments, "skipped as a comment");
    warn(
        totals,
        "left out as a total or a mean of other rows, and no experiment; if it is one, start it with a label such as `run 7`",
    );
    warnings
}

/// Collects the cells, row by row.
struct Reader<'a> {
    columns: Vec<Column<'a>>,
    lines: Vec<usize>,
    blanks: BTreeMap<CellIndex, Blank>,
    /// For messages.
    header_line: usize,
}

/// One column while it is being read.
struct Column<'a> {
    name: &'a str,
    position: usize,
    is_output: bool,
    readings: Vec<Reading>,
    percent_signs: PercentSigns,
}

impl<'a> Reader<'a> {
    fn new(
        names: &[&'a str],
        positions: &[usize],
        output_count: usize,
        header_line: usize,
    ) -> Self {
        let columns = names.iter().enumerate().map(|(column, name)| Column {
            name,
            position: positions[column],
            is_output: column + output_count >= names.len(),
            readings: Vec::new(),
            percent_signs: PercentSigns::default(),
        });
        Self { columns: columns.collect(), lines: Vec::new(), blanks: BTreeMap::new(), header_line }
    }

    fn read_row(&mut self, row: &Row) -> Result<()> {
        let row_index = self.lines.len();
        if row_index == MOST_ROWS {
            refuse!("there are more rows than the limit of {MOST_ROWS}");
        }
        self.lines.push(row.line);
        for (column_index, column) in self.columns.iter_mut().enumerate() {
            if let Some(blank) = column.read_cell(row, self.header_line)? {
                self.blanks.insert(CellIndex { row: row_index, column: column_index }, blank);
            }
        }
        Ok(())
    }

    fn all_readings(&self) -> impl Iterator<Item = &Reading> {
        self.columns.iter().flat_map(|column| &column.readings)
    }

    fn finish(mut self, rule: DecimalRule, warnings: Vec<String>) -> Result<Columns> {
        let mut values = Vec::new();
        for column in &self.columns {
            values.push(rule.values(column.name, &column.readings, &self.lines)?);
        }
        // The 20 of `>20` stood among the values so that its decimal mark was decided with theirs.
        // It is no result, so now it moves to the reason why there is none.
        for (cell, blank) in &mut self.blanks {
            if let Blank::Above(end) | Blank::Below(end) = blank
                && let Some(decided) = values[cell.column][cell.row].take()
            {
                *end = decided;
            }
        }
        Ok(Columns { values, lines: self.lines, blanks: self.blanks, warnings })
    }
}

impl Column<'_> {
    /// Adds its cell of this row. If the cell says why it has no value, that is returned.
    fn read_cell(&mut self, row: &Row, header_line: usize) -> Result<Option<Blank>> {
        let cell = row.cell(self.position);
        // Only a result can be off the scale.
        let blank = Blank::of(cell).filter(|blank| self.is_output || !blank.is_off_scale());
        let reading = match blank {
            None => number::read(cell),
            Some(Blank::Due | Blank::Failed) => Reading::Missing,
            Some(Blank::Above(_) | Blank::Below(_)) => blank::end_of_scale(cell),
        };
        if reading == Reading::Invalid {
            let advice = if self.is_output { HOW_TO_MARK_A_RESULT } else { "" };
            refuse!(
                "row {}, column `{}` of the header on line {header_line}: `{}` is not a finite number{advice}",
                row.line,
                self.name,
                clipped(cell)
            );
        }
        self.percent_signs.record(row.line, cell, reading);
        self.percent_signs.refuse_mixture(self.name)?;
        self.readings.push(reading);
        Ok(blank)
    }
}
