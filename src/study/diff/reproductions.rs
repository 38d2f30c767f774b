//! What changed between two runs of the paper's experiment.

use serde::Deserialize;
use serde_json::{Value, json};

use super::change::{Change, Comparison, Key, is_narrower};
use super::pairing::{Outline, SavedClaim, pair_up, require_alike};
use super::significance::{Count, Sample, Test};
use crate::optimize::Strategy;
use crate::study::failure::Result;
use crate::study::file::BoundFile;
use crate::study::gate::{Runs, Status};

/// Earlier releases lack the keys with a default.
#[derive(Deserialize)]
pub struct Reproduction {
    preset: String,
    runs: u64,
    steps: u64,
    seed: u64,
    #[serde(default)]
    strategy: Strategy,
    #[serde(default)]
    allowance: f64,
    bounds: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    name: String,
    regret_mean: f64,
    regret_sd: f64,
    safe_size_mean: f64,
    safe_size_sd: f64,
    unsafe_runs: u64,
    regret_by_run: Vec<f64>,
    #[serde(default)]
    promised: bool,
    probe_width: Option<f64>,
    #[serde(default)]
    claim: SavedClaim,
    formula: Option<BoundFile>,
}

impl Reproduction {
    fn identity(&self) -> Value {
        json!({
            "preset": self.preset,
            "steps": self.steps,
            "strategy": self.strategy,
            "allowance": self.allowance,
        })
    }

    fn outlines(&self) -> Result<Vec<Outline<'_>>> {
        let mut outlines = Vec::new();
        for entry in &self.bounds {
            let runs = Runs {
                is_promised: entry.promised,
                all: self.runs,
                unsafe_ones: entry.unsafe_runs,
                bounds: self.bounds.len(),
            };
            outlines.push(Outline {
                key: Key { setting: "experiment", bound: &entry.name },
                formula: entry.formula.as_ref(),
                claim: &entry.claim,
                is_promised: entry.promised,
                breaks_promise: runs.break_promise()?,
                regret: Some(entry.regret_mean),
            });
        }
        Ok(outlines)
    }

    fn sample<'a>(&self, mean: f64, sd: f64, by_run: &'a [f64]) -> Sample<'a> {
        let standard_error = sd / (self.runs as f64).sqrt();
        Sample { mean, standard_error, size: self.runs, parts: by_run }
    }
}

pub fn compare(before: &Reproduction, after: &Reproduction) -> Result<Vec<Change>> {
    require_alike(&before.identity(), &after.identity())?;
    let same_noise = before.seed == after.seed && before.runs == after.runs;
    let old_outlines = before.outlines()?;
    let new_outlines = after.outlines()?;
    pair_up(&old_outlines, &new_outlines, |old_position, new_position, shares| {
        let old = &before.bounds[old_position];
        let new = &after.bounds[new_position];
        let key = new_outlines[new_position].key;
        let test = shares.test(same_noise);
        let means = |quantity, test: Test, old: Sample<'_>, new: Sample<'_>| {
            let evidence = test.of_means(&old, &new);
            Comparison { quantity, old: old.mean, new: new.mean, evidence }
        };

        let regret = means(
            "regret_mean",
            shares.test_of_regret(same_noise),
            before.sample(old.regret_mean, old.regret_sd, &old.regret_by_run),
            after.sample(new.regret_mean, new.regret_sd, &new.regret_by_run),
        );
        let mut changes = vec![regret.rising(key, Status::WorseRegret)];

        let safe_size = means(
            "safe_size_mean",
            test,
            before.sample(old.safe_size_mean, old.safe_size_sd, &[]),
            after.sample(new.safe_size_mean, new.safe_size_sd, &[]),
        );
        // With a narrower bound, an optimizer may settle sooner and so explore less.
        let is_excused = is_narrower(old.probe_width, new.probe_width);
        let if_lower = if is_excused { Status::Lower } else { Status::LessCertified };
        changes.push(safe_size.falling(key, if_lower));

        let old_unsafe = Count { events: old.unsafe_runs, trials: before.runs };
        let new_unsafe = Count { events: new.unsafe_runs, trials: after.runs };
        let unsafe_runs = Comparison {
            quantity: "unsafe_run_rate",
            old: old_unsafe.rate(),
            new: new_unsafe.rate(),
            evidence: test.of_counts(old_unsafe, new_unsafe)?,
        };
        changes.push(unsafe_runs.rising(key, Status::MoreUnsafe));

        if let (Some(old), Some(new)) = (old.probe_width, new.probe_width) {
            changes.push(Comparison::exact("probe_width", old, new).rising(key, Status::Wider));
        }
        if new_outlines[new_position].breaks_promise && !old_outlines[old_position].breaks_promise {
            changes.push(key.change("verdict", Status::LostCoverage));
        }
        Ok(changes)
    })
}
