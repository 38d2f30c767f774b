//! The finished cells of a sweep that was interrupted, or failed.

use wiener_kernel::study::{Audits, FinishedCells, Log, PartialReport};

use super::notes::caveats;
use super::tables::{csv, details, matrix};
use crate::console::{Console, Report, warn};
use crate::failure::Result;
use crate::interrupt;

/// Gives what `run` makes of the `audits`. If it gives nothing, the cells that it finished are
/// printed, and saved under this `name`.
pub fn keeping_cells<T>(
    console: &mut Console,
    audits: Audits,
    name: &str,
    run: impl FnOnce(&Audits, &mut Log) -> wiener_kernel::study::Result<T>,
) -> Result<T> {
    if audits.settings().len() == 1 {
        return Ok(run(&audits, &mut console.log)?);
    }
    let finished = FinishedCells::default();
    let audits = audits.keeping_cells_in(&finished);
    let outcome = interrupt::put_off(|| {
        let outcome = run(&audits, &mut console.log);
        if let Some(partial) = finished.report()
            && let Err(failure) = console.report_apart(&report(name, &partial))
        {
            warn(failure);
        }
        outcome
    })?;
    Ok(outcome?)
}

fn report<'a>(name: &'a str, partial: &'a PartialReport) -> Report<'a, &'a PartialReport> {
    let audited = &partial.finished.audited[..];
    let keys = Vec::from_iter(audited[0].setting.sweep.keys().map(String::as_str));
    let heading = format!(
        "UNFINISHED: these are {} of {} cells, and no whole result.",
        audited.len(),
        partial.cells
    );
    let mut notes = caveats(audited);
    if !partial.answers_confirmed {
        notes.push(
            "The program was not seen to its end, so it may have printed a line too many.".into(),
        );
    }
    Report {
        name,
        json: partial,
        csv: csv(&Vec::from_iter(partial.finished.findings())),
        heading,
        table: Some(if keys.is_empty() { matrix(audited) } else { details(audited, &keys) }),
        notes,
    }
}
