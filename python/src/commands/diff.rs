//! `diff`.

use std::path::PathBuf;

use pyo3::prelude::*;
use wiener_kernel::study::{Failure, Log, Saved, diff_saved};

use crate::job::{CallsPython, Job, Reply};

/// A result to compare: the JSON of one in memory, or a saved one.
#[derive(FromPyObject)]
pub enum Compared {
    Json {
        #[pyo3(item)]
        json: String,
    },
    File(PathBuf),
}

impl Compared {
    /// Messages call it `name`, unless it is a file.
    fn read(self, name: &str, log: &mut Log) -> Result<Saved, Failure> {
        match self {
            Self::Json { json } => Saved::from_json(name, json),
            Self::File(path) => Saved::read(log, &path),
        }
    }
}

#[pyfunction]
pub fn diff(py: Python<'_>, old: Compared, new: Compared, job: Job) -> PyResult<Reply> {
    job.run(py, CallsPython::Never, Log::default(), move |log| {
        let old = old.read("`old`", log)?;
        let new = new.read("`new`", log)?;
        diff_saved(&old, &new)
    })
}
