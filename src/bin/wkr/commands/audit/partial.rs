//! Reports the finished settings, called cells, of an audit that was interrupted or failed midway.

use wiener_kernel::study::{Audits, FinishedCells, Log, PartialReport};

use super::notes::caveats;
use super::readable::{details, matrix};
use super::{csv, swept};
use crate::console::{Console, Report, warn};
use crate::failure::Result;
use crate::interrupt;
use crate::plot::sweep::Row;

/// Calls `run` on the `audits`. If that ends without a result, the cells that it finished are
/// printed, and saved under this `name`.
pub fn keeping_cells<T>(
    console: &mut Console,
    audits: Audits,
    name: &str,
    run: impl FnOnce(&Audits, &mut Log) -> wiener_kernel::study::Result<T>,
) -> Result<T> {
    // A single cell is either the whole result or nothing.
    if audits.settings().len() == 1 {
        return Ok(run(&audits, &mut console.log)?);
    }
    let finished = FinishedCells::default();
    let audits = audits.keeping_cells_in(&finished);
    // Ctrl-C stops the run, but ends the process only after the cells are saved.
    let outcome = interrupt::put_off(|| {
        let outcome = run(&audits, &mut console.log);
        // There is a partial report only if the run gave no result. `report_apart` prints and saves
        // it, and leaves an earlier run's files in place.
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
    let keys = swept::keys_of(&audited[0].setting);
    let heading = format!(
        "UNFINISHED: these are {} of {} cells, and no whole result.",
        audited.len(),
        partial.cells
    );
    let mut notes = caveats(audited);
    // A user's program answers line by line, and a stray line shifts all later answers. Only the end
    // of a run rules that out.
    if !partial.answers_confirmed {
        notes.push(
            "The program was not seen to its end, so it may have printed a line too many.".into(),
        );
    }
    Report {
        name,
        json: partial,
        csv: csv::findings(&Row::all_of(audited)),
        heading,
        table: Some(if keys.is_empty() { matrix(audited) } else { details(audited, &keys) }),
        notes,
    }
}
