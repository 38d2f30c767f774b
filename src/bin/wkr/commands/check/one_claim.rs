//! The full report on one claim: its standing, what each attack achieved, and the slack.
//!
//! An *attack* is a family of settings (a truth, inputs and noise) in which the check looks for a
//! miss rate above δ. A *call* is the nearest that it came at some δ, as in "a close call".
//! The *slack* is the largest factor on the bound's noise term that the attacks still refute.
//! It is measured as a factor on the whole half-width, in settings whose bias is negligible.

use wiener_kernel::check::{Attempt, Outcome};
use wiener_kernel::study::words::{name_of, rounded, wrapped};

use super::wording::{Grade, claim_in_words, shown_slack};
use crate::table::{Cell, Table};

/// The counterexample, the proof, or the comparison with the theorems. The `subject` names the bound.
pub fn heading(subject: &str, outcome: &Outcome) -> String {
    let claim = claim_in_words(outcome.claim);
    if let Some(counterexample) = &outcome.counterexample {
        return format!("REFUTED: {subject} ({claim})\n\n{}", wrapped(&counterexample.to_string()));
    }
    let standing = match &outcome.proof {
        Some(proof) => proof.to_string(),
        None => wrapped(&outcome.comparison.to_string()),
    };
    format!("{standing}\n\nThe claim: {subject} ({claim})")
}

/// A row for each attack.
pub fn table<'a>(outcome: &Outcome) -> Table<'a> {
    // An attack that the claim does not allow has no settings, and says nothing about the bound.
    let tried = outcome.attacks.iter().filter(|attempt| attempt.settings > 0);
    let header = ["attack", "settings", "highest miss rate / δ", "at δ", "rate"];
    Table::of(header, tried.map(row))
}

fn row(attempt: &Attempt) -> Vec<Cell> {
    // `refusals` counts the settings in which the bound refused to give an interval.
    let accepted_settings = attempt.settings.saturating_sub(attempt.refusals);
    let closest_call = attempt.calls.iter().max_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    let how_rate_was_found = match &attempt.skipped {
        Some(reason) => Some(format!("skipped: {reason}")),
        None => closest_call.map(|call| name_of(call.method)),
    };
    vec![
        attempt.name.as_str().into(),
        accepted_settings.into(),
        attempt.miss_rate_over_delta.into(),
        closest_call.map(|call| call.delta).into(),
        how_rate_was_found.into(),
    ]
}

pub fn notes(outcome: &Outcome) -> Vec<String> {
    let mut notes = vec![slack_note(outcome)];
    if outcome.counterexample.is_none() {
        notes.push(closest_call_note(outcome));
    }
    notes
}

fn slack_note(outcome: &Outcome) -> String {
    let slack = shown_slack(outcome);
    let or_more = if outcome.slack_is_capped { " or more" } else { "" };
    wrapped(&format!("Slack: {slack}{or_more}. {}", meaning_of_slack(outcome)))
}

/// Each percentage is rounded so that its sentence stays true.
fn meaning_of_slack(outcome: &Outcome) -> String {
    let slack = outcome.slack;
    if slack == 0.0 {
        "No factor on the noise term was refuted.".to_owned()
    } else if slack >= 1.0 {
        let percent = (1000.0 * (slack - 1.0)).floor() / 10.0;
        format!("For δ ≤ ½, the noise term must grow by at least {percent}%.")
    } else if outcome.counterexample.is_some() {
        // The claim is refuted, yet the slack does not show the noise term to be too small.
        "So the fault seems to lie in the bias term, or at δ > ½.".to_owned()
    } else {
        let percent = (100.0 * (1.0 - slack)).ceil();
        format!("For δ ≤ ½, at most {percent}% of the noise term can be taken off.")
    }
}

fn closest_call_note(outcome: &Outcome) -> String {
    let call = &outcome.closest_call;
    let attack = &call.attack;
    let miss_rate = rounded(call.miss_rate, 4);
    let delta = rounded(call.delta, 4);
    let caveat = Grade::of(outcome).caveat().unwrap_or_default();
    format!(
        "Closest call: `{attack}` missed with probability {miss_rate} at δ = {delta}.\n{caveat}"
    )
}
