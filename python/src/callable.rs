//! A Python callable as a half-width.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};

use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rustc_hash::FxHashMap;
use wiener_kernel::Result;
use wiener_kernel::formula::{Symbol, Symbols};

use crate::symbols::{Key, PySymbols};
use crate::watch::Watch;

/// A search asks for the same few thousand points again and again.
const REMEMBERED: usize = 1 << 14;

pub struct Callable {
    function: Py<PyAny>,
    /// Turns anything else that it returns into an array of so many floats, or refuses it.
    coerce: Py<PyAny>,
    reads_gamma: AtomicBool,
    known: Mutex<FxHashMap<Key, f64>>,
    lookups: AtomicU8,
}

impl Callable {
    pub fn new(function: Py<PyAny>, coerce: Py<PyAny>) -> Self {
        Self {
            function,
            coerce,
            reads_gamma: false.into(),
            known: Mutex::default(),
            lookups: 0.into(),
        }
    }

    pub fn half_widths(&self, symbols: &Symbols<'_>) -> Result<Vec<f64>> {
        let given = PySymbols::new(symbols, self.reads_gamma.load(Relaxed))?;
        let key = given.key();
        // One in 256 goes to Python anyway, which is where other threads get their turn with the GIL.
        let may_look_up = self.lookups.fetch_add(1, Relaxed) != 0;
        if let Some(width) =
            key.filter(|_| may_look_up).and_then(|key| self.known.lock().ok()?.get(&key).copied())
        {
            return Ok(vec![width]);
        }
        let Some(widths) =
            Python::attach(|py| self.call_guarded(py, given)).map_err(Watch::fail)?
        else {
            self.reads_gamma.store(true, Relaxed);
            return self.half_widths(symbols);
        };
        if let (Some(key), &[width], Ok(mut known)) = (key, &widths[..], self.known.lock()) {
            if known.len() >= REMEMBERED {
                known.clear();
            }
            known.insert(key, width);
        }
        Ok(widths)
    }

    /// A check sees one point at a time, so a width that is narrower among others would escape it.
    /// The points of least and largest σ_GP are therefore tried alone too.
    fn call_guarded(&self, py: Python<'_>, symbols: PySymbols) -> PyResult<Option<Vec<f64>>> {
        let symbols = Bound::new(py, symbols)?;
        let Some(widths) = self.call(&symbols)? else { return Ok(None) };
        let sd_gp = symbols.get().list(Symbol::SdGp);
        let (points, by_sd) =
            (0..sd_gp.len(), |a: &usize, b: &usize| sd_gp[*a].total_cmp(&sd_gp[*b]));
        let extremes = [points.clone().min_by(by_sd), points.max_by(by_sd)];
        for point in extremes
            .into_iter()
            .flatten()
            .filter(|_| sd_gp.len() > 1 && widths.len() == sd_gp.len())
        {
            let Some(alone) = self.call(&Bound::new(py, symbols.get().at(point))?)? else {
                return Ok(None);
            };
            if alone.first().is_none_or(|alone| widths[point] < (1.0 - 1e-6) * alone)
                && widths[point] >= 0.0
            {
                return Err(PyValueError::new_err(format!(
                    "the callable gives the half-width {} at a point among others, but {alone:?} there alone; \
                     it must treat each point by itself, as np.minimum does and np.min does not",
                    widths[point]
                )));
            }
        }
        Ok(Some(widths))
    }

    /// `None` if it asked for a `gamma` that it was not given.
    fn call(&self, symbols: &Bound<'_, PySymbols>) -> PyResult<Option<Vec<f64>>> {
        let (py, points) = (symbols.py(), symbols.get().points());
        let returned = self.function.bind(py).call1((symbols,));
        if symbols.get().missed_gamma() {
            return Ok(None);
        }
        // A subclass, such as a masked array, may mean other numbers than it holds.
        let floats =
            |array: &Bound<'_, PyAny>| array.cast_exact::<PyArray1<f64>>().ok()?.to_vec().ok();
        let returned = match returned {
            Ok(returned) => returned,
            Err(exception) => {
                return Watch::excuse(py, exception).map(|()| Some(vec![f64::NAN; points]));
            }
        };
        match floats(&returned).filter(|widths| widths.len() == points) {
            Some(widths) => Ok(Some(widths)),
            None => Ok(Some(
                floats(&self.coerce.bind(py).call1((returned, points))?).unwrap_or_default(),
            )),
        }
    }
}
