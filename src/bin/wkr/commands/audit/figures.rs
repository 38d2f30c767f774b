//! The figures of an audit, and the page that shows them. Each figure is saved as an SVG, with its
//! points in a CSV file of the same name.
//!
//! A `Row` is a *finding*, the result of one bound in one setting, together with that setting. A
//! *key* is what varies between rows: a swept value such as `design.size`, δ, or the bound. The
//! *calibration* figure shows, against δ, how often the intervals hold.

use wiener_kernel::audit::Finding;
use wiener_kernel::study::AuditReport;

use super::swept::varying_keys;
use super::{csv, page};
use crate::console::Console;
use crate::failure::Result;
use crate::plot::sweep::{Key, Quantity, Row, sheet};

struct Figure<'a> {
    name: &'a str,
    rows: &'a [Row<'a>],
    /// The key along the x axis.
    key: Key<'a>,
    /// Each combination of these gets its own panels.
    other_keys: &'a [&'a str],
    quantities: &'a [Quantity],
}

impl Figure<'_> {
    /// Gives the SVG that it saved. Without rows there is no figure, and the text is empty.
    fn save(&self, console: &Console) -> Result<String> {
        let Self { name, rows, key, other_keys, quantities } = *self;
        if rows.is_empty() {
            return Ok(String::new());
        }
        let svg = sheet(rows, key, other_keys, quantities)?;
        console.save(&format!("{name}.csv"), |sink| csv::findings(rows).write_csv(sink))?;
        console.save_text(&format!("{name}.svg"), || Ok(svg.clone()))?;
        Ok(svg)
    }
}

pub fn save(console: &mut Console, report: &AuditReport) -> Result<()> {
    let keys = varying_keys(report);
    let rows = Row::all_of(&report.audited);
    let at_several_deltas = findings_at_several_deltas(console, report, &keys)?;
    let mut calibration = Vec::new();
    for (audited, findings) in report.audited.iter().zip(&at_several_deltas) {
        calibration
            .extend(findings.iter().map(|finding| Row { setting: &audited.setting, finding }));
    }
    let with_regret: Vec<Row<'_>> =
        rows.iter().copied().filter(|row| row.finding.regret_mean.is_some()).collect();

    // The first swept key runs along the x axis. Without one, the bounds stand side by side.
    let (key, other_keys) = match keys.split_first() {
        Some((first, others)) => (Key::named(first), others),
        None => (Key::Bound, &[][..]),
    };
    let keys_but_delta: Vec<&str> = keys.iter().copied().filter(|&key| key != "delta").collect();

    let mut figures = Vec::new();
    if !keys.is_empty() {
        let quantities = &[Quantity::MissRate, Quantity::Width];
        figures.push(Figure { name: "sweep", rows: &rows, key, other_keys, quantities });
    }
    figures.push(Figure {
        name: "calibration",
        rows: &calibration,
        key: Key::Delta,
        other_keys: &keys_but_delta,
        quantities: &[Quantity::Coverage],
    });
    figures.push(Figure {
        name: "regret",
        rows: &with_regret,
        key,
        other_keys,
        quantities: &[Quantity::Regret],
    });

    let mut svgs = String::new();
    for figure in figures {
        svgs += &figure.save(console)?;
    }
    console.save_text("audit.html", || page::html(report, &calibration, &svgs))
}

/// A list for each setting. Unless δ is among the swept `keys`, this runs further, shorter audits.
fn findings_at_several_deltas(
    console: &mut Console,
    report: &AuditReport,
    keys: &[&str],
) -> Result<Vec<Vec<Finding>>> {
    if keys.contains(&"delta") {
        Ok(report.audited.iter().map(|cell| cell.findings.clone()).collect())
    } else {
        Ok(report.calibration(&mut console.log)?)
    }
}
