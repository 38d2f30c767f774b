//! The audit as one HTML page that needs no other file.
//!
//! A *finding* is the result of one bound in one setting. The tables come from `readable.rs`: the
//! `details` have a row for each finding, and the `matrix` has bounds down and settings across.
//! `MATRIX_KEY` is the matrix's legend, whereas `varying_keys` are the values that a sweep varies.

use wiener_kernel::study::{AuditReport, Audited};

use super::notes;
use super::readable::{MATRIX_KEY, Readable, details, matrix};
use super::swept::varying_keys;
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

/// A sweep shows its `figures`, which are SVG. Any other audit shows each setting apart, with its
/// findings at several δ from the `calibration`.
pub fn html(report: &AuditReport, calibration: &[Row<'_>], figures: &str) -> Result<String> {
    let summary = with_code(&notes::summary(report));
    let body = if varying_keys(report).is_empty() {
        settings_apart(report, calibration)?
    } else {
        sweep(report, figures)?
    };
    Ok(format!(
        "<!DOCTYPE html>\n\
         <html lang=\"en\">\n\
         <meta charset=\"utf-8\">\n\
         <title>Coverage audit</title>\n\
         <style>\n{STYLE}\n</style>\n\
         <h1>Coverage audit</h1>\n\
         <p><strong>{summary}</strong></p>\n\
         {body}</html>\n"
    ))
}

fn sweep(report: &AuditReport, figures: &str) -> Result<String> {
    let readable = Readable::of(report)?;
    let heading = escaped(&readable.heading);
    let table = readable.table.html(style_of);
    let notes = list(&readable.notes);
    Ok(format!("<p>{heading}</p>\n{table}\n{notes}\n{figures}"))
}

/// An overview of all settings, and then a section for each.
fn settings_apart(report: &AuditReport, calibration: &[Row<'_>]) -> Result<String> {
    let key = MATRIX_KEY.join(" ");
    let overview = matrix(&report.audited).html(style_of);
    let mut body = format!(
        "<p>{key}</p>\n{overview}\n<p>The curves against δ come from further, shorter audits. \
         Those along the candidates use exact rates where known.</p>\n"
    );
    for audited in &report.audited {
        body += &section(audited, calibration)?;
    }
    Ok(body)
}

fn section(audited: &Audited, calibration: &[Row<'_>]) -> Result<String> {
    let setting = &audited.setting;
    let name = escaped(&setting.name);
    let description = escaped(&setting.describe());
    // The empty list is that of the swept keys, each of which would get a column.
    let table = details(std::slice::from_ref(audited), &[]).html(style_of);
    let notes = list(&notes::of_setting(audited)?);
    let rows: Vec<Row<'_>> =
        calibration.iter().copied().filter(|row| row.setting.name == setting.name).collect();
    let picture = plot::audit::panels(&setting.study()?, &audited.findings, &rows)?;
    Ok(format!("<h2>{name}</h2>\n<p>{description}</p>\n{table}\n{notes}\n{picture}\n"))
}

fn list(notes: &[String]) -> String {
    let items: String = notes.iter().map(|note| format!("<li>{}</li>", with_code(note))).collect();
    format!("<ul>{items}</ul>")
}

/// The text as HTML, with what stands between backticks set as code.
fn with_code(text: &str) -> String {
    let mut html = String::new();
    for (index, part) in escaped(text).split('`').enumerate() {
        let is_code = index % 2 == 1;
        if is_code {
            html += &format!("<code>{part}</code>");
        } else {
            html += part;
        }
    }
    html
}

/// The class in [`STYLE`] for a table's cell that ends with a verdict, such as "holds" or "[0.2 X]".
fn style_of(cell: &str) -> &'static str {
    // In the matrix, brackets mark a setting that the bound does not promise.
    let is_promised = !cell.starts_with('[');
    let last_word = cell.trim_end_matches(']').rsplit(' ').next().unwrap_or_default();
    match last_word {
        "ok" | "holds" => "holds",
        "?" | "inconclusive" => "open",
        "X" if is_promised => "broken",
        "X" | "violated" => "violated",
        _ => "",
    }
}
