//! Ctrl-C that must wait: until a guest program is ended, which the terminal does not reach, or until
//! the finished cells of a sweep are saved.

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

/// A signal to end takes effect only after `work`, which should watch [`is_due`]. A command does
/// this once; a call within that `work` adds nothing.
pub fn put_off<T>(work: impl FnOnce() -> T) -> std::io::Result<T> {
    static IS_PUTTING_OFF: AtomicBool = AtomicBool::new(false);
    if IS_PUTTING_OFF.swap(true, Relaxed) {
        return Ok(work());
    }
    let is_over = Arc::new(AtomicBool::new(false));
    for signal in ending_signals() {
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

/// Without those that are to be ignored, as SIGHUP under `nohup` or SIGINT in a script's background
/// job. Only Linux tells that without unsafe code.
fn ending_signals() -> Vec<i32> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    let mut signals = TERM_SIGNALS.to_vec();
    #[cfg(unix)]
    signals.push(signal_hook::consts::SIGHUP);
    signals.retain(|signal| ignored >> (signal - 1) & 1 == 0);
    signals
}
