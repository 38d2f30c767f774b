//! A shard, which is one part of an audit's trials: how it is saved for `merge`, and read again.
//!
//! Its file has checksums, against damage that leaves the JSON well formed.

use std::path::Path;

use serde::{Deserialize, Serialize, Serializer};

use super::report::{AuditReport, Entry};
use super::setting::AuditSetting;
use crate::audit::Tally;
use crate::study::failure::{Failure, Result, refuse};
use crate::study::file::Saved;
use crate::study::log::Log;
use crate::study::result::{Header, Kind};

/// The result of [`Audits::shard`](super::Audits::shard).
#[derive(Debug)]
#[non_exhaustive]
pub struct ShardReport {
    /// The findings from this shard's trials alone.
    pub so_far: AuditReport,
    pub(super) data: ShardData,
}

impl Serialize for ShardReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            header: Header,
            results: Vec<Entry<'a>>,
            checksum: String,
            settings_checksum: String,
            shard: &'a ShardData,
        }
        let json = Json {
            header: Kind::AuditShard.header(),
            results: self.so_far.entries(),
            checksum: self.data.counts_checksum().map_err(serde::ser::Error::custom)?,
            settings_checksum: self.data.settings_checksum().map_err(serde::ser::Error::custom)?,
            shard: &self.data,
        };
        json.serialize(serializer)
    }
}

/// What `merge` needs of one shard.
#[derive(Debug, Serialize, Deserialize)]
pub(in crate::study) struct ShardData {
    /// Which shard it is, from 1.
    pub index: u64,
    /// How many shards the audit has.
    pub count: u64,
    /// The version of wkr that ran it.
    pub version: String,
    pub settings: Vec<AuditSetting>,
    /// The raw counts of each setting.
    pub tallies: Vec<Tally>,
}

/// The keys of a shard's file that are read again.
#[derive(Deserialize)]
struct File {
    checksum: String,
    /// Shards of the first release have none.
    settings_checksum: Option<String>,
    results: Vec<Seen>,
    shard: ShardData,
}

/// What one of the shard's results shows of the setting that it ran with.
#[derive(Deserialize)]
struct Seen {
    setting: String,
    delta: f64,
}

impl ShardData {
    /// Refuses a file that is not a shard, or is damaged.
    pub(super) fn read(path: &Path, log: &mut Log) -> Result<Self> {
        let saved = Saved::read(log, path)?;
        let name = &saved.name;
        if saved.kind != Kind::AuditShard {
            refuse!("{name} is not a shard; make those with `wkr audit --shard I/N`");
        }
        let file: File = saved.parse()?;
        if !file.has_intact_counts()? {
            refuse!(
                "{name} is damaged: its counts do not match its checksum; run that shard again"
            );
        }
        if !file.has_intact_settings()? {
            refuse!(
                "{name} is damaged: its settings are not those that it ran with; run that shard again"
            );
        }
        Ok(file.shard)
    }

    fn counts_checksum(&self) -> Result<String> {
        fnv_1a(&(self.index, self.count, &self.tallies))
    }

    fn settings_checksum(&self) -> Result<String> {
        fnv_1a(&self.settings)
    }
}

impl File {
    fn has_intact_counts(&self) -> Result<bool> {
        let shard = &self.shard;
        Ok(self.checksum == shard.counts_checksum()?
            && !shard.settings.is_empty()
            && shard.settings.len() == shard.tallies.len())
    }

    fn has_intact_settings(&self) -> Result<bool> {
        let expected = self.shard.settings_checksum()?;
        let checksum_agrees =
            self.settings_checksum.as_ref().is_none_or(|saved| *saved == expected);
        // Even without a checksum some damage shows: each result must match a setting in name and δ.
        let has_its_setting = |seen: &Seen| {
            let mut settings = self.shard.settings.iter();
            settings
                .any(|setting| setting.name == seen.setting && setting.study.delta == seen.delta)
        };
        Ok(checksum_agrees && self.results.iter().all(has_its_setting))
    }
}

/// The 64-bit hash FNV-1a of a value's JSON. Saved shards depend on it, so it must never change.
fn fnv_1a(value: &impl Serialize) -> Result<String> {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;
    let mut hash = OFFSET_BASIS;
    for byte in serde_json::to_vec(value).map_err(Failure::new)? {
        hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
    }
    Ok(format!("{hash:016x}"))
}
