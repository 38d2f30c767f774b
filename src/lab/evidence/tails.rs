//! The tail inequalities of the model's test, for noise in units of R.
//! A *term* is the noise of one reading, over R. Each function gives a threshold.
//!
//! They are written apart from the bounds, so that trying a change to a bound leaves the test alone.

/// One term exceeds √(2 ln(2/δ)) in size with probability δ at most: Hoeffding's inequality.
pub(crate) fn of_one(delta: f64) -> f64 {
    (2.0 * (2.0 / delta).ln()).sqrt()
}

/// The same for the Euclidean length of a vector of n = `count` terms, by Chernoff's bound:
/// √(n + 2√(n·L) + 2L), with L = ln(1/δ).
pub(super) fn of_length(count: f64, delta: f64) -> f64 {
    let level = -delta.ln();
    (count + 2.0 * (count * level).sqrt() + 2.0 * level).sqrt()
}

/// The same for the mean of the first n = `count` terms, at all n together, by Ville's inequality:
/// √((n + 1)·(ln(n + 1) + 2 ln(1/δ)))/n.
pub(super) fn of_running_mean(count: f64, delta: f64) -> f64 {
    ((count + 1.0) * (count.ln_1p() - 2.0 * delta.ln())).sqrt() / count
}
