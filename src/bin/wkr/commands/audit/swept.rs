//! The keys that an audit sweeps, such as `delta` or `design.size`, as columns of a table.

use serde_json::Value;
use wiener_kernel::study::words::unquoted;
use wiener_kernel::study::{AuditReport, AuditSetting};

use crate::table::Cell;

pub fn keys_of(setting: &AuditSetting) -> Vec<&str> {
    setting.sweep.keys().map(String::as_str).collect()
}

/// The keys that are swept over more than one value.
pub fn varying_keys(report: &AuditReport) -> Vec<&str> {
    let mut keys = Vec::new();
    for (key, first_value) in &report.audited[0].setting.sweep {
        if report.audited.iter().any(|cell| cell.setting.sweep.get(key) != Some(first_value)) {
            keys.push(key.as_str());
        }
    }
    keys
}

/// The setting's value for each of the `keys`.
pub fn values_of(setting: &AuditSetting, keys: &[&str]) -> Vec<Cell> {
    keys.iter().map(|&key| setting.sweep.get(key).map_or(Cell::Empty, cell)).collect()
}

fn cell(value: &Value) -> Cell {
    match value.as_f64() {
        // A whole number goes as text, since a seed may have more digits than a float holds.
        Some(number) if !value.is_u64() => Cell::Exact(number),
        _ => Cell::Text(unquoted(value)),
    }
}
