//! Splits the text of a table into rows and cells, for a given delimiter.

use std::borrow::Cow;

use csv::StringRecord;

/// What stands between the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    Comma,
    Semicolon,
    Tab,
    Bar,
    /// Runs of blanks, as NumPy and MATLAB write them.
    Blanks,
    /// The file has one column, so a comma in it is a decimal comma.
    Absent,
}

/// One row of a table.
pub struct Row {
    /// The line of the file on which it starts.
    pub line: usize,
    /// Its cells as they are written, with their padding.
    pub record: StringRecord,
}

impl Row {
    /// How many cells it has.
    pub fn width(&self) -> usize {
        self.record.len()
    }

    /// One cell without its padding. Past the end of the row, cells are empty.
    pub fn cell(&self, position: usize) -> &str {
        self.record.get(position).unwrap_or_default().trim()
    }

    /// All cells without their padding.
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().map(str::trim)
    }
}

impl Delimiter {
    /// The text in the form that [`Self::rows`] needs. The `csv` crate splits at single bytes, so
    /// runs of blanks become tabs.
    pub fn prepare(self, text: &str) -> Cow<'_, str> {
        if self != Self::Blanks {
            return text.into();
        }
        let with_tabs = |line: &str| Vec::from_iter(line.split_ascii_whitespace()).join("\t");
        text.lines().map(|line| with_tabs(line) + "\n").collect()
    }

    /// The byte between the cells of a prepared text.
    pub fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab | Self::Blanks => b'\t',
            Self::Bar => b'|',
            // Files with this byte are refused, so it splits nothing.
            Self::Absent => b'\0',
        }
    }

    /// The rows of a prepared text that are not blank. Lines count from 1.
    pub fn rows(self, text: &str) -> impl Iterator<Item = Row> {
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(self.byte())
            .from_reader(text.as_bytes());
        // Flexible reading of valid text from memory has no way to fail.
        let records = reader.into_records().flatten();
        records
            .filter(|record| record.iter().any(|cell| !cell.trim().is_empty()))
            .map(|record| Row { line: first_line(&record, text), record })
    }
}

/// The line on which a `record` starts. The `csv` crate gives the position where it began to read,
/// which is before any empty lines above the record.
fn first_line(record: &StringRecord, text: &str) -> usize {
    let Some(start) = record.position() else { return 0 };
    let from_start = text.bytes().skip(start.byte() as usize);
    let empty_lines = from_start.take_while(|&byte| byte == b'\n').count();
    start.line() as usize + empty_lines
}
