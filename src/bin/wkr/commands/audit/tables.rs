//! An audit's findings, as tables and notes.

use serde_json::Value;
use wiener_kernel::audit::{FALSE_ALARM_RATE, Finding, Verdict};
use wiener_kernel::study::words::{name_of, outwards, rounded, unquoted};
use wiener_kernel::study::{AuditReport, Audited, Setting};

use super::notes::{caveats, notes};
use crate::failure::Result;
use crate::table::{Cell, Table};

pub const MATRIX_KEY: &str = "Each cell is the miss rate (exact where known) and the verdict: ok holds, X violated, ? inconclusive. \
                              Brackets mark a setting that the bound does not promise.";

/// Bounds down, settings across.
pub fn matrix<'a>(audited: &'a [Audited]) -> Table<'a> {
    let cell = |finding: &Finding| {
        let rate = finding.exact_miss_rate.unwrap_or(finding.miss_rate);
        let shown = match rate {
            0.0 => "0".to_owned(),
            ..1e-3 => format!("{rate:.0e}"),
            _ => format!("{rate:.3}"),
        };
        let verdict = match finding.verdict {
            Verdict::Holds => "ok",
            Verdict::Violated => "X",
            Verdict::Inconclusive => "?",
        };
        let text = format!("{shown} {verdict}");
        Cell::from(if finding.promised { text } else { format!("[{text}]") })
    };
    let header =
        ["bound"].into_iter().chain(audited.iter().map(|audited| audited.setting.name.as_str()));
    Table::new(header, audited[0].findings.len(), move |row| {
        let cells =
            audited.iter().map(|audited| audited.findings.get(row).map_or(Cell::Empty, cell));
        [audited[0].findings[row].bound.as_str().into()].into_iter().chain(cells).collect()
    })
}

/// What a person reads: a heading, a table and notes.
pub fn readable(report: &AuditReport) -> Result<(String, Table<'_>, Vec<String>)> {
    let (audited, keys) = (&report.audited[..], varying(report));
    let heading = format!("Audit: {}", audited[0].setting.describe());
    Ok(match audited {
        [only] => (heading, details(audited, &[]), notes(only)?),
        _ if keys.is_empty() => {
            let key =
                |own: &Audited| format!("{:>10}: {}", own.setting.name, own.setting.describe());
            let notes = audited.iter().map(key).chain(caveats(audited)).collect();
            (MATRIX_KEY.replace(". B", ".\nB"), matrix(audited), notes)
        }
        _ => {
            let cells = audited.len();
            let heading =
                format!("Sweep of {cells} cells. The first is: {}", audited[0].setting.describe());
            let risk = 100.0 * FALSE_ALARM_RATE * cells as f64;
            let note = format!(
                "The intervals of each cell hold together with 99.9% confidence. Over all cells, the risk that any fails is at most {risk:.1}%."
            );
            (heading, details(audited, &keys), [caveats(audited), vec![note]].concat())
        }
    })
}

/// The keys that are swept over more than one value.
pub fn varying(report: &AuditReport) -> Vec<&str> {
    let varies = |(key, first): &(&String, &Value)| {
        report.audited.iter().any(|own| own.setting.sweep.get(*key) != Some(*first))
    };
    report.audited[0].setting.sweep.iter().filter(varies).map(|own| own.0.as_str()).collect()
}

/// The setting's value for each of the swept `keys`.
pub fn swept(setting: &Setting, keys: &[&str]) -> Vec<Cell> {
    let cell = |value: &Value| {
        value.as_f64().filter(|_| !value.is_u64()).map_or(unquoted(value).into(), Cell::Exact)
    };
    keys.iter().map(|&key| setting.sweep.get(key).map_or(Cell::Empty, cell)).collect()
}

