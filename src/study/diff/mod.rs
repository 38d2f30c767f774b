//! What changed between two saved results.

mod audits;
mod change;
mod reproductions;

use std::path::Path;

use serde::Serialize;

use super::failure::{Result, refuse};
use super::file::Saved;
use super::log::Log;
use super::result::{Header, Kind};
use super::words::name_of;

pub use change::{Change, Status};

/// The result of [`diff`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Diff {
    #[serde(flatten)]
    header: Header,
    /// How many changes are for the worse.
    pub regressions: usize,
    /// Every quantity that was compared.
    pub changes: Vec<Change>,
}

/// Compares two audits or two reproductions that were saved as JSON.
pub fn diff(old: &Path, new: &Path, log: &mut Log) -> Result<Diff> {
    let (old, new) = (Saved::read(log, old)?, Saved::read(log, new)?);
    let changes = match (old.kind, new.kind) {
        (Kind::Audit, Kind::Audit) => audits::compare(log, &old.parse()?, &new.parse()?)?,
        (Kind::Reproduction, Kind::Reproduction) => {
            reproductions::compare(&old.parse()?, &new.parse()?)?
        }
        (first, second) => {
            let first = format!("{} is of the kind `{}`", old.name, name_of(first));
            let second = format!("{} of the kind `{}`", new.name, name_of(second));
            refuse!("`diff` compares two audits or two reproductions, but {first} and {second}")
        }
    };
    let is_worse = |change: &&Change| {
        matches!(change.status, Status::LostCoverage | Status::WorseRegret | Status::MoreUnsafe)
    };
    let regressions = changes.iter().filter(is_worse).count();
    Ok(Diff { header: Kind::Diff.header(), regressions, changes })
}
