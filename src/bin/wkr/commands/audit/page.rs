//! The audit as one HTML page that needs no other file.

use wiener_kernel::audit::Finding;

use super::report::{Audited, MATRIX_KEY, details, matrix, notes, summary};
use crate::console::progress;
use crate::failure::Result;
use crate::plot;
use crate::table::escaped;

const STYLE: &str = "body { font: 15px/1.45 Helvetica, Arial, sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em; color: #1a1a1a }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; font-size: 14px }
th, td { padding: .3em .7em; text-align: right; border-bottom: 1px solid #ddd; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
h2 { margin: 2em 0 0 } svg { max-width: 100%; height: auto } ul { color: #444; font-size: 14px }
.holds { background: #d8efe2 } .open { background: #fdf0c8 } .violated { background: #f9d9c8 }
.broken { background: #b3261e; color: white; font-weight: bold }";

pub fn html(audited: &[Audited<'_>]) -> Result<String> {
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>Coverage audit</title>\n<style>\n{STYLE}\n</style>\n\
         <h1>Coverage audit</h1>\n<p><strong>{}</strong></p>\n<p>{MATRIX_KEY}</p>\n{}\n\
         <p>The curves against δ come from further, shorter audits, and leave out rates below their axis. All curves use exact rates where known.</p>\n",
        with_code(&summary(audited)),
        matrix(audited).html(style_of),
    );
    for audited in progress(audited.len() as u64).wrap_iter(audited.iter()) {
        let notes: String =
            notes(audited)?.iter().map(|note| format!("<li>{}</li>", with_code(note))).collect();
        page += &format!(
            "<h2>{}</h2>\n<p>{}</p>\n{}\n<ul>{notes}</ul>\n{}\n",
            escaped(&audited.setting.name),
            escaped(&audited.setting.describe()),
            details(&audited.findings).html(style_of),
            plot::audit::panels(&audited.setting.study()?, &audited.findings, &sweep(audited)?)?,
        );
    }
    Ok(page + "</html>\n")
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

/// The findings at the audit's own δ and at four others, in rising order of δ.
fn sweep(audited: &Audited<'_>) -> Result<Vec<Vec<Finding>>> {
    let own = audited.setting.study.delta;
    let lowest = (own / 10.0).clamp(1e-280, 0.01);
    let mut sweep = vec![audited.findings.clone()];
    for step in 0..4 {
        let mut setting = audited.setting.clone();
        setting.study.delta = lowest * (0.5 / lowest).powf(f64::from(step) / 3.0);
        let table = setting.table_mut()?;
        table.trials = (table.trials / 5).clamp(table.trials.min(100), 20_000);
        sweep.push(setting.build()?.run()?);
    }
    sweep.sort_by(|a, b| a[0].delta.total_cmp(&b[0].delta));
    Ok(sweep)
}
