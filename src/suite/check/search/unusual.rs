//! Whether a counterexample rests on a range that theorems often exclude.

use super::climb::{Margin, RandomSearch};
use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::streams::Use;
use crate::suite::check::{Attack, Check, Setting};

/// Each with the scales that may move to meet it. A small B mostly stands in for a large R.
const CUSTOMARY: [(&str, &[Key]); 14] = [
    ("R <= 1", &[NoiseSd]),
    ("R >= 1", &[NoiseSd]),
    ("B <= 1", &[NormBound]),
    ("B >= 1", &[NormBound, NoiseSd, Ridge]),
    ("lambda >= R^2", &[Ridge, NoiseSd]),
    ("lambda >= 1", &[Ridge, NoiseSd]),
    ("lambda <= 1", &[Ridge]),
    ("k_max <= 1", &[PriorVariance]),
    ("k_max >= 1", &[PriorVariance]),
    ("delta <= 0.5", &[]),
    ("delta >= 1e-6", &[]),
    ("D >= 1", &[]),
    ("D <= 10000", &[]),
    ("N <= 1e6", &[]),
];

/// The assumptions that the setting breaks, and within which no other δ or size makes up for that.
pub(crate) fn excluded_by(check: &Check, attack: &dyn Attack, setting: &Setting) -> Vec<String> {
    let excludes = |&(assumption, scales): &(&str, &[Key])| {
        let Ok(narrower) = check.clone().with_assumption(assumption) else { return false };
        let free =
            Vec::from_iter(scales.iter().copied().chain([Delta]).chain(setting.attack_keys()));
        let mut search = RandomSearch::new(&narrower, attack, Use::CustomaryRanges);
        !narrower.admits(attack, setting) && {
            let (within, factor) = search.maximise(setting, &free, Margin::LEAST, 1.0, 400);
            factor < 1.0 && narrower.admits(attack, &within)
        }
    };
    CUSTOMARY.into_iter().filter(excludes).map(|(assumption, _)| assumption.to_owned()).collect()
}
