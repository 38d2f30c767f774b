//! Joining the shards of an audit.

use std::collections::BTreeSet;
use std::path::Path;

use serde::Deserialize;

use super::report::{AuditReport, Audited};
use super::setting::Setting;
use super::shard::ShardData;
use crate::audit::Finding;
use crate::engine::norm::NEGLIGIBLE;
use crate::study::failure::{Result, Within, refuse};
use crate::study::file::{Saved, first_difference};
use crate::study::log::{Concern, Log};
use crate::study::result::Kind;

/// The findings of a whole audit, from the files of all its shards in any order.
pub fn merge(paths: &[impl AsRef<Path>], log: &mut Log) -> Result<AuditReport> {
    crate::base::error::at_least("shards", paths.len(), 1)?;
    let mut shards = paths
        .iter()
        .map(AsRef::as_ref)
        .map(|path| Ok((path.display(), read(log, path)?)))
        .collect::<Result<Vec<_>>>()?;
    // The odd one out is the foreign one, even if it was named first.
    let plain = |shard: &ShardData| shard.settings.iter().map(Setting::plain).collect::<Vec<_>>();
    let alike = |a: &ShardData, b: &ShardData| {
        (a.count, &a.version) == (b.count, &b.version)
            && (a.settings == b.settings || plain(a) == plain(b))
    };
    let usual = (0..shards.len()).rev().max_by_key(|&index| {
        shards.iter().filter(|other| alike(&shards[index].1, &other.1)).count()
    });
    let (usual_name, usual) = &shards[usual.unwrap_or(0)];
    if let Some((name, foreign)) = shards.iter().find(|(_, shard)| !alike(usual, shard)) {
        let identity = |shard: &ShardData| serde_json::json!({ "shards": shard.count, "version": shard.version, "settings": plain(shard) });
        let difference = first_difference(&identity(foreign), &identity(usual)).unwrap_or_default();
        refuse!("{name} is a foreign shard, of another audit than {usual_name}: {difference}");
    }

    let count = usual.count;
    shards.sort_by_key(|(_, shard)| shard.index);
    if let Some([(first, shard), (second, _)]) =
        shards.windows(2).find(|pair| pair[0].1.index == pair[1].1.index)
    {
        refuse!("shard {}/{count} is repeated: {first} and {second}", shard.index);
    }
    let absent = (1..=count)
        .filter(|index| shards.binary_search_by_key(index, |(_, shard)| shard.index).is_err());
    let missing: Vec<String> = absent.take(20).map(|index| format!("{index}/{count}")).collect();
    if !missing.is_empty() {
        let missing = missing.join(", ");
        refuse!("{} of {count} shards are here; missing: shard {missing}", shards.len());
    }

    let (name, first) = &shards[0];
    let mut audited = Vec::new();
    let mut not_compared = BTreeSet::new();
    for (index, setting) in first.settings.iter().enumerate() {
        let tallies = Vec::from_iter(shards.iter().map(|(_, shard)| shard.tallies[index].clone()));
        let plan = setting.audit(&[], log).within(name)?.plan().within(name)?;
        let mut findings = plan.findings_naming(&tallies, |shard| shards[shard].0.to_string())?;
        let probes = &tallies[0].probes;
        for (bound, finding) in findings.iter_mut().enumerate() {
            if probes.is_empty() {
                doubt_rounded_truth(finding, setting.study()?.outputs()[0].model().noise_sd());
            }
            if count > 1 && probes.get(bound).copied().flatten().is_none() {
                not_compared.insert(format!("`{}`", finding.bound));
            }
        }
        let bounds = setting.bounds(&[])?;
        let can_run = setting.code.is_empty();
        audited.push(Audited { setting: setting.clone(), findings, bounds, can_run });
    }
    if !not_compared.is_empty() {
        log.warn(Concern::Setting, format!(
            "nothing shows that all shards met the same {}: they come from an earlier release, or \
             the bound refuses the data of the probe",
            Vec::from_iter(not_compared).join(", ")
        ));
    }
    Ok(AuditReport::new(audited))
}

/// Shards without probes met a table's own values, whose rounding can cause misses.
fn doubt_rounded_truth(finding: &mut Finding, noise_sd: f64) {
    let rounding = finding.truth_moved_by.take().unwrap_or(0.0);
    if finding.promised && rounding > NEGLIGIBLE * noise_sd {
        finding.promised = false;
        finding.not_promised_because =
            Some("an earlier release ran these shards on the rounded truth; run them again");
    }
}

fn read(log: &mut Log, path: &Path) -> Result<ShardData> {
    #[derive(Deserialize)]
    struct File {
        checksum: String,
        settings_checksum: Option<String>,
        results: Vec<Seen>,
        shard: ShardData,
    }
    /// What the shard's own results show of its settings.
    #[derive(Deserialize)]
    struct Seen {
        setting: String,
        delta: f64,
    }
    let saved = Saved::read(log, path)?;
    let name = &saved.name;
    if saved.kind != Kind::AuditShard {
        refuse!("{name} is not a shard; make those with `wkr audit --shard I/N`");
    }
    let File { checksum, settings_checksum, results, shard } = saved.parse()?;
    if checksum != shard.checksum()?
        || shard.settings.is_empty()
        || shard.settings.len() != shard.tallies.len()
    {
        refuse!("{name} is damaged: its counts do not match its checksum; run that shard again");
    }
    let is_as_run = |seen: &Seen| {
        shard.settings.iter().any(|own| own.name == seen.setting && own.study.delta == seen.delta)
    };
    let expected = shard.settings_checksum()?;
    if settings_checksum.is_some_and(|sum| sum != expected) || !results.iter().all(is_as_run) {
        refuse!(
            "{name} is damaged: its settings are not those that it ran with; run that shard again"
        );
    }
    Ok(shard)
}
