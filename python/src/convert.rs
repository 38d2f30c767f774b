//! Results from JSON to Python, and studies from Python to TOML.
//!
//! The library reads a study as TOML and gives a result as JSON. Passing through both gives Python
//! the same checks and the same keys as the command line.

use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde_json::Value;

/// A TOML file, or a dict with its keys.
#[derive(FromPyObject)]
pub enum Document<'py> {
    Keys(Bound<'py, PyDict>),
    File(PathBuf),
}

/// For a result that could not be made into JSON, which is a bug.
pub fn json_error(error: serde_json::Error) -> PyErr {
    PyRuntimeError::new_err(error.to_string())
}

/// JSON as dicts and lists, with a NumPy array for each list of numbers.
pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Number(number) => match number.as_i128() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) => list_or_array(py, items),
        Value::Object(entries) => {
            let dict = PyDict::new(py);
            for (key, item) in entries {
                dict.set_item(key, to_python(py, item)?)?;
            }
            Ok(dict.into_any())
        }
    }
}

fn list_or_array<'py>(py: Python<'py>, items: &[Value]) -> PyResult<Bound<'py, PyAny>> {
    if items.is_empty() || !items.iter().all(Value::is_number) {
        let list = PyList::empty(py);
        for item in items {
            list.append(to_python(py, item)?)?;
        }
        Ok(list.into_any())
    } else if items.iter().all(Value::is_i64) {
        Ok(PyArray1::from_iter(py, items.iter().filter_map(Value::as_i64)).into_any())
    } else {
        Ok(PyArray1::from_iter(py, items.iter().filter_map(Value::as_f64)).into_any())
    }
}

/// A dict of dicts, lists, text and numbers, as the TOML file that it stands for.
pub fn to_toml(keys: &Bound<'_, PyDict>) -> PyResult<String> {
    toml::to_string(&toml_value(keys)?).map_err(|error| PyValueError::new_err(error.to_string()))
}

pub fn toml_value(item: &Bound<'_, PyAny>) -> PyResult<toml::Value> {
    if let Ok(dict) = item.cast::<PyDict>() {
        let mut table = toml::Table::new();
        for (key, value) in dict {
            table.insert(key.extract()?, toml_value(&value)?);
        }
        Ok(toml::Value::Table(table))
    } else if let Ok(list) = item.cast::<PyList>() {
        let items: PyResult<_> = list.iter().map(|item| toml_value(&item)).collect();
        Ok(toml::Value::Array(items?))
    } else if let Ok(flag) = item.extract() {
        // The order matters: a bool would pass for an integer, and an integer for a float.
        Ok(toml::Value::Boolean(flag))
    } else if let Ok(whole) = item.extract() {
        Ok(toml::Value::Integer(whole))
    } else if let Ok(real) = item.extract() {
        Ok(toml::Value::Float(real))
    } else {
        Ok(toml::Value::String(item.extract()?))
    }
}
