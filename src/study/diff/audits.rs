//! What changed between two audits.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::change::{Change, Comparison, Key, SAME, is_narrower};
use super::misses::{Misses, MissesPair};
use super::pairing::{Outline, SavedClaim, pair_up, require_alike};
use super::significance::{Evidence, Sample, Test};
use crate::study::audit::Setting;
use crate::study::claim::Claim;
use crate::study::failure::{Result, refuse};
use crate::study::file::BoundFile;
use crate::study::gate::Status;

/// One huge interval inflates a standard error as much as the mean. So a mean width that grew by this
/// factor is never put down to chance.
const GROSS_FACTOR: f64 = 10.0;

#[derive(Deserialize)]
pub struct Audit {
    results: Vec<Entry>,
    settings: Vec<Setting>,
}

#[derive(Deserialize)]
struct Entry {
    setting: String,
    bound: String,
    #[serde(flatten)]
    misses: Misses,
    mean_width: f64,
    mean_width_error: f64,
    width_by_batch: Option<Vec<f64>>,
    probe_width: Option<f64>,
    regret_mean: Option<f64>,
    regret_se: Option<f64>,
    regret_by_batch: Option<Vec<f64>>,
    #[serde(default)]
    claim: SavedClaim,
    formula: Option<BoundFile>,
}

impl Entry {
    fn key(&self) -> Key<'_> {
        Key { setting: &self.setting, bound: &self.bound }
    }

    fn outline(&self) -> Outline<'_> {
        Outline {
            key: self.key(),
            formula: self.formula.as_ref(),
            claim: &self.claim,
            is_promised: self.misses.promised,
            breaks_promise: self.misses.break_promise(),
            regret: self.regret_mean,
        }
    }

    fn widths(&self) -> Sample<'_> {
        self.sample(self.mean_width, self.mean_width_error, self.width_by_batch.as_deref())
    }

    fn regrets(&self) -> Option<Sample<'_>> {
        let error = self.regret_se.unwrap_or(0.0);
        Some(self.sample(self.regret_mean?, error, self.regret_by_batch.as_deref()))
    }

    /// Both results have the same truths. So the batches give the right error, which is the noise's alone.
    fn sample<'a>(&self, mean: f64, standard_error: f64, batches: Option<&'a [f64]>) -> Sample<'a> {
        match batches {
            Some(batches) => Sample::of_parts(mean, batches),
            None => Sample { mean, standard_error, size: self.misses.trials, parts: &[] },
        }
    }
}

impl Audit {
    /// The settings, less what may differ between two samples of the same thing.
    fn identity(&self) -> Result<Value> {
        let settings = self.settings.iter().map(Setting::without_sampling);
        Ok(json!({ "settings": settings.collect::<Result<Vec<_>>>()? }))
    }

    /// All releases have saved the claim of running code with the setting.
    fn with_claims_of_code(mut self) -> Self {
        let settings = BTreeMap::from_iter(self.settings.iter().map(|own| (&own.name, own)));
        for entry in &mut self.results {
            let code = settings.get(&entry.setting).and_then(|own| own.claim_of_code(&entry.bound));
            if let Some(guarantee) = code {
                entry.claim = SavedClaim::Known(guarantee.map(Claim::from));
            }
        }
        self
    }
}

pub fn compare(old: Audit, new: Audit) -> Result<Vec<Change>> {
    let old = old.with_claims_of_code();
    let new = new.with_claims_of_code();
    require_alike(&old.identity()?, &new.identity()?)?;
    let mut settings = BTreeMap::new();
    for (before, after) in old.settings.iter().zip(&new.settings) {
        if before.is_drawn_from_seed() && before.seed() != after.seed() {
            refuse!(
                "the seeds {} and {} drew other truths or designs in `{}`, so the results cannot be \
                 compared; run both with one seed",
                before.seed(),
                after.seed(),
                after.name
            );
        }
        settings.insert(&after.name, (after, before.seed() == after.seed()));
    }
    let outlines =
        [&old, &new].map(|audit| Vec::from_iter(audit.results.iter().map(Entry::outline)));
    pair_up(&outlines[0], &outlines[1], |old_position, new_position, shares| {
        let old = &old.results[old_position];
        let new = &new.results[new_position];
        let Some(&(setting, same_seed)) = settings.get(&new.setting) else {
            refuse!("the results are damaged: `{}` is not among their settings", new.setting)
        };
        let same_noise = same_seed && old.misses.trials == new.misses.trials;
        let test = shares.test(same_noise);
        let misses = MissesPair { key: new.key(), old: &old.misses, new: &new.misses, test };
        let mut changes = misses.changes()?;
        changes.push(width_change(old, new, test, setting.is_adaptive()));
        changes.extend(regret_change(old, new, shares.test_of_regret(same_noise)));
        Ok(changes)
    })
}

fn width_change(old: &Entry, new: &Entry, test: Test, is_adaptive: bool) -> Change {
    let before = old.widths();
    let after = new.widths();
    let mut evidence = test.of_means(&before, &after);
    // On the very same data, a bound that is wider in some trials and narrower in none is wider.
    let least_rise = before.rises_to(&after).map(|rises| rises.range().0);
    let never_fell = least_rise.is_some_and(|rise| rise >= -SAME * before.mean);
    let is_gross = after.mean > GROSS_FACTOR * before.mean;
    if test.same_noise && (is_gross || (never_fell && !is_adaptive)) {
        evidence = Evidence::Real;
    } else if is_gross && evidence == Evidence::Chance {
        evidence = Evidence::Untestable;
    }
    // A narrower bound may lead an optimizer to inputs that leave wider intervals elsewhere.
    let is_excused = is_narrower(old.probe_width, new.probe_width) && !is_gross;
    let widths = Comparison { quantity: "mean_width", old: before.mean, new: after.mean, evidence };
    widths.rising(new.key(), if is_excused { Status::Higher } else { Status::Wider })
}

fn regret_change(old: &Entry, new: &Entry, test: Test) -> Option<Change> {
    let before = old.regrets()?;
    let Some(after) = new.regrets() else {
        return Some(new.key().change("regret_mean", Status::Untested));
    };
    let evidence = test.of_means(&before, &after);
    let regrets =
        Comparison { quantity: "regret_mean", old: before.mean, new: after.mean, evidence };
    Some(regrets.rising(new.key(), Status::WorseRegret))
}
