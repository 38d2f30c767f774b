//! Phrases that several attacks use when they explain a counterexample.

use crate::base::digits::brief;
use crate::core::bound::Interval;

/// "once", or "5 times".
pub(super) fn times(count: f64) -> String {
    if count == 1.0 { "once".to_owned() } else { format!("{} times", brief(count)) }
}

/// Such as "[-1.5, 2]": the `range` times `scale`, which may be negative, with its lower end first.
pub(super) fn scaled_range(range: Interval, scale: f64) -> String {
    let from = scale * range.lower;
    let to = scale * range.upper;
    format!("[{}, {}]", brief(from.min(to)), brief(from.max(to)))
}
