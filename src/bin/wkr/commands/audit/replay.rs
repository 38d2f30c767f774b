//! `wkr audit --replay`: runs one trial again, and lists each miss in it.
//!
//! In a row, `truth` is the number of the true function, and `observations` is how many readings the
//! bound had when it missed. Exact rows go to the CSV, and rounded ones to the terminal.

use wiener_kernel::audit::Miss;
use wiener_kernel::bound::Interval;
use wiener_kernel::study::words::ends;
use wiener_kernel::study::{Audits, Replayed};

use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::table::{Cell, Table};

pub fn run(console: &Console, audits: &Audits, trial: u64) -> Result<Outcome> {
    console.reserve(Files::of("audit").writing(&["replay.json", "replay.csv"]))?;
    let result = audits.replay(trial)?;

    let mut exact_rows = Vec::new();
    let mut readable_rows = Vec::new();
    for setting in audits.settings() {
        let study = setting.study()?;
        for replayed in result.replays.iter().filter(|replayed| replayed.setting == setting.name) {
            for miss in &replayed.replay.misses {
                let opening = up_to_true_value(replayed, miss, &study.candidates()[miss.candidate]);
                exact_rows.push([opening.as_slice(), &exact_ends(miss)].concat());
                readable_rows.push([opening.as_slice(), &rounded_ends(miss)].concat());
            }
        }
    }

    // All settings of one run have the same inputs.
    let study = audits.settings()[0].study()?;
    let mut header = vec!["setting", "bound", "truth", "observations"];
    header.extend(study.input_names());
    header.extend(["true_value", "lower", "upper"]);
    let has_one_seed = audits.settings().iter().all(|setting| setting.seed() == result.seed);
    let seed = if has_one_seed { format!("seed {}", result.seed) } else { "each seed".to_owned() };
    console.report(&Report {
        name: "replay",
        json: &result,
        heading: format!("Misses in trial {trial} of {seed}: {}", exact_rows.len()),
        csv: Table::of(header.clone(), exact_rows),
        table: Some(Table::of(header, readable_rows)),
        notes: vec!["--format json also gives the inputs and readings behind each miss.".into()],
    })?;
    Ok(Outcome::Done)
}

/// The row of a `miss` at this `candidate`, without the ends of the interval.
fn up_to_true_value(replayed: &Replayed, miss: &Miss, candidate: &[f64]) -> Vec<Cell> {
    let mut cells = vec![
        replayed.setting.as_str().into(),
        replayed.replay.bound.as_str().into(),
        Cell::Count(replayed.replay.truth as u64),
        Cell::Count(miss.observations as u64),
    ];
    cells.extend(candidate.iter().copied().map(Cell::Exact));
    cells.push(miss.value.into());
    cells
}

/// A miss has no interval if the bound found the data contradictory.
fn exact_ends(miss: &Miss) -> [Cell; 2] {
    match miss.interval {
        Some((lower, upper)) => [lower.into(), upper.into()],
        None => [Cell::Empty, Cell::Empty],
    }
}

fn rounded_ends(miss: &Miss) -> [Cell; 2] {
    match miss.interval {
        Some((lower, upper)) => ends(Interval { lower, upper }).map(Cell::from),
        None => [Cell::Empty, Cell::Empty],
    }
}
