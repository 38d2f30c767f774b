//! `reproduce`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wiener_kernel::study::{Log, Reproduce};

use crate::bound::{PyBound, calls_of, given_bounds};
use crate::job::{Job, Reply};
use crate::options::from_options;

/// The `options` are fields of [`Reproduce`]. Without `bounds`, those of the paper run.
#[pyfunction]
pub fn reproduce(
    py: Python<'_>,
    bounds: Option<Vec<PyBound>>,
    options: &Bound<'_, PyDict>,
    job: Job,
) -> PyResult<Reply> {
    let calls = calls_of(bounds.iter().flatten());
    let mut request: Reproduce = from_options(options)?;
    if let Some(bounds) = bounds {
        request.bounds = given_bounds(bounds);
    }
    job.run(py, calls, Log::default(), move |log| request.run(log))
}
