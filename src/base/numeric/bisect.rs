//! Bisection.

/// Narrows a range in which `holds` turns from true to false, and returns its ends in that order.
/// `middle` gives the value to try between them, or `None` once they are close enough.
pub(crate) fn bisect(
    [mut holding, mut failing]: [f64; 2],
    middle: impl Fn(f64, f64) -> Option<f64>,
    mut holds: impl FnMut(f64) -> bool,
) -> [f64; 2] {
    // The loop also ends once the ends are adjacent floats, with no value between them.
    let is_between = |x: f64, a: f64, b: f64| a.min(b) < x && x < a.max(b);
    while let Some(x) = middle(holding, failing).filter(|&x| is_between(x, holding, failing)) {
        if holds(x) {
            holding = x;
        } else {
            failing = x;
        }
    }
    [holding, failing]
}

/// A `middle` for `bisect` that halves the range until it is no longer than `length`.
pub(crate) fn down_to(length: f64) -> impl Fn(f64, f64) -> Option<f64> {
    move |a, b| ((a - b).abs() > length).then(|| a.midpoint(b))
}
