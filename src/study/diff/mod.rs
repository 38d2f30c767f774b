//! What changed between two saved results. `gate.rs` says which changes fail the comparison.
//! The results are two audits, or two *reproductions* of the paper's experiment.
//!
//! `pairing` matches the bounds of the two results. `audits` and `reproductions` say which figures
//! of a pair are compared, and `significance` whether a difference is more than chance.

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
use super::gate::{Ruling, Status, rule_on};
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
    let changes = changes_between(old, new)?;
    let statuses: Vec<Status> = changes.iter().map(|change| change.status).collect();
    let passed = match rule_on(&statuses) {
        Ruling::Passes => true,
        Ruling::Fails => false,
        Ruling::CannotTell => refuse!(
            "the results cannot tell whether {} got worse; run both with one seed, and with the same \
             number of trials or runs",
            first_untested(&changes).unwrap_or_default()
        ),
    };
    let regressions = statuses.iter().filter(|status| status.is_regression()).count();
    Ok(Diff { header: Kind::Diff.header(), passed, regressions, changes })
}

fn changes_between(old: &Saved, new: &Saved) -> Result<Vec<Change>> {
    match (old.kind, new.kind) {
        (Kind::Audit, Kind::Audit) => audits::compare(old.parse()?, new.parse()?),
        (Kind::Reproduction, Kind::Reproduction) => {
            reproductions::compare(&old.parse()?, &new.parse()?)
        }
        _ => {
            let first = format!("{} is of the kind `{}`", old.name, name_of(old.kind));
            let second = format!("{} of the kind `{}`", new.name, name_of(new.kind));
            refuse!(
                "`diff` compares two whole audits or two reproductions, but {first} and {second}"
            )
        }
    }
}

fn first_untested(changes: &[Change]) -> Option<String> {
    let change = changes.iter().find(|change| change.status == Status::Untested)?;
    Some(format!("`{}` of `{}` in `{}`", change.quantity, change.bound, change.setting))
}
