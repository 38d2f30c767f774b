//! Prints the result of checking bounds. It has one of three layouts:
//!
//! - one claim, in full (`one_claim.rs`);
//! - several claims about one bound, as a grid (`grid.rs`);
//! - all built-in bounds, as a list.
//!
//! A `Grade` is a claim's standing, with proved told apart from merely backed.

use wiener_kernel::check::Standing;
use wiener_kernel::study::words::name_of;
use wiener_kernel::study::{CheckReport, Checked};

use super::wording::{Grade, TYPED_FORMULA, parts};
use super::{counterexample, csv, grid, one_claim};
use crate::args;
use crate::console::{Console, Report};
use crate::failure::Result;
use crate::table::{Cell, Table};

const UNPROVED: &str = "So --prove fails. It takes a typed formula; --effort searches further.";

/// What a person reads.
struct Layout<'a> {
    heading: String,
    table: Table<'a>,
    notes: Vec<String>,
}

pub fn print(console: &Console, args: &args::Check, result: &CheckReport) -> Result<()> {
    let Layout { heading, table, mut notes } = layout(args, result);
    if args.prove && any_has(Grade::Backed, &result.checked) {
        notes.push(UNPROVED.to_owned());
    }
    // Says where the data on which a refuted bound misses were saved, or why there are none.
    if let Some(status) = &result.trial {
        notes.push(counterexample::note(console, status));
    }
    console.report(&Report {
        name: "check",
        json: result,
        csv: csv::table(result),
        heading,
        table: Some(table),
        notes,
    })
}

fn layout<'a>(args: &args::Check, result: &CheckReport) -> Layout<'a> {
    let subject = subject(args, result);
    match &result.checked[..] {
        [only] => Layout {
            heading: one_claim::heading(&subject, &only.outcome),
            table: one_claim::table(&only.outcome),
            notes: one_claim::notes(&only.outcome),
        },
        claims if args.bound.is_some() => Layout {
            heading: format!("{}\n\n{subject}: {}.", grid::strongest(claims), counts(claims)),
            table: grid::table(claims),
            notes: notes_on_several(claims),
        },
        bounds => Layout {
            heading: format!("{subject}: {}.", counts(bounds)),
            table: list_of_bounds(bounds),
            notes: notes_on_several(bounds),
        },
    }
}

/// What was checked: the bound, with its ridge and its side conditions.
fn subject(args: &args::Check, result: &CheckReport) -> String {
    // `formula` is the bound's file, and `understood_as` its formula with definitions written out.
    // A formula from the command line gets a file too, with the name `TYPED_FORMULA`.
    let mut subject = match (&result.formula, &result.understood_as, &args.bound) {
        (Some(file), Some(formula), _) if file.name == TYPED_FORMULA => format!("`{formula}`"),
        (Some(file), Some(formula), _) => format!("`{}`, which is {formula}", file.name),
        (_, _, Some(name)) => format!("`{name}`"),
        (_, _, None) => "The built-in bounds".to_owned(),
    };
    if let Some(ridge) = &result.ridge {
        subject += &format!(", at the ridge {ridge}");
    }
    // The side conditions print as a clause such as ", if R <= 1", or as nothing.
    format!("{subject}{}", result.conditions)
}

/// Such as "6 backed, 2 open and 32 refuted".
fn counts(claims: &[Checked]) -> String {
    let count = |standing| claims.iter().filter(|claim| claim.outcome.standing == standing).count();
    let backed = count(Standing::Backed);
    let open = count(Standing::Open);
    let refuted = count(Standing::Refuted);
    format!("{backed} backed, {open} open and {refuted} refuted")
}

fn list_of_bounds<'a>(bounds: &[Checked]) -> Table<'a> {
    let header = ["bound", "coverage", "sampling", "noise", "standing", "why"];
    Table::of(header, bounds.iter().map(row_of_bound))
}

fn row_of_bound(checked: &Checked) -> Vec<Cell> {
    let [coverage, sampling, noise] = parts(checked.claim);
    vec![
        checked.outcome.bound.as_str().into(),
        coverage.into(),
        sampling.into(),
        noise.into(),
        name_of(checked.outcome.standing).into(),
        why(checked).into(),
    ]
}

/// The theorem that backs a claim, or else why none does.
fn why(checked: &Checked) -> Option<String> {
    let comparison = &checked.outcome.comparison;
    if let Some(theorem) = &comparison.backed_by {
        return Some(theorem.clone());
    }
    if let Some(reason) = &comparison.not_compared_because {
        return Some(reason.clone());
    }
    let nearest = comparison.nearest.as_ref()?;
    Some(format!("it falls short of {}", nearest.theorem))
}

/// The caveat of each grade that occurs, once.
fn notes_on_several(claims: &[Checked]) -> Vec<String> {
    let grades = [Grade::Proved, Grade::Backed, Grade::Open];
    let occurring = grades.into_iter().filter(|&grade| any_has(grade, claims));
    let mut notes: Vec<String> = occurring.filter_map(Grade::caveat).map(String::from).collect();
    notes.push("Check one claim for its details.".to_owned());
    notes
}

fn any_has(grade: Grade, claims: &[Checked]) -> bool {
    claims.iter().any(|checked| Grade::of(&checked.outcome) == grade)
}
