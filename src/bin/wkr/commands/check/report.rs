//! The results of `wkr check`: one claim in full, or several in short.

use wiener_kernel::bound::Guarantee;
use wiener_kernel::check::{Attempt, Call, Outcome, Standing};
use wiener_kernel::study::words::{name_of, rounded, wrapped};
use wiener_kernel::study::{CheckReport, Checked};

use super::counterexample::{self, Saved};
use super::grid::{self, parts};
use crate::args;
use crate::console::{Console, Report};
use crate::failure::Result;
use crate::table::{Cell, Table};

const BACKED: &str =
    "Backed means compared with a theorem by a numerical search, which is no proof.";
const OPEN: &str = "An open claim may be right or wrong; --effort and --seed search further.";

pub fn print(
    console: &Console,
    args: &args::Check,
    result: &CheckReport,
    saved: Option<Saved>,
) -> Result<()> {
    let checked = &result.checked[..];
    let subject = match result.formula.as_ref().zip(result.understood_as.as_ref()) {
        Some((file, formula)) if file.name == "formula" => format!("`{formula}`"),
        Some((file, formula)) => format!("`{}`, which is {formula}", file.name),
        None => {
            args.bound.as_ref().map_or("The built-in bounds".to_owned(), |name| format!("`{name}`"))
        }
    };
    let subject = subject
        + &result.ridge.as_ref().map(|ridge| format!(", at the ridge {ridge}")).unwrap_or_default();
    let subject = format!("{subject}{}", result.conditions);
    let mut report = match checked {
        [only] => one(&subject, &only.outcome, result),
        _ if args.bound.is_some() => several(&subject, result),
        _ => built_in(&subject, result),
    };
    report.notes.extend(saved.as_ref().map(counterexample::note));
    console.report(&report)
}

fn one<'a>(
    subject: &str,
    outcome: &'a Outcome,
    json: &'a CheckReport,
) -> Report<'a, &'a CheckReport> {
    let claim = parts(outcome.claim).join(", ");
    let (heading, last) = match &outcome.counterexample {
        Some(found) => {
            (format!("REFUTED: {subject} ({claim})\n\n{}", wrapped(&found.to_string())), None)
        }
        None => {
            let call = &outcome.closest_call;
            let closest = format!(
                "Closest call: `{}` missed with probability {} at δ = {}.\n{}",
                call.attack,
                rounded(call.miss_rate, 4),
                rounded(call.delta, 4),
                if outcome.standing == Standing::Backed { BACKED } else { OPEN },
            );
            let standing = wrapped(&outcome.comparison.to_string());
            (format!("{standing}\n\nThe claim: {subject} ({claim})"), Some(closest))
        }
    };
    let meaning = match outcome.slack {
        0.0 => "No factor on the noise term was refuted.",
        _ => "It is the largest factor on the noise term that is still refuted.",
    };
    let more = if outcome.slack_is_capped { " or more" } else { "" };
    let mut slack = format!("Slack: {}{more}. {meaning}", rounded_down(outcome.slack));
    if outcome.counterexample.is_some() && outcome.slack < 1.0 {
        slack += " It does not judge the bias term.";
    }
    let row = |attempt: &Attempt| -> Vec<Cell> {
        let call: Option<&Call> =
            attempt.calls.iter().max_by(|a, b| a.ratio().total_cmp(&b.ratio()));
        vec![
            attempt.name.as_str().into(),
            attempt.settings.saturating_sub(attempt.refusals).into(),
            attempt.miss_rate_over_delta.into(),
            call.map(|call| call.delta).into(),
            attempt
                .skipped
                .as_ref()
                .map(|reason| format!("skipped: {reason}"))
                .or(call.map(|call| name_of(call.method)))
                .into(),
        ]
    };
    let rows = || outcome.attacks.iter().map(row).collect();
    Report {
        name: "check",
        json,
        csv: summary(vec![summary_row(outcome.claim, outcome)]),
        heading,
        table: Some(Table::of(
            ["attack", "settings", "highest miss rate / δ", "at δ", "rate"],
            rows(),
        )),
        notes: [slack].into_iter().chain(last).collect(),
    }
}

fn several<'a>(subject: &str, json: &'a CheckReport) -> Report<'a, &'a CheckReport> {
    let checked = &json.checked;
    let (strongest, counts) = (grid::strongest(checked), grid::counts(checked));
    Report {
        heading: format!("{strongest}\n\n{subject}: {counts}."),
        table: Some(grid::table(checked)),
        ..built_in(subject, json)
    }
}

fn built_in<'a>(subject: &str, json: &'a CheckReport) -> Report<'a, &'a CheckReport> {
    let checked = &json.checked;
    let row = |known: &Checked| {
        let Outcome { bound, standing, comparison, .. } = &known.outcome;
        let nearest =
            comparison.nearest.as_ref().map(|own| format!("it falls short of {}", own.theorem));
        let reason = comparison.backed_by.clone().or(comparison.not_compared_because.clone());
        let words =
            [bound.clone()].into_iter().chain(parts(known.claim)).chain([name_of(standing)]);
        words.map(Cell::from).chain([reason.or(nearest).into()]).collect()
    };
    let has = |standing| checked.iter().any(|known| known.outcome.standing == standing);
    let notes = [(Standing::Backed, BACKED), (Standing::Open, OPEN)].into_iter();
    let notes = notes.filter(|note| has(note.0)).map(|note| note.1);
    Report {
        name: "check",
        json,
        csv: summary(
            checked.iter().map(|known| summary_row(known.claim, &known.outcome)).collect(),
        ),
        heading: format!("{subject}: {}.", grid::counts(checked)),
        table: Some(Table::of(
            ["bound", "coverage", "sampling", "noise", "standing", "why"],
            checked.iter().map(row).collect(),
        )),
        notes: notes.chain(["Check one claim for its details."]).map(String::from).collect(),
    }
}

fn summary<'a>(rows: Vec<Vec<Cell>>) -> Table<'a> {
    Table::of(
        "bound coverage sampling noise verdict slack attack delta miss_rate standing backed_by"
            .split(' '),
        rows,
    )
}

/// The attack, δ and rate are of the counterexample, or else of the closest call.
fn summary_row(claim: Guarantee, outcome: &Outcome) -> Vec<Cell> {
    let Call { attack, delta, miss_rate, .. } = &outcome.closest_call;
    let (attack, delta, miss_rate) = match &outcome.counterexample {
        Some(found) => (&found.attack, found.delta, found.miss_rate),
        None => (attack, *delta, *miss_rate),
    };
    let slack = (claim == outcome.claim).then(|| rounded_down(outcome.slack));
    let words =
        [outcome.bound.clone()].into_iter().chain(parts(claim)).chain([name_of(outcome.verdict)]);
    let figures = [
        slack.map_or(Cell::Empty, Cell::Exact),
        attack.as_str().into(),
        delta.into(),
        miss_rate.into(),
        name_of(outcome.standing).into(),
        outcome.comparison.backed_by.clone().into(),
    ];
    words.map(Cell::from).chain(figures).collect()
}

/// A slack of 0.9999 must not read as 1.
fn rounded_down(slack: f64) -> f64 {
    (slack * 1e4).floor() / 1e4
}
