//! Data or points, in the three forms that `_tables.py` hands over.

use std::path::PathBuf;

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use wiener_kernel::study::Source;

use crate::memory::require_room;

#[derive(FromPyObject)]
pub enum Table {
    File(PathBuf),
    Columns {
        /// The inputs and then any outputs, in the study's order.
        #[pyo3(from_py_with = copied)]
        numbers: Vec<Vec<f64>>,
        /// The columns by which the study's `where` chooses rows.
        labels: Vec<Vec<String>>,
    },
    Text {
        csv: String,
    },
}

impl Table {
    /// Messages call it `name`, unless it is a file.
    pub fn source<'a>(&'a self, name: &'a str) -> Source<'a> {
        match self {
            Self::File(path) => Source::File(path),
            Self::Columns { numbers, labels } => Source::Labelled(name, numbers, labels),
            Self::Text { csv } => Source::Csv(name, csv),
        }
    }
}

/// A job runs without the GIL, and so needs its own copy of each array.
fn copied(arrays: &Bound<'_, PyAny>) -> PyResult<Vec<Vec<f64>>> {
    let mut columns = Vec::new();
    for array in arrays.try_iter()? {
        let array = array?.cast_into::<PyArray1<f64>>()?;
        require_room(array.len()?, size_of::<f64>())?;
        columns.push(array.to_vec()?);
    }
    Ok(columns)
}
