//! The class `_native.Bound`, with a constructor for each way in which Python can give a bound.
//!
//! Here `PyBound` is an error bound, whereas `Bound<'_, T>` is pyo3's reference to a Python object.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wiener_kernel::bound::Guarantee;
use wiener_kernel::check::code::{CodeBound, KernelType};
use wiener_kernel::study::{Failure, GivenBound, Log};

use crate::callable::Callable;
use crate::code::Function;
use crate::convert::to_toml;
use crate::job::CallsPython;
use crate::messages::raised;
use crate::options::choice;

#[pyclass(frozen, from_py_object, name = "Bound")]
#[derive(Clone)]
pub struct PyBound {
    pub given: GivenBound,
    /// Whether it calls a Python function for its intervals.
    pub calls_python: bool,
}

#[pymethods]
impl PyBound {
    /// A built-in name, the path of a bound file, or a formula that is to have this `name`.
    #[staticmethod]
    fn typed(text: &str, name: &str) -> PyResult<Self> {
        let given = GivenBound::typed(text, name, &mut Log::default()).map_err(raised)?;
        Ok(Self { given, calls_python: false })
    }

    /// From the keys of a bound file.
    #[staticmethod]
    fn of_keys(keys: &Bound<'_, PyDict>) -> PyResult<Self> {
        let given = GivenBound::parse(&to_toml(keys)?).map_err(raised_by_key)?;
        Ok(Self { given, calls_python: false })
    }

    /// From the keys of a bound file, with a `function` in place of its `half_width`.
    /// [`Callable`] says what `coerce` is.
    #[staticmethod]
    fn of_callable(
        keys: &Bound<'_, PyDict>,
        function: Py<PyAny>,
        coerce: Py<PyAny>,
    ) -> PyResult<Self> {
        let callable = Callable::new(function, coerce);
        let given =
            GivenBound::parse_for(&to_toml(keys)?, move |symbols| callable.half_widths(symbols))
                .map_err(raised_by_key)?;
        Ok(Self { given, calls_python: true })
    }

    /// Running code, a `function` from data to intervals. Its `claim` has all three parts or none.
    #[staticmethod]
    fn of_code(
        function: Py<PyAny>,
        name: &str,
        claim: Vec<String>,
        kernels: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let mut code = CodeBound::new(name, Function::new(function));
        if let [coverage, sampling, noise] = &claim[..] {
            code = code.with_claim(Guarantee::new(
                choice("coverage", coverage)?,
                choice("sampling", sampling)?,
                choice("noise", noise)?,
            ));
        }
        if let Some(names) = kernels {
            let kernels: PyResult<Vec<KernelType>> =
                names.iter().map(|name| choice("kernels", name)).collect();
            code = code.with_kernels(&kernels?);
        }
        Ok(Self { given: code.into(), calls_python: true })
    }
}

/// The user wrote a dict, so the message must not quote the TOML that was made of it.
fn raised_by_key(failure: Failure) -> PyErr {
    raised(failure.by_key())
}

/// How often a job with these `bounds` calls Python. The job must do other work between the calls,
/// since the answer is never `Constantly`.
pub fn calls_of<'a>(bounds: impl IntoIterator<Item = &'a PyBound>) -> CallsPython {
    let any_calls = bounds.into_iter().any(|bound| bound.calls_python);
    if any_calls { CallsPython::Sometimes } else { CallsPython::Never }
}

pub fn given_bounds(bounds: Vec<PyBound>) -> Vec<GivenBound> {
    bounds.into_iter().map(|bound| bound.given).collect()
}
