//! `audit`.
//!
//! A *sweep* repeats an audit for every combination of some keys' values. Each combination is a *cell*.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use wiener_kernel::study::{self, Audits, Failure, FinishedCells, Log};

use crate::bound::{PyBound, calls_of, given_bounds};
use crate::convert::{Document, json_error, to_python, to_toml, toml_value};
use crate::job::{Job, Reply};
use crate::table::Table;

/// What takes the place of the study's own values.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Replacements {
    candidates: Option<Table>,
    bounds: Vec<PyBound>,
    trials: Option<u64>,
    seed: Option<u64>,
}

/// Each key of a sweep, with its values.
type Sweep<'py> = Vec<(String, Vec<Bound<'py, PyAny>>)>;

/// The `sweeps` are the study's own, and then the one that adds to it. If they are cut short, the
/// exception gets the finished cells as its attribute `partial`.
#[pyfunction]
pub fn audit(
    py: Python<'_>,
    study: Option<Document<'_>>,
    sweeps: Vec<Sweep<'_>>,
    replacements: Replacements,
    strict: bool,
    job: Job,
) -> PyResult<Reply> {
    let sweeps: Vec<Vec<String>> = sweeps.iter().map(as_flags).collect::<PyResult<_>>()?;
    let source = AuditSource::of(study)?;
    // Both handles share one store, which the job fills cell by cell and which outlives a failure.
    let finished = FinishedCells::default();
    let shared_with_job = finished.clone();
    // `calls_of` tells the job whether any of these bounds calls back into Python.
    let reply = job.run(py, calls_of(&replacements.bounds), Log::default(), move |log| {
        let audits = amended(source.read(log)?, &sweeps, replacements, log)?;
        let mut report = audits.keeping_cells_in(&shared_with_job).run(log)?;
        report.strict = strict;
        Ok(report)
    });
    if let Err(exception) = &reply
        && let Some(partial) = finished.report()
    {
        let json = serde_json::to_value(partial).map_err(json_error)?;
        exception.value(py).setattr("partial", to_python(py, &json)?)?;
    }
    reply
}

/// Each list as `--sweep` takes it, such as "delta=0.1,0.01".
fn as_flags(sweep: &Sweep<'_>) -> PyResult<Vec<String>> {
    let mut flags = Vec::new();
    for (key, values) in sweep {
        let mut texts = Vec::new();
        for value in values {
            texts.push(toml_value(value)?.to_string());
        }
        flags.push(format!("{key}={}", texts.join(",")));
    }
    Ok(flags)
}

/// The study in a form that a job can read without the GIL.
enum AuditSource {
    Toml(String),
    File(PathBuf),
    BuiltInSuite,
}

impl AuditSource {
    fn of(study: Option<Document<'_>>) -> PyResult<Self> {
        Ok(match study {
            Some(Document::Keys(keys)) => Self::Toml(to_toml(&keys)?),
            Some(Document::File(path)) => Self::File(path),
            None => Self::BuiltInSuite,
        })
    }

    fn read(&self, log: &mut Log) -> study::Result<Audits> {
        match self {
            Self::Toml(text) => {
                // The user never saw this text, so `by_key` names the key at fault and not a line.
                Audits::parse(text, Path::new("study"), log).map_err(Failure::by_key)
            }
            Self::File(path) => Audits::read(path, log),
            Self::BuiltInSuite => Audits::suite(),
        }
    }
}

/// The `audits` with the sweeps and the `replacements`. An empty list of bounds keeps the study's.
fn amended(
    mut audits: Audits,
    sweeps: &[Vec<String>],
    replacements: Replacements,
    log: &mut Log,
) -> study::Result<Audits> {
    if let Some(candidates) = &replacements.candidates {
        audits = audits.with_candidates(candidates.source("candidates"), log)?;
    }
    for sweep in sweeps {
        audits = audits.with_sweeps(sweep, log)?;
    }
    audits = audits.with_bounds(given_bounds(replacements.bounds));
    if let Some(trials) = replacements.trials {
        audits = audits.with_trials(trials);
    }
    if let Some(seed) = replacements.seed {
        audits = audits.with_seed(seed);
    }
    Ok(audits)
}
