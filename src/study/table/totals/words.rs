//! The words with which people and spreadsheets label a row of totals or statistics.
//!
//! A *cell* is here one field of the user's data table.

use crate::study::table::number;

const TOTALS: [&str; 11] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub-total",
    "sum",
    "summe",
    "gesamt",
    "somme",
    "suma",
    "totale",
];
const STATISTICS: [&str; 15] = [
    "mean",
    "average",
    "avg",
    "median",
    "sd",
    "std",
    "stdev",
    "std dev",
    "sem",
    "variance",
    "count",
    "mittelwert",
    "durchschnitt",
    "moyenne",
    "promedio",
];
/// These are kept apart, since `Max` may also be a person, and `min` a setting of an instrument.
const EXTREMES: [&str; 4] = ["min", "max", "minimum", "maximum"];

/// Whether a cell is a word such as `total` or `mean`.
pub fn is_summary_word(cell: &str) -> bool {
    is_among(cell, &TOTALS) || is_among(cell, &STATISTICS)
}

/// Whether a cell is a summary word, or one of the less certain `EXTREMES`, such as `max`.
pub fn is_statistic(cell: &str) -> bool {
    is_summary_word(cell) || is_among(cell, &EXTREMES)
}

/// Whether the cell is one of the `words`, in upper or lower case. `Total:` and `avg.` count too.
fn is_among(cell: &str, words: &[&str]) -> bool {
    number::is_among(cell.trim_end_matches([':', '.']), words)
}
