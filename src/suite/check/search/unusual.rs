//! Whether a counterexample rests on a range that theorems often exclude, such as R > 1.
//!
//! If so, the claim's author may only have forgotten to state an assumption, and the result
//! suggests it. `Check::admits` says whether a setting meets a check's assumptions.

use super::climb::{Margin, RandomSearch};
use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::streams::Use;
use crate::suite::check::{Attack, Check, Setting};

/// The miss rates that a search for a counterexample within one assumption may work out.
const RATES: u64 = 400;

/// Customary assumptions, each with the scales that may move to meet it.
/// A small B mostly stands in for a large R, so R and λ may move too for `B >= 1`. `k_max` is the
/// largest k(x,x), D counts the readings, and N the candidates.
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

/// The customary assumptions that the setting breaks, and within which a short search from it finds
/// no other counterexample.
pub(crate) fn excluded_by(check: &Check, attack: &dyn Attack, setting: &Setting) -> Vec<String> {
    let mut assumptions = Vec::new();
    for (assumption, scales) in CUSTOMARY {
        if let Ok(narrower) = check.clone().with_assumption(assumption)
            && !narrower.admits(attack, setting)
            && survives_nearby(&narrower, attack, setting, scales)
        {
            assumptions.push(assumption.to_owned());
        }
    }
    assumptions
}

/// Whether a search from `setting` gets within the `narrower` check's assumptions, and refutes nothing
/// there. It may move these `scales`, δ and the attack's own parameters.
fn survives_nearby(
    narrower: &Check,
    attack: &dyn Attack,
    setting: &Setting,
    scales: &[Key],
) -> bool {
    let free = Vec::from_iter(scales.iter().copied().chain([Delta]).chain(setting.attack_keys()));
    let mut search = RandomSearch::new(narrower, attack, Use::CustomaryRanges);
    let tightest = search.seek_refutation(setting, &free, Margin::LEAST, RATES);
    !tightest.refutes() && narrower.admits(attack, &tightest.setting)
}
