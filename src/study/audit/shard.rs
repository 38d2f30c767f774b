//! One part of an audit's trials, as it is saved for `merge`.

use serde::{Deserialize, Serialize, Serializer};

use super::report::{AuditReport, Entry};
use super::setting::Setting;
use crate::audit::Tally;
use crate::study::failure::{Failure, Result};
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
            checksum: self.data.checksum().map_err(serde::ser::Error::custom)?,
            settings_checksum: self.data.settings_checksum().map_err(serde::ser::Error::custom)?,
            shard: &self.data,
        };
        json.serialize(serializer)
    }
}

/// What `merge` needs of one shard.
#[derive(Debug, Serialize, Deserialize)]
pub(in crate::study) struct ShardData {
    pub index: u64,
    pub count: u64,
    /// The version of wkr that ran it.
    pub version: String,
    pub settings: Vec<Setting>,
    /// One for each setting.
    pub tallies: Vec<Tally>,
}

impl ShardData {
    /// Of the counts, against damage that leaves the JSON well formed.
    pub fn checksum(&self) -> Result<String> {
        fnv_1a(&(self.index, self.count, &self.tallies))
    }

    /// The same of the settings. Shards of the first release have none.
    pub fn settings_checksum(&self) -> Result<String> {
        fnv_1a(&self.settings)
    }
}

fn fnv_1a(value: &impl Serialize) -> Result<String> {
    let bytes = serde_json::to_vec(value).map_err(Failure::new)?;
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    Ok(format!("{:016x}", bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, mix)))
}
