//! A Python function as running code.

use numpy::PyArray1;
use pyo3::prelude::*;
use wiener_kernel::Points;
use wiener_kernel::bound::Interval;
use wiener_kernel::check::code::{Answer, Given, Implementation, KernelType};

use crate::convert::choice;
use crate::watch::Watch;

/// It takes flat arrays and the model's fields, and turns what the user's function raises into text.
pub struct Function(pub Py<PyAny>);

#[derive(FromPyObject)]
enum Returned {
    Failure(String),
    Ends(Vec<f64>, Vec<f64>),
}

impl Implementation for Function {
    fn intervals(&mut self, x: &Points, y: &[f64], at: &Points, model: &Given) -> Answer {
        let Given { norm_bound, noise_sd, ridge, delta, candidates, sd, lengthscale, .. } = *model;
        let fields = (
            norm_bound,
            noise_sd,
            ridge,
            delta,
            candidates,
            model.kernel_type.name(),
            sd,
            lengthscale,
        );
        let returned = Python::attach(|py| {
            let [x, at] =
                [x, at].map(|points| PyArray1::from_iter(py, points.iter().flatten().copied()));
            self.0.bind(py).call1((x, PyArray1::from_slice(py, y), at, fields))?.extract()
        });
        match returned.map_err(Watch::fail)? {
            Returned::Failure(reason) => Err(reason.into()),
            Returned::Ends(lower, upper) => Ok(lower
                .into_iter()
                .zip(upper)
                .map(|(lower, upper)| Interval { lower, upper })
                .collect()),
        }
    }
}

pub fn kernel_types(names: Option<Vec<String>>) -> PyResult<Option<Vec<KernelType>>> {
    names.map(|names| names.iter().map(|name| choice("kernels", name)).collect()).transpose()
}
