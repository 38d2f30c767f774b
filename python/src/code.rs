//! A Python function as running code: it is given data and a model, and answers with intervals.

use numpy::PyArray1;
use pyo3::prelude::*;
use wiener_kernel::Points;
use wiener_kernel::bound::Interval;
use wiener_kernel::check::code::{Answer, Given, Implementation};

use crate::watch::Watch;

pub struct Function {
    /// A `Guest` of `_code.py`. It gives the user's function its arguments in their proper shapes,
    /// and turns what that raises into text.
    guest: Py<PyAny>,
}

/// What a guest returns.
#[derive(FromPyObject)]
enum Returned {
    /// Why the user's function gave no proper answer.
    Failure(String),
    /// The lower ends, and the upper ones.
    Ends(Vec<f64>, Vec<f64>),
}

impl Function {
    pub fn new(guest: Py<PyAny>) -> Self {
        Self { guest }
    }
}

// `x` and `y` are the data, and `at` has the points at which intervals are wanted.
impl Implementation for Function {
    fn intervals(&mut self, x: &Points, y: &[f64], at: &Points, model: &Given) -> Answer {
        // In the order of the fields of Python's `Model`.
        let fields = (
            model.norm_bound,
            model.noise_sd,
            model.ridge,
            model.delta,
            model.candidates,
            model.kernel_type.name(),
            model.sd,
            model.lengthscale,
        );
        let returned = Python::attach(|py| {
            let arguments = (flat(py, x), PyArray1::from_slice(py, y), flat(py, at), fields);
            self.guest.bind(py).call1(arguments)?.extract()
        });
        // What gets past the guest, such as KeyboardInterrupt, ends the whole job.
        match returned.map_err(Watch::fail)? {
            Returned::Failure(reason) => Err(reason.into()),
            Returned::Ends(lower, upper) => {
                let ends = lower.into_iter().zip(upper);
                Ok(ends.map(|(lower, upper)| Interval { lower, upper }).collect())
            }
        }
    }
}

/// The coordinates of one point after another.
fn flat<'py>(py: Python<'py>, points: &Points) -> Bound<'py, PyArray1<f64>> {
    PyArray1::from_iter(py, points.iter().flatten().copied())
}
