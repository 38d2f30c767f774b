//! The candidates of an attack that may ask in any direction, depending on its noise.
//!
//! A claim for all points covers every direction, whatever the candidates are. Their number N is
//! then a parameter for the search. Any other claim covers only the candidates. They must then be a
//! *net* that is fine enough to stand for all directions, and N is larger than any number.

use super::objections::is_for_all_points;
use crate::core::bound::Guarantee;
use crate::suite::check::{Parameter, Setting};

/// The parameter for N, if the claim needs no net.
pub(super) fn parameter(claim: Guarantee) -> Option<Parameter> {
    is_for_all_points(claim).then(|| Parameter::count("candidates", 1, 1_000_000_000))
}

/// The N that the bound is told.
pub(super) fn candidates(setting: &Setting) -> f64 {
    if is_for_all_points(setting.claim()) { setting.get("candidates") } else { f64::INFINITY }
}

/// A sentence to add to the attack's explanation, or nothing.
pub(super) fn explanation(setting: &Setting) -> &'static str {
    if is_for_all_points(setting.claim()) {
        return "";
    }
    " The candidates are a net of all directions, as fine as it takes, since the width does not \
     grow with N that far."
}
