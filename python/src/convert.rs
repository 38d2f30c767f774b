//! Values from Rust to Python, and back.

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde::de::DeserializeOwned;
use serde_json::Value;

/// JSON as dicts and lists, with an array for each list of numbers.
pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Number(number) => match number.as_i128() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) if !items.is_empty() && items.iter().all(Value::is_i64) => {
            Ok(PyArray1::from_iter(py, items.iter().filter_map(Value::as_i64)).into_any())
        }
        Value::Array(items) if !items.is_empty() && items.iter().all(Value::is_number) => {
            Ok(PyArray1::from_iter(py, items.iter().filter_map(Value::as_f64)).into_any())
        }
        Value::Array(items) => {
            let items = items.iter().map(|item| to_python(py, item));
            Ok(PyList::new(py, items.collect::<PyResult<Vec<_>>>()?)?.into_any())
        }
        Value::Object(entries) => {
            let dict = PyDict::new(py);
            entries.iter().try_for_each(|(key, item)| dict.set_item(key, to_python(py, item)?))?;
            Ok(dict.into_any())
        }
    }
}

/// A dict of dicts, lists, text and numbers, as the TOML file that it stands for.
pub fn to_toml(keys: &Bound<'_, PyDict>) -> PyResult<String> {
    toml::to_string(&toml_value(keys)?).map_err(|error| PyValueError::new_err(error.to_string()))
}

pub fn toml_value(item: &Bound<'_, PyAny>) -> PyResult<toml::Value> {
    if let Ok(dict) = item.cast::<PyDict>() {
        let entry = |(key, item): (Bound<'_, PyAny>, _)| Ok((key.extract()?, toml_value(&item)?));
        return dict.iter().map(entry).collect::<PyResult<_>>().map(toml::Value::Table);
    }
    if let Ok(list) = item.cast::<PyList>() {
        return list
            .iter()
            .map(|item| toml_value(&item))
            .collect::<PyResult<_>>()
            .map(toml::Value::Array);
    }
    (item.extract().map(toml::Value::Boolean))
        .or_else(|_| item.extract().map(toml::Value::Integer))
        .or_else(|_| item.extract().map(toml::Value::Float))
        .or_else(|_| item.extract().map(toml::Value::String))
}

/// The member of a plain enum that files call `text`.
pub fn choice<T: DeserializeOwned>(name: &str, text: &str) -> PyResult<T> {
    serde_json::from_value(text.to_lowercase().into()).map_err(|error| {
        let error = error.to_string();
        let known = error.split_once("expected ").map_or(&*error, |parts| parts.1);
        PyValueError::new_err(format!("`{name}` is {text:?}, but must be {known}"))
    })
}
