//! What a job's threads share with the caller that waits for them.

use std::cell::OnceCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock};

use pyo3::exceptions::{PyArithmeticError, PyValueError};
use pyo3::{PyErr, PyResult, Python};
use wiener_kernel::Error;
use wiener_kernel::study::Listener;

thread_local! {
    static CURRENT: OnceCell<Arc<Watch>> = const { OnceCell::new() };
}

#[derive(Default)]
pub struct Watch {
    /// The bits of the share that is done.
    share: AtomicU64,
    stopped: AtomicBool,
    /// The first that a callable raised.
    exception: OnceLock<PyErr>,
    /// In a check, the last one that was taken for an undefined width.
    excused: Mutex<Option<PyErr>>,
    excuses: AtomicBool,
}

impl Watch {
    /// Makes this thread one of the job's.
    pub fn adopt_thread(self: Arc<Self>) {
        CURRENT.with(|current| drop(current.set(self)));
    }

    /// Stops this thread's job, which will raise the `exception`.
    pub fn fail(exception: PyErr) -> Error {
        if let Some(watch) = CURRENT.with(|current| current.get().cloned()) {
            watch.exception.get_or_init(|| exception);
            watch.stop();
        }
        Error::Stopped
    }

    /// Whether this thread's job takes a math error for an undefined width from now on.
    pub fn excuse_math_errors(excuses: bool) {
        CURRENT.with(|current| {
            current.get().inspect(|watch| watch.excuses.store(excuses, Relaxed)).map(drop)
        });
    }

    /// A check goes to extremes, where `math` raises and NumPy gives NaN. It treats both alike.
    pub fn excuse(py: Python<'_>, exception: PyErr) -> PyResult<()> {
        let is_math = exception.is_instance_of::<PyArithmeticError>(py)
            || exception.is_instance_of::<PyValueError>(py);
        let watch = CURRENT.with(|current| current.get().cloned());
        let Some(watch) = watch.filter(|watch| is_math && watch.excuses.load(Relaxed)) else {
            return Err(exception);
        };
        drop(watch.excused.lock().map(|mut excused| excused.replace(exception)));
        Ok(())
    }

    pub fn take_excused(&self) -> Option<PyErr> {
        self.excused.lock().ok()?.take()
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub fn share(&self) -> f64 {
        f64::from_bits(self.share.load(Relaxed))
    }

    pub fn exception(&self) -> Option<&PyErr> {
        self.exception.get()
    }
}

impl Listener for Watch {
    fn progress(&self, share: f64) {
        self.share.fetch_max(share.to_bits(), Relaxed);
    }

    fn wants_to_stop(&self) -> bool {
        self.stopped.load(Relaxed)
    }
}
