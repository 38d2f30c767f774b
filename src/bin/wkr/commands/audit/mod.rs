//! `wkr audit` and `wkr merge`.

mod figures;
mod notes;
mod page;
mod partial;
mod replay;
mod tables;

use wiener_kernel::study::{AuditReport, Audits, GivenBound, Setting, ShardReport};

use super::given::with_bounds;
use crate::args::{self, Format};
use crate::console::{Console, Outcome, Report, print, warn, write_json};
use crate::failure::Result;
use crate::out_folder::Files;
use notes::summary;
use partial::keeping_cells;
use tables::{along_candidates, csv, readable};

/// The finished cells of a run that gave no result are saved under this name.
const PARTIAL: &str = "partial-audit";

pub fn run(console: &mut Console, args: &args::Audit) -> Result<Outcome> {
    let work = |console: &mut Console, bounds| audit(console, args, bounds);
    with_bounds(console, &args.bounds, (&args.claim, &args.code), work)
}

fn audit(console: &mut Console, args: &args::Audit, bounds: Vec<GivenBound>) -> Result<Outcome> {
    let log = &mut console.log;
    let audits = args.audit.as_ref().map_or_else(Audits::suite, |path| Audits::read(path, log))?;
    let audits = audits.with_sweeps(&args.sweep, log)?;
    let audits = audits.with_bounds(bounds);
    let audits = args.trials.into_iter().fold(audits, Audits::with_trials);
    let audits = args.seed.into_iter().fold(audits, Audits::with_seed);
    if let Some(trial) = args.replay {
        return replay::run(console, &audits, trial);
    }
    if let Some((index, count)) = args.shard {
        let name = format!("shard-{index}-of-{count}");
        let partial = format!("partial-{name}");
        let files = Files::of("audit").writing(&[format!("{name}.json")]);
        console.reserve(files.writing_if(audits.settings().len() > 1, &json_and_csv(&partial)))?;
        let run = |audits: &Audits, log: &mut _| audits.shard(index, count, log);
        let shard = keeping_cells(console, audits, &partial, run)?;
        return save_shard(console, &shard, index, count);
    }
    console.reserve(files(&Vec::from_iter(audits.settings())))?;
    let report = keeping_cells(console, audits, PARTIAL, Audits::run)?;
    conclude(console, report, args.strict)
}

pub fn merge(console: &mut Console, args: &args::Merge) -> Result<Outcome> {
    let report = wiener_kernel::study::merge(&args.shards, &mut console.log)?;
    console.reserve(files(&Vec::from_iter(report.audited.iter().map(|own| &own.setting))))?;
    conclude(console, report, args.strict)
}

/// What a whole audit of these `settings` saves.
fn files(settings: &[&Setting]) -> Files {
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

fn conclude(console: &mut Console, mut report: AuditReport, strict: bool) -> Result<Outcome> {
    report.strict = strict;
    let report = &report;
    let audited = &report.audited[..];
    let (heading, table, mut notes) = readable(report)?;
    notes.push(summary(report));
    let table = Some(table);
    console.report(&Report {
        name: "audit",
        json: report,
        csv: csv(&Vec::from_iter(report.findings())),
        heading,
        table,
        notes,
    })?;
    if console.out().is_some() {
        let along = along_candidates(audited)?;
        console.save("along.csv", |sink| along.write_csv(sink))?;
        figures::save(console, report)?;
    }
    Ok(Outcome::of(report.passed()))
}

/// A shard passes no verdict on the whole, so it ends with status 0 whatever it found.
fn save_shard(console: &Console, shard: &ShardReport, index: u64, count: u64) -> Result<Outcome> {
    let usual = if console.out().is_some() { Format::Table } else { Format::Json };
    let format = console.format.unwrap_or(usual);
    if format != Format::Json && console.out().is_none() {
        warn(
            "only JSON can be merged, and this shard is not saved; add --out DIR or --format json",
        );
    }
    console.save(&format!("shard-{index}-of-{count}.json"), |sink| write_json(sink, shard))?;
    console.clear_earlier_run()?;
    print(|sink| match format {
        Format::Json => write_json(sink, shard),
        Format::Csv => csv(&Vec::from_iter(shard.so_far.findings())).write_csv(sink),
        Format::Table => {
            writeln!(sink, "Shard {index} of {count} is done; join all with `wkr merge`.")
        }
    })?;
    Ok(Outcome::Done)
}
