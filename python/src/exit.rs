//! Makes Python's exit wait until no job can enter Python any more.
//! A *job* is one call of the library, on threads of its own (`job.rs`).
//!
//! At exit, Python kills any thread that still runs Python code. If that thread has Rust frames on
//! its stack, the whole process aborts. So such threads hold a [`Busy`], and the package registers
//! [`before_exit`] with `atexit`.

use std::process;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use pyo3::exceptions::PySystemExit;
use pyo3::prelude::*;

/// How often the exit looks whether it can go on.
const TICK: Duration = Duration::from_millis(10);

/// The process id of each `Busy`. A plain count would not do, since a forked process inherits it but
/// not the threads that would count it down.
static BUSY: Mutex<Vec<u32>> = Mutex::new(Vec::new());
static EXITING_THREAD: OnceLock<ThreadId> = OnceLock::new();

fn busy_processes() -> MutexGuard<'static, Vec<u32>> {
    BUSY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Held by a thread for as long as it may run Python code.
pub struct Busy(());

impl Busy {
    pub fn new() -> Self {
        busy_processes().push(process::id());
        Self(())
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        // This process's entries are all alike, and come after any that it inherited.
        busy_processes().pop();
    }
}

/// Raises `SystemExit` once another thread is exiting. That ends a daemon thread quietly.
pub fn go_on() -> PyResult<()> {
    match EXITING_THREAD.get() {
        Some(&exiting) if exiting != thread::current().id() => Err(PySystemExit::new_err(())),
        _ => Ok(()),
    }
}

/// Tells the other threads to end their jobs, and waits until they have.
#[pyfunction]
pub fn before_exit(py: Python<'_>) -> PyResult<()> {
    EXITING_THREAD.get_or_init(|| thread::current().id());
    while busy_processes().contains(&process::id()) {
        py.detach(|| thread::sleep(TICK));
        py.check_signals()?;
    }
    Ok(())
}
