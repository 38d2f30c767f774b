//! `init`.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::{Value, json};
use wiener_kernel::study::{self, Log, Mark};

use crate::convert::choice;
use crate::job::{Calls, Job, Reply};
use crate::messages::in_keywords;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct InitRequest {
    /// A file, or else `csv`.
    path: Option<PathBuf>,
    csv: String,
    inputs: Vec<String>,
    outputs: Vec<String>,
    kernel: String,
}

/// The study's keys, and the doubts about it.
#[pyfunction]
pub fn init(py: Python<'_>, request: InitRequest, job: Job) -> PyResult<Reply> {
    let kernel = choice("kernel", &request.kernel)?;
    let log = Log::default().with_decimal(request.path.is_none().then_some(Mark::Point));
    job.run(py, Calls::Never, log, move |log| {
        let [inputs, outputs] = [&request.inputs, &request.outputs]
            .map(|names| Vec::from_iter(names.iter().map(String::as_str)));
        let start = match &request.path {
            Some(path) => study::init(path, &inputs, &outputs, kernel, log)?,
            None => study::init_from_csv(&request.csv, &inputs, &outputs, kernel, log)?,
        };
        let mut keys: Value = toml::from_str(&start.text).unwrap_or_default();
        if let Some(listed) = &start.candidates {
            keys["candidates"] = json!(listed);
        }
        Ok((keys, Vec::from_iter(start.doubts.iter().map(|doubt| in_keywords(doubt)))))
    })
}
