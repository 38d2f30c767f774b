//! `check`, `audit`, `reproduce` and `diff`.

pub mod init;

use std::path::{Path, PathBuf};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use wiener_kernel::Points;
use wiener_kernel::bound::{Prediction, Predictor};
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::regression::Model;
use wiener_kernel::study::{
    Audits, Checks, Failure, FinishedCells, GivenBound, Log, Program, Reproduce, Saved, diff_saved,
};

use crate::bound::{PyBound, calls};
use crate::code::{Function, kernel_types};
use crate::convert::{choice, to_python, to_toml, toml_value};
use crate::job::{Calls, Job, Reply};
use crate::study::Table;
use crate::watch::Watch;

/// A file, or a dict with its keys.
#[derive(FromPyObject)]
pub enum Document<'py> {
    Keys(Bound<'py, PyDict>),
    File(PathBuf),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CheckRequest {
    bound: Option<PyBound>,
    coverage: Option<String>,
    sampling: Option<String>,
    noise: Option<String>,
    ridge: Option<String>,
    assume: Vec<String>,
    sides: Option<String>,
    allowance: f64,
    seed: u64,
    effort: u64,
    strict: bool,
    prove: bool,
    function: Option<Py<PyAny>>,
    program: Option<Vec<PathBuf>>,
    time_limit: Option<f64>,
    kernels: Option<Vec<String>>,
    calls: Option<u64>,
}

#[pyfunction]
pub fn check(py: Python<'_>, request: CheckRequest, job: Job) -> PyResult<Reply> {
    let (mut checks, calls) = (Checks::default(), calls(&request.bound, Calls::Constantly));
    checks.bound = request.bound.map(|bound| bound.given);
    checks.coverage = request.coverage.map(|text| choice("coverage", &text)).transpose()?;
    checks.sampling = request.sampling.map(|text| choice("sampling", &text)).transpose()?;
    checks.noise = request.noise.map(|text| choice("noise", &text)).transpose()?;
    checks.sides = request.sides.map(|text| choice("sides", &text)).transpose()?;
    checks.assume = request.assume;
    (checks.ridge, checks.allowance) = (request.ridge, request.allowance);
    (checks.seed, checks.effort) = (request.seed, request.effort);
    (checks.strict, checks.prove) = (request.strict, request.prove);
    (checks.kernels, checks.calls) = (kernel_types(request.kernels)?, request.calls);
    if let Some(function) = request.function {
        return job.run(py, Calls::Constantly, Log::default(), move |log| {
            checks.run_code(&mut Function(function), log)
        });
    }
    if let Some(command) = request.program {
        // As with a callable, the interpreter then waits for the job before it exits.
        return job.run(py, Calls::Sometimes, Log::default(), move |log| {
            let time_limit = request.time_limit.unwrap_or(Program::TIME_LIMIT);
            checks.run_code(&mut Program::start(&command, time_limit, log)?, log)
        });
    }
    job.run(py, calls, Log::default(), move |log| {
        if let (Some(given), Calls::Constantly) = (&checks.bound, calls) {
            // What the callable raises stops the job. Any other error is for the search to find.
            drop(at_several_points(given));
        }
        Watch::excuse_math_errors(true);
        checks.run(log)
    })
}

/// Shows a callable some points at once, which the search never does.
fn at_several_points(given: &GivenBound) -> wiener_kernel::Result<Prediction> {
    let model = Model::new(Stationary::new(Shape::Matern52, 1.0, 0.5)?, 0.5, 1.0)?;
    let ridge = given.bound().required_ridge(&model, 5).unwrap_or(model.ridge());
    let (x, at) = (Points::line(0.0, 0.5, 5)?, Points::line(-2.0, 1.0, 13)?);
    Predictor::new(model.with_ridge(ridge)?, given.bound().clone(), 0.05, at.clone())?
        .predict(&x, &[0.0; 5], &at)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct AuditRequest<'py> {
    study: Option<Document<'py>>,
    candidates: Option<Table>,
    bounds: Vec<PyBound>,
    /// The study's own, and then the one that adds to it.
    sweeps: Vec<Vec<(String, Vec<Bound<'py, PyAny>>)>>,
    trials: Option<u64>,
    seed: Option<u64>,
    strict: bool,
}

#[pyfunction]
pub fn audit(py: Python<'_>, request: AuditRequest<'_>, job: Job) -> PyResult<Reply> {
    let AuditRequest { study, candidates, bounds, sweeps, trials, seed, strict } = request;
    let typed = |(key, values): &(String, Vec<Bound<'_, PyAny>>)| {
        let values = values.iter().map(|value| Ok(toml_value(value)?.to_string()));
        Ok(format!("{key}={}", values.collect::<PyResult<Vec<_>>>()?.join(",")))
    };
    let sweeps = sweeps.iter().map(|lists| lists.iter().map(typed).collect());
    let sweeps = sweeps.collect::<PyResult<Vec<Vec<String>>>>()?;
    let (text, path) = match study {
        Some(Document::Keys(keys)) => (Some(to_toml(&keys)?), None),
        Some(Document::File(path)) => (None, Some(path)),
        None => (None, None),
    };
    let finished = FinishedCells::default();
    let kept = finished.clone();
    let reply = job.run(py, calls(&bounds, Calls::Sometimes), Log::default(), move |log| {
        let audits = match (text, path) {
            (Some(text), _) => {
                Audits::parse(&text, Path::new("study"), log).map_err(Failure::by_key)?
            }
            (None, Some(path)) => Audits::read(&path, log)?,
            (None, None) => Audits::suite()?,
        };
        let audits = candidates
            .iter()
            .try_fold(audits, |all, own| all.with_candidates(own.source("candidates"), log))?;
        let audits = sweeps.iter().try_fold(audits, |all, lists| all.with_sweeps(lists, log))?;
        let audits = audits.with_bounds(bounds.into_iter().map(|bound| bound.given).collect());
        let audits = trials.into_iter().fold(audits, Audits::with_trials);
        let audits = seed.into_iter().fold(audits, Audits::with_seed);
        let mut report = audits.keeping_cells_in(&kept).run(log)?;
        report.strict = strict;
        Ok(report)
    });
    if let (Err(exception), Some(partial)) = (&reply, finished.report()) {
        let json = serde_json::to_value(partial);
        let json = json.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        exception.value(py).setattr("partial", to_python(py, &json)?)?;
    }
    reply
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ReproduceRequest {
    bounds: Option<Vec<PyBound>>,
    preset: String,
    strategy: String,
    runs: usize,
    steps: usize,
    seed: u64,
    allowance: f64,
    guaranteed: bool,
}

#[pyfunction]
pub fn reproduce(py: Python<'_>, request: ReproduceRequest, job: Job) -> PyResult<Reply> {
    let mut own = Reproduce::default();
    let calls = calls(request.bounds.iter().flatten(), Calls::Sometimes);
    if let Some(bounds) = request.bounds {
        own.bounds = bounds.into_iter().map(|bound| bound.given).collect();
    }
    (own.preset, own.strategy) =
        (choice("preset", &request.preset)?, choice("strategy", &request.strategy)?);
    (own.runs, own.steps, own.seed) = (request.runs, request.steps, request.seed);
    (own.allowance, own.guaranteed) = (request.allowance, request.guaranteed);
    job.run(py, calls, Log::default(), move |log| own.run(log))
}

/// A saved result, or the JSON of one in memory.
#[derive(FromPyObject)]
pub enum Compared {
    Json {
        #[pyo3(item)]
        json: String,
    },
    File(PathBuf),
}

impl Compared {
    fn read(self, name: &str, log: &mut Log) -> Result<Saved, Failure> {
        match self {
            Self::Json { json } => Saved::from_json(name, json),
            Self::File(path) => Saved::read(log, &path),
        }
    }
}

#[pyfunction]
pub fn diff(py: Python<'_>, old: Compared, new: Compared, job: Job) -> PyResult<Reply> {
    job.run(py, Calls::Never, Log::default(), move |log| {
        diff_saved(&old.read("`old`", log)?, &new.read("`new`", log)?)
    })
}
