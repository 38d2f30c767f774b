//! The cells of a sweep: one setting for each combination of the swept values.
//!
//! A cell must be exactly what a user would get by editing the audit file. So the file's TOML is
//! edited, and then read again with all its checks.

use std::path::Path;

use serde_json::json;
use toml::{Table, Value};

use super::setting::AuditSetting;
use super::sweep::{AUDIT_KEYS, List, OUTPUT_KEYS, Sweep, first_part};
use crate::limits;
use crate::study::failure::{Failure, Result, Within, refuse};
use crate::study::file::StudyFile;
use crate::study::log::Log;

/// The value that one cell gives to one key, which may have several parts, as in `design.size`.
#[derive(Clone, Copy)]
struct Edit<'a> {
    key: &'a str,
    value: &'a Value,
}

/// `base` is the setting of the audit file at `path`. Without a sweep, it is the only cell.
pub(super) fn cells_of(
    sweep: &Sweep,
    base: AuditSetting,
    path: &Path,
    log: &mut Log,
) -> Result<Vec<AuditSetting>> {
    let lengths: Vec<usize> = sweep.lists().iter().map(|list| list.values.len()).collect();
    limits::SWEEP_CELLS.check(&lengths)?;
    if sweep.is_empty() {
        return Ok(vec![base]);
    }
    let mut cells = Vec::new();
    for edits in combinations(sweep) {
        let mut cell = base.clone();
        cell.sweep = edits.iter().map(|edit| (edit.key.to_owned(), json!(edit.value))).collect();
        // The cell is named after its swept values, such as "delta = 0.1".
        cell.rename();
        apply(edits, &mut cell).within(&cell.name).within(path.display())?;
        // A swept value may name a file that has not been read yet.
        cell.read_files(path, log).within(&cell.name)?;
        cells.push(cell);
    }
    require_distinct(&cells).within(path.display())?;
    Ok(cells)
}

/// Every way to pick one value for each key. The first key varies slowest.
fn combinations(sweep: &Sweep) -> Vec<Vec<Edit<'_>>> {
    let mut combinations = vec![Vec::new()];
    for List { key, values } in sweep.lists() {
        let mut longer = Vec::new();
        for earlier_edits in &combinations {
            for value in values {
                let mut edits = earlier_edits.clone();
                edits.push(Edit { key, value });
                longer.push(edits);
            }
        }
        combinations = longer;
    }
    combinations
}

fn apply(mut edits: Vec<Edit<'_>>, setting: &mut AuditSetting) -> Result<()> {
    let mut file = Value::try_from(&setting.study).map_err(Failure::new)?;
    // A whole table is set before any key within it.
    edits.sort_by_key(|edit| edit.key.matches('.').count());
    for Edit { key, value } in edits {
        *place_of(key, &mut file)? = value.clone();
        // What was read for the old design or truth does not belong to the new one.
        match key {
            "design" => setting.design_points = None,
            "truth" => setting.truth_table = None,
            _ => {}
        }
    }
    let text = toml::to_string(&file).map_err(Failure::new)?;
    // The user never saw this text, so `by_key` makes an error name the key and not a line.
    setting.study = StudyFile::parse(&text).map_err(Failure::by_key)?;
    Ok(())
}

/// Where the value of a `key` stands in the `file`. Missing tables on the way are added.
fn place_of<'a>(key: &str, file: &'a mut Value) -> Result<&'a mut Value> {
    let has_output = file.get("output").and_then(|outputs| outputs.get(0)).is_some();
    let mut place = if has_output && OUTPUT_KEYS.contains(&first_part(key)) {
        &mut file["output"][0]
    } else if AUDIT_KEYS.contains(&first_part(key)) {
        &mut file["audit"]
    } else {
        file
    };
    for part in key.split('.') {
        let Some(table) = place.as_table_mut() else {
            refuse!("`{key}` cannot be set, since the file has no table for `{part}`")
        };
        place = table.entry(part).or_insert(Table::new().into());
    }
    Ok(place)
}

/// Two spellings of one value, such as 1 and 1.0, would run a cell twice.
fn require_distinct(cells: &[AuditSetting]) -> Result<()> {
    // `plain` brings a setting into one standard spelling.
    let studies: Vec<StudyFile> = cells.iter().map(|cell| cell.plain().study).collect();
    for later in 0..cells.len() {
        for earlier in 0..later {
            if studies[earlier] == studies[later]
                && cells[earlier].design_points == cells[later].design_points
                && cells[earlier].truth_table == cells[later].truth_table
            {
                refuse!(
                    "the cells `{}` and `{}` are the same audit, but a sweep needs values that are all different",
                    cells[earlier].name,
                    cells[later].name
                );
            }
        }
    }
    Ok(())
}
