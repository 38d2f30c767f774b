//! The tail inequalities of the model's test, for noise in units of R.
//!
//! They are written apart from the bounds, so that trying a change to a bound leaves the test alone.

/// One term passes this in size with probability `delta` at most: Hoeffding's inequality.
pub(crate) fn of_one(delta: f64) -> f64 {
    (2.0 * (2.0 / delta).ln()).sqrt()
}

/// The same for the length of so many terms: Chernoff's bound.
pub(super) fn of_length(count: f64, delta: f64) -> f64 {
    let level = -delta.ln();
    (count + 2.0 * (count * level).sqrt() + 2.0 * level).sqrt()
}

/// The same for the mean of the first `count` terms, at all counts together: Ville's inequality.
pub(super) fn of_running_mean(count: f64, delta: f64) -> f64 {
    ((count + 1.0) * (count.ln_1p() - 2.0 * delta.ln())).sqrt() / count
}
