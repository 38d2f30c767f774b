//! `wkr audit --replay`.

use serde_json::json;
use wiener_kernel::audit::{Miss, Plan, Replay};

use crate::Outcome;
use crate::console::{Console, FORMAT_VERSION, Report};
use crate::failure::Result;
use crate::files::audit::Setting;
use crate::files::saved::Kind;
use crate::table::{Cell, Table};

pub fn run(console: &Console, setting: &Setting, plan: &Plan, trial: u64) -> Result<Outcome> {
    let (replays, study, seed) = (plan.replay(trial)?, setting.study()?, setting.table()?.seed);
    let row = |replay: &Replay, miss: &Miss| {
        let place = [
            replay.bound.as_str().into(),
            Cell::Count(replay.truth as u64),
            Cell::Count(miss.observations as u64),
        ];
        let figures =
            [Some(miss.value), miss.interval.map(|ends| ends.0), miss.interval.map(|ends| ends.1)];
        place
            .into_iter()
            .chain(study.candidates[miss.candidate].iter().map(|&x| Cell::Exact(x)))
            .chain(figures.map(Cell::from))
            .collect()
    };
    let rows: Vec<Vec<Cell>> = replays
        .iter()
        .flat_map(|replay| replay.misses.iter().map(|miss| row(replay, miss)))
        .collect();
    let header = [
        &["bound", "truth", "observations"],
        &study.file.input_names()[..],
        &["true_value", "lower", "upper"],
    ]
    .concat();
    console.report(&Report {
        name: "replay",
        json: json!({ "format_version": FORMAT_VERSION, "kind": Kind::Replay, "seed": seed, "trial": trial, "replays": replays }),
        heading: format!("Trial {trial} of seed {seed}: {} misses", rows.len()),
        csv: Table::of(header, rows),
        table: None,
        notes: vec!["--format json also gives the inputs and readings behind each miss.".into()],
    })?;
    Ok(Outcome::Done)
}
