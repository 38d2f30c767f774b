//! The result of a check as CSV, with one row for each claim.
//!
//! `verdict` says only whether the claim is refuted, whereas `standing` also tells backed from open.

use wiener_kernel::check::Outcome;
use wiener_kernel::study::words::name_of;
use wiener_kernel::study::{CheckReport, Checked};

use super::wording::{parts, shown_slack};
use crate::table::{Cell, Table};

const HEADER: [&str; 12] = [
    "bound",
    "coverage",
    "sampling",
    "noise",
    "verdict",
    "slack",
    "attack",
    "delta",
    "miss_rate",
    "standing",
    "backed_by",
    "proved",
];

pub fn table<'a>(result: &CheckReport) -> Table<'a> {
    Table::of(HEADER, result.checked.iter().map(row))
}

fn row(checked: &Checked) -> Vec<Cell> {
    let outcome = &checked.outcome;
    let [coverage, sampling, noise] = parts(checked.claim);
    // A counterexample to a weaker claim refutes this one too. Such an *inherited* claim had no
    // search of its own, and so has no slack.
    let slack =
        if checked.is_inherited() { Cell::Empty } else { Cell::Exact(shown_slack(outcome)) };
    let best = BestAttack::of(outcome);
    vec![
        outcome.bound.as_str().into(),
        coverage.into(),
        sampling.into(),
        noise.into(),
        name_of(outcome.verdict).into(),
        slack,
        best.name.into(),
        best.delta.into(),
        best.miss_rate.into(),
        name_of(outcome.standing).into(),
        outcome.comparison.backed_by.clone().into(),
        outcome.proved.into(),
    ]
}

/// The attack that refuted a claim, or else the one that came closest.
struct BestAttack<'a> {
    name: &'a str,
    delta: f64,
    miss_rate: f64,
}

impl<'a> BestAttack<'a> {
    fn of(outcome: &'a Outcome) -> Self {
        if let Some(found) = &outcome.counterexample {
            return Self { name: &found.attack, delta: found.delta, miss_rate: found.miss_rate };
        }
        let closest = &outcome.closest_call;
        Self { name: &closest.attack, delta: closest.delta, miss_rate: closest.miss_rate }
    }
}
