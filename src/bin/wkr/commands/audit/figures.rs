//! The figures of an audit, each with its points, and the page that shows them.

use wiener_kernel::audit::Finding;
use wiener_kernel::study::AuditReport;

use super::page;
use super::tables::{csv, varying};
use crate::console::Console;
use crate::failure::Result;
use crate::plot::sweep::Quantity::*;
use crate::plot::sweep::sheet;

pub fn save(console: &mut Console, report: &AuditReport) -> Result<()> {
    let (rows, keys) = (Vec::from_iter(report.findings()), varying(report));
    // Unless δ is swept, further audits give the findings at other δ.
    let further: Vec<Vec<Finding>> = if keys.contains(&"delta") {
        report.audited.iter().map(|own| own.findings.clone()).collect()
    } else {
        report.calibration(&mut console.log)?
    };
    let each = report.audited.iter().zip(&further);
    let calibration = Vec::from_iter(
        each.flat_map(|(own, all)| all.iter().map(|finding| (&own.setting, finding))),
    );
    let others = keys.iter().copied().filter(|key| *key != "delta");
    let by_delta = Vec::from_iter(["delta"].into_iter().chain(others));
    let regrets = Vec::from_iter(rows.iter().copied().filter(|row| row.1.regret_mean.is_some()));
    let sheets = [
        ("sweep", if keys.is_empty() { &[][..] } else { &rows }, &keys[..], &[MissRate, Width][..]),
        ("calibration", &calibration, &by_delta, &[Coverage]),
        ("regret", &regrets, if keys.is_empty() { &["bound"] } else { &keys }, &[Regret]),
    ];
    let mut figures = String::new();
    for (name, rows, keys, quantities) in sheets {
        if rows.is_empty() {
            continue;
        }
        let svg = sheet(rows, keys, quantities)?;
        figures += &svg;
        console.save(&format!("{name}.csv"), |sink| csv(rows).write_csv(sink))?;
        console.save_text(&format!("{name}.svg"), || Ok(svg))?;
    }
    console.save_text("audit.html", || page::html(report, &calibration, &figures))
}
