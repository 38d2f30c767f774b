//! A Python callable as the half-width of a bound.
//!
//! The callable takes the symbols of a formula, such as `sd_gp` and `delta`, and returns a half-width
//! for each point. Three things are added to the plain call:
//!
//! - Results at single points are remembered, since calls into Python are slow.
//! - `gamma`, the information gain, is costly. It is left out until the callable first asks for it.
//! - The callable is tested for treating each point by itself.
//!
//! `Bound` in this file is pyo3's reference to a Python object, not an error bound.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};

use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rustc_hash::FxHashMap;
use wiener_kernel::Result;
use wiener_kernel::formula::{Symbol, Symbols};

use crate::symbols::{Gamma, Key, PySymbols};
use crate::watch::Watch;

/// So many results are kept. A search asks for the same few thousand points again and again.
const REMEMBERED: usize = 1 << 14;
/// By this share a half-width may be narrower among other points than alone, to allow for rounding.
const TOLERANCE: f64 = 1e-6;

pub struct Callable {
    function: Py<PyAny>,
    /// Takes what the function returned and the number of points. It gives an array of floats, or raises.
    coerce: Py<PyAny>,
    /// Whether the callable has ever asked for `gamma`.
    reads_gamma: AtomicBool,
    /// The half-width at a single point, by the bits of all symbols there.
    remembered: Mutex<FxHashMap<Key, f64>>,
    /// Counts the calls of `recall`, and wraps around to 0 after 255.
    lookups: AtomicU8,
}

/// Why a call gave no half-widths.
enum NoAnswer {
    /// The callable asked for `gamma`, which it was not given.
    NeedsGamma,
    Raised(PyErr),
}

impl From<PyErr> for NoAnswer {
    fn from(exception: PyErr) -> Self {
        Self::Raised(exception)
    }
}

type Widths = std::result::Result<Vec<f64>, NoAnswer>;

impl Callable {
    pub fn new(function: Py<PyAny>, coerce: Py<PyAny>) -> Self {
        Self {
            function,
            coerce,
            reads_gamma: AtomicBool::new(false),
            remembered: Mutex::default(),
            lookups: AtomicU8::new(0),
        }
    }

    pub fn half_widths(&self, symbols: &Symbols<'_>) -> Result<Vec<f64>> {
        let gamma = if self.reads_gamma.load(Relaxed) { Gamma::Given } else { Gamma::LeftOut };
        let argument = PySymbols::new(symbols, gamma)?;
        let key = argument.key();
        if let Some(width) = self.recall(key) {
            return Ok(vec![width]);
        }
        match Python::attach(|py| self.call_and_test(py, argument)) {
            Ok(widths) => {
                self.remember(key, &widths);
                Ok(widths)
            }
            Err(NoAnswer::NeedsGamma) => {
                self.reads_gamma.store(true, Relaxed);
                self.half_widths(symbols)
            }
            // This stops the job, and keeps the exception for Python's caller.
            Err(NoAnswer::Raised(exception)) => Err(Watch::fail(exception)),
        }
    }

    fn recall(&self, key: Option<Key>) -> Option<f64> {
        // One lookup in 256 goes to Python anyway. A check keeps the GIL, Python's global lock, and
        // other threads get their turn only while Python code runs.
        if self.lookups.fetch_add(1, Relaxed) == 0 {
            return None;
        }
        let key = key?;
        self.remembered.lock().ok()?.get(&key).copied()
    }

    fn remember(&self, key: Option<Key>, widths: &[f64]) {
        if let Some(key) = key
            && let &[width] = widths
            && let Ok(mut remembered) = self.remembered.lock()
        {
            if remembered.len() >= REMEMBERED {
                remembered.clear();
            }
            remembered.insert(key, width);
        }
    }

    /// A check sees one point at a time, so a width that is narrower among others would escape it.
    /// The points of least and largest σ_GP are therefore tried alone too.
    fn call_and_test(&self, py: Python<'_>, symbols: PySymbols) -> Widths {
        let symbols = Bound::new(py, symbols)?;
        let widths = self.call(&symbols)?;
        let sd_gp = symbols.get().at_each_point(Symbol::SdGp);
        // A wrong number of widths is for the library to refuse.
        if sd_gp.len() > 1 && widths.len() == sd_gp.len() {
            for point in least_and_largest(sd_gp) {
                let alone = self.call(&Bound::new(py, symbols.get().only_at(point))?)?;
                refuse_if_narrower(widths[point], &alone)?;
            }
        }
        Ok(widths)
    }

    fn call(&self, symbols: &Bound<'_, PySymbols>) -> Widths {
        let py = symbols.py();
        let points = symbols.get().points();
        let returned = self.function.bind(py).call1((symbols,));
        // Asking for a `gamma` that was left out raises, but the callable may have caught that.
        if symbols.get().missed_gamma() {
            return Err(NoAnswer::NeedsGamma);
        }
        let returned = match returned {
            Ok(returned) => returned,
            Err(exception) => {
                // During a check, a math error only makes the widths undefined. `excuse` gives any
                // other exception back.
                Watch::excuse(py, exception)?;
                return Ok(vec![f64::NAN; points]);
            }
        };
        if let Some(widths) = plain_floats(&returned)
            && widths.len() == points
        {
            return Ok(widths);
        }
        let coerced = self.coerce.bind(py).call1((returned, points))?;
        Ok(plain_floats(&coerced).unwrap_or_default())
    }
}

/// The numbers of a plain array. A subclass, such as a masked array, may mean others than it holds.
fn plain_floats(array: &Bound<'_, PyAny>) -> Option<Vec<f64>> {
    array.cast_exact::<PyArray1<f64>>().ok()?.to_vec().ok()
}

/// The indices of those two `values`.
fn least_and_largest(values: &[f64]) -> impl Iterator<Item = usize> {
    let by_value = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
    let least = (0..values.len()).min_by(by_value);
    let largest = (0..values.len()).max_by(by_value);
    least.into_iter().chain(largest)
}

/// A width that is negative or NaN passes here, since the library refuses it.
fn refuse_if_narrower(among_others: f64, alone: &[f64]) -> PyResult<()> {
    let is_narrower = alone.first().is_none_or(|alone| among_others < (1.0 - TOLERANCE) * alone);
    if is_narrower && among_others >= 0.0 {
        return Err(PyValueError::new_err(format!(
            "the callable gives the half-width {among_others} at a point among others, \
             but {alone:?} there alone; \
             it must treat each point by itself, as np.minimum does and np.min does not"
        )));
    }
    Ok(())
}
