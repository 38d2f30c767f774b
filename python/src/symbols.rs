//! What a callable is given.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use numpy::PyArray1;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;
use wiener_kernel::Result;
use wiener_kernel::formula::{Symbol, Symbols};

pub type Key = [u64; SHARED.len() + EACH.len()];

macro_rules! symbols {
    (shared { $($shared:ident: $Shared:ident,)* } each { $($each:ident: $Each:ident,)* }) => {
        const SHARED: &[Symbol] = &[$(Symbol::$Shared),*];
        const EACH: &[Symbol] = &[$(Symbol::$Each),*];

        #[pymethods]
        #[allow(non_snake_case, reason = "the names are those of formulas")]
        impl PySymbols {
            $(
                #[getter]
                fn $shared<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
                    self.shared(py, Symbol::$Shared)
                }
            )*
            $(
                #[getter]
                fn $each<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
                    PyArray1::from_slice(py, self.list(Symbol::$Each))
                }
            )*
            #[getter]
            fn lambda_<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
                self.shared(py, Symbol::Ridge)
            }

            #[classattr]
            fn pi() -> f64 {
                std::f64::consts::PI
            }
        }
    };
}

symbols! {
    shared {
        B: NormBound,
        R: NoiseSd,
        lambda: Ridge,
        delta: Delta,
        L: LogInverseDelta,
        D: Observations,
        N: Candidates,
        log_det: LogDet,
        gamma: Gamma,
    }
    each {
        k_xx: PriorVariance,
        k_max: LargestVariance,
        sd_gp: SdGp,
        sd_wk: SdWk,
        q_norm: WeightNorm,
        b: WorstBias,
    }
}

/// What a callable bound gets: the symbols of a formula, with `lambda_` for `lambda`.
///
/// `k_xx`, `k_max`, `sd_gp`, `sd_wk`, `q_norm` and `b` are arrays over the points. The others are NumPy floats.
#[pyclass(frozen, name = "Symbols", module = "wiener_kernel")]
pub struct PySymbols {
    /// Those of `SHARED`, then a list for each of `EACH`.
    values: Vec<f64>,
    has_gamma: bool,
    missed_gamma: AtomicBool,
}

impl PySymbols {
    /// A NumPy float divides by 0 as a formula does, where Python's would raise.
    fn shared<'py>(&self, py: Python<'py>, symbol: Symbol) -> PyResult<Bound<'py, PyAny>> {
        static FLOAT: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        if symbol == Symbol::Gamma && !self.has_gamma {
            self.missed_gamma.store(true, Relaxed);
            return Err(PyRuntimeError::new_err(
                "`gamma` is worked out on demand; the callable is called again",
            ));
        }
        FLOAT.import(py, "numpy", "float64")?.call1((self.values[place(SHARED, symbol)],))
    }

    pub fn points(&self) -> usize {
        (self.values.len() - SHARED.len()) / EACH.len()
    }

    pub fn list(&self, symbol: Symbol) -> &[f64] {
        &self.values[SHARED.len() + place(EACH, symbol) * self.points()..][..self.points()]
    }

    /// The same at one point alone.
    pub fn at(&self, point: usize) -> Self {
        let each = EACH.iter().map(|&symbol| self.list(symbol)[point]);
        let values = self.values[..SHARED.len()].iter().copied().chain(each).collect();
        Self { values, has_gamma: self.has_gamma, missed_gamma: false.into() }
    }

    pub fn new(symbols: &Symbols<'_>, has_gamma: bool) -> Result<Self> {
        let mut values = Vec::with_capacity(SHARED.len() + EACH.len() * symbols.points());
        for &symbol in SHARED {
            let value =
                if has_gamma || symbol != Symbol::Gamma { symbols.shared(symbol)? } else { None };
            values.push(value.unwrap_or(f64::NAN));
        }
        EACH.iter().for_each(|&symbol| values.extend(symbols.each(symbol)));
        Ok(Self { values, has_gamma, missed_gamma: false.into() })
    }

    /// The bits of all values, if they are of one point.
    pub fn key(&self) -> Option<Key> {
        <[f64; _]>::try_from(&self.values[..]).ok().map(|one| one.map(f64::to_bits))
    }

    pub fn missed_gamma(&self) -> bool {
        self.missed_gamma.load(Relaxed)
    }
}

fn place(list: &[Symbol], symbol: Symbol) -> usize {
    list.iter().take_while(|&&other| other != symbol).count()
}
