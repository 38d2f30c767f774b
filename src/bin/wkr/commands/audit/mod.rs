//! `wkr audit` and `wkr merge`.

mod figures;
mod page;
mod replay;
mod tables;

use wiener_kernel::audit::{Finding, Verdict};
use wiener_kernel::study::{AuditReport, Audits, GivenBound, ShardReport};

use super::given::with_bounds;
use crate::args::{self, Format};
use crate::console::{Console, Outcome, Report, print, warn, write_json};
use crate::failure::Result;
use tables::{along_candidates, csv, readable, summary};

pub fn run(console: &mut Console, args: &args::Audit) -> Result<Outcome> {
    let work = |console: &mut Console, bounds| audit(console, args, bounds);
    with_bounds(console, &args.bounds, (&args.claim, &args.code), work)
}

fn audit(console: &mut Console, args: &args::Audit, bounds: Vec<GivenBound>) -> Result<Outcome> {
    let log = &mut console.log;
    let audits = args.audit.as_ref().map_or_else(Audits::suite, |path| Audits::read(path, log))?;
    let audits = args.sweep.iter().try_fold(audits, |all, list| all.with_sweep(list, log))?;
    let audits = audits.with_bounds(bounds);
    let audits = args.trials.into_iter().fold(audits, Audits::with_trials);
    let audits = args.seed.into_iter().fold(audits, Audits::with_seed);
    if let Some(trial) = args.replay {
        return replay::run(console, &audits, trial);
    }
    if let Some((index, count)) = args.shard {
        let shard = audits.shard(index, count, log)?;
        return save_shard(console, &shard, index, count);
    }
    let report = audits.run(log)?;
    conclude(console, &report, args.strict)
}

pub fn merge(console: &mut Console, args: &args::Merge) -> Result<Outcome> {
    let report = wiener_kernel::study::merge(&args.shards, &mut console.log)?;
    conclude(console, &report, args.strict)
}

fn conclude(console: &Console, report: &AuditReport, strict: bool) -> Result<Outcome> {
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
    let fails = |finding: &Finding| {
        finding.breaks_promise() || (strict && finding.verdict != Verdict::Holds)
    };
    let failed = report.findings().any(|(_, finding)| fails(finding));
    Ok(if failed { Outcome::CheckFailed } else { Outcome::Done })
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
    print(|sink| match format {
        Format::Json => write_json(sink, shard),
        Format::Csv => csv(&Vec::from_iter(shard.so_far.findings())).write_csv(sink),
        Format::Table => {
            writeln!(sink, "Shard {index} of {count} is done; join all with `wkr merge`.")
        }
    })?;
    Ok(Outcome::Done)
}
