//! Which result of the old file goes with which of the new, and what became of each bound's claim.
//!
//! A result here is that of one bound in one setting. The bound's **claim** is the guarantee that it
//! states. A setting is **promised** if the claim covers it, and the promise is **broken** if the
//! miss rate there is shown to be above δ.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::change::{Change, Key, is_same};
use super::significance::Multiplicity;
use crate::study::claim::Claim;
use crate::study::failure::{Result, refuse};
use crate::study::file::{BoundFile, first_difference};
use crate::study::gate::Status;

/// What a saved result says of a bound's claim.
#[derive(Clone, Default)]
pub(super) enum SavedClaim {
    /// The key is missing. Earlier releases saved a claim only for a bound file, and in an audit for
    /// a bound that is a user's program.
    #[default]
    Unknown,
    /// `None` if the bound claims nothing.
    Known(Option<Claim>),
}

impl<'de> Deserialize<'de> for SavedClaim {
    fn deserialize<D: Deserializer<'de>>(given: D) -> std::result::Result<Self, D::Error> {
        Option::deserialize(given).map(Self::Known)
    }
}

/// What pairing needs of a result, be it of an audit or of the paper's experiment.
pub(super) struct Outline<'a> {
    pub key: Key<'a>,
    pub formula: Option<&'a BoundFile>,
    pub claim: &'a SavedClaim,
    pub is_promised: bool,
    pub breaks_promise: bool,
    pub regret: Option<f64>,
}

impl Outline<'_> {
    /// A bound file states its own claim, so that is known even where the result saved none.
    fn claim(&self) -> SavedClaim {
        match self.formula {
            Some(file) => SavedClaim::Known(Claim::of_file(file)),
            None => self.claim.clone(),
        }
    }

    fn has_lost_claim_of(&self, old: &Self) -> bool {
        let claims_less = match (old.claim(), self.claim()) {
            (SavedClaim::Known(Some(_)), SavedClaim::Known(None)) => true,
            (SavedClaim::Known(Some(old)), SavedClaim::Known(Some(new))) => !new.includes(&old),
            _ => false,
        };
        claims_less || (old.is_promised && !self.is_promised)
    }
}

/// The positions of two results that have the same setting and bound.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub old: usize,
    pub new: usize,
}

/// Compares each pair of results, and lists those that were removed or added.
pub(super) fn pair_up(
    old: &[Outline<'_>],
    new: &[Outline<'_>],
    compare_figures: impl Fn(Pair, Multiplicity) -> Result<Vec<Change>>,
) -> Result<Vec<Change>> {
    if old.is_empty() {
        refuse!("the old result has no bound, so there is nothing to compare");
    }
    let mut unpaired: BTreeMap<Key<'_>, usize> =
        new.iter().enumerate().map(|(position, result)| (result.key, position)).collect();
    let multiplicity = multiplicity(old, new, &unpaired);
    // A bound that broke a promise may get wider. That goes for all its settings, since one edit
    // changes them all.
    let bounds_to_cure: BTreeSet<&str> =
        old.iter().filter(|result| result.breaks_promise).map(|result| result.key.bound).collect();

    let mut changes = Vec::new();
    for (old_position, before) in old.iter().enumerate() {
        let Some(new_position) = unpaired.remove(&before.key) else {
            changes.push(before.key.change("bound", Status::Removed));
            continue;
        };
        changes.extend(changes_of_definition(before, &new[new_position]));
        let pair = Pair { old: old_position, new: new_position };
        for mut change in compare_figures(pair, multiplicity)? {
            if bounds_to_cure.contains(before.key.bound) {
                // More width, more regret and a smaller safe region then count as no regression.
                change.status = change.status.after_broken_promise();
            }
            changes.push(change);
        }
    }
    for added in new.iter().filter(|result| unpaired.contains_key(&result.key)) {
        changes.push(added.key.change("bound", Status::Added));
        if added.breaks_promise {
            changes.push(added.key.change("verdict", Status::LostCoverage));
        }
    }
    Ok(changes)
}

/// Counts the pairs, and those whose regret changed. Their tests will share one chance of taking
/// noise for a real change (`significance.rs`).
fn multiplicity(
    old: &[Outline<'_>],
    new: &[Outline<'_>],
    new_positions: &BTreeMap<Key<'_>, usize>,
) -> Multiplicity {
    let mut multiplicity = Multiplicity { pairs: 0, moved_regrets: 0 };
    for before in old {
        let Some(&position) = new_positions.get(&before.key) else { continue };
        multiplicity.pairs += 1;
        if let (Some(old_regret), Some(new_regret)) = (before.regret, new[position].regret)
            && !is_same(old_regret, new_regret)
        {
            multiplicity.moved_regrets += 1;
        }
    }
    multiplicity
}

/// What became of the bound's formula and claim.
fn changes_of_definition(before: &Outline<'_>, after: &Outline<'_>) -> Vec<Change> {
    let mut changes = Vec::new();
    if before.formula != after.formula {
        let formulas = Some([before.formula.cloned(), after.formula.cloned()]);
        changes.push(Change { formulas, ..before.key.change("formula", Status::Changed) });
    }
    if after.has_lost_claim_of(before) {
        changes.push(before.key.change("claim", Status::LostClaim));
    }
    changes
}

/// Refuses two results whose settings, given as JSON, differ.
pub(super) fn require_alike(old: &Value, new: &Value) -> Result<()> {
    let Some(difference) = first_difference(old, new) else { return Ok(()) };
    refuse!("the settings are unlike, so the results cannot be compared: {difference}")
}
