//! `reproduce`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wiener_kernel::study::{Log, Reproduce};

use crate::bound::{PyBound, calls_of, given_bounds};
use crate::job::{Job, Reply};
use crate::options::choice;

/// The `options` are fields of [`Reproduce`]. Without `bounds`, those of the paper run.
#[pyfunction]
pub fn reproduce(
    py: Python<'_>,
    bounds: Option<Vec<PyBound>>,
    options: &Bound<'_, PyDict>,
    job: Job,
) -> PyResult<Reply> {
    let calls = calls_of(bounds.iter().flatten());
    let mut request: Reproduce = request_of(options)?;
    if let Some(bounds) = bounds {
        request.bounds = given_bounds(bounds);
    }
    job.run(py, calls, Log::default(), move |log| request.run(log))
}

fn request_of(options: &Bound<'_, PyDict>) -> PyResult<Reproduce> {
    let option = |keyword: &str| options.as_any().get_item(keyword);
    let mut request = Reproduce::default();
    request.preset = choice("preset", &option("preset")?.extract::<String>()?)?;
    request.strategy = choice("strategy", &option("strategy")?.extract::<String>()?)?;
    request.runs = option("runs")?.extract()?;
    request.steps = option("steps")?.extract()?;
    request.seed = option("seed")?.extract()?;
    request.allowance = option("allowance")?.extract()?;
    request.guaranteed = option("guaranteed")?.extract()?;
    Ok(request)
}
