//! An audit's findings for a person to read. A finding is the result of one bound in one setting.
//!
//! There are two tables. The **details** have a row for each finding, and serve one setting or the
//! settings of a sweep, which are called cells. The **matrix** serves the built-in suite.
//! The type `Cell` is an entry of a table, and a `Row` is a finding with its setting.

use wiener_kernel::audit::{FALSE_ALARM_RATE, Finding, Verdict};
use wiener_kernel::study::words::{name_of, outwards, rounded};
use wiener_kernel::study::{AuditReport, Audited};

use super::{notes, swept};
use crate::failure::Result;
use crate::plot::sweep::Row;
use crate::table::{Cell, Column, Table};

/// How to read the matrix, in two sentences.
pub const MATRIX_KEY: [&str; 2] = [
    "Each cell is the miss rate (exact where known) and the verdict: ok holds, X violated, ? inconclusive.",
    "Brackets mark a setting that the bound does not promise.",
];

const DETAILS: [Column<Finding>; 8] = [
    ("bound", |finding| finding.bound.as_str().into()),
    ("misses", |finding| finding.misses.into()),
    ("miss rate", |finding| finding.miss_rate.into()),
    ("interval", confidence_interval),
    ("exact", |finding| finding.exact_miss_rate.into()),
    ("mean width", |finding| finding.mean_width.into()),
    ("promised", |finding| if finding.promised { "yes" } else { "no" }.into()),
    ("verdict", |finding| name_of(finding.verdict).into()),
];

pub struct Readable<'a> {
    pub heading: String,
    pub table: Table<'a>,
    pub notes: Vec<String>,
}

impl<'a> Readable<'a> {
    pub fn of(report: &'a AuditReport) -> Result<Self> {
        let keys = swept::varying_keys(report);
        match &report.audited[..] {
            [only] => Self::of_one_setting(only),
            suite if keys.is_empty() => Ok(Self::of_suite(suite)),
            cells => Ok(Self::of_sweep(cells, &keys)),
        }
    }

    fn of_one_setting(audited: &Audited) -> Result<Self> {
        Ok(Self {
            heading: format!("Audit: {}", audited.setting.describe()),
            table: details(std::slice::from_ref(audited), &[]),
            notes: notes::of_setting(audited)?,
        })
    }

    fn of_suite(suite: &'a [Audited]) -> Self {
        let mut notes = Vec::new();
        for Audited { setting, .. } in suite {
            notes.push(format!("{:>10}: {}", setting.name, setting.describe()));
        }
        notes.extend(notes::caveats(suite));
        Self { heading: MATRIX_KEY.join("\n"), table: matrix(suite), notes }
    }

    fn of_sweep(cells: &[Audited], keys: &[&str]) -> Self {
        let count = cells.len();
        let heading =
            format!("Sweep of {count} cells. The first is: {}", cells[0].setting.describe());
        let mut notes = notes::caveats(cells);
        // `FALSE_ALARM_RATE` is the risk that any confidence interval of one cell is wrong. This is
        // the union bound over the cells, in percent.
        let risk = 100.0 * FALSE_ALARM_RATE * count as f64;
        notes.push(format!(
            "The intervals of each cell hold together with 99.9% confidence. Over all cells, the risk that any fails is at most {risk:.1}%."
        ));
        Self { heading, table: details(cells, keys), notes }
    }
}

/// Bounds down, settings across.
pub fn matrix(audited: &[Audited]) -> Table<'static> {
    let mut header = vec!["bound"];
    header.extend(audited.iter().map(|column| column.setting.name.as_str()));
    let mut rows = Vec::new();
    for (position, Finding { bound, .. }) in audited[0].findings.iter().enumerate() {
        let mut row = vec![Cell::from(bound.as_str())];
        for column in audited {
            row.push(column.findings.get(position).map(rate_and_verdict).into());
        }
        rows.push(row);
    }
    Table::of(header, rows)
}

/// One entry of the matrix, as [`MATRIX_KEY`] explains it.
fn rate_and_verdict(finding: &Finding) -> String {
    let rate = finding.exact_miss_rate.unwrap_or(finding.miss_rate);
    let rate = if rate == 0.0 {
        "0".to_owned()
    } else if rate < 0.001 {
        format!("{rate:.0e}")
    } else {
        format!("{rate:.3}")
    };
    let verdict = match finding.verdict {
        Verdict::Holds => "ok",
        Verdict::Violated => "X",
        Verdict::Inconclusive => "?",
    };
    if finding.promised { format!("{rate} {verdict}") } else { format!("[{rate} {verdict}]") }
}

/// A row for each finding, which opens with its setting's values of the swept `keys`.
pub fn details(audited: &[Audited], keys: &[&str]) -> Table<'static> {
    let rows = Row::all_of(audited);
    let mut columns = DETAILS.to_vec();
    if rows.iter().any(|row| row.finding.regret_mean.is_some()) {
        columns.push(("regret", regret));
    }
    let mut header = keys.to_vec();
    header.extend(columns.iter().map(|&(name, _)| name));
    let cells = |row: &Row<'_>| {
        let mut cells = swept::values_of(row.setting, keys);
        cells.extend(columns.iter().map(|(_, cell_of)| cell_of(row.finding)));
        cells
    };
    Table::of(header, rows.iter().map(cells))
}

/// Of the miss rate, rounded outwards to three digits.
fn confidence_interval(finding: &Finding) -> Cell {
    let [low, high] = outwards(finding.ci_low, finding.ci_high, |_| 3);
    format!("[{low}, {high}]").into()
}

fn regret(finding: &Finding) -> Cell {
    match (finding.regret_mean, finding.regret_se) {
        (Some(mean), Some(error)) => format!("{} ± {}", rounded(mean, 4), rounded(error, 2)).into(),
        _ => Cell::Empty,
    }
}
