//! The candidates of an attack that needs every direction.
//!
//! Under a claim for all points they can be any. Otherwise they are a net that is fine enough to
//! stand for all directions, and N is larger than any number.

use crate::core::bound::{Coverage, Guarantee};
use crate::suite::check::{Parameter, Setting};

fn is_needed(claim: Guarantee) -> bool {
    !claim.coverage.includes(Coverage::AllPoints)
}

pub(super) fn parameter(claim: Guarantee) -> Option<Parameter> {
    (!is_needed(claim)).then(|| Parameter::count("candidates", 1, 1_000_000_000))
}

pub(super) fn candidates(setting: &Setting) -> f64 {
    if is_needed(setting.claim()) { f64::INFINITY } else { setting.get("candidates") }
}

pub(super) fn explanation(setting: &Setting) -> &'static str {
    if is_needed(setting.claim()) {
        " The candidates are a net of all directions, as fine as it takes, since the width does not grow with N that far."
    } else {
        ""
    }
}
