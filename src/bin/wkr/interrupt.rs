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
    let signals = [TERM_SIGNALS, hang_up().as_slice()].concat();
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

/// SIGHUP, unless it is to be ignored, as under `nohup`. Only Linux tells that without unsafe code.
#[cfg(unix)]
fn hang_up() -> Option<i32> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    Some(signal_hook::consts::SIGHUP).filter(|signal| ignored >> (signal - 1) & 1 == 0)
}
