//! `wkr diff`: prints what changed between two saved results, and fails if anything got worse.
//!
//! A `Change` compares one quantity, such as the miss rate, of one bound in one setting.

use std::collections::BTreeSet;

use wiener_kernel::study::words::name_of;
use wiener_kernel::study::{BoundFile, Change, Diff, Status};

use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::table::{Column, Table};

const COLUMNS: [Column<Change>; 6] = [
    ("setting", |change| change.setting.as_str().into()),
    ("bound", |change| change.bound.as_str().into()),
    ("quantity", |change| change.quantity.into()),
    ("old", |change| change.old.into()),
    ("new", |change| change.new.into()),
    ("status", |change| name_of(change.status).into()),
];

pub fn run(console: &mut Console, args: &args::Diff) -> Result<Outcome> {
    let diff = wiener_kernel::study::diff(&args.old, &args.new, &mut console.log)?;
    console.reserve(Files::of("diff").writing(&["diff.json", "diff.csv"]))?;
    console.report(&Report {
        name: "diff",
        json: &diff,
        csv: Table::of_columns(&COLUMNS, &diff.changes),
        heading: format!("From {} to {}", args.old.display(), args.new.display()),
        table: Some(Table::of_columns(&COLUMNS, worth_showing(&diff.changes))),
        notes: notes(&diff),
    })?;
    Ok(Outcome::of(diff.passed))
}

/// What stayed the same is hidden, unless that would leave the table empty.
fn worth_showing(changes: &[Change]) -> Vec<&Change> {
    let moved: Vec<&Change> =
        changes.iter().filter(|change| change.status != Status::Same).collect();
    if moved.is_empty() { changes.iter().collect() } else { moved }
}

fn notes(diff: &Diff) -> Vec<String> {
    // A formula changes in every setting alike, and is mentioned once.
    let formulas: BTreeSet<String> = diff.changes.iter().filter_map(note_on_formula).collect();
    let mut notes = Vec::from_iter(formulas);
    for Change { bound, setting, truth, .. } in &diff.changes {
        if let Some(truth) = truth {
            notes.push(format!(
                "For `{bound}` in {setting}, the rate rose most under truth {truth}."
            ));
        }
    }
    notes.push(totals(diff));
    notes
}

fn note_on_formula(change: &Change) -> Option<String> {
    let [old, new] = change.formulas.as_ref()?;
    let text = |file: &Option<BoundFile>| match file {
        Some(file) => file.to_string(),
        None => "built in".to_owned(),
    };
    Some(format!("`{}` was {}, and is {}.", change.bound, text(old), text(new)))
}

fn totals(diff: &Diff) -> String {
    let count = |status| diff.changes.iter().filter(|change| change.status == status).count();
    let regressions = diff.regressions;
    let noise = count(Status::Noise);
    let same = count(Status::Same);
    // `Noise` is a difference within Monte Carlo noise. `Untested` may have got worse, but the results
    // cannot tell, so it is not counted as harmless.
    let harmless = diff.changes.len() - regressions - noise - same - count(Status::Untested);
    format!(
        "Regressions: {regressions}. Other real changes: {harmless}. Within noise: {noise}. The same: {same}."
    )
}
