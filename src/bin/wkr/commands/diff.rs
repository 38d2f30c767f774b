//! `wkr diff`.

use wiener_kernel::study::words::name_of;
use wiener_kernel::study::{BoundFile, Change, Status};

use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::table::{Cell, Table};

pub fn run(console: &mut Console, args: &args::Diff) -> Result<Outcome> {
    let diff = wiener_kernel::study::diff(&args.old, &args.new, &mut console.log)?;
    console.reserve(Files::of("diff").writing(&["diff.json", "diff.csv"]))?;
    let (changes, regressions) = (&diff.changes, diff.regressions);
    let count = |status: Status| changes.iter().filter(|change| change.status == status).count();
    let (same, noise) = (count(Status::Same), count(Status::Noise));
    let table = |hidden: Option<Status>| {
        let row = |change: &Change| -> Vec<Cell> {
            let names = [&change.setting, &change.bound, change.quantity].map(Cell::from);
            [&names[..], &[change.old.into(), change.new.into(), name_of(change.status).into()]]
                .concat()
        };
        let shown = changes.iter().filter(|change| Some(change.status) != hidden);
        Table::of(["setting", "bound", "quantity", "old", "new", "status"], shown.map(row))
    };
    let rewritten = |change: &Change| {
        let text = |file: &Option<BoundFile>| {
            file.as_ref().map_or("built in".to_owned(), BoundFile::to_string)
        };
        let [old, new] = change.formulas.as_ref()?.each_ref().map(text);
        Some(format!("`{}` was {old}, and is {new}.", change.bound))
    };
    let rewritten: std::collections::BTreeSet<String> =
        changes.iter().filter_map(rewritten).collect();
    let truths = changes.iter().filter_map(|Change { bound, setting, truth, .. }| {
        Some(format!("For `{bound}` in {setting}, the rate rose most under truth {}.", (*truth)?))
    });
    let counts = format!(
        "Regressions: {regressions}. Other real changes: {}. Within noise: {noise}. The same: {same}.",
        changes.len() - regressions - noise - same - count(Status::Untested)
    );
    console.report(&Report {
        name: "diff",
        json: &diff,
        csv: table(None),
        heading: format!("From {} to {}", args.old.display(), args.new.display()),
        table: Some(table((same < changes.len()).then_some(Status::Same))),
        notes: rewritten.into_iter().chain(truths).chain([counts]).collect(),
    })?;
    Ok(Outcome::of(diff.passed))
}
