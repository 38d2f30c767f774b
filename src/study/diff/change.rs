//! One quantity before and after, and whether chance explains the difference.

use serde::Serialize;
use serde_json::Value;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::audit::{FALSE_ALARM_RATE, clopper_pearson};
use crate::study::failure::{Result, refuse};
use crate::study::file::{BoundFile, first_difference};

/// Results agree across processors to 1e-9 of a half-width, which is up to this much of a tail's
/// probability. A smaller relative difference is no change.
pub(super) const SAME: f64 = 1e-6;
/// An edit that is no worse moves events both ways. So many all one way have a chance of 1 in 32.
const FEW: u64 = 5;

/// What became of a quantity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Equal, up to rounding.
    Same,
    /// Different, but within Monte Carlo noise.
    Noise,
    /// It rose, which is no regression.
    Higher,
    /// It fell.
    Lower,
    /// A regression: more misses, which may be past δ.
    LostCoverage,
    /// A regression: more regret.
    WorseRegret,
    /// A regression: more unsafe runs.
    MoreUnsafe,
    /// The bound is in the new result alone.
    Added,
    /// It is in the old one alone.
    Removed,
    /// It has another formula or claim.
    Changed,
}

/// One quantity of one bound in one setting.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The setting's name.
    pub setting: String,
    /// The bound's name.
    pub bound: String,
    /// What is compared.
    pub quantity: &'static str,
    /// Its value before.
    pub old: Option<f64>,
    /// Its value after.
    pub new: Option<f64>,
    /// What that means.
    pub status: Status,
    /// The old and the new formula if they differ, each `None` for a built-in bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formulas: Option<[Option<BoundFile>; 2]>,
}

impl Change {
    /// One that has no figures.
    fn of_bound((setting, bound): (&str, &str), quantity: &'static str, status: Status) -> Self {
        let (setting, bound) = (setting.to_owned(), bound.to_owned());
        Self { setting, bound, quantity, old: None, new: None, status, formulas: None }
    }
}

/// One bound's result in one setting.
pub(super) trait Entry {
    /// The names of the setting and of the bound.
    fn key(&self) -> (&str, &str);
    fn formula(&self) -> Option<&BoundFile>;
    fn breaks_promise(&self) -> bool {
        false
    }
}

/// The same quantity before and after.
#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub quantity: &'static str,
    pub values: [f64; 2],
    /// Whether the difference is more than chance explains.
    pub significant: bool,
}

impl Comparison {
    /// `error` is the standard error of the difference.
    pub fn of_means(quantity: &'static str, values: [f64; 2], error: f64, alpha: f64) -> Self {
        let critical = Normal::standard().inverse_cdf(1.0 - alpha / 2.0);
        Self { quantity, values, significant: (values[1] - values[0]).abs() > critical * error }
    }

    /// Each count is (events, trials). If the rates are equal, each of the events falls to the new
    /// result in proportion to its trials; that binomial test is conservative at any count.
    ///
    /// If both met the `same_noise`, chance changes nothing. A first event or a few more are then real.
    pub fn of_counts(
        quantity: &'static str,
        counts: [(u64, u64); 2],
        same_noise: bool,
        alpha: f64,
    ) -> Result<Self> {
        let [(old, old_trials), (new, new_trials)] = counts;
        counts
            .iter()
            .try_for_each(|&(events, trials)| clopper_pearson(events, trials, alpha).map(drop))?;
        let share = new_trials as f64 / (old_trials as f64 + new_trials as f64);
        let significant = (same_noise && (old.min(new) == 0 || old.abs_diff(new) >= FEW))
            || (old.max(new) > 0
                && !clopper_pearson(new, old.saturating_add(new), alpha)?.contains(share));
        let values = counts.map(|(events, trials)| events as f64 / trials as f64);
        Ok(Self { quantity, values, significant })
    }

    /// `if_higher` is what a real rise means.
    pub fn change(self, key: (&str, &str), if_higher: Status) -> Change {
        let [old, new] = self.values;
        let status = match ((new - old).abs() <= SAME * old.abs(), self.significant) {
            (true, _) => Status::Same,
            (false, false) => Status::Noise,
            (false, true) if new > old => if_higher,
            (false, true) => Status::Lower,
        };
        Change { old: Some(old), new: Some(new), ..Change::of_bound(key, self.quantity, status) }
    }
}

/// Compares the entries that have the same setting and bound, and lists the others.
pub(super) fn pair_up<T: Entry>(
    [old, new]: [&[T]; 2],
    compare: impl Fn(&T, &T, f64) -> Result<Vec<Change>>,
) -> Result<Vec<Change>> {
    let partner = |old: &T| new.iter().find(|new| new.key() == old.key());
    let pairs = Vec::from_iter(old.iter().filter_map(|old| Some((old, partner(old)?))));
    if pairs.is_empty() {
        refuse!("the two results have no bound in common");
    }
    // Up to three quantities of each pair share the false-alarm rate.
    let alpha = FALSE_ALARM_RATE / (3 * pairs.len()) as f64;
    let mut changes = Vec::new();
    for (old, new) in pairs {
        if old.formula() != new.formula() {
            let formulas = Some([old, new].map(|entry| entry.formula().cloned()));
            let change = Change::of_bound(new.key(), "formula", Status::Changed);
            changes.push(Change { formulas, ..change });
        }
        changes.extend(compare(old, new, alpha)?);
    }
    for (here, there, status) in [(old, new, Status::Removed), (new, old, Status::Added)] {
        let alone = here.iter().filter(|own| there.iter().all(|other| other.key() != own.key()));
        for own in alone {
            changes.push(Change::of_bound(own.key(), "bound", status));
            if status == Status::Added && own.breaks_promise() {
                changes.push(Change::of_bound(own.key(), "verdict", Status::LostCoverage));
            }
        }
    }
    Ok(changes)
}

pub(super) fn require_alike(old: &Value, new: &Value) -> Result<()> {
    let Some(difference) = first_difference(old, new) else { return Ok(()) };
    refuse!("the settings are unlike, so the results cannot be compared: {difference}")
}
