//! What `wkr reproduce` prints: a row for each bound's result at the last step, over all runs.
//!
//! A bound is **promised** if its guarantee covers the experiment.
//!
//! `Standing` is that result, and has nothing to do with the standing of a claim. Its `violations`
//! are the unsafe steps, `safe_size` is the length of the certified region, and `increase` is in
//! regret. `sd` is the spread between runs, and `se` the standard error of a mean.

use wiener_kernel::optimize::Strategy;
use wiener_kernel::simulate::Curves;
use wiener_kernel::study::words::name_of;
use wiener_kernel::study::{Reproduce, ReproductionReport, Standing};

use crate::console::Report;
use crate::table::{Cell, Column, Table};

const CSV_COLUMNS: [Column<Standing>; 9] = [
    ("name", |bound| bound.name.as_str().into()),
    ("regret_mean", |bound| bound.regret_mean.into()),
    ("regret_sd", |bound| bound.regret_sd.into()),
    ("regret_se", |bound| bound.regret_se.into()),
    ("safe_size_mean", |bound| bound.safe_size_mean.into()),
    ("violations", |bound| bound.violations.into()),
    ("increase_percent", |bound| bound.increase_percent.into()),
    ("increase_se", |bound| bound.increase_se.into()),
    ("promised", |bound| bound.promised.into()),
];

const READABLE_COLUMNS: [Column<Standing>; 8] = [
    ("bound", |bound| bound.name.as_str().into()),
    ("regret", regret),
    ("sd", |bound| format!("{:.1}", bound.regret_sd).into()),
    ("increase", increase),
    ("paper", |bound| bound.paper_increase_percent.map(|percent| format!("{percent:+.2}%")).into()),
    ("safe region", safe_region),
    ("unsafe steps", |bound| bound.violations.into()),
    ("promised", |bound| if bound.promised { "yes" } else { "no" }.into()),
];

pub fn of<'a>(
    request: &Reproduce,
    report: &'a ReproductionReport,
) -> Report<'a, &'a ReproductionReport> {
    Report {
        name: "reproduction",
        json: report,
        csv: Table::of_columns(&CSV_COLUMNS, &report.bounds),
        heading: heading(request),
        table: Some(Table::of_columns(&READABLE_COLUMNS, &report.bounds)),
        notes: notes(request, report),
    }
}

fn heading(request: &Reproduce) -> String {
    let Reproduce { preset, runs, steps, seed, strategy, allowance, .. } = *request;
    let mut heading = format!(
        "Preset `{}` (g_min = {:.5}, B = {}): {runs} runs of {steps} steps, seed {seed}",
        name_of(preset),
        preset.floor(),
        preset.norm_bound()
    );
    // These are named only where they depart from the paper.
    if strategy != Strategy::SafeUcb {
        heading += &format!(", `{}`", name_of(strategy));
    }
    if allowance > 0.0 {
        heading += &format!(", allowance {allowance}");
    }
    heading
}

fn notes(request: &Reproduce, report: &ReproductionReport) -> Vec<String> {
    let mut notes = vec![format!(
        "± is one standard error. The increase is in regret, over `{}` on the same noise; the paper's is over `wiener`, from 100 runs.",
        report.compared_with
    )];
    for Standing { name, not_promised_because, .. } in &report.bounds {
        if let Some(reason) = not_promised_because {
            notes.push(format!("`{name}` is not promised here: {reason}."));
        }
    }
    for Curves { bound, adaptation, .. } in &report.results.curves {
        if let Some(adaptation) = adaptation {
            notes.push(format!("`{bound}` runs with {adaptation}, to meet its conditions."));
        }
    }
    if request.guaranteed {
        notes.push("`guaranteed` is `mixture` with `safe-greedy` and the allowance 0.09: every assumption is true.".to_owned());
    }
    for Standing { name, breaks_promise, unsafe_runs, .. } in &report.bounds {
        if *breaks_promise {
            let runs = request.runs;
            notes.push(format!(
                "PROMISE BROKEN by `{name}`: {unsafe_runs} of {runs} runs took an unsafe step."
            ));
        }
    }
    notes
}

fn regret(bound: &Standing) -> Cell {
    with_error(bound, format!("{:.2}", bound.regret_mean), format!("{:.2}", bound.regret_se))
}

fn increase(bound: &Standing) -> Cell {
    match (bound.increase_percent, bound.increase_se) {
        (Some(percent), Some(error)) => {
            with_error(bound, format!("{percent:+.1}%"), format!("{error:.1}"))
        }
        _ => Cell::Empty,
    }
}

fn safe_region(bound: &Standing) -> Cell {
    let error = bound.safe_size_sd / (runs_of(bound) as f64).sqrt();
    with_error(bound, format!("{:.2}", bound.safe_size_mean), format!("{error:.2}"))
}

/// A single run has no spread, so its error is left out.
fn with_error(bound: &Standing, estimate: String, standard_error: String) -> Cell {
    Cell::Text(if runs_of(bound) > 1 {
        format!("{estimate} ± {standard_error}")
    } else {
        estimate
    })
}

fn runs_of(bound: &Standing) -> usize {
    bound.regret_by_run.len()
}
