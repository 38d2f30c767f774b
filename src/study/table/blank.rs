//! Cells that say why they hold no result, such as `pending`, `failed` or `>20`.

use super::number::{self, Reading};

/// What people write for a result that is still to come. A word such as "overload" is not among
/// them, since it says something about safety.
const DUE: [&str; 22] = [
    "pending",
    "tbd",
    "tba",
    "todo",
    "to do",
    "planned",
    "scheduled",
    "queued",
    "waiting",
    "running",
    "in progress",
    "open",
    "not run",
    "not measured",
    "missing",
    "n.a.",
    "n.d.",
    "?",
    "-",
    "–",
    "—",
    "...",
];

/// What people and programs write for a run that gave no result.
const FAILED: [&str; 11] = [
    "failed", "fail", "failure", "error", "err", "aborted", "abort", "crashed", "crash", "nan",
    "-nan",
];

const ABOVE_SIGNS: [char; 2] = ['>', '≥'];
const BELOW_SIGNS: [char; 2] = ['<', '≤'];

/// Why a cell has no proper result.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Blank {
    /// The result is still to come.
    Due,
    /// The run was made, and gave none.
    Failed,
    /// The result is above the instrument's scale, which ends at this value.
    Above(f64),
    /// The result is below the scale, which ends at this value.
    Below(f64),
}

impl Blank {
    /// The reason that a cell gives, if it gives one. An empty cell gives none.
    pub fn of(cell: &str) -> Option<Self> {
        let cell = cell.trim();
        if cell.starts_with(ABOVE_SIGNS) {
            end_of_scale(cell).value().map(Self::Above)
        } else if cell.starts_with(BELOW_SIGNS) {
            end_of_scale(cell).value().map(Self::Below)
        } else if number::is_among(cell, &FAILED) {
            Some(Self::Failed)
        } else if number::is_among(cell, &DUE) {
            Some(Self::Due)
        } else {
            None
        }
    }

    pub fn is_off_scale(self) -> bool {
        matches!(self, Self::Above(_) | Self::Below(_))
    }
}

/// The number in a cell such as `>20` or `<=0,5`. A `Reading` is a cell as `number.rs` parses it,
/// which may leave its decimal mark open.
pub fn end_of_scale(cell: &str) -> Reading {
    match cell.strip_prefix(ABOVE_SIGNS).or(cell.strip_prefix(BELOW_SIGNS)) {
        Some(rest) => number::read(rest.trim_start_matches('=')),
        None => Reading::Invalid,
    }
}
