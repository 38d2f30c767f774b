//! Rows of cells, as aligned text, CSV or HTML.

use std::io::{self, Write};

use wiener_kernel::study::words::{exact, printable, rounded};

/// In characters. One huge cell must not pad all others of its column without limit.
const WIDEST_COLUMN: usize = 1000;

#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    Text(String),
    /// Rounded for reading, but with all its digits in CSV.
    Number(f64),
    /// A number that the user will copy, so never rounded.
    Exact(f64),
    Count(u64),
    Empty,
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl From<bool> for Cell {
    fn from(flag: bool) -> Self {
        Self::Text(flag.to_string())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl Cell {
    fn readable(&self) -> String {
        match self {
            Self::Text(text) => printable(text),
            Self::Number(number) => rounded(*number, 4),
            Self::Exact(number) => exact(*number),
            Self::Count(count) => count.to_string(),
            Self::Empty => "-".to_owned(),
        }
    }

    /// Text such as "3 ± 1" or "[0, 1]" counts as numbers.
    fn is_words(&self) -> bool {
        let Self::Text(text) = self else { return false };
        text.starts_with(|first: char| !matches!(first, '0'..='9' | '+' | '-' | '['))
    }

    fn in_csv(&self) -> String {
        match self {
            // A spreadsheet would run these as formulas. The apostrophe is its own mark for text.
            Self::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => {
                format!("'{text}")
            }
            Self::Text(text) => text.clone(),
            Self::Number(number) => exact(*number),
            Self::Empty => String::new(),
            Self::Exact(_) | Self::Count(_) => self.readable(),
        }
    }
}

/// Text that is safe inside HTML.
pub fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A column's name, and the function that gives its cell for one item.
pub type Column<Item> = (&'static str, fn(&Item) -> Cell);

/// Rows are made as they are written, so that a million of them take no memory.
pub struct Table<'a> {
    header: Vec<Cell>,
    row_count: usize,
    row_at: Box<dyn Fn(usize) -> Vec<Cell> + 'a>,
}

impl<'a> Table<'a> {
    /// `row_at` makes the row of each index below `row_count`.
    pub fn new<Name: Into<Cell>>(
        header: impl IntoIterator<Item = Name>,
        row_count: usize,
        row_at: impl Fn(usize) -> Vec<Cell> + 'a,
    ) -> Self {
        let header = header.into_iter().map(Into::into).collect();
        Self { header, row_count, row_at: Box::new(row_at) }
    }

    /// Of rows that are few enough to keep.
    pub fn of<Name: Into<Cell>>(
        header: impl IntoIterator<Item = Name>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let rows = Vec::from_iter(rows);
        Self::new(header, rows.len(), move |index| rows[index].clone())
    }

    /// The same with a row for each of the `items`.
    pub fn of_columns<'item, Item: 'item>(
        columns: &[Column<Item>],
        items: impl IntoIterator<Item = &'item Item>,
    ) -> Self {
        let header = columns.iter().map(|&(name, _)| name);
        let row = |item| columns.iter().map(|(_, cell_of)| cell_of(item)).collect();
        Self::of(header, items.into_iter().map(row))
    }

    fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        (0..self.row_count).map(&self.row_at)
    }

    fn header_and_rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        std::iter::once(self.header.clone()).chain(self.rows())
    }

    pub fn write_csv(&self, sink: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(sink);
        for line in self.header_and_rows() {
            writer.write_record(line.iter().map(Cell::in_csv)).map_err(io_error)?;
        }
        writer.flush()
    }

    pub fn write_text(&self, sink: &mut dyn Write) -> io::Result<()> {
        let layouts = self.layouts();
        for line in self.header_and_rows() {
            let padded: Vec<String> =
                line.iter().zip(&layouts).map(|(cell, layout)| layout.pad(cell)).collect();
            writeln!(sink, "{}", padded.join("  ").trim_end())?;
        }
        Ok(())
    }

    fn layouts(&self) -> Vec<Layout> {
        let of_header = |name| Layout { width: width_of(name), has_words: false };
        let mut layouts: Vec<Layout> = self.header.iter().map(of_header).collect();
        for row in self.rows() {
            for (layout, cell) in layouts.iter_mut().zip(&row) {
                layout.width = layout.width.max(width_of(cell));
                layout.has_words |= cell.is_words();
            }
        }
        layouts
    }

    /// `class_of` picks a cell's CSS class from its text.
    pub fn html(&self, class_of: impl Fn(&str) -> &'static str) -> String {
        let mut html = String::from("<table>\n");
        for (index, line) in self.header_and_rows().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            html += "<tr>";
            for text in line.iter().map(Cell::readable) {
                html += &format!("<{tag} class=\"{}\">{}</{tag}>", class_of(&text), escaped(&text));
            }
            html += "</tr>\n";
        }
        html + "</table>"
    }
}

/// How one column is set as text.
struct Layout {
    width: usize,
    has_words: bool,
}

impl Layout {
    /// Columns with words go left, and the others right.
    fn pad(&self, cell: &Cell) -> String {
        let text = cell.readable();
        let width = self.width;
        if self.has_words { format!("{text:<width$}") } else { format!("{text:>width$}") }
    }
}

fn width_of(cell: &Cell) -> usize {
    cell.readable().chars().count().min(WIDEST_COLUMN)
}

/// Unlike the conversion that `csv` has, this keeps the error's kind, so that the caller can tell a
/// closed pipe from a real failure.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        kind => io::Error::other(format!("{kind:?}")),
    }
}
