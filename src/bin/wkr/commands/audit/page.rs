//! The audit as one HTML page that needs no other file.

use wiener_kernel::study::AuditReport;

use super::notes::{notes, summary};
use super::tables::{MATRIX_KEY, details, matrix, readable, varying};
use crate::failure::Result;
use crate::plot::{self, sweep::Row};
use crate::table::escaped;

const STYLE: &str = "body { font: 15px/1.45 Helvetica, Arial, sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em; color: #1a1a1a }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; font-size: 14px }
th, td { padding: .3em .7em; text-align: right; border-bottom: 1px solid #ddd; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
h2 { margin: 2em 0 0 } svg { max-width: 100%; height: auto; vertical-align: top } ul { color: #444; font-size: 14px }
.holds { background: #d8efe2 } .open { background: #fdf0c8 } .violated { background: #f9d9c8 }
.broken { background: #b3261e; color: white; font-weight: bold }";

/// A sweep shows its `figures`. Any other audit shows each setting, with its rows of `calibration`.
pub fn html(report: &AuditReport, calibration: &[Row<'_>], figures: &str) -> Result<String> {
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>Coverage audit</title>\n<style>\n{STYLE}\n</style>\n\
         <h1>Coverage audit</h1>\n<p><strong>{}</strong></p>\n",
        with_code(&summary(report)),
    );
    if !varying(report).is_empty() {
        let (heading, table, notes) = readable(report)?;
        let (heading, table, notes) = (escaped(&heading), table.html(style_of), list(&notes));
        return Ok(format!("{page}<p>{heading}</p>\n{table}\n{notes}\n{figures}</html>\n"));
    }
    page += &format!(
        "<p>{MATRIX_KEY}</p>\n{}\n<p>The curves against δ come from further, shorter audits. Those along the candidates use exact rates where known.</p>\n",
        matrix(&report.audited).html(style_of),
    );
    for audited in &report.audited {
        let rows = Vec::from_iter(
            calibration.iter().copied().filter(|row| row.0.name == audited.setting.name),
        );
        let notes = list(&notes(audited)?);
        page += &format!(
            "<h2>{}</h2>\n<p>{}</p>\n{}\n{notes}\n{}\n",
            escaped(&audited.setting.name),
            escaped(&audited.setting.describe()),
            details(std::slice::from_ref(audited), &[]).html(style_of),
            plot::audit::panels(&audited.setting.study()?, &audited.findings, &rows)?,
        );
    }
    Ok(page + "</html>\n")
}

fn list(notes: &[String]) -> String {
    let items: String = notes.iter().map(|note| format!("<li>{}</li>", with_code(note))).collect();
    format!("<ul>{items}</ul>")
}

/// Turns backticks into markup.
fn with_code(text: &str) -> String {
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 { format!("<code>{part}</code>") } else { part.to_owned() }
    };
    escaped(text).split('`').enumerate().map(part).collect()
}

fn style_of(cell: &str) -> &'static str {
    match (cell.trim_end_matches(']').rsplit(' ').next(), cell.starts_with('[')) {
        (Some("ok" | "holds"), _) => "holds",
        (Some("?" | "inconclusive"), _) => "open",
        (Some("X"), false) => "broken",
        (Some("X" | "violated"), _) => "violated",
        _ => "",
    }
}
