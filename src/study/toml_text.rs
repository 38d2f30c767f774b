//! Single keys and values as TOML, for files that people read.
//!
//! The `toml` crate writes no comments and no inline tables of our choice. So a template lays out
//! such a file, and gets each piece from here.

use std::ops::Range;

use toml::{Table, Value};

/// The `toml` crate writes no exponents. Outside these sizes, a number would be a row of zeros.
const READABLE_WITHOUT_EXPONENT: Range<f64> = 1e-4..1e16;

/// A TOML string, with its quotes and escapes.
pub fn text(text: &str) -> String {
    Value::from(text).to_string()
}

pub fn float(number: f64) -> String {
    if number.is_finite() && number != 0.0 && !READABLE_WITHOUT_EXPONENT.contains(&number.abs()) {
        return format!("{number:e}");
    }
    Value::from(number).to_string()
}

pub fn integer(count: usize) -> String {
    Value::from(count as i64).to_string()
}

/// Such as `{ solvent = "water" }`.
pub fn table_of_texts(entries: &[(String, String)]) -> String {
    let entries = entries.iter().map(|(key, text)| (key.clone(), Value::from(text.as_str())));
    Value::Table(entries.collect()).to_string()
}

/// A key, in quotes if it needs them.
pub fn key(name: &str) -> String {
    // The crate writes a key only with a value, so it gets one that is cut off again.
    let line = Table::from_iter([(name.to_owned(), Value::from(0))]).to_string();
    line.trim_end().trim_end_matches(" = 0").to_owned()
}
