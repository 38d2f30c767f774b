//! Making Ctrl-C, and the other signals that end a process, wait until some work has tidied up.
//!
//! A user's program, which wkr runs as a bound, must be ended first, since the terminal's signal does
//! not reach it. And a sweep first saves what it has finished.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::TERM_SIGNALS;
use signal_hook::{flag, low_level};

use crate::progress;

/// The signal that came, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Whether a signal is waiting to end the process.
pub fn is_due() -> bool {
    SIGNAL.load(Relaxed) != 0
}

/// A signal to end takes effect only after `work`, which should watch [`is_due`]. Only the first
/// call in a process puts signals off. A later one, such as one within `work`, just does its work.
pub fn put_off<T>(work: impl FnOnce() -> T) -> std::io::Result<T> {
    static IS_PUTTING_OFF: AtomicBool = AtomicBool::new(false);
    if IS_PUTTING_OFF.swap(true, Relaxed) {
        return Ok(work());
    }
    let is_over = Arc::new(AtomicBool::new(false));
    for signal in ending_signals() {
        // Once the work is over, a signal ends the process at once. Until then it is only noted.
        flag::register_conditional_default(signal, is_over.clone())?;
        flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
    }
    let result = work();
    is_over.store(true, Relaxed);
    if is_due() {
        progress::finish();
        // The process ends here, with the status that the signal would have given it.
        low_level::emulate_default_handler(SIGNAL.load(Relaxed) as i32)?;
    }
    Ok(result)
}

/// The signals that end a process, but for those that it was told to ignore: SIGHUP under `nohup`,
/// say, or SIGINT in a script's background job.
fn ending_signals() -> Vec<i32> {
    let mut signals = TERM_SIGNALS.to_vec();
    #[cfg(unix)]
    signals.push(signal_hook::consts::SIGHUP);
    let ignored = mask_of_ignored_signals().unwrap_or(0);
    signals.retain(|signal| ignored & (1 << (signal - 1)) == 0);
    signals
}

/// Bit n − 1 is set if signal n is ignored. Only Linux tells that without unsafe code.
fn mask_of_ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}
