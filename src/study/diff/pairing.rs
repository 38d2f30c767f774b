//! Which result of the old file goes with which of the new, and what became of each bound's claim.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::change::{Change, Key, is_same};
use super::significance::Shares;
use crate::study::claim::Claim;
use crate::study::failure::{Result, refuse};
use crate::study::file::{BoundFile, first_difference};
use crate::study::gate::Status;

/// What a saved result says of a bound's claim.
#[derive(Clone, Default)]
pub(super) enum SavedClaim {
    /// Earlier releases saved it only for bound files, and for running code in audits.
    #[default]
    Unknown,
    Known(Option<Claim>),
}

impl<'de> Deserialize<'de> for SavedClaim {
    fn deserialize<D: Deserializer<'de>>(given: D) -> std::result::Result<Self, D::Error> {
        Option::deserialize(given).map(Self::Known)
    }
}

/// One bound's result in one setting.
pub(super) struct Outline<'a> {
    pub key: Key<'a>,
    pub formula: Option<&'a BoundFile>,
    pub claim: &'a SavedClaim,
    pub is_promised: bool,
    pub breaks_promise: bool,
    pub regret: Option<f64>,
}

impl Outline<'_> {
    fn claim(&self) -> SavedClaim {
        self.formula.map_or(self.claim.clone(), |file| SavedClaim::Known(Claim::of_file(file)))
    }

    fn keeps_claim_of(&self, old: &Self) -> bool {
        let keeps_all = match (old.claim(), self.claim()) {
            (SavedClaim::Known(Some(old)), SavedClaim::Known(new)) => {
                new.is_some_and(|new| new.includes(&old))
            }
            _ => true,
        };
        keeps_all && (self.is_promised || !old.is_promised)
    }
}

/// Compares the results that have the same setting and bound, and lists the others. `compare` gets
/// their two positions.
pub(super) fn pair_up(
    old: &[Outline<'_>],
    new: &[Outline<'_>],
    compare: impl Fn(usize, usize, Shares) -> Result<Vec<Change>>,
) -> Result<Vec<Change>> {
    if old.is_empty() {
        refuse!("the old result has no bound, so there is nothing to compare");
    }
    let mut unpaired = BTreeMap::from_iter(new.iter().enumerate().map(|(at, own)| (own.key, at)));
    // A cure applies to the bound in all settings, since they all have the same edit.
    let broken = old.iter().filter(|own| own.breaks_promise).map(|own| own.key.bound);
    let broken = BTreeSet::from_iter(broken);
    let mut shares = Shares { pairs: 0, moved_regrets: 0 };
    for before in old {
        let Some(&position) = unpaired.get(&before.key) else { continue };
        let regrets = before.regret.zip(new[position].regret);
        shares.pairs += 1;
        shares.moved_regrets += usize::from(regrets.is_some_and(|(old, new)| !is_same(old, new)));
    }

    let mut changes = Vec::new();
    for (old_position, before) in old.iter().enumerate() {
        let key = before.key;
        let Some(new_position) = unpaired.remove(&key) else {
            changes.push(key.change("bound", Status::Removed));
            continue;
        };
        let after = &new[new_position];
        if before.formula != after.formula {
            let formulas = Some([before.formula.cloned(), after.formula.cloned()]);
            changes.push(Change { formulas, ..key.change("formula", Status::Changed) });
        }
        if !after.keeps_claim_of(before) {
            changes.push(key.change("claim", Status::LostClaim));
        }
        for mut change in compare(old_position, new_position, shares)? {
            if broken.contains(key.bound) {
                change.status = change.status.after_broken_promise();
            }
            changes.push(change);
        }
    }
    for added in new.iter().filter(|own| unpaired.contains_key(&own.key)) {
        changes.push(added.key.change("bound", Status::Added));
        if added.breaks_promise {
            changes.push(added.key.change("verdict", Status::LostCoverage));
        }
    }
    Ok(changes)
}

pub(super) fn require_alike(old: &Value, new: &Value) -> Result<()> {
    let Some(difference) = first_difference(old, new) else { return Ok(()) };
    refuse!("the settings are unlike, so the results cannot be compared: {difference}")
}
