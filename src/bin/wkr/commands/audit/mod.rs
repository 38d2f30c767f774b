//! `wkr audit`, which counts how often bounds miss, and `wkr merge`, which joins its shards.
//!
//! A **shard** is one of several equal parts of the trials, for a cluster. A **sweep** repeats an
//! audit for each combination of some values, and each such setting is a **cell**.

mod csv;
mod figures;
mod notes;
mod page;
mod partial;
mod readable;
mod replay;
mod swept;

use wiener_kernel::study::{AuditReport, AuditSetting, Audits, GivenBound};

use super::given::with_bounds;
use crate::args::{self, Format};
use crate::console::{Console, Outcome, Report, print, warn, write_json};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::plot::sweep::Row;
use partial::keeping_cells;
use readable::Readable;

/// If a run is interrupted or fails, `keeping_cells` saves its finished cells under this name.
const PARTIAL: &str = "partial-audit";

pub fn run(console: &mut Console, args: &args::Audit) -> Result<Outcome> {
    // `with_bounds` reads the named bounds, and keeps any `--program` running during the `work`.
    let work = |console: &mut Console, bounds| audit(console, args, bounds);
    with_bounds(console, &args.bounds, (&args.claim, &args.code), work)
}

fn audit(console: &mut Console, args: &args::Audit, bounds: Vec<GivenBound>) -> Result<Outcome> {
    let audits = request(console, args, bounds)?;
    if let Some(trial) = args.replay {
        return replay::run(console, &audits, trial);
    }
    if let Some((index, count)) = args.shard {
        return run_shard(console, audits, index, count);
    }
    console.reserve(files(&Vec::from_iter(audits.settings())))?;
    let mut report = keeping_cells(console, audits, PARTIAL, Audits::run)?;
    report.strict = args.strict;
    conclude(console, &report)
}

/// The audit file or the built-in suite, with the changes that the flags ask for.
fn request(console: &mut Console, args: &args::Audit, bounds: Vec<GivenBound>) -> Result<Audits> {
    let log = &mut console.log;
    let mut audits = match &args.audit {
        Some(path) => Audits::read(path, log)?,
        None => Audits::suite()?,
    };
    audits = audits.with_sweeps(&args.sweep, log)?.with_bounds(bounds);
    if let Some(trials) = args.trials {
        audits = audits.with_trials(trials);
    }
    if let Some(seed) = args.seed {
        audits = audits.with_seed(seed);
    }
    Ok(audits)
}

pub fn merge(console: &mut Console, args: &args::Merge) -> Result<Outcome> {
    let mut report = wiener_kernel::study::merge(&args.shards, &mut console.log)?;
    report.strict = args.strict;
    let settings: Vec<&AuditSetting> =
        report.audited.iter().map(|audited| &audited.setting).collect();
    console.reserve(files(&settings))?;
    conclude(console, &report)
}

/// What a whole audit of these `settings` saves. `Console::reserve` takes the list before the work,
/// and refuses if anything in the folder of `--out` is in the way.
fn files(settings: &[&AuditSetting]) -> Files {
    let is_sweep = settings.iter().any(|setting| setting.sweep != settings[0].sweep);
    let has_regret = settings.iter().any(|setting| setting.has_regret());
    Files::of("audit")
        .writing(&["audit.json", "audit.csv", "audit.html", "along.csv"])
        .writing(&["calibration.csv", "calibration.svg"])
        .writing_if(is_sweep, &["sweep.csv", "sweep.svg"])
        .writing_if(has_regret, &["regret.csv", "regret.svg"])
        .writing_if(settings.len() > 1, &json_and_csv(PARTIAL))
}

fn json_and_csv(name: &str) -> [String; 2] {
    [format!("{name}.json"), format!("{name}.csv")]
}

/// Prints and saves the result of a whole audit.
fn conclude(console: &mut Console, report: &AuditReport) -> Result<Outcome> {
    let Readable { heading, table, mut notes } = Readable::of(report)?;
    notes.push(notes::summary(report));
    console.report(&Report {
        name: "audit",
        json: report,
        csv: csv::findings(&Row::all_of(&report.audited)),
        heading,
        table: Some(table),
        notes,
    })?;
    if console.out().is_some() {
        let along = csv::along_candidates(&report.audited)?;
        console.save("along.csv", |sink| along.write_csv(sink))?;
        figures::save(console, report)?;
    }
    Ok(Outcome::of(report.passed()))
}

/// A shard passes no verdict on the whole, so it ends with status 0 whatever it found.
fn run_shard(console: &mut Console, audits: Audits, index: u64, count: u64) -> Result<Outcome> {
    let name = format!("shard-{index}-of-{count}");
    let file = format!("{name}.json");
    let partial = format!("partial-{name}");
    let has_several_cells = audits.settings().len() > 1;
    let files =
        Files::of("audit").writing(&[&file]).writing_if(has_several_cells, &json_and_csv(&partial));
    console.reserve(files)?;
    let shard =
        keeping_cells(console, audits, &partial, |audits, log| audits.shard(index, count, log))?;

    // Without a folder, the JSON that `merge` needs can only go to standard output.
    let default_format = if console.out().is_some() { Format::Table } else { Format::Json };
    let format = console.format.unwrap_or(default_format);
    if format != Format::Json && console.out().is_none() {
        warn(
            "only JSON can be merged, and this shard is not saved; add --out DIR or --format json",
        );
    }
    console.save(&file, |sink| write_json(sink, &shard))?;
    console.clear_earlier_run()?;
    print(|sink| match format {
        Format::Json => write_json(sink, &shard),
        Format::Csv => csv::findings(&Row::all_of(&shard.so_far.audited)).write_csv(sink),
        Format::Table => {
            writeln!(sink, "Shard {index} of {count} is done; join all with `wkr merge`.")
        }
    })?;
    Ok(Outcome::Done)
}
