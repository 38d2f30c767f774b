//! Joining the shards of an audit, each of which ran one part of its trials.
//!
//! The result must be exactly that of a single run. So every shard must be there once, undamaged,
//! and from the same audit. A shard also saves how each bound answered on a **probe**, a fixed set
//! of data, which shows whether the bound was edited between two shards.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};

use super::report::{AuditReport, Audited};
use super::setting::AuditSetting;
use super::shard::ShardData;
use crate::audit::{Finding, Tally};
use crate::base::require::at_least;
use crate::engine::norm::NEGLIGIBLE;
use crate::study::failure::{Result, Within, refuse};
use crate::study::file::first_difference;
use crate::study::log::{Concern, Log};

/// A refusal names at most so many missing shards, to stay readable.
const MOST_NAMED: usize = 20;

struct ShardFile {
    /// Its path, for messages.
    name: String,
    data: ShardData,
}

/// The findings of a whole audit, from the files of all its shards in any order.
pub fn merge(paths: &[impl AsRef<Path>], log: &mut Log) -> Result<AuditReport> {
    at_least("shards", paths.len(), 1)?;
    let mut shards = Vec::new();
    for path in paths {
        let path = path.as_ref();
        let data = ShardData::read(path, log)?;
        shards.push(ShardFile { name: path.display().to_string(), data });
    }
    require_one_audit(&shards)?;
    shards.sort_by_key(|shard| shard.data.index);
    require_each_once(&shards)?;

    let mut audited = Vec::new();
    for position in 0..shards[0].data.settings.len() {
        audited.push(join_setting(&shards, position, log)?);
    }
    warn_of_unprobed_bounds(&shards[0].data, &audited, log);
    Ok(AuditReport::new(audited))
}

fn require_one_audit(shards: &[ShardFile]) -> Result<()> {
    let usual = most_usual(shards);
    let Some(foreign) = shards.iter().find(|shard| !are_of_one_audit(&usual.data, &shard.data))
    else {
        return Ok(());
    };
    let difference = first_difference(&identity(&foreign.data), &identity(&usual.data));
    refuse!(
        "{} is a foreign shard, of another audit than {}: {}",
        foreign.name,
        usual.name,
        difference.unwrap_or_default()
    )
}

/// The first shard that agrees with the most others. So the odd one out is called foreign, even if
/// it was named first.
fn most_usual(shards: &[ShardFile]) -> &ShardFile {
    let mut usual = &shards[0];
    let mut most_agreeing = 0;
    for shard in shards {
        let agreeing =
            shards.iter().filter(|peer| are_of_one_audit(&shard.data, &peer.data)).count();
        if agreeing > most_agreeing {
            usual = shard;
            most_agreeing = agreeing;
        }
    }
    usual
}

fn are_of_one_audit(a: &ShardData, b: &ShardData) -> bool {
    a.count == b.count
        && a.version == b.version
        && (a.settings == b.settings || plain_settings(a) == plain_settings(b))
}

/// What all shards of an audit have in common, as JSON, in which a difference can be named.
fn identity(shard: &ShardData) -> Value {
    json!({ "shards": shard.count, "version": shard.version, "settings": plain_settings(shard) })
}

/// Its settings in one standard spelling, so that a default that is written out makes no difference.
fn plain_settings(shard: &ShardData) -> Vec<AuditSetting> {
    shard.settings.iter().map(AuditSetting::plain).collect()
}

/// The `shards` are of one audit, and sorted by their index.
fn require_each_once(shards: &[ShardFile]) -> Result<()> {
    let count = shards[0].data.count;
    for (first, second) in shards.iter().zip(&shards[1..]) {
        let index = first.data.index;
        if index == second.data.index {
            refuse!("shard {index}/{count} is repeated: {} and {}", first.name, second.name);
        }
    }
    let is_missing =
        |index: &u64| shards.binary_search_by_key(index, |shard| shard.data.index).is_err();
    let missing: Vec<String> = (1..=count)
        .filter(is_missing)
        .take(MOST_NAMED)
        .map(|index| format!("{index}/{count}"))
        .collect();
    if !missing.is_empty() {
        let missing = missing.join(", ");
        refuse!("{} of {count} shards are here; missing: shard {missing}", shards.len());
    }
    Ok(())
}

/// The findings of the setting at this `position`, from the counts of all `shards`.
fn join_setting(shards: &[ShardFile], position: usize, log: &Log) -> Result<Audited> {
    let first = &shards[0];
    let setting = &first.data.settings[position];
    // A tally has one shard's raw counts for this setting, and its probes.
    let tallies: Vec<Tally> =
        shards.iter().map(|shard| shard.data.tallies[position].clone()).collect();
    // The empty list means that the bounds are built from the saved setting alone.
    let plan = setting.audit(&[], log).within(&first.name)?.plan().within(&first.name)?;
    // This adds the tallies up, and refuses shards whose probes differ. Its errors name their files.
    let mut findings = plan.findings_naming(&tallies, |index| shards[index].name.clone())?;

    let is_from_earlier_release = tallies[0].probes.is_empty();
    if is_from_earlier_release {
        let noise_sd = setting.study()?.outputs()[0].model().noise_sd();
        for finding in &mut findings {
            doubt_rounded_truth(finding, noise_sd);
        }
    }
    Ok(Audited {
        setting: setting.clone(),
        findings,
        bounds: setting.bounds(&[])?,
        // `code` lists the bounds that are a user's program. A merge cannot call those.
        can_run: setting.code.is_empty(),
    })
}

/// An earlier release took a truth from a file as it stood, and did not move it to a function
/// within the norm bound. The rounding of its values can then cause misses.
fn doubt_rounded_truth(finding: &mut Finding, noise_sd: f64) {
    // The plan says how far the truth would be moved today. It was not, so the figure is taken out.
    let rounding = finding.truth_moved_by.take().unwrap_or(0.0);
    if finding.promised && rounding > NEGLIGIBLE * noise_sd {
        finding.promised = false;
        finding.not_promised_because =
            Some("an earlier release ran these shards on the rounded truth; run them again");
    }
}

/// Without a probe, an edit to a bound between two shards would go unseen.
fn warn_of_unprobed_bounds(first_shard: &ShardData, audited: &[Audited], log: &mut Log) {
    if first_shard.count <= 1 {
        return;
    }
    let mut unprobed = BTreeSet::new();
    for (Audited { findings, .. }, tally) in audited.iter().zip(&first_shard.tallies) {
        for (position, finding) in findings.iter().enumerate() {
            let has_probe = tally.probes.get(position).is_some_and(Option::is_some);
            if !has_probe {
                unprobed.insert(format!("`{}`", finding.bound));
            }
        }
    }
    if !unprobed.is_empty() {
        let names = Vec::from_iter(unprobed).join(", ");
        let warning = format!(
            "nothing shows that all shards met the same {names}: they come from an earlier release, or \
             the bound refuses the data of the probe"
        );
        log.warn(Concern::Setting, warning);
    }
}
