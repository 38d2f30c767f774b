//! One line on standard error that shows a run to be alive, and how far it is once that is known.
//! It stays hidden unless standard error is a terminal.

use std::sync::{LazyLock, Once};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// The bar counts in whole steps. So many are finer than any terminal shows.
const STEPS: u64 = 10_000;
/// Often enough for the spinner to look alive.
const REDRAW_EVERY: Duration = Duration::from_millis(200);

/// The line before the size of the work is known, and after.
const SPINNER_ONLY: &str = "{spinner} working, {elapsed}";
const WITH_BAR: &str = "{spinner} {wide_bar} {percent:>3}%, {elapsed} gone, {eta} left";

static BAR: LazyLock<ProgressBar> =
    LazyLock::new(|| ProgressBar::new(STEPS).with_style(style(SPINNER_ONLY)));

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

pub fn start() {
    if !BAR.is_hidden() {
        BAR.enable_steady_tick(REDRAW_EVERY);
    }
}

/// Shows the share of the work that is done.
pub fn show(share: f64) {
    static FIRST_CALL: Once = Once::new();
    FIRST_CALL.call_once(|| BAR.set_style(style(WITH_BAR)));
    BAR.set_position((share * STEPS as f64) as u64);
}

/// Takes the line away while something else is written.
pub fn aside<T>(write: impl FnOnce() -> T) -> T {
    BAR.suspend(write)
}

pub fn finish() {
    BAR.finish_and_clear();
}
