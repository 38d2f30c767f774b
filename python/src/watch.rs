//! What the threads of a job, one call of the library, share with the caller that waits for them.
//!
//! The library's errors cannot carry a Python exception. So what a user's callable raises is left
//! here for the caller, and the library is only told to stop.

use std::cell::OnceCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock};

use pyo3::exceptions::{PyArithmeticError, PyValueError};
use pyo3::{PyErr, PyResult, Python};
use wiener_kernel::Error;
use wiener_kernel::study::Listener;

thread_local! {
    /// The watch of this thread's job. A callable can serve several jobs, and so cannot hold one.
    static CURRENT: OnceCell<Arc<Watch>> = const { OnceCell::new() };
}

#[derive(Default)]
pub struct Watch {
    /// The share that is done, as the bits of a float.
    share: AtomicU64,
    is_stopped: AtomicBool,
    /// The first exception that a callable raised and that was not excused.
    exception: OnceLock<PyErr>,
    /// An *excused* exception does not stop the job, but only makes the half-width undefined.
    excuses_math_errors: AtomicBool,
    last_excused: Mutex<Option<PyErr>>,
}

/// For the threads of a job.
impl Watch {
    /// Makes this thread one of the job's.
    pub fn adopt_thread(self: Arc<Self>) {
        CURRENT.with(|current| current.set(self).ok());
    }

    fn current() -> Option<Arc<Self>> {
        CURRENT.with(|current| current.get().cloned())
    }

    /// Stops this thread's job, which will raise the `exception`. The error is for the library.
    pub fn fail(exception: PyErr) -> Error {
        if let Some(watch) = Self::current() {
            watch.exception.get_or_init(|| exception);
            watch.stop();
        }
        Error::Stopped
    }

    /// Runs a `check`, which goes to extremes. There Python's `math` raises where NumPy gives NaN.
    /// So for as long as it runs, a math error of a callable counts as an undefined width.
    pub fn excusing_math_errors<T>(check: impl FnOnce() -> T) -> T {
        let Some(watch) = Self::current() else { return check() };
        watch.excuses_math_errors.store(true, Relaxed);
        let result = check();
        watch.excuses_math_errors.store(false, Relaxed);
        result
    }

    /// Keeps the `exception` if it counts as an undefined width, and otherwise gives it back.
    pub fn excuse(py: Python<'_>, exception: PyErr) -> PyResult<()> {
        let is_math_error = exception.is_instance_of::<PyArithmeticError>(py)
            || exception.is_instance_of::<PyValueError>(py);
        match Self::current() {
            Some(watch) if is_math_error && watch.excuses_math_errors.load(Relaxed) => {
                watch.keep_excused(exception);
                Ok(())
            }
            _ => Err(exception),
        }
    }

    fn keep_excused(&self, exception: PyErr) {
        let Ok(mut last) = self.last_excused.lock() else { return };
        let earlier = last.replace(exception);
        // Dropping an exception can run Python code, which must not happen under the lock.
        drop(last);
        drop(earlier);
    }
}

/// For the caller.
impl Watch {
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub fn share(&self) -> f64 {
        f64::from_bits(self.share.load(Relaxed))
    }

    pub fn exception(&self) -> Option<&PyErr> {
        self.exception.get()
    }

    /// The last exception that counted as an undefined width.
    pub fn take_excused(&self) -> Option<PyErr> {
        self.last_excused.lock().ok()?.take()
    }
}

impl Listener for Watch {
    fn progress(&self, share: f64) {
        // Floats that are not negative have the same order as their bits.
        self.share.fetch_max(share.to_bits(), Relaxed);
    }

    fn wants_to_stop(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }
}
