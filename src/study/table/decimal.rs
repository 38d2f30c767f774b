//! Decides cells such as `1,234`, which is a little over one or over a thousand.
//!
//! The user may state the decimal mark. Otherwise the file shows it: by cells such as `0,5` in the
//! columns that are read, or else by its delimiter, or else by such cells in its other columns.
//!
//! A `Reading` is one cell as `number.rs` parses it. It is `Marked` if it is a number under one
//! decimal mark only, and `Either` if it is a different number under each.

use super::dialect::Delimiter;
use super::number::{self, Mark, Reading};
use super::sheet::{FirstColumn, Sheet};
use crate::study::failure::Result;
use crate::study::message::{Message, OptionName};

/// What is known of a file's decimal mark.
#[derive(Clone, Copy)]
pub enum DecimalRule {
    StatedByUser(Mark),
    ShownByFile(Mark),
    /// The file shows both marks, or neither.
    Unknown,
}

impl DecimalRule {
    /// `readings` are all cells of the columns that are read.
    pub fn new<'a>(
        sheet: &Sheet<'_>,
        readings: impl Iterator<Item = &'a Reading>,
        stated: Option<Mark>,
    ) -> Self {
        if let Some(mark) = stated {
            return Self::StatedByUser(mark);
        }
        let mut seen = MarksSeen::default();
        for &reading in readings {
            seen.add(reading);
        }
        let shown = if seen.point || seen.comma {
            seen.only_mark()
        } else {
            usual_mark(sheet.header.delimiter).or_else(|| mark_in_any_column(sheet))
        };
        shown.map_or(Self::Unknown, Self::ShownByFile)
    }

    /// The numbers of the column `name`, whose rows start on these `lines`.
    pub fn values(
        self,
        name: &str,
        readings: &[Reading],
        lines: &[usize],
    ) -> Result<Vec<Option<f64>>> {
        // 1.234 among decimal commas may be a row that was typed by hand. So it means thousands only
        // if its column has a clear case of those, such as 1.234,5.
        let has_thousands =
            readings.iter().any(|reading| matches!(reading, Reading::Marked { grouped: true, .. }));
        let mut values = Vec::with_capacity(readings.len());
        for (reading, line) in readings.iter().zip(lines) {
            let Reading::Either { value, mark, thousands } = *reading else {
                values.push(reading.value());
                continue;
            };
            // The cell has the sign `mark`. It means `value` if that is the decimal mark, and
            // `thousands` if not.
            let decided = match self {
                Self::StatedByUser(decimal) | Self::ShownByFile(decimal) if decimal == mark => {
                    value
                }
                Self::StatedByUser(_) => thousands,
                Self::ShownByFile(_) if has_thousands => thousands,
                Self::ShownByFile(_) | Self::Unknown => {
                    let text = format!(
                        "row {line}, column `{name}`: the cell is ambiguous, either {value} or {thousands}; \
                         say which "
                    );
                    return Err(Message::ending_with(text, OptionName::Decimal).into());
                }
            };
            values.push(Some(decided));
        }
        Ok(values)
    }
}

/// The decimal mark that goes with a delimiter, if only one does.
pub fn usual_mark(delimiter: Delimiter) -> Option<Mark> {
    match delimiter {
        Delimiter::Semicolon => Some(Mark::Comma),
        Delimiter::Comma | Delimiter::Blanks => Some(Mark::Point),
        Delimiter::Tab | Delimiter::Bar | Delimiter::Absent => None,
    }
}

/// The decimal mark that the cells of all columns show, if they show just one.
fn mark_in_any_column(sheet: &Sheet<'_>) -> Option<Mark> {
    let mut seen = MarksSeen::default();
    // `Unread` also takes in the rows whose first cell is a label such as `#12`.
    for row in sheet.data_rows(FirstColumn::Unread) {
        for cell in row.cells() {
            seen.add(number::read(cell));
        }
        if seen.point && seen.comma {
            break;
        }
    }
    seen.only_mark()
}

/// Which decimal marks occur in cells that can be read in one way only.
#[derive(Default)]
struct MarksSeen {
    point: bool,
    comma: bool,
}

impl MarksSeen {
    fn add(&mut self, reading: Reading) {
        match reading {
            Reading::Marked { mark: Mark::Point, .. } => self.point = true,
            Reading::Marked { mark: Mark::Comma, .. } => self.comma = true,
            _ => {}
        }
    }

    fn only_mark(&self) -> Option<Mark> {
        match self {
            Self { point: true, comma: false } => Some(Mark::Point),
            Self { point: false, comma: true } => Some(Mark::Comma),
            _ => None,
        }
    }
}
