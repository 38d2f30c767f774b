//! Ctrl-C while a guest program runs. That must be ended first, since the terminal does not reach it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::TERM_SIGNALS;
use signal_hook::{flag, low_level};

use crate::progress;

/// The signal that came, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

pub fn is_due() -> bool {
    SIGNAL.load(Relaxed) != 0
}

/// A signal to end takes effect only after `work`, which should watch [`is_due`].
pub fn put_off<T>(work: impl FnOnce() -> T) -> std::io::Result<T> {
    let is_over = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    let signals = [TERM_SIGNALS, &[signal_hook::consts::SIGHUP]].concat();
    #[cfg(not(unix))]
    let signals = TERM_SIGNALS.to_vec();
    for signal in signals {
        flag::register_conditional_default(signal, is_over.clone())?;
        flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
    }
    let result = work();
    is_over.store(true, Relaxed);
    if is_due() {
        progress::finish();
        low_level::emulate_default_handler(SIGNAL.load(Relaxed) as i32)?;
    }
    Ok(result)
}
