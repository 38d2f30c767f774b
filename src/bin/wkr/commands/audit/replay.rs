//! `wkr audit --replay`.

use wiener_kernel::bound::Interval;
use wiener_kernel::study::words::ends;
use wiener_kernel::study::{Audits, Replayed};

use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::table::{Cell, Table};

pub fn run(console: &Console, audits: &Audits, trial: u64) -> Result<Outcome> {
    console.reserve(Files::of("audit").writing(&["replay.json", "replay.csv"]))?;
    let (result, mut rows, mut readable) = (audits.replay(trial)?, Vec::new(), Vec::new());
    for setting in audits.settings() {
        let candidates = setting.study()?.candidates().clone();
        for Replayed { replay, .. } in
            result.replays.iter().filter(|own| own.setting == setting.name)
        {
            for miss in &replay.misses {
                let names = [setting.name.as_str(), &replay.bound].map(Cell::from);
                let counts =
                    [replay.truth, miss.observations].map(|count| Cell::Count(count as u64));
                let x: Vec<Cell> =
                    candidates[miss.candidate].iter().map(|&x| Cell::Exact(x)).collect();
                let (lower, upper) = miss.interval.unzip();
                let figures = [Some(miss.value), lower, upper];
                rows.push([&names[..], &counts, &x, &figures.map(Cell::from)].concat());
                let shown = miss
                    .interval
                    .map(|(lower, upper)| ends(Interval { lower, upper }).map(Cell::from));
                let shown = shown.unwrap_or([Cell::Empty, Cell::Empty]);
                readable.push([&names[..], &counts, &x, &[miss.value.into()], &shown].concat());
            }
        }
    }
    let study = audits.settings()[0].study()?;
    let has_one_seed = audits.settings().iter().all(|own| own.seed() == result.seed);
    let seed = if has_one_seed { format!("seed {}", result.seed) } else { "each seed".to_owned() };
    let mut header = vec!["setting", "bound", "truth", "observations"];
    header.extend(study.input_names());
    header.extend(["true_value", "lower", "upper"]);
    console.report(&Report {
        name: "replay",
        json: &result,
        heading: format!("Misses in trial {trial} of {seed}: {}", rows.len()),
        csv: Table::of(header.clone(), rows),
        table: Some(Table::of(header, readable)),
        notes: vec!["--format json also gives the inputs and readings behind each miss.".into()],
    })?;
    Ok(Outcome::Done)
}
