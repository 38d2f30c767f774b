//! The results of `wkr check`: one claim in full, or several in short.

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
const PROVED: &str =
    "A checker replayed the proof. Its theorem is derived in the manual, not by machine.";
const UNPROVED: &str = "So --prove fails. It takes a typed formula; --effort searches further.";
pub const OPEN: &str = "An open claim may be right or wrong; --effort and --seed search further.";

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
    let ridge = result.ridge.as_ref().map(|ridge| format!(", at the ridge {ridge}"));
    let subject = format!("{subject}{}{}", ridge.unwrap_or_default(), result.conditions);
    let mut report = match checked {
        [only] => one(&subject, &only.outcome, result),
        _ if args.bound.is_some() => several(&subject, result),
        _ => built_in(&subject, result),
    };
    let is_unproved = |own: &Checked| args.prove && meaning(&own.outcome) == Some(BACKED);
    report.notes.extend(checked.iter().any(is_unproved).then(|| UNPROVED.to_owned()));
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
                meaning(outcome).unwrap_or_default(),
            );
            let compared = || wrapped(&outcome.comparison.to_string());
            let standing = outcome.proof.as_ref().map_or_else(compared, ToString::to_string);
            (format!("{standing}\n\nThe claim: {subject} ({claim})"), Some(closest))
        }
    };

    let row = |attempt: &Attempt| -> Vec<Cell> {
        let call: Option<&Call> =
            attempt.calls.iter().max_by(|a, b| a.ratio().total_cmp(&b.ratio()));
        let skipped = attempt.skipped.as_ref().map(|reason| format!("skipped: {reason}"));
        vec![
            attempt.name.as_str().into(),
            attempt.settings.saturating_sub(attempt.refusals).into(),
            attempt.miss_rate_over_delta.into(),
            call.map(|call| call.delta).into(),
            skipped.or(call.map(|call| name_of(call.method))).into(),
        ]
    };
    // An attack that the claim does not allow says nothing about the bound.
    let tried = outcome.attacks.iter().filter(|attempt| attempt.settings > 0);
    let header = ["attack", "settings", "highest miss rate / δ", "at δ", "rate"];
    Report {
        name: "check",
        json,
        csv: summary(json),
        heading,
        table: Some(Table::of(header, tried.map(row))),
        notes: [wrapped(&slack(outcome))].into_iter().chain(last).collect(),
    }
}

fn meaning(outcome: &Outcome) -> Option<&'static str> {
    match outcome.standing {
        Standing::Backed => Some(if outcome.proved { PROVED } else { BACKED }),
        Standing::Open => Some(OPEN),
        Standing::Refuted => None,
    }
}

fn slack(outcome: &Outcome) -> String {
    let meaning = match (outcome.slack, &outcome.counterexample) {
        (0.0, _) => "No factor on the noise term was refuted.".to_owned(),
        (slack @ 1.0.., _) => {
            let percent = (1000.0 * (slack - 1.0)).floor() / 10.0;
            format!("For δ ≤ ½, the noise term must grow by at least {percent}%.")
        }
        (_, Some(_)) => "So the fault seems to lie in the bias term, or at δ > ½.".to_owned(),
        (slack, None) => {
            let percent = (100.0 * (1.0 - slack)).ceil();
            format!("For δ ≤ ½, at most {percent}% of the noise term can be taken off.")
        }
    };
    let more = if outcome.slack_is_capped { " or more" } else { "" };
    format!("Slack: {}{more}. {meaning}", rounded_down(outcome.slack))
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
    let is_due = |note: &&str| checked.iter().any(|own| meaning(&own.outcome) == Some(note));
    let notes = [PROVED, BACKED, OPEN].into_iter().filter(is_due);
    let header = ["bound", "coverage", "sampling", "noise", "standing", "why"];
    Report {
        name: "check",
        json,
        csv: summary(json),
        heading: format!("{subject}: {}.", grid::counts(checked)),
        table: Some(Table::of(header, checked.iter().map(row))),
        notes: notes.chain(["Check one claim for its details."]).map(String::from).collect(),
    }
}

fn summary<'a>(report: &CheckReport) -> Table<'a> {
    let header = "bound coverage sampling noise verdict slack attack delta miss_rate standing backed_by proved";
    Table::of(header.split(' '), report.checked.iter().map(summary_row))
}

/// The attack, δ and rate are of the counterexample, or else of the closest call.
fn summary_row(&Checked { claim, ref outcome, .. }: &Checked) -> Vec<Cell> {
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
        outcome.proved.into(),
    ];
    words.map(Cell::from).chain(figures).collect()
}

/// A slack of 0.9999 must not read as 1.
fn rounded_down(slack: f64) -> f64 {
    (slack * 1e4).floor() / 1e4
}
