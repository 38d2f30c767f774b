//! Which rows a study is about: its key `where`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::log::{Concern, Log};
use super::table::is_same;
use super::words::printable;

/// For some columns, the cell that a row must have.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Selection(pub BTreeMap<String, Wanted>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "each value of `where` must be one text, number or truth value")]
pub enum Wanted {
    Text(String),
    Number(f64),
    Flag(bool),
}

impl Selection {
    /// Each column's name, with the cell as text.
    pub fn cells(&self) -> Vec<(String, String)> {
        let text = |wanted: &Wanted| match wanted {
            Wanted::Text(text) => text.clone(),
            Wanted::Number(number) => super::words::exact(*number),
            Wanted::Flag(flag) => flag.to_string(),
        };
        self.0.iter().map(|(name, wanted)| (name.clone(), text(wanted))).collect()
    }

    /// Whether each row is wanted, from its cells in those `columns`. The log hears how many are not.
    pub fn kept(&self, columns: &[Vec<String>], place: &dyn Display, log: &mut Log) -> Vec<bool> {
        let (wanted, count) = (self.cells(), columns.first().map_or(0, Vec::len));
        let is_kept = |row: usize| {
            wanted.iter().zip(columns).all(|(own, cells)| is_same(&cells[row], &own.1))
        };
        let kept = Vec::from_iter((0..count).map(is_kept));
        let shown = |row: usize| {
            let cells = Vec::from_iter(columns.iter().map(|cells| cells[row].as_str()));
            format!("{:.40}", printable(&cells.join(", ")))
        };
        let mut others = Vec::from_iter((0..count).filter(|&row| !kept[row]).map(shown));
        let left_out = others.len();
        others.sort();
        others.dedup();
        if left_out > 0 {
            let all = if left_out == count { "ALL " } else { "" };
            let (shown, more) =
                (&others[..others.len().min(5)], if others.len() > 5 { ", …" } else { "" });
            log.warn(Concern::Table, format!(
                "{place}: `where` leaves out {all}{left_out} of {count} rows, since they do not have {self}. They have \"{}\"{more}",
                shown.join("\", \"")
            ));
        }
        for ((name, wanted), cells) in self.0.iter().zip(columns) {
            let typed = if let Wanted::Text(text) = wanted { Some(text) } else { None };
            let taken = (0..count).filter(|&row| kept[row]).map(|row| &cells[row]).chain(typed);
            let spellings = BTreeSet::from_iter(taken.map(|cell| printable(cell.trim())));
            if spellings.len() > 1 {
                log.warn(Concern::Table, format!(
                    "{place}: `where` takes the spellings {spellings:?} of `{name}` for the same; if they are not, rename one"
                ));
            }
        }
        kept
    }
}

impl Display for Selection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pair = |(name, wanted): (&String, &Wanted)| {
            format!("`{name}` = {}", serde_json::json!(wanted))
        };
        formatter.write_str(&Vec::from_iter(self.0.iter().map(pair)).join(" and "))
    }
}
