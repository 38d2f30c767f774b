//! What changed between two saved audits: each bound's misses, mean width and regret.
//!
//! Two audits have the **same noise** if they have the same seed and number of trials.
//! A **batch** is a part of an audit's trials. The **probe** is a fixed set of data, on which the
//! widths of any two bounds can be compared.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::change::{Change, Comparison, Key, SAME, is_narrower};
use super::misses::{Misses, MissesPair};
use super::pairing::{Outline, Pair, SavedClaim, pair_up, require_alike};
use super::significance::{Evidence, Sample, Test};
use crate::study::audit::AuditSetting;
use crate::study::claim::Claim;
use crate::study::failure::{Result, refuse};
use crate::study::file::BoundFile;
use crate::study::gate::Status;

/// One huge interval inflates the mean and its standard error alike, so the test would miss it.
/// A mean width that grew by more than this factor is therefore never put down to chance.
const GROSS_FACTOR: f64 = 10.0;

/// The keys of a saved audit that are compared.
#[derive(Deserialize)]
pub struct Audit {
    results: Vec<Entry>,
    settings: Vec<AuditSetting>,
}

/// One bound in one setting.
#[derive(Deserialize)]
struct Entry {
    setting: String,
    bound: String,
    #[serde(flatten)]
    misses: Misses,
    mean_width: f64,
    mean_width_error: f64,
    /// The mean in each batch of trials. Earlier releases lack it.
    width_by_batch: Option<Vec<f64>>,
    /// The mean width on data that are the same for all bounds and seeds.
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

    /// A mean with its standard error. `regret_se` may include the spread among the truths. But
    /// both results have the same truths, so the batches are preferred, which differ by noise alone.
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
        let settings = self.settings.iter().map(AuditSetting::without_sampling);
        Ok(json!({ "settings": settings.collect::<Result<Vec<_>>>()? }))
    }

    /// Earlier releases saved no claim with the result of a user's program. But all have saved it
    /// with the setting, so it is taken from there.
    fn fill_in_claims_of_code(&mut self) {
        let settings: BTreeMap<&String, &AuditSetting> =
            self.settings.iter().map(|setting| (&setting.name, setting)).collect();
        for entry in &mut self.results {
            if let Some(setting) = settings.get(&entry.setting)
                && let Some(code) = setting.code_of(&entry.bound)
            {
                entry.claim = SavedClaim::Known(code.claim.map(Claim::from));
            }
        }
    }

    fn outlines(&self) -> Vec<Outline<'_>> {
        self.results.iter().map(Entry::outline).collect()
    }
}

/// A setting that both audits have.
struct SharedSetting {
    same_seed: bool,
    /// Whether the inputs depend on the readings, and so on the bound.
    is_adaptive: bool,
}

pub fn compare(mut old: Audit, mut new: Audit) -> Result<Vec<Change>> {
    old.fill_in_claims_of_code();
    new.fill_in_claims_of_code();
    require_alike(&old.identity()?, &new.identity()?)?;
    let settings = shared_settings(&old, &new)?;

    // `pair_up` matches the results by setting and bound, and calls this for each pair.
    // `multiplicity` shares the chance of a false alarm among all their tests.
    pair_up(&old.outlines(), &new.outlines(), |pair: Pair, multiplicity| {
        let old = &old.results[pair.old];
        let new = &new.results[pair.new];
        let Some(setting) = settings.get(new.setting.as_str()) else {
            refuse!("the results are damaged: `{}` is not among their settings", new.setting)
        };
        let same_noise = setting.same_seed && old.misses.trials == new.misses.trials;
        let test = multiplicity.test(same_noise);
        let misses = MissesPair { key: new.key(), old: &old.misses, new: &new.misses, test };
        let mut changes = misses.changes()?;
        changes.push(width_change(old, new, test, setting));
        changes.extend(regret_change(old, new, multiplicity.test_of_regret(same_noise)));
        Ok(changes)
    })
}

/// The settings by name. It refuses one in which two seeds drew two different problems.
fn shared_settings<'a>(old: &Audit, new: &'a Audit) -> Result<BTreeMap<&'a str, SharedSetting>> {
    let mut settings = BTreeMap::new();
    for (before, after) in old.settings.iter().zip(&new.settings) {
        let same_seed = before.seed() == after.seed();
        if before.is_drawn_from_seed() && !same_seed {
            refuse!(
                "the seeds {} and {} drew other truths or designs in `{}`, so the results cannot be \
                 compared; run both with one seed",
                before.seed(),
                after.seed(),
                after.name
            );
        }
        let shared = SharedSetting { same_seed, is_adaptive: after.is_adaptive() };
        settings.insert(after.name.as_str(), shared);
    }
    Ok(settings)
}

fn width_change(old: &Entry, new: &Entry, test: Test, setting: &SharedSetting) -> Change {
    let before = old.widths();
    let after = new.widths();
    let mut widths = Comparison::of_means("mean_width", &before, &after, test);

    let is_gross = after.mean > GROSS_FACTOR * before.mean;
    // On the very same data, a bound that is wider in some trials and narrower in none is wider.
    let has_same_data = test.same_noise && !setting.is_adaptive;
    if (test.same_noise && is_gross) || (has_same_data && fell_in_no_batch(&before, &after)) {
        widths.evidence = Evidence::Real;
    } else if is_gross && widths.evidence == Evidence::Chance {
        widths.evidence = Evidence::Untestable;
    }

    // A narrower bound may lead an optimizer to inputs that leave wider intervals elsewhere.
    let is_excused = is_narrower(old.probe_width, new.probe_width) && !is_gross;
    // `Wider` fails the comparison, and `Higher` does not.
    widths.judge_rise(new.key(), if is_excused { Status::Higher } else { Status::Wider })
}

/// Whether no batch's mean fell by more than rounding. It is false without batches to compare.
fn fell_in_no_batch(before: &Sample<'_>, after: &Sample<'_>) -> bool {
    let Some(rises) = before.rises_to(after) else { return false };
    let (least_rise, _) = rises.range();
    least_rise >= -SAME * before.mean
}

/// `None` unless an optimizer chose the inputs.
fn regret_change(old: &Entry, new: &Entry, test: Test) -> Option<Change> {
    let before = old.regrets()?;
    let Some(after) = new.regrets() else {
        return Some(new.key().change("regret_mean", Status::Untested));
    };
    let regrets = Comparison::of_means("regret_mean", &before, &after, test);
    Some(regrets.judge_rise(new.key(), Status::WorseRegret))
}
