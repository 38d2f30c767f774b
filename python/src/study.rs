//! A study that has been read, with `predict` and `suggest`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use serde_json::Value;
use wiener_kernel::study::{Failure, Log, Source, Study};

use crate::bound::{PyBound, calls};
use crate::commands::Document;
use crate::convert::{to_python, to_toml};
use crate::job::{Calls, Job, Reply};
use crate::messages::raised;
use crate::watch::Watch;

/// A file; or an array for each column in the study's order, and the cells of those that its `where`
/// names; or CSV text.
#[derive(FromPyObject)]
pub enum Table {
    File(PathBuf),
    Lists(#[pyo3(from_py_with = copied)] Vec<Vec<f64>>, Vec<Vec<String>>),
    Text {
        #[pyo3(item)]
        csv: String,
    },
}

fn copied(arrays: &Bound<'_, PyAny>) -> PyResult<Vec<Vec<f64>>> {
    let copy = |array: PyResult<Bound<'_, PyAny>>| {
        let array = array?.cast_into::<PyArray1<f64>>()?;
        make_room(array.len()?, size_of::<f64>())?;
        Ok(array.to_vec()?)
    };
    arrays.try_iter()?.map(copy).collect()
}

/// Rust aborts where an allocation fails, so this asks first, with half as much again for the work around it.
fn make_room(count: usize, size: usize) -> PyResult<()> {
    let bytes = count.saturating_mul(size + size / 2);
    let mut probe = Vec::<u8>::new();
    std::hint::black_box(&mut probe).try_reserve_exact(bytes).map_err(|_| {
        let megabytes = bytes.div_ceil(1_000_000);
        PyMemoryError::new_err(format!("this needs about {megabytes} MB of memory, which the system does not grant; use fewer points"))
    })
}

impl Table {
    pub fn source<'a>(&'a self, name: &'a str) -> Source<'a> {
        match self {
            Self::File(path) => Source::File(path),
            Self::Lists(lists, labels) => Source::Labelled(name, lists, labels),
            Self::Text { csv } => Source::Csv(name, csv),
        }
    }
}

#[pyclass(frozen, name = "Study")]
pub struct PyStudy {
    study: Arc<Study>,
    /// What reading it had to say, which every result repeats.
    log: Log,
    calls: Calls,
}

#[pymethods]
impl PyStudy {
    #[new]
    fn new(
        py: Python<'_>,
        study: Document<'_>,
        bound: Option<PyBound>,
        candidates: Option<Table>,
    ) -> PyResult<Self> {
        let (calls, mut log) = (calls(&bound, Calls::Sometimes), Log::default());
        let bound = bound.map(|bound| bound.given);
        let study = match study {
            Document::File(path) => py.detach(|| Study::read(&path, bound, &mut log)),
            Document::Keys(keys) => {
                let (text, candidates) =
                    (to_toml(&keys)?, candidates.as_ref().map(|table| table.source("candidates")));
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

    #[getter]
    fn selection(&self) -> Vec<(String, String)> {
        self.study.selection()
    }

    #[getter]
    fn bound(&self) -> &str {
        self.study.bound().bound().name()
    }

    /// A study that needs no file, as a dict.
    fn keys<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        make_room(self.study.candidates().len() * self.inputs().len(), 2 * size_of::<Value>())?;
        to_python(py, &self.study.to_json())
    }

    /// The runs of the `data`, with None for a failed reading, and text for one that is due or off the scale.
    fn read(&self, name: &str, data: Table, job: Job, py: Python<'_>) -> PyResult<Reply> {
        let (study, name) = (self.study.clone(), name.to_owned());
        job.run(py, Calls::Never, Log::default(), move |log| {
            Ok(study.read_data(data.source(&name), log)?.runs())
        })
    }

    fn predict(&self, data: Table, at: Option<Table>, job: Job, py: Python<'_>) -> PyResult<Reply> {
        let study = self.study.clone();
        let listed = at.map(|at| {
            let mut log = self.log.clone();
            py.detach(|| study.read_points(at.source("at"), &mut log)).map(|points| (points, log))
        });
        let (listed, log) = listed.transpose().map_err(raised)?.unzip();
        // Each number of the result passes through JSON on its way into an array.
        let points = listed.as_ref().unwrap_or(study.candidates()).len();
        make_room(
            points * (self.inputs().len() + 5 * self.outputs().len()),
            size_of::<Value>() + 16,
        )?;
        job.run(py, self.calls, log.unwrap_or_else(|| self.log.clone()), move |log| {
            let data = study.read_data(data.source("data"), log)?;
            check_claim(&study)?;
            study.predict(&data, listed.as_ref().unwrap_or(study.candidates()), log)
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

/// A check goes to extremes, where a callable may raise. On the user's own data it may not.
fn check_claim(study: &Study) -> Result<(), Failure> {
    Watch::excuse_math_errors(true);
    let checked = study.check_claim();
    Watch::excuse_math_errors(false);
    checked
}
