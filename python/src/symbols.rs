//! The class `Symbols`, which is the argument of a callable bound.
//!
//! It has the symbols of a formula as attributes. Some are *shared* by all points, such as `delta`.
//! The others have a value at *each* point, such as `sd_gp`.
//! `docs/reference/bounds.md` says what each symbol means.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use numpy::PyArray1;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;
use wiener_kernel::Result;
use wiener_kernel::formula::{Symbol, Symbols};

/// The bits of all symbols at one point, by which a result is remembered.
pub type Key = [u64; SHARED.len() + EACH.len()];

/// Makes the lists `SHARED` and `EACH`, and a Python attribute for each of their symbols.
macro_rules! symbols {
    (
        shared { $($shared_name:ident: $shared_symbol:ident,)* }
        each { $($each_name:ident: $each_symbol:ident,)* }
    ) => {
        const SHARED: &[Symbol] = &[$(Symbol::$shared_symbol),*];
        const EACH: &[Symbol] = &[$(Symbol::$each_symbol),*];

        #[pymethods]
        #[allow(non_snake_case, reason = "the names are those of formulas")]
        impl PySymbols {
            $(
                #[getter]
                fn $shared_name<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
                    self.shared(py, Symbol::$shared_symbol)
                }
            )*
            $(
                #[getter]
                fn $each_name<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
                    PyArray1::from_slice(py, self.at_each_point(Symbol::$each_symbol))
                }
            )*
            // `lambda` is a keyword of Python, which only `getattr` can reach.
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
    /// One value for each of `SHARED`, and then the values at all points for each of `EACH`.
    values: Vec<f64>,
    gamma: Gamma,
    missed_gamma: AtomicBool,
}

/// Whether `gamma`, the information gain, is among the values. It is costly, and few bounds read it.
#[derive(Clone, Copy, PartialEq)]
pub enum Gamma {
    Given,
    LeftOut,
}

impl PySymbols {
    pub fn new(symbols: &Symbols<'_>, gamma: Gamma) -> Result<Self> {
        let mut values = Vec::with_capacity(SHARED.len() + EACH.len() * symbols.points());
        for &symbol in SHARED {
            let is_left_out = symbol == Symbol::Gamma && gamma == Gamma::LeftOut;
            let value = if is_left_out { None } else { symbols.shared(symbol)? };
            values.push(value.unwrap_or(f64::NAN));
        }
        for &symbol in EACH {
            values.extend(symbols.each(symbol));
        }
        Ok(Self { values, gamma, missed_gamma: AtomicBool::new(false) })
    }

    /// The same symbols with this one `point` alone.
    pub fn only_at(&self, point: usize) -> Self {
        let shared = self.values[..SHARED.len()].iter().copied();
        let at_point = EACH.iter().map(|&symbol| self.at_each_point(symbol)[point]);
        let values = shared.chain(at_point).collect();
        Self { values, gamma: self.gamma, missed_gamma: AtomicBool::new(false) }
    }

    pub fn points(&self) -> usize {
        (self.values.len() - SHARED.len()) / EACH.len()
    }

    /// The values of a symbol of `EACH`.
    pub fn at_each_point(&self, symbol: Symbol) -> &[f64] {
        let start = SHARED.len() + index_in(EACH, symbol) * self.points();
        &self.values[start..start + self.points()]
    }

    /// `None` unless there is exactly one point.
    pub fn key(&self) -> Option<Key> {
        let values = <[f64; _]>::try_from(&self.values[..]).ok()?;
        Some(values.map(f64::to_bits))
    }

    /// Whether Python has asked for a `gamma` that was left out.
    pub fn missed_gamma(&self) -> bool {
        self.missed_gamma.load(Relaxed)
    }

    /// The value of a symbol of `SHARED`. It is a NumPy float, which divides by 0 as a formula
    /// does, where Python's float would raise.
    fn shared<'py>(&self, py: Python<'py>, symbol: Symbol) -> PyResult<Bound<'py, PyAny>> {
        static NUMPY_FLOAT: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        if symbol == Symbol::Gamma && self.gamma == Gamma::LeftOut {
            // `callable.rs` sees this flag, drops the exception, and calls again with `gamma`.
            self.missed_gamma.store(true, Relaxed);
            return Err(PyRuntimeError::new_err(
                "`gamma` is worked out on demand; the callable is called again",
            ));
        }
        let value = self.values[index_in(SHARED, symbol)];
        NUMPY_FLOAT.import(py, "numpy", "float64")?.call1((value,))
    }
}

/// The `symbol` must be in the `list`.
fn index_in(list: &[Symbol], symbol: Symbol) -> usize {
    list.iter().take_while(|&&earlier| earlier != symbol).count()
}
