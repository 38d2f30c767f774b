//! `init`, which fits a starting study to a table.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::{Value, json};
use wiener_kernel::study::{self, Log, Mark, StartingStudy};

use crate::job::{CallsPython, Job, Reply};
use crate::messages::keyword;
use crate::options::choice;

/// The table, with all its columns.
#[derive(FromPyObject)]
pub enum WholeTable {
    File(PathBuf),
    Text { csv: String },
}

/// The result has the keys of the `study`, and the `doubts` about it.
#[pyfunction]
pub fn init(
    py: Python<'_>,
    table: WholeTable,
    inputs: Vec<String>,
    outputs: Vec<String>,
    kernel: &str,
    job: Job,
) -> PyResult<Reply> {
    let kernel = choice("kernel", kernel)?;
    let decimal = match table {
        WholeTable::File(_) => None,
        // Python wrote these numbers, so their decimal mark is a point. A file's is not known.
        WholeTable::Text { .. } => Some(Mark::Point),
    };
    job.run(py, CallsPython::Never, Log::default().with_decimal(decimal), move |log| {
        let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
        let outputs: Vec<&str> = outputs.iter().map(String::as_str).collect();
        let fitted = match &table {
            WholeTable::File(path) => study::init(path, &inputs, &outputs, kernel, log)?,
            WholeTable::Text { csv } => study::init_from_csv(csv, &inputs, &outputs, kernel, log)?,
        };
        // A doubt is a reason not to trust the study. `spelled` writes its options as keywords.
        let doubts: Vec<String> =
            fitted.doubts.iter().map(|doubt| doubt.spelled(keyword)).collect();
        Ok(json!({ "study": keys_of(&fitted), "doubts": doubts }))
    })
}

/// Where the study's text names a file of candidates, the dict has their values.
fn keys_of(fitted: &StartingStudy) -> Value {
    let mut keys: Value = toml::from_str(&fitted.text).unwrap_or_default();
    if let Some(candidates) = &fitted.candidates {
        keys["candidates"] = json!(candidates);
    }
    keys
}
