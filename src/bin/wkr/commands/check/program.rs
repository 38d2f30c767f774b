//! `wkr check --program`.

use wiener_kernel::Error;
use wiener_kernel::check::code::CodeOutcome;
use wiener_kernel::study::words::{exact, name_of, rounded, wrapped};
use wiener_kernel::study::{Cause, Checks, CodeReport, Failure, Program};

use super::grid::parts;
use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::table::{Cell, Table};

pub const CALL: &str = "call.json";

pub fn run(console: &mut Console, args: &args::Check, request: &Checks) -> Result<Outcome> {
    let mut program = Program::start(&args.code.program, args.code.time_limit, &console.log)?;
    let result = request.run_code(&mut program, &mut console.log);
    if let Some(Cause::Refused(Error::Code { call, .. })) =
        result.as_ref().err().map(Failure::cause)
    {
        console.save_text(CALL, || Ok(format!("{call}\n")))?;
    }
    let result = result?;
    let words = Vec::from_iter(args.code.program.iter().map(|word| word.to_string_lossy()));
    let command = args.code.name.clone().unwrap_or(words.join(" "));
    console.report(&report(&command, &result, console.out().map(|out| out.join(CALL))))?;
    if let Some(call) = result.missing_call().or(result.failed_call()) {
        console.save_text(CALL, || Ok(format!("{call}\n")))?;
    }
    Ok(Outcome::of(result.passed()))
}

fn report<'a>(
    command: &str,
    json: &'a CodeReport,
    saved: Option<std::path::PathBuf>,
) -> Report<'a, &'a CodeReport> {
    let (outcome, found) = (&json.outcome, json.outcome.counterexample.as_ref());
    let subject = format!("`{command}`{} ({})", json.conditions, parts(outcome.claim).join(", "));
    let (heading, note) = match (found, saved) {
        (None, _) => (
            format!(
                "OPEN: no counterexample in {} calls. Running code is never backed.\n\nThe claim: {subject}",
                outcome.calls
            ),
            how_far(outcome),
        ),
        (Some(found), saved) => {
            let text = Vec::from_iter(found.to_string().lines().map(wrapped_prose)).join("\n");
            let note = saved.map_or("--out DIR saves that call.".to_owned(), |path| {
                let replay = format!("{command} < {}", path.display());
                format!("To replay that call, run `{replay}`; the file has the truth too.")
            });
            (format!("REFUTED: {subject}\n\n{text}"), note)
        }
    };
    let counts: [Cell; 2] = [outcome.calls.into(), outcome.settings.into()];
    let kernels = Vec::from_iter(outcome.kernels.iter().map(|kernel| kernel.name())).join(", ");
    let words = parts(outcome.claim)
        .into_iter()
        .chain([name_of(outcome.verdict), name_of(outcome.standing)]);
    let rates = [found.map(|own| own.delta).into(), found.map(|own| own.miss_rate).into()];
    let header =
        "coverage sampling noise verdict standing delta miss_rate calls settings".split(' ');
    let csv =
        Table::of(header, [words.map(Cell::from).chain(rates).chain(counts.clone()).collect()]);
    let readable = counts.into_iter().chain([kernels.into()]).collect();
    let table = Some(Table::of(["calls", "settings", "kernels"], [readable]));
    Report { name: "check", json, csv, heading, table, notes: vec![note] }
}

fn how_far(outcome: &CodeOutcome) -> String {
    let closest = outcome.closest_call.map(|own| {
        let (delta, ratio) = (exact(own.delta), rounded(own.ratio, 3));
        format!("The closest call is an estimated miss rate of {ratio}·δ, at δ = {delta}.\n")
    });
    let further = match outcome.share_searched.map(|share| rounded(100.0 * share, 2)) {
        Some(percent) => format!(
            "The calls ran out after {percent}% of a whole search.\n\
             An open claim may be right or wrong; more --calls search further."
        ),
        None => super::report::OPEN.to_owned(),
    };
    let centre = outcome.other_centre.map(|other| wrapped(&other.to_string()) + "\n");
    centre.unwrap_or_default() + &closest.unwrap_or_default() + &further
}

/// The indented lines are a table.
fn wrapped_prose(line: &str) -> String {
    if line.starts_with(' ') { line.to_owned() } else { wrapped(line) }
}
