//! The class `_native.Study`: a study that has been read, with `predict` and `suggest`.
//!
//! `job.run` does its work on other threads (`job.rs`), and replies with the result and the warnings.
//! `require_room` raises `MemoryError` where a large copy would otherwise abort Python.

use std::path::Path;
use std::sync::Arc;

use pyo3::prelude::*;
use serde_json::Value;
use wiener_kernel::study::{Failure, Log, Study};

use crate::bound::{PyBound, calls_of};
use crate::convert::{Document, to_python, to_toml};
use crate::job::{CallsPython, Job, Reply};
use crate::memory::require_room;
use crate::messages::raised;
use crate::table::Table;
use crate::watch::Watch;

/// `mean`, `sd_gp`, `sd_wk`, `lower` and `upper`.
const COLUMNS_PER_OUTPUT: usize = 5;
/// A predicted number is held three times: in the library's result, as JSON, and in an array.
const BYTES_PER_PREDICTED_NUMBER: usize = size_of::<Value>() + 2 * size_of::<f64>();

#[pyclass(frozen, name = "Study")]
pub struct PyStudy {
    study: Arc<Study>,
    /// It has the warnings from reading the study, which every result repeats.
    log: Log,
    calls: CallsPython,
}

#[pymethods]
impl PyStudy {
    /// The `bound` replaces the study's. The `candidates` go with a dict.
    #[new]
    fn new(
        py: Python<'_>,
        study: Document<'_>,
        bound: Option<PyBound>,
        candidates: Option<Table>,
    ) -> PyResult<Self> {
        let calls = calls_of(&bound);
        let bound = bound.map(|bound| bound.given);
        let mut log = Log::default();
        let study = match study {
            Document::File(path) => py.detach(|| Study::read(&path, bound, &mut log)),
            Document::Keys(keys) => {
                let text = to_toml(&keys)?;
                let candidates = candidates.as_ref().map(|table| table.source("candidates"));
                py.detach(|| Study::parse(&text, Path::new("study"), bound, candidates, &mut log))
                    .map_err(Failure::by_key)
            }
        };
        Ok(Self { study: Arc::new(study.map_err(raised)?), log, calls })
    }

    #[getter]
    fn inputs(&self) -> Vec<&str> {
        self.study.input_names()
    }

    #[getter]
    fn outputs(&self) -> Vec<&str> {
        self.study.output_names()
    }

    /// The study's `where`: each column that chooses rows, with the cell that it must have.
    #[getter]
    fn selection(&self) -> Vec<(String, String)> {
        self.study.selection()
    }

    /// The name of the bound.
    #[getter]
    fn bound(&self) -> &str {
        self.study.bound().bound().name()
    }

    /// The study as a dict that needs no file.
    fn keys<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let coordinates = self.study.candidates().len() * self.inputs().len();
        require_room(coordinates, 2 * size_of::<Value>())?;
        to_python(py, &self.study.to_json())
    }

    /// The rows of the `data` that the study is about. A failed reading is None, and one that is
    /// due or off the scale is text. Messages call the table `name`.
    fn read(&self, name: String, data: Table, job: Job, py: Python<'_>) -> PyResult<Reply> {
        let study = self.study.clone();
        job.run(py, CallsPython::Never, Log::default(), move |log| {
            Ok(study.read_data(data.source(&name), log)?.runs())
        })
    }

    /// Intervals `at` these points, or else at the study's candidates.
    fn predict(&self, data: Table, at: Option<Table>, job: Job, py: Python<'_>) -> PyResult<Reply> {
        let study = self.study.clone();
        let mut log = self.log.clone();
        let mut points = None;
        if let Some(at) = at {
            let read = py.detach(|| study.read_points(at.source("at"), &mut log));
            points = Some(read.map_err(raised)?);
        }

        let rows = points.as_ref().unwrap_or(study.candidates()).len();
        let columns = self.inputs().len() + COLUMNS_PER_OUTPUT * self.outputs().len();
        require_room(rows * columns, BYTES_PER_PREDICTED_NUMBER)?;

        job.run(py, self.calls, log, move |log| {
            let data = study.read_data(data.source("data"), log)?;
            check_claim(&study)?;
            study.predict(&data, points.as_ref().unwrap_or(study.candidates()), log)
        })
    }

    fn suggest(&self, data: Table, job: Job, py: Python<'_>) -> PyResult<Reply> {
        let study = self.study.clone();
        job.run(py, self.calls, self.log.clone(), move |log| {
            let data = study.read_data(data.source("data"), log)?;
            check_claim(&study)?;
            study.suggest(&data, log)
        })
    }
}

/// `predict` and `suggest` would check the bound's claim themselves. It is done first, so that a
/// Python callable's math errors count as undefined widths only at the extremes of that check. On
/// the user's own data they are raised.
fn check_claim(study: &Study) -> Result<(), Failure> {
    Watch::excusing_math_errors(|| study.check_claim())
}
