//! One call of the library, on threads of its own. The caller waits without the GIL, and wakes to
//! show progress and to hear Ctrl-C. No pool is kept between calls, so a forked process works too.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPoolBuilder};
use serde::Serialize;
use wiener_kernel::Error;
use wiener_kernel::study::{self, Cause, Log};

use crate::convert::to_python;
use crate::exit::{self, Busy};
use crate::messages::{in_keywords, raised};
use crate::watch::Watch;

const TICK: Duration = Duration::from_millis(100);
/// As much as Python's own threads have, since callables run on these.
const STACK: usize = 8 << 20;

/// The result, and each warning's concern and text.
pub type Reply = (Py<PyAny>, Vec<(String, String)>);

/// How the caller wants it run: on so many threads (0 for all), and with a function for the share that is done.
#[derive(FromPyObject)]
pub struct Job(usize, Py<PyAny>);

/// How much of the work is in a Python callable.
#[derive(Clone, Copy, PartialEq)]
pub enum Calls {
    Never,
    Sometimes,
    /// Handing the GIL over for each call would cost more than the call. One thread then keeps it,
    /// and shares it as Python code does.
    Constantly,
}

impl Job {
    pub fn run<T: Serialize>(
        self,
        py: Python<'_>,
        calls: Calls,
        log: Log,
        work: impl FnOnce(&mut Log) -> study::Result<T> + Send + 'static,
    ) -> PyResult<Reply> {
        exit::go_on()?;
        let _busy = Busy::new();
        let (Self(threads, progress), watch) = (self, Arc::new(Watch::default()));
        let mut workers = Vec::new();
        let pool = ThreadPoolBuilder::new()
            .num_threads(if calls == Calls::Constantly { 1 } else { threads })
            .panic_handler(drop)
            .spawn_handler(|worker| {
                start(worker, calls, watch.clone()).map(|handle| workers.push(handle))
            })
            .build()
            .map_err(|error| PyRuntimeError::new_err(format!("`threads`: {error}")))?;

        let ((sender, mut receiver), mut log) = (channel(), log.with_listener(watch.clone()));
        pool.spawn(move || {
            let result = match calls {
                Calls::Constantly => Python::attach(|_| work(&mut log)),
                _ => work(&mut log),
            };
            // Nobody listens after an interrupt.
            drop(sender.send((result.map(serde_json::to_value), log)));
        });
        drop(pool);

        let outcome = wait(py, &mut receiver, || progress.call1(py, (watch.share(),)).map(drop));
        watch.stop();
        // A factorisation or a callable cannot stop halfway. It then ends behind the caller's back.
        py.detach(move || {
            if !matches!(receiver.recv_timeout(2 * TICK), Err(RecvTimeoutError::Timeout)) {
                workers.into_iter().for_each(|worker| drop(worker.join()));
            }
        });
        let (result, log) = outcome?;
        if let Some(exception) = watch.exception() {
            return Err(exception.clone_ref(py));
        }
        // Where an undefined width ends a check, the exception behind it says more.
        let explained = |failure: study::Failure| {
            let is_width = matches!(failure.cause(), Cause::Refused(Error::Width { .. }));
            watch.take_excused().filter(|_| is_width).unwrap_or_else(|| raised(failure))
        };
        let json = result
            .map_err(explained)?
            .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let warnings = log
            .warnings()
            .iter()
            .map(|own| (format!("{:?}", own.concern()), in_keywords(&own.to_string())));
        Ok((to_python(py, &json)?.unbind(), warnings.collect()))
    }
}

fn start(
    worker: ThreadBuilder,
    calls: Calls,
    watch: Arc<Watch>,
) -> std::io::Result<JoinHandle<()>> {
    let busy = (calls != Calls::Never).then(Busy::new);
    thread::Builder::new().stack_size(STACK).spawn(move || {
        watch.adopt_thread();
        let Some(_busy) = busy else { return worker.run() };
        // The thread keeps one Python state for all its calls. In it, 1/0 is as quiet as in a formula.
        Python::attach(|py| {
            if let Err(error) = py.run(c"__import__('numpy').seterr(all='ignore')", None, None) {
                Watch::fail(error);
            }
            py.detach(|| worker.run());
        });
    })
}

fn wait<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<T>,
    tick: impl Fn() -> PyResult<()>,
) -> PyResult<T> {
    loop {
        let waiting = &mut *receiver;
        match py.detach(move || waiting.recv_timeout(TICK)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) => {
                exit::go_on().and_then(|()| py.check_signals()).and_then(|()| tick())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "wiener-kernel met a bug of its own; see standard error",
                ));
            }
        }
    }
}
