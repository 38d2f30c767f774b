//! What changed between two saved results of the paper's experiment: each bound's regret, safe
//! region, unsafe runs and width.

use serde::Deserialize;
use serde_json::{Value, json};

use super::change::{Change, Comparison, Key, is_narrower};
use super::pairing::{Outline, SavedClaim, pair_up, require_alike};
use super::significance::{Count, Sample, Test};
use crate::optimize::Strategy;
use crate::study::failure::Result;
use crate::study::file::BoundFile;
use crate::study::gate::{Runs, Status};

/// The keys of a saved result that are compared. Earlier releases lack those with a default.
#[derive(Deserialize)]
pub struct Reproduction {
    /// The named set of parameters with which the experiment was run.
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

/// One bound at the last step.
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
    /// The mean width on data that are the same for all bounds and seeds.
    probe_width: Option<f64>,
    #[serde(default)]
    claim: SavedClaim,
    formula: Option<BoundFile>,
}

impl Reproduction {
    /// What must be the same in two results, for a comparison to mean anything.
    fn identity(&self) -> Value {
        json!({
            "preset": self.preset,
            "steps": self.steps,
            "strategy": self.strategy,
            "allowance": self.allowance,
        })
    }

    /// What `pair_up` needs of each bound. A bound breaks its promise if its guarantee covers the
    /// experiment, and yet the share of unsafe runs is shown to be above δ.
    fn outlines(&self) -> Result<Vec<Outline<'_>>> {
        let mut outlines = Vec::new();
        for entry in &self.bounds {
            let runs = Runs {
                is_promised: entry.promised,
                count: self.runs,
                unsafe_count: entry.unsafe_runs,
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

    fn runs_of(&self, position: usize) -> BoundRuns<'_> {
        BoundRuns { entry: &self.bounds[position], runs: self.runs }
    }
}

/// One bound's figures, with the number of runs behind them.
#[derive(Clone, Copy)]
struct BoundRuns<'a> {
    entry: &'a Entry,
    runs: u64,
}

impl<'a> BoundRuns<'a> {
    fn regrets(self) -> Sample<'a> {
        self.sample(self.entry.regret_mean, self.entry.regret_sd, &self.entry.regret_by_run)
    }

    fn safe_sizes(self) -> Sample<'a> {
        self.sample(self.entry.safe_size_mean, self.entry.safe_size_sd, &[])
    }

    fn unsafe_runs(self) -> Count {
        Count { events: self.entry.unsafe_runs, trials: self.runs }
    }

    fn sample(self, mean: f64, sd: f64, by_run: &'a [f64]) -> Sample<'a> {
        let standard_error = sd / (self.runs as f64).sqrt();
        Sample { mean, standard_error, size: self.runs, parts: by_run }
    }
}

pub fn compare(before: &Reproduction, after: &Reproduction) -> Result<Vec<Change>> {
    require_alike(&before.identity(), &after.identity())?;
    // With the same noise, an unchanged bound repeats itself exactly, so the tests can be sharper.
    let same_noise = before.seed == after.seed && before.runs == after.runs;
    let old_outlines = before.outlines()?;
    let new_outlines = after.outlines()?;
    // `pair_up` matches the bounds by name, and calls this for each pair. `multiplicity` shares the
    // chance of a false alarm among all their tests.
    pair_up(&old_outlines, &new_outlines, |pair, multiplicity| {
        let old = before.runs_of(pair.old);
        let new = after.runs_of(pair.new);
        let key = new_outlines[pair.new].key;
        let test = multiplicity.test(same_noise);
        let mut changes = vec![
            regret_change(key, old, new, multiplicity.test_of_regret(same_noise)),
            safe_size_change(key, old, new, test),
            unsafe_runs_change(key, old, new, test)?,
        ];
        changes.extend(width_change(key, old, new));
        if new_outlines[pair.new].breaks_promise && !old_outlines[pair.old].breaks_promise {
            changes.push(key.change("verdict", Status::LostCoverage));
        }
        Ok(changes)
    })
}

fn regret_change(key: Key<'_>, old: BoundRuns<'_>, new: BoundRuns<'_>, test: Test) -> Change {
    Comparison::of_means("regret_mean", &old.regrets(), &new.regrets(), test)
        .judge_rise(key, Status::WorseRegret)
}

fn safe_size_change(key: Key<'_>, old: BoundRuns<'_>, new: BoundRuns<'_>, test: Test) -> Change {
    // With a narrower bound, an optimizer may settle sooner and so explore less.
    let is_excused = is_narrower(old.entry.probe_width, new.entry.probe_width);
    // `LessCertified` fails the comparison, and `Lower` does not.
    let if_lower = if is_excused { Status::Lower } else { Status::LessCertified };
    Comparison::of_means("safe_size_mean", &old.safe_sizes(), &new.safe_sizes(), test)
        .judge_fall(key, if_lower)
}

fn unsafe_runs_change(
    key: Key<'_>,
    old: BoundRuns<'_>,
    new: BoundRuns<'_>,
    test: Test,
) -> Result<Change> {
    let rates = Comparison {
        quantity: "unsafe_run_rate",
        old: old.unsafe_runs().rate(),
        new: new.unsafe_runs().rate(),
        evidence: test.of_counts(old.unsafe_runs(), new.unsafe_runs())?,
    };
    Ok(rates.judge_rise(key, Status::MoreUnsafe))
}

fn width_change(key: Key<'_>, old: BoundRuns<'_>, new: BoundRuns<'_>) -> Option<Change> {
    let widths = Comparison::exact("probe_width", old.entry.probe_width?, new.entry.probe_width?);
    Some(widths.judge_rise(key, Status::Wider))
}
