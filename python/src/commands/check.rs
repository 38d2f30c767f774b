//! `check`, of a bound, a Python function or a program.
//!
//! A *callable* is a bound whose half-width comes from Python. *Running code* is a function or a
//! program that turns data into intervals by itself. Each kind runs as a job (`job.rs`), which is
//! told how often the work calls Python.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wiener_kernel::Points;
use wiener_kernel::bound::Predictor;
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::regression::Model;
use wiener_kernel::study::{Checks, GivenBound, Log, Program};

use crate::bound::PyBound;
use crate::code::Function;
use crate::job::{CallsPython, Job, Reply};
use crate::messages::keyword;
use crate::options::from_options;
use crate::watch::Watch;

/// What is checked. With none of these, it is all built-in bounds.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Subject {
    bound: Option<PyBound>,
    /// Running code in Python.
    function: Option<Py<PyAny>>,
    /// Running code in another process, with the seconds that it has for an answer.
    program: Option<Vec<PathBuf>>,
    time_limit: Option<f64>,
}

/// The `options` are fields of [`Checks`].
#[pyfunction]
pub fn check(
    py: Python<'_>,
    subject: Subject,
    options: &Bound<'_, PyDict>,
    job: Job,
) -> PyResult<Reply> {
    let is_callable = subject.bound.as_ref().is_some_and(|bound| bound.calls_python);
    let mut request: Checks = from_options(options)?;
    request.bound = subject.bound.map(|bound| bound.given);

    if let Some(function) = subject.function {
        job.run(py, CallsPython::Constantly, Log::default(), move |log| {
            request.run_code(&mut Function::new(function), log)
        })
    } else if let Some(command) = subject.program {
        let time_limit = subject.time_limit.unwrap_or(Program::TIME_LIMIT);
        // A program never calls Python. But with `Sometimes`, Python waits for the job before it
        // exits, and so leaves no program behind.
        job.run(py, CallsPython::Sometimes, Log::default(), move |log| {
            // With `keyword`, the program's errors name Python's keywords instead of flags.
            let mut program = Program::start(&command, time_limit, log)?.with_spelling(keyword);
            request.run_code(&mut program, log)
        })
    } else if is_callable {
        job.run(py, CallsPython::Constantly, Log::default(), move |log| {
            if let Some(callable) = &request.bound {
                // What the callable raises stops the job. Any other error is for the search to find.
                try_at_several_points(callable).ok();
            }
            // In the search, a math error of the callable counts as an undefined width.
            Watch::excusing_math_errors(|| request.run(log))
        })
    } else {
        job.run(py, CallsPython::Never, Log::default(), move |log| request.run(log))
    }
}

/// The search shows a callable one point at a time, and so cannot see whether it mixes points up.
/// One small prediction does, since `callable.rs` tests each call that has several points.
/// Its numbers are arbitrary, but its points lie both near the data and far from them.
fn try_at_several_points(given: &GivenBound) -> wiener_kernel::Result<()> {
    let readings = [0.0; 5];
    let inputs = Points::line(0.0, 0.5, readings.len())?;
    let points = Points::line(-2.0, 1.0, 13)?;
    let kernel = Stationary::new(Shape::Matern52, 1.0, 0.5)?;
    let noise_sd = 0.5;
    let norm_bound = 1.0;
    let delta = 0.05;

    let model = Model::new(kernel, noise_sd, norm_bound)?;
    let ridge = given.bound().required_ridge(&model, readings.len()).unwrap_or(model.ridge());
    let model = model.with_ridge(ridge)?;
    let predictor = Predictor::new(model, given.bound().clone(), delta, points.clone())?;
    predictor.predict(&inputs, &readings, &points)?;
    Ok(())
}
