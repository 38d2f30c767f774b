//! Whether a counterexample rests on a range that theorems often exclude.

use super::climb::{Margin, RandomSearch};
use crate::suite::check::refute::setting::{DELTA, NOISE_SD, NORM_BOUND, PRIOR_VARIANCE, RIDGE};
use crate::suite::check::{Attack, Check, Setting};

/// Each with the scales that may move to meet it. A small B mostly stands in for a large R.
const CUSTOMARY: [(&str, &[usize]); 14] = [
    ("R <= 1", &[NOISE_SD]),
    ("R >= 1", &[NOISE_SD]),
    ("B <= 1", &[NORM_BOUND]),
    ("B >= 1", &[NORM_BOUND, NOISE_SD, RIDGE]),
    ("lambda >= R^2", &[RIDGE, NOISE_SD]),
    ("lambda >= 1", &[RIDGE, NOISE_SD]),
    ("lambda <= 1", &[RIDGE]),
    ("k_max <= 1", &[PRIOR_VARIANCE]),
    ("k_max >= 1", &[PRIOR_VARIANCE]),
    ("delta <= 0.5", &[]),
    ("delta >= 1e-6", &[]),
    ("D >= 1", &[]),
    ("D <= 10000", &[]),
    ("N <= 1e6", &[]),
];

/// The assumptions that the setting breaks, and within which no other δ or size makes up for that.
pub(crate) fn excluded_by(check: &Check, attack: &dyn Attack, setting: &Setting) -> Vec<String> {
    let excludes = |&(assumption, scales): &(&str, &[usize])| {
        let Ok(narrower) = check.clone().with_assumption(assumption) else { return false };
        let free = Vec::from_iter(
            scales.iter().copied().chain([DELTA]).chain(NORM_BOUND + 1..setting.values.len()),
        );
        let mut search = RandomSearch::new(&narrower, attack, u64::MAX - 1);
        !narrower.admits(attack, setting) && {
            let (within, factor) = search.maximise(setting, &free, Margin::LEAST, 1.0, 400);
            factor < 1.0 && narrower.admits(attack, &within)
        }
    };
    CUSTOMARY.into_iter().filter(excludes).map(|own| own.0.to_owned()).collect()
}