/// A row for each setting and bound, which opens with the values of the swept `keys`.
pub fn details<'a>(audited: &[Audited], keys: &[&str]) -> Table<'a> {
    let rows = || {
        audited.iter().flat_map(|own| own.findings.iter().map(|finding| (&own.setting, finding)))
    };
    let has_regret = rows().any(|(_, finding)| finding.regret_mean.is_some());
    let header =
        ["bound", "misses", "miss rate", "interval", "exact", "mean width", "promised", "verdict"];
    let row = |(setting, finding): (&Setting, &Finding)| {
        let regret = finding.regret_mean.zip(finding.regret_se);
        let regret =
            regret.map(|(mean, error)| format!("{} ± {}", rounded(mean, 4), rounded(error, 2)));
        let cells = [
            finding.bound.as_str().into(),
            finding.misses.into(),
            finding.miss_rate.into(),
            format!("[{}]", outwards(finding.ci_low, finding.ci_high, |_| 3).join(", ")).into(),
            finding.exact_miss_rate.into(),
            finding.mean_width.into(),
            if finding.promised { "yes" } else { "no" }.into(),
            name_of(finding.verdict).into(),
        ];
        swept(setting, keys)
            .into_iter()
            .chain(cells)
            .chain(has_regret.then(|| regret.into()))
            .collect()
    };
    Table::of(
        keys.iter().copied().chain(header).chain(has_regret.then_some("regret")),
        rows().map(row),
    )
}

pub fn csv<'a>(rows: &[(&Setting, &Finding)]) -> Table<'a> {
    let header = "setting bound scope delta trials misses miss_rate ci_low ci_high exact_miss_rate pooled_miss_rate \
                  mean_width method promised verdict trials_to_settle first_miss truths_violated regret_mean regret_se \
                  mean_width_error nominal_coverage coverage mean_width_se not_promised_because unsafe_fallback";
    let keys = rows.iter().take(1).flat_map(|row| row.0.sweep.keys().map(String::as_str));
    let keys = Vec::from_iter(keys.filter(|key| !header.split(' ').any(|own| own == *key)));
    let row = |(setting, finding): (&Setting, &Finding)| {
        let cells = [
            setting.name.as_str().into(),
            finding.bound.as_str().into(),
            name_of(finding.scope).into(),
            finding.delta.into(),
            finding.trials.into(),
            finding.misses.into(),
            finding.miss_rate.into(),
            finding.ci_low.into(),
            finding.ci_high.into(),
            finding.exact_miss_rate.into(),
            finding.pooled_miss_rate.into(),
            finding.mean_width.into(),
            name_of(finding.method).into(),
            finding.promised.into(),
            name_of(finding.verdict).into(),
            finding.trials_to_settle.into(),
            finding.first_miss.into(),
            Cell::Count(finding.truths_violated as u64),
            finding.regret_mean.into(),
            finding.regret_se.into(),
            finding.mean_width_error.into(),
            (1.0 - finding.delta).into(),
            (1.0 - finding.miss_rate).into(),
            finding.mean_width_se.into(),
            finding.not_promised_because.into(),
            finding.unsafe_fallback.as_deref().into(),
        ];
        cells.into_iter().chain(swept(setting, &keys)).collect()
    };
    Table::of(header.split(' ').chain(keys.clone()), rows.iter().copied().map(row))
}

/// All settings of one run have the same inputs.
pub fn along_candidates<'a>(audited: &'a [Audited]) -> Result<Table<'a>> {
    let mut places = Vec::new();
    for audited in audited {
        let candidates = audited.setting.study()?.candidates().clone();
        for finding in &audited.findings {
            let place = |index| (&audited.setting, finding, candidates.clone(), index);
            places.extend((0..candidates.len()).map(place));
        }
    }
    let study = audited[0].setting.study()?;
    let mut header = vec!["setting", "bound"];
    header.extend(study.input_names());
    header.extend(["miss_rate", "exact_miss_rate", "width"]);
    Ok(Table::new(header, places.len(), move |row| {
        let (setting, Finding { bound, along, .. }, candidates, index) = &places[row];
        let figures = [
            Some(along.miss_rate[*index]),
            along.exact_miss_rate.as_ref().map(|rates| rates[*index]),
            Some(along.width[*index]),
        ];
        let names = [setting.name.as_str(), bound].map(Cell::from);
        let x = candidates[*index].iter().map(|&x| Cell::Exact(x));
        names.into_iter().chain(x).chain(figures.map(Cell::from)).collect()
    }))
}
