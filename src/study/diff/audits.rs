//! What changed between two audits.

use serde::Deserialize;
use serde_json::{Value, json};

use super::change::{self, Change, Comparison, Entry as _, SAME, Status, pair_up, require_alike};
use crate::audit::{Method, Verdict};
use crate::study::audit::Setting;
use crate::study::failure::Result;
use crate::study::file::BoundFile;
use crate::study::log::{Concern, Log};

#[derive(Deserialize)]
pub struct Audit {
    results: Vec<Entry>,
    settings: Vec<Setting>,
}

#[derive(Deserialize)]
struct Entry {
    setting: String,
    bound: String,
    delta: f64,
    trials: u64,
    misses: u64,
    miss_rate: f64,
    ci_low: f64,
    ci_high: f64,
    exact_miss_rate: Option<f64>,
    promised: bool,
    verdict: Verdict,
    method: Method,
    worst_candidate: Option<usize>,
    comparisons: usize,
    mean_width: f64,
    mean_width_error: f64,
    regret_mean: Option<f64>,
    regret_se: Option<f64>,
    formula: Option<BoundFile>,
}

impl change::Entry for Entry {
    fn key(&self) -> (&str, &str) {
        (&self.setting, &self.bound)
    }

    fn formula(&self) -> Option<&BoundFile> {
        self.formula.as_ref()
    }

    fn breaks_promise(&self) -> bool {
        self.promised && self.verdict == Verdict::Violated
    }
}

pub fn compare(log: &mut Log, old: &Audit, new: &Audit) -> Result<Vec<Change>> {
    require_alike(&identity(old)?, &identity(new)?)?;
    let pairs = old.settings.iter().zip(&new.settings);
    let redrawn = pairs.filter(|(old, new)| old.drawn_from() != new.drawn_from());
    let redrawn: Vec<&str> = redrawn.map(|(_, new)| new.name.as_str()).collect();
    if !redrawn.is_empty() {
        log.warn(Concern::Setting, format!(
            "the seeds differ and pick other designs or truths in {}, so only verdicts are compared there",
            redrawn.join(", ")
        ));
    }
    let seed = |audit: &Audit| Some(audit.settings.first()?.table().ok()?.seed);
    let same_seed = seed(old) == seed(new);
    pair_up([&old.results, &new.results], |old, new, alpha| {
        // Misses that rise and still provably stay within δ are a change, but no loss.
        let lost = new.verdict != Verdict::Holds
            || new.exact_miss_rate.unwrap_or(new.miss_rate) > new.delta * (1.0 + SAME);
        let change = |comparison: Comparison, if_higher: Status| {
            let significant = comparison.significant && !redrawn.contains(&new.setting.as_str());
            Comparison { significant, ..comparison }.change(new.key(), if_higher)
        };
        let rise = if lost { Status::LostCoverage } else { Status::Higher };
        let sampled = sampled_rates(old, new, same_seed && old.trials == new.trials, alpha)?;
        let mut changes = vec![change(sampled, rise)];
        if let Some(values) = old.exact_miss_rate.zip(new.exact_miss_rate).map(<[f64; 2]>::from) {
            let exact = Comparison { quantity: "exact_miss_rate", values, significant: true };
            changes.push(change(exact, rise));
        }
        // Verdicts rest on evidence, so these steps are real even if the rates alone leave it open.
        let fell = (old.verdict, new.verdict) == (Verdict::Holds, Verdict::Violated);
        if (fell || (new.breaks_promise() && !old.breaks_promise()))
            && changes.iter().all(|change| change.status != rise)
        {
            changes[0].status = Status::LostCoverage;
        }
        let error = old.mean_width_error.hypot(new.mean_width_error);
        let widths = [old.mean_width, new.mean_width];
        let width = Comparison::of_means("mean_width", widths, error, alpha);
        changes.push(change(width, Status::Higher));
        if let Some(regrets) = old.regret_mean.zip(new.regret_mean).map(<[f64; 2]>::from) {
            let error = old.regret_se.unwrap_or(0.0).hypot(new.regret_se.unwrap_or(0.0));
            let regret = Comparison::of_means("regret_mean", regrets, error, alpha);
            changes.push(change(regret, Status::WorseRegret));
        }
        Ok(changes)
    })
}

fn sampled_rates(old: &Entry, new: &Entry, same_noise: bool, alpha: f64) -> Result<Comparison> {
    let disjoint = new.ci_low > old.ci_high || new.ci_high < old.ci_low;
    let is_weighted = old.method == Method::Importance || new.method == Method::Importance;
    if is_weighted || (new.worst_candidate.is_some() && !same_noise) {
        let values = [old.miss_rate, new.miss_rate];
        return Ok(Comparison { quantity: "miss_rate", values, significant: disjoint });
    }
    // The counts may each be the largest among several truths.
    let alpha = alpha / new.comparisons.max(1) as f64;
    let misses = [(old.misses, old.trials), (new.misses, new.trials)];
    let counts = Comparison::of_counts("miss_rate", misses, same_noise, alpha)?;
    Ok(Comparison { significant: counts.significant || disjoint, ..counts })
}

/// The settings, less what may differ between two samples of the same thing.
fn identity(audit: &Audit) -> Result<Value> {
    let settings =
        audit.settings.iter().map(Setting::without_sampling).collect::<Result<Vec<_>>>()?;
    Ok(json!({ "settings": settings }))
}
