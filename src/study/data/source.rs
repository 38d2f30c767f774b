//! Where a table comes from: a file, or lists or text that a program hands over.

use std::fmt::{self, Display};
use std::path::Path;

use crate::study::failure::{Result, Within};
use crate::study::table::Sheet;

/// In CSV text that a program wrote, the first row of data is on this line. Messages call it row 0.
const FIRST_DATA_LINE: usize = 2;

/// Where a table comes from.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Source<'a> {
    /// A file whose header names its columns.
    File(&'a Path),
    /// A name for messages, and a list for each column in the study's order, the inputs first. NaN
    /// is a failed reading, and rows count from 0. All are taken to be rows that the study is about.
    Lists(&'a str, &'a [Vec<f64>]),
    /// The same with a third field, which chooses the rows: the cells of each column that the
    /// study's key [`where`](crate::study::Study::selection) names.
    Labelled(&'a str, &'a [Vec<f64>], &'a [Vec<String>]),
    /// A name for messages, and CSV text with a header. Its rows count from 0.
    Csv(&'a str, &'a str),
}

impl Source<'_> {
    /// The sheet in this source's `text`, whose header must have these `names`.
    pub(in crate::study) fn sheet<'a>(self, text: &'a str, names: &[&str]) -> Result<Sheet<'a>> {
        let mut sheet = Sheet::new(text, names).within(self)?;
        if let Self::Csv(..) = self {
            // The sheet takes this off each line number that it reports.
            sheet.line_shift = FIRST_DATA_LINE;
        }
        Ok(sheet)
    }
}

/// What messages call it.
impl Display for Source<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(formatter),
            Self::Lists(name, _) | Self::Labelled(name, ..) | Self::Csv(name, _) => {
                formatter.write_str(name)
            }
        }
    }
}
