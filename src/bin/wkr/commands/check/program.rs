//! `wkr check --program`: checks a running program in place of a bound, and reports on it.
//!
//! A *call* is one line of JSON that the program must answer with intervals. The call at which it
//! misses or fails is saved, so that its author can replay it.
//! The *closest call* is another thing: the highest ratio of miss rate to δ that the search found.

use std::fmt::Display;

use wiener_kernel::Error;
use wiener_kernel::check::code::CodeOutcome;
use wiener_kernel::study::words::{exact, name_of, rounded, wrapped};
use wiener_kernel::study::{Cause, Checks, CodeReport, Program};

use super::wording::{OPEN_CAVEAT, claim_in_words, parts};
use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::table::{Cell, Table};

pub const CALL_FILE: &str = "call.json";

pub fn run(console: &mut Console, code: &args::Code, request: &Checks) -> Result<Outcome> {
    let mut program = Program::start(&code.program, code.time_limit, &console.log)?;
    let result = match request.run_code(&mut program, &mut console.log) {
        Ok(result) => result,
        Err(failure) => {
            if let Cause::Refused(Error::Code { call, .. }) = failure.cause() {
                save_call(console, call)?;
            }
            return Err(failure.into());
        }
    };
    print(console, &name_of_program(code), &result)?;
    // The call whose intervals miss the truth, or else one that got no proper answer.
    if let Some(call) = result.missing_call().or(result.failed_call()) {
        save_call(console, call)?;
    }
    Ok(Outcome::of(result.passed()))
}

fn save_call(console: &Console, call: impl Display) -> Result<()> {
    console.save_text(CALL_FILE, || Ok(format!("{call}\n")))
}

/// Its `--name`, or else its command line.
fn name_of_program(code: &args::Code) -> String {
    if let Some(name) = &code.name {
        return name.clone();
    }
    let words: Vec<_> = code.program.iter().map(|word| word.to_string_lossy()).collect();
    words.join(" ")
}

fn print(console: &Console, program: &str, result: &CodeReport) -> Result<()> {
    let outcome = &result.outcome;
    let note = match outcome.counterexample {
        Some(_) => how_to_replay(console, program),
        None => how_far_the_search_came(outcome),
    };
    console.report(&Report {
        name: "check",
        json: result,
        csv: csv(outcome),
        heading: heading(program, result),
        table: Some(size_of_the_search(outcome)),
        notes: vec![note],
    })
}

fn heading(program: &str, result: &CodeReport) -> String {
    let outcome = &result.outcome;
    // The side conditions print as a clause such as ", if R <= 1", or as nothing.
    let subject = format!("`{program}`{} ({})", result.conditions, claim_in_words(outcome.claim));
    match &outcome.counterexample {
        Some(counterexample) => {
            format!("REFUTED: {subject}\n\n{}", with_prose_wrapped(&counterexample.to_string()))
        }
        None => format!(
            "OPEN: no counterexample in {} calls. Running code is never backed.\n\n\
             The claim: {subject}",
            outcome.calls
        ),
    }
}

/// Indented lines are a table, and stay as they are.
fn with_prose_wrapped(text: &str) -> String {
    let wrap = |line: &str| if line.starts_with(' ') { line.to_owned() } else { wrapped(line) };
    let lines: Vec<String> = text.lines().map(wrap).collect();
    lines.join("\n")
}

fn size_of_the_search<'a>(outcome: &CodeOutcome) -> Table<'a> {
    let kernels: Vec<&str> = outcome.kernels.iter().map(|kernel| kernel.name()).collect();
    let row = vec![outcome.calls.into(), outcome.settings.into(), kernels.join(", ").into()];
    Table::of(["calls", "settings", "kernels"], [row])
}

fn csv<'a>(outcome: &CodeOutcome) -> Table<'a> {
    let [coverage, sampling, noise] = parts(outcome.claim);
    let counterexample = outcome.counterexample.as_ref();
    let columns: [(&str, Cell); _] = [
        ("coverage", coverage.into()),
        ("sampling", sampling.into()),
        ("noise", noise.into()),
        ("verdict", name_of(outcome.verdict).into()),
        ("standing", name_of(outcome.standing).into()),
        ("delta", counterexample.map(|found| found.delta).into()),
        ("miss_rate", counterexample.map(|found| found.miss_rate).into()),
        ("calls", outcome.calls.into()),
        ("settings", outcome.settings.into()),
    ];
    let (header, row): (Vec<&str>, Vec<Cell>) = columns.into_iter().unzip();
    Table::of(header, [row])
}

fn how_to_replay(console: &Console, program: &str) -> String {
    match console.out() {
        Some(folder) => format!(
            "To replay that call, run `{program} < {}`; the file has the truth too.",
            folder.join(CALL_FILE).display()
        ),
        None => "--out DIR saves that call.".to_owned(),
    }
}

fn how_far_the_search_came(outcome: &CodeOutcome) -> String {
    let mut lines = Vec::new();
    // Intervals that are not centred on μ may be a slip.
    if let Some(other_centre) = outcome.other_centre {
        lines.push(wrapped(&other_centre.to_string()));
    }
    if let Some(closest) = outcome.closest_call {
        let ratio = rounded(closest.ratio, 3);
        let delta = exact(closest.delta);
        lines.push(format!(
            "The closest call is an estimated miss rate of {ratio}·δ, at δ = {delta}."
        ));
    }
    if let Some(share) = outcome.share_searched {
        let percent = rounded(100.0 * share, 2);
        lines.push(format!("The calls ran out after {percent}% of a whole search."));
        lines.push("An open claim may be right or wrong; more --calls search further.".to_owned());
    } else {
        lines.push(OPEN_CAVEAT.to_owned());
    }
    lines.join("\n")
}
