//! Quotes rows, cells and names in messages, cut short so that a message stays readable.
//!
//! A *cell* is here one field of the user's data table. A row is named by its line in the file.

const MOST_CHARACTERS: usize = 40;
const MOST_NAMES: usize = 12;
const MOST_LINES: usize = 5;

/// The start of a cell, with blanks for its control characters.
pub fn clipped(cell: &str) -> String {
    let mut signs = cell.trim().chars().map(|sign| if sign.is_control() { ' ' } else { sign });
    let shown: String = signs.by_ref().take(MOST_CHARACTERS).collect();
    if signs.next().is_some() { shown + "…" } else { shown }
}

/// Such as "`x`, `y`".
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let quoted = names.iter().take(MOST_NAMES).map(|name| format!("`{}`", clipped(name.as_ref())));
    let more = if names.len() > MOST_NAMES { ", …" } else { "" };
    Vec::from_iter(quoted).join(", ") + more
}

/// Such as "row 3", or "rows 3, 5, 8, 9, 11 and 20 more".
pub fn rows(lines: &[usize]) -> String {
    let noun = if lines.len() == 1 { "row" } else { "rows" };
    let shown = Vec::from_iter(lines.iter().take(MOST_LINES).map(usize::to_string)).join(", ");
    match lines.len().saturating_sub(MOST_LINES) {
        0 => format!("{noun} {shown}"),
        more => format!("{noun} {shown} and {more} more"),
    }
}
