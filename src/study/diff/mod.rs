//! What changed between two saved results. `gate` says which changes fail the comparison.

mod audits;
mod change;
mod misses;
mod pairing;
mod reproductions;
mod significance;

use std::path::Path;

use serde::Serialize;

use super::failure::{Result, refuse};
use super::file::Saved;
use super::gate::{Status, comparison_passes};
use super::log::Log;
use super::result::{Header, Kind};
use super::words::name_of;

pub use change::Change;

/// The result of [`diff`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Diff {
    #[serde(flatten)]
    header: Header,
    /// Whether nothing got worse, so that the command ends with status 0.
    pub passed: bool,
    /// How many changes are for the worse.
    pub regressions: usize,
    /// Every quantity that was compared.
    pub changes: Vec<Change>,
}

/// Compares two audits or two reproductions that were saved as JSON files.
pub fn diff(old: &Path, new: &Path, log: &mut Log) -> Result<Diff> {
    diff_saved(&Saved::read(log, old)?, &Saved::read(log, new)?)
}

/// The same for results that have been read. It refuses those that cannot be compared.
pub fn diff_saved(old: &Saved, new: &Saved) -> Result<Diff> {
    let changes = match (old.kind, new.kind) {
        (Kind::Audit, Kind::Audit) => audits::compare(old.parse()?, new.parse()?)?,
        (Kind::Reproduction, Kind::Reproduction) => {
            reproductions::compare(&old.parse()?, &new.parse()?)?
        }
        (first, second) => {
            let first = format!("{} is of the kind `{}`", old.name, name_of(first));
            let second = format!("{} of the kind `{}`", new.name, name_of(second));
            refuse!(
                "`diff` compares two whole audits or two reproductions, but {first} and {second}"
            )
        }
    };
    let statuses = Vec::from_iter(changes.iter().map(|change| change.status));
    let Some(passed) = comparison_passes(&statuses) else {
        let untested = changes.iter().filter(|change| change.status == Status::Untested);
        let named = untested.take(1).map(|Change { quantity, bound, setting, .. }| {
            format!("`{quantity}` of `{bound}` in `{setting}`")
        });
        refuse!(
            "the results cannot tell whether {} got worse; run both with one seed, and with the same \
             number of trials or runs",
            String::from_iter(named)
        )
    };
    let regressions = statuses.iter().filter(|status| status.is_regression()).count();
    Ok(Diff { header: Kind::Diff.header(), passed, regressions, changes })
}
