//! Rows of cells, as aligned text, CSV or HTML.

use std::io::{self, Write};

use wiener_kernel::study::words::{exact, printable, rounded};

#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    Text(String),
    /// Rounded for reading, and whole in CSV.
    Number(f64),
    /// A setting that the user will copy, so never rounded.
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

/// Rows are made as they are written, so that a million of them take no memory.
pub struct Table<'a> {
    header: Vec<Cell>,
    rows: usize,
    row: Box<dyn Fn(usize) -> Vec<Cell> + 'a>,
}

impl<'a> Table<'a> {
    pub fn new<Name: Into<Cell>>(
        header: impl IntoIterator<Item = Name>,
        rows: usize,
        row: impl Fn(usize) -> Vec<Cell> + 'a,
    ) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows, row: Box::new(row) }
    }

    pub fn of<Name: Into<Cell>>(
        header: impl IntoIterator<Item = Name>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let rows = Vec::from_iter(rows);
        Self::new(header, rows.len(), move |index| rows[index].clone())
    }

    fn lines(&self) -> impl Iterator<Item = Vec<Cell>> {
        [self.header.clone()].into_iter().chain((0..self.rows).map(&self.row))
    }

    pub fn write_csv(&self, sink: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(sink);
        for line in self.lines() {
            writer.write_record(line.iter().map(Cell::in_csv)).map_err(|error| {
                match error.into_kind() {
                    csv::ErrorKind::Io(error) => error,
                    other => io::Error::other(format!("{other:?}")),
                }
            })?;
        }
        writer.flush()
    }

    /// Columns of words go left, and the others right.
    pub fn write_text(&self, sink: &mut dyn Write) -> io::Result<()> {
        let mut columns = vec![(0, false); self.header.len()];
        for (index, line) in self.lines().enumerate() {
            for ((width, words), cell) in columns.iter_mut().zip(&line) {
                *width = cell.readable().chars().count().clamp(*width, 1000);
                *words |= index > 0
                    && matches!(cell, Cell::Text(text) if text.starts_with(|c: char| !c.is_ascii_digit() && !"+-[".contains(c)));
            }
        }
        for line in self.lines() {
            let padded = line.iter().zip(&columns).map(|(cell, &(width, words))| {
                let text = cell.readable();
                if words { format!("{text:<width$}") } else { format!("{text:>width$}") }
            });
            writeln!(sink, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }

    /// `class` picks a style from a cell's text.
    pub fn html(&self, class: impl Fn(&str) -> &'static str) -> String {
        let row = |(index, line): (usize, Vec<Cell>)| {
            let tag = if index == 0 { "th" } else { "td" };
            let cell = |cell: &Cell| {
                let text = cell.readable();
                format!("<{tag} class=\"{}\">{}</{tag}>", class(&text), escaped(&text))
            };
            format!("<tr>{}</tr>\n", line.iter().map(cell).collect::<String>())
        };
        format!("<table>\n{}</table>", self.lines().enumerate().map(row).collect::<String>())
    }
}
