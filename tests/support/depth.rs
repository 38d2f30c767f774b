//! How much a run tries. `WKR_DEPTH` is 1 unless it is set.
#![allow(dead_code, reason = "each target uses a part")]

/// How many times as many cases to try.
pub fn depth() -> u64 {
    std::env::var("WKR_DEPTH")
        .map_or(1, |depth| depth.parse().expect("WKR_DEPTH is a whole number"))
}

/// `quick` in a plain run, and `full` at any higher `WKR_DEPTH`, as in CI.
pub fn effort<T>(quick: T, full: T) -> T {
    if depth() > 1 { full } else { quick }
}

/// One in each `stride` of a long list in a plain run, and otherwise all of it.
pub fn sampled<T>(all: impl IntoIterator<Item = T>, stride: usize) -> Vec<T> {
    all.into_iter().step_by(effort(stride, 1)).collect()
}
