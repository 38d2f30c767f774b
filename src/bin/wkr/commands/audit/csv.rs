//! An audit's tables for other programs to read. docs/auditing/audits.md explains the columns.
//!
//! A `Finding` is the result of one bound in one setting, and a `Row` pairs it with that setting.
//! A `Cell` here is an entry of a table, not a setting of a sweep.

use std::sync::Arc;

use wiener_kernel::Points;
use wiener_kernel::audit::Finding;
use wiener_kernel::study::Audited;
use wiener_kernel::study::words::name_of;

use super::swept;
use crate::failure::Result;
use crate::plot::sweep::Row;
use crate::table::{Cell, Column, Table};

const COLUMNS: [Column<Finding>; 25] = [
    ("bound", |finding| finding.bound.as_str().into()),
    ("scope", |finding| name_of(finding.scope).into()),
    ("delta", |finding| finding.delta.into()),
    ("trials", |finding| finding.trials.into()),
    ("misses", |finding| finding.misses.into()),
    ("miss_rate", |finding| finding.miss_rate.into()),
    ("ci_low", |finding| finding.ci_low.into()),
    ("ci_high", |finding| finding.ci_high.into()),
    ("exact_miss_rate", |finding| finding.exact_miss_rate.into()),
    ("pooled_miss_rate", |finding| finding.pooled_miss_rate.into()),
    ("mean_width", |finding| finding.mean_width.into()),
    ("method", |finding| name_of(finding.method).into()),
    ("promised", |finding| finding.promised.into()),
    ("verdict", |finding| name_of(finding.verdict).into()),
    ("trials_to_settle", |finding| finding.trials_to_settle.into()),
    ("first_miss", |finding| finding.first_miss.into()),
    ("truths_violated", |finding| Cell::Count(finding.truths_violated as u64)),
    ("regret_mean", |finding| finding.regret_mean.into()),
    ("regret_se", |finding| finding.regret_se.into()),
    ("mean_width_error", |finding| finding.mean_width_error.into()),
    ("nominal_coverage", |finding| (1.0 - finding.delta).into()),
    ("coverage", |finding| (1.0 - finding.miss_rate).into()),
    ("mean_width_se", |finding| finding.mean_width_se.into()),
    ("not_promised_because", |finding| finding.not_promised_because.into()),
    ("unsafe_fallback", |finding| finding.unsafe_fallback.as_deref().into()),
];

/// A row for each bound in each setting: the setting's name, the finding, and the swept keys.
pub fn findings(rows: &[Row<'_>]) -> Table<'static> {
    let mut header = vec!["setting"];
    header.extend(COLUMNS.map(|(name, _)| name));
    let mut keys = rows.first().map(|row| swept::keys_of(row.setting)).unwrap_or_default();
    // Some keys, such as `delta`, have a column already.
    keys.retain(|key| !header.contains(key));
    header.extend(&keys);

    let cells = |row: &Row<'_>| {
        let mut cells = vec![Cell::from(row.setting.name.as_str())];
        cells.extend(COLUMNS.map(|(_, cell_of)| cell_of(row.finding)));
        cells.extend(swept::values_of(row.setting, &keys));
        cells
    };
    Table::of(header, rows.iter().map(cells))
}

/// One finding at one of its setting's candidates.
struct AtCandidate<'a> {
    row: Row<'a>,
    candidates: Arc<Points>,
    index: usize,
}

impl AtCandidate<'_> {
    fn cells(&self) -> Vec<Cell> {
        let Finding { bound, along, .. } = self.row.finding;
        let mut cells = vec![self.row.setting.name.as_str().into(), bound.as_str().into()];
        cells.extend(self.candidates[self.index].iter().copied().map(Cell::Exact));
        cells.push(along.miss_rate[self.index].into());
        cells.push(along.exact_miss_rate.as_ref().map(|rates| rates[self.index]).into());
        cells.push(along.width[self.index].into());
        cells
    }
}

/// A row for each setting, bound and candidate, with the miss rate and the width there.
pub fn along_candidates(audited: &[Audited]) -> Result<Table<'_>> {
    let mut places = Vec::new();
    for Audited { setting, findings, .. } in audited {
        let candidates = setting.study()?.candidates().clone();
        for finding in findings {
            let row = Row { setting, finding };
            for index in 0..candidates.len() {
                places.push(AtCandidate { row, candidates: candidates.clone(), index });
            }
        }
    }
    // All settings of one run have the same inputs.
    let study = audited[0].setting.study()?;
    let mut header = vec!["setting", "bound"];
    header.extend(study.input_names());
    header.extend(["miss_rate", "exact_miss_rate", "width"]);
    Ok(Table::new(header, places.len(), move |row| places[row].cells()))
}
