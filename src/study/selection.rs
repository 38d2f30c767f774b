//! Which rows of a table a study is about: its key `where`, as in `where = { solvent = "water" }`.
//!
//! A cell matches in any case, and a number in any spelling. A slip here loses data, so the user is
//! told what was left out, and which spellings were taken for the same.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::log::{Concern, Log};
use super::table::is_same;
use super::words::{exact, printable};

/// To stay readable, a warning quotes so many kinds of rows that were left out, and so much of each.
const MOST_EXAMPLES: usize = 5;
const EXAMPLE_LENGTH: usize = 40;

/// For some columns, by name, the cell that a row must have.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Selection(BTreeMap<String, Wanted>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "each value of `where` must be one text, number or truth value")]
enum Wanted {
    Text(String),
    Number(f64),
    Flag(bool),
}

impl Wanted {
    fn as_cell(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => exact(*number),
            Self::Flag(flag) => flag.to_string(),
        }
    }
}

impl Selection {
    /// From now on, a row must also have this `text` in the column `name`.
    pub fn require(&mut self, name: &str, text: &str) {
        let Self(wanted_by_name) = self;
        wanted_by_name.insert(name.to_owned(), Wanted::Text(text.to_owned()));
    }

    fn iter(&self) -> impl Iterator<Item = (&String, &Wanted)> {
        let Self(wanted_by_name) = self;
        wanted_by_name.iter()
    }

    /// Each column's name, with the wanted cell as text.
    pub fn cells(&self) -> Vec<(String, String)> {
        self.iter().map(|(name, wanted)| (name.clone(), wanted.as_cell())).collect()
    }

    /// Whether each row is kept. `columns` has a list of the table's cells for each column that
    /// `where` names, in the order of [`Self::cells`].
    /// The warnings call the table `place`.
    pub fn kept(&self, columns: &[Vec<String>], place: &dyn Display, log: &mut Log) -> Vec<bool> {
        let row_count = columns.first().map_or(0, Vec::len);
        let mut is_kept = vec![true; row_count];
        for ((_, wanted), cells) in self.cells().iter().zip(columns) {
            for (is_kept, cell) in is_kept.iter_mut().zip(cells) {
                *is_kept = *is_kept && is_same(cell, wanted);
            }
        }
        if let Some(warning) = self.rows_left_out(columns, &is_kept) {
            log.warn(Concern::Table, format!("{place}: {warning}"));
        }
        for ((name, wanted), cells) in self.iter().zip(columns) {
            let spellings = spellings(wanted, cells, &is_kept);
            if spellings.len() > 1 {
                let warning = format!(
                    "{place}: `where` takes the spellings {spellings:?} of `{name}` for the same; if they are not, rename one"
                );
                log.warn(Concern::Table, warning);
            }
        }
        is_kept
    }

    /// Says how many rows are left out, if any, and what they have instead.
    fn rows_left_out(&self, columns: &[Vec<String>], is_kept: &[bool]) -> Option<String> {
        let row_count = is_kept.len();
        let left_out = Vec::from_iter((0..row_count).filter(|&row| !is_kept[row]));
        if left_out.is_empty() {
            return None;
        }
        let kinds = BTreeSet::from_iter(left_out.iter().map(|&row| example(columns, row)));
        let more = if kinds.len() > MOST_EXAMPLES { ", …" } else { "" };
        let examples = Vec::from_iter(kinds.into_iter().take(MOST_EXAMPLES)).join("\", \"");
        let all = if left_out.len() == row_count { "ALL " } else { "" };
        Some(format!(
            "`where` leaves out {all}{} of {row_count} rows, since they do not have {self}. They have \"{examples}\"{more}",
            left_out.len()
        ))
    }
}

/// The cells of one row, for a warning.
fn example(columns: &[Vec<String>], row: usize) -> String {
    let cells = Vec::from_iter(columns.iter().map(|cells| cells[row].as_str()));
    printable(&cells.join(", ")).chars().take(EXAMPLE_LENGTH).collect()
}

/// The ways in which the kept rows and the study itself write one wanted cell.
fn spellings(wanted: &Wanted, cells: &[String], is_kept: &[bool]) -> BTreeSet<String> {
    let mut spellings = BTreeSet::new();
    for (cell, &is_kept) in cells.iter().zip(is_kept) {
        if is_kept {
            spellings.insert(printable(cell.trim()));
        }
    }
    if let Wanted::Text(text) = wanted {
        spellings.insert(printable(text.trim()));
    }
    spellings
}

/// Such as "`solvent` = "water" and `batch` = 2.0".
impl Display for Selection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each =
            self.iter().map(|(name, wanted)| format!("`{name}` = {}", serde_json::json!(wanted)));
        formatter.write_str(&Vec::from_iter(each).join(" and "))
    }
}
