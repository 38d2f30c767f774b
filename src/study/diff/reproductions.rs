//! What changed between two runs of the paper's experiment.

use serde::Deserialize;
use serde_json::json;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::change::{self, Change, Comparison, Entry as _, Status, pair_up, require_alike};
use crate::base::numeric::Band;
use crate::optimize::Strategy;
use crate::study::failure::Result;
use crate::study::file::BoundFile;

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
    formula: Option<BoundFile>,
}

impl change::Entry for Entry {
    fn key(&self) -> (&str, &str) {
        ("experiment", &self.name)
    }

    fn formula(&self) -> Option<&BoundFile> {
        self.formula.as_ref()
    }
}

pub fn compare(before: &Reproduction, after: &Reproduction) -> Result<Vec<Change>> {
    let identity = |saved: &Reproduction| json!({ "preset": saved.preset, "steps": saved.steps, "strategy": saved.strategy, "allowance": saved.allowance });
    require_alike(&identity(before), &identity(after))?;
    let runs = [before.runs, after.runs].map(|runs| runs as f64);
    // The same seed gives both the same noise, so the runs pair up and most of the noise cancels.
    let paired = (before.seed, before.runs) == (after.seed, after.runs);
    pair_up([&before.bounds, &after.bounds], |old, new, alpha| {
        let apart =
            |old_sd: f64, new_sd: f64| (old_sd / runs[0].sqrt()).hypot(new_sd / runs[1].sqrt());
        let steps: Band =
            new.regret_by_run.iter().zip(&old.regret_by_run).map(|(new, old)| new - old).collect();
        let regret_error =
            if paired { steps.standard_error() } else { apart(old.regret_sd, new.regret_sd) };
        // Errors that are estimated from few runs need Student's quantile, and one run gives none.
        let widening =
            StudentsT::new(0.0, 1.0, runs[0].min(runs[1]) - 1.0).map_or(f64::INFINITY, |student| {
                student.inverse_cdf(alpha / 2.0) / Normal::standard().inverse_cdf(alpha / 2.0)
            });
        let means = |quantity, values, error: f64| {
            Comparison::of_means(quantity, values, widening * error, alpha)
        };
        let regret = means("regret_mean", [old.regret_mean, new.regret_mean], regret_error);
        let size_error = apart(old.safe_size_sd, new.safe_size_sd);
        let size = means("safe_size_mean", [old.safe_size_mean, new.safe_size_mean], size_error);
        let unsafe_runs = [(old.unsafe_runs, before.runs), (new.unsafe_runs, after.runs)];
        let unsafe_rate = Comparison::of_counts("unsafe_run_rate", unsafe_runs, paired, alpha)?;
        Ok(vec![
            regret.change(new.key(), Status::WorseRegret),
            size.change(new.key(), Status::Higher),
            unsafe_rate.change(new.key(), Status::MoreUnsafe),
        ])
    })
}
