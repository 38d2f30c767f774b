//! A bound, in any of the ways to give one.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wiener_kernel::bound::Guarantee;
use wiener_kernel::check::code::CodeBound;
use wiener_kernel::study::{Failure, GivenBound, Log};

use crate::callable::Callable;
use crate::code::{Function, kernel_types};
use crate::convert::{choice, to_toml};
use crate::job::Calls;
use crate::messages::raised;

#[pyclass(frozen, from_py_object, name = "Bound")]
#[derive(Clone)]
pub struct PyBound {
    pub given: GivenBound,
    is_callable: bool,
}

#[pymethods]
impl PyBound {
    /// A built-in name, the path of a bound file, or a formula that is to have this `name`.
    #[staticmethod]
    fn typed(text: &str, name: &str) -> PyResult<Self> {
        Ok(Self {
            given: GivenBound::typed(text, name, &mut Log::default()).map_err(raised)?,
            is_callable: false,
        })
    }

    /// Running code, with all three parts of its `claim` or none.
    #[staticmethod]
    fn of_code(
        function: Py<PyAny>,
        name: &str,
        claim: Vec<String>,
        kernels: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let mut code = CodeBound::new(name, Function(function));
        if let [coverage, sampling, noise] = &claim[..] {
            code = code.with_claim(Guarantee::new(
                choice("coverage", coverage)?,
                choice("sampling", sampling)?,
                choice("noise", noise)?,
            ));
        }
        let code =
            kernel_types(kernels)?.as_deref().into_iter().fold(code, CodeBound::with_kernels);
        Ok(Self { given: code.into(), is_callable: true })
    }

    /// The keys of a bound file.
    #[staticmethod]
    fn of_keys(keys: &Bound<'_, PyDict>) -> PyResult<Self> {
        Ok(Self {
            given: GivenBound::parse(&to_toml(keys)?).map_err(Failure::by_key).map_err(raised)?,
            is_callable: false,
        })
    }

    /// The same with a function for the `half_width`.
    #[staticmethod]
    fn of_callable(
        keys: &Bound<'_, PyDict>,
        function: Py<PyAny>,
        coerce: Py<PyAny>,
    ) -> PyResult<Self> {
        let callable = Callable::new(function, coerce);
        let given =
            GivenBound::parse_for(&to_toml(keys)?, move |symbols| callable.half_widths(symbols));
        Ok(Self { given: given.map_err(Failure::by_key).map_err(raised)?, is_callable: true })
    }
}

/// `often` if any of the bounds is a callable.
pub fn calls<'a>(bounds: impl IntoIterator<Item = &'a PyBound>, often: Calls) -> Calls {
    if bounds.into_iter().any(|bound| bound.is_callable) { often } else { Calls::Never }
}
