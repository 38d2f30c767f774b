//! A *job* is one call of the library, on threads of its own.
//!
//! The caller waits without the GIL, Python's global lock. It wakes now and then to show progress
//! and to hear Ctrl-C. No pool of threads is kept between jobs, so a forked process works too.
//!
//! The caller and the threads share a `Watch` (`watch.rs`), which holds the progress, the order to
//! stop, and any exception from a user's function. A `Busy` (`exit.rs`) makes Python's exit wait.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use serde::Serialize;
use serde_json::Value;
use wiener_kernel::Error;
use wiener_kernel::study::{self, Cause, Failure, Log, Warning};

use crate::convert::{json_error, to_python};
use crate::exit::{self, Busy};
use crate::messages::raised;
use crate::watch::Watch;

/// How often the caller wakes. Ctrl-C takes up to this long to be heard.
const TICK: Duration = Duration::from_millis(100);
/// As many bytes as Python's own threads have, since callables run on these.
const STACK_SIZE: usize = 8 << 20;

/// The result, and the warnings.
pub type Reply = (Py<PyAny>, Vec<Note>);
/// What a warning concerns, such as "Evidence", and its text.
type Note = (String, String);

/// How the caller wants the work run. It is a `Job` of `_job.py`.
#[derive(FromPyObject)]
pub struct Job {
    /// 0 stands for one on each core.
    threads: usize,
    /// A function of the share that is done.
    progress: Py<PyAny>,
}

/// How often the work calls a Python function.
#[derive(Clone, Copy, PartialEq)]
pub enum CallsPython {
    Never,
    /// Each call takes the GIL, and gives it back.
    Sometimes,
    /// Handing the GIL over for each call would cost more than the call. One thread then keeps it,
    /// and shares it as Python code does.
    Constantly,
}

/// What the work sends to the caller when it ends.
struct Finished {
    result: study::Result<serde_json::Result<Value>>,
    log: Log,
}

impl Job {
    /// Does the `work` with this `log`, and waits for it.
    pub fn run<T: Serialize>(
        self,
        py: Python<'_>,
        calls: CallsPython,
        log: Log,
        work: impl FnOnce(&mut Log) -> study::Result<T> + Send + 'static,
    ) -> PyResult<Reply> {
        // No job starts once another thread is exiting, and an exit waits for this job.
        exit::go_on()?;
        let _busy = Busy::new();
        let watch = Arc::new(Watch::default());
        let mut log = log.with_listener(watch.clone());

        let mut workers = Vec::new();
        let pool = self.start_pool(calls, &watch, &mut workers)?;
        let (sender, mut receiver) = channel();
        pool.spawn(move || {
            let result = match calls {
                CallsPython::Constantly => Python::attach(|_| work(&mut log)),
                CallsPython::Never | CallsPython::Sometimes => work(&mut log),
            };
            // After an interrupt the receiver may be gone, so a failure to send is ignored.
            sender.send(Finished { result: result.map(serde_json::to_value), log }).ok();
        });
        // Its threads now end as soon as the work does.
        drop(pool);

        let finished = self.wait(py, &mut receiver, &watch);
        watch.stop();
        py.detach(move || join_unless_stuck(receiver, workers));
        reply(py, finished?, &watch)
    }

    /// The handles of its threads are added to the `workers`.
    fn start_pool(
        &self,
        calls: CallsPython,
        watch: &Arc<Watch>,
        workers: &mut Vec<JoinHandle<()>>,
    ) -> PyResult<ThreadPool> {
        let threads = if calls == CallsPython::Constantly { 1 } else { self.threads };
        ThreadPoolBuilder::new()
            .num_threads(threads)
            // Without a handler, a panic would abort Python. With one, `wait` raises an exception.
            .panic_handler(drop)
            .spawn_handler(|worker| {
                workers.push(start_worker(worker, calls, watch.clone())?);
                Ok(())
            })
            .build()
            .map_err(|error| PyRuntimeError::new_err(format!("`threads`: {error}")))
    }

    /// Waits for the work. It fails early if Python is exiting, or if a signal handler or the
    /// progress function raises.
    fn wait(
        &self,
        py: Python<'_>,
        receiver: &mut Receiver<Finished>,
        watch: &Watch,
    ) -> PyResult<Finished> {
        loop {
            // `detach` wants what is `Send`, and only a unique reference to a receiver is.
            let receiver = &mut *receiver;
            match py.detach(move || receiver.recv_timeout(TICK)) {
                Ok(finished) => return Ok(finished),
                Err(RecvTimeoutError::Timeout) => {
                    exit::go_on()?;
                    py.check_signals()?;
                    self.progress.call1(py, (watch.share(),))?;
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err(
                        "wiener-kernel met a bug of its own; see standard error",
                    ));
                }
            }
        }
    }
}

fn start_worker(
    worker: ThreadBuilder,
    calls: CallsPython,
    watch: Arc<Watch>,
) -> std::io::Result<JoinHandle<()>> {
    let thread = thread::Builder::new().stack_size(STACK_SIZE);
    if calls == CallsPython::Never {
        return thread.spawn(move || {
            watch.adopt_thread();
            worker.run();
        });
    }
    // The `Busy` is taken before the thread starts, so that an exit cannot slip in between.
    let busy = Busy::new();
    thread.spawn(move || {
        let _busy = busy;
        watch.adopt_thread();
        run_with_python_state(worker);
    })
}

/// The thread keeps one Python state for all its calls. NumPy's floating-point warnings are off
/// in it, so that 1/0 is as quiet as in a typed formula.
fn run_with_python_state(worker: ThreadBuilder) {
    Python::attach(|py| {
        if let Err(error) = py.run(c"__import__('numpy').seterr(all='ignore')", None, None) {
            Watch::fail(error);
        }
        py.detach(|| worker.run());
    });
}

/// After an interrupt, the work has a moment to stop. A factorisation or a callable cannot stop
/// halfway, and then ends behind the caller's back.
fn join_unless_stuck(receiver: Receiver<Finished>, workers: Vec<JoinHandle<()>>) {
    if let Err(RecvTimeoutError::Timeout) = receiver.recv_timeout(2 * TICK) {
        return;
    }
    for worker in workers {
        worker.join().ok();
    }
}

fn reply(py: Python<'_>, finished: Finished, watch: &Watch) -> PyResult<Reply> {
    if let Some(exception) = watch.exception() {
        return Err(exception.clone_ref(py));
    }
    let json = match finished.result {
        Ok(json) => json.map_err(json_error)?,
        Err(failure) => return Err(exception_for(failure, watch)),
    };
    let notes = finished.log.warnings().iter().map(note).collect();
    Ok((to_python(py, &json)?.unbind(), notes))
}

/// During a check, a math error of a user's callable is *excused*: it only makes the width undefined.
/// Where such a width ends the check, that exception says more than the library's `failure`.
fn exception_for(failure: Failure, watch: &Watch) -> PyErr {
    let is_about_a_width = matches!(failure.cause(), Cause::Refused(Error::Width { .. }));
    match watch.take_excused() {
        Some(exception) if is_about_a_width => exception,
        _ => raised(failure),
    }
}

fn note(warning: &Warning) -> Note {
    (format!("{:?}", warning.concern()), warning.to_string())
}
