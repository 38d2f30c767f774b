//! From a setting that the search found to a small one with round numbers.

use super::climb::{Margin, RandomSearch};
use crate::Error;
use crate::suite::check::refute::setting::DELTAS;
use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::streams::Use;
use crate::suite::check::{Attack, Check, Setting};

/// The rates that it may take to win a refutation back after one parameter was simplified.
const RECOVERY: u64 = 250;
/// An exact rate of so many times δ needs no more digits to convince.
const CLEARLY_ABOVE: f64 = 1.05;

/// Fixes one parameter after another at its simplest value for which the rest can be made to refute.
///
/// The setting that was `found` has `reached` so many times δ. An estimate should stay at `wanted` times
/// δ, or else at a power of what was reached. The sizes keep more, so that δ, λ and B can still be rounded.
pub(crate) fn counterexample(
    check: &Check,
    attack: &dyn Attack,
    found: &Setting,
    reached: f64,
    wanted: f64,
) -> Setting {
    let margin = |extra: f64, power: f64| Margin {
        exact: reached.powf(power / 2.0).clamp(Margin::LEAST.exact, CLEARLY_ABOVE * extra),
        estimate: (extra * wanted).min(reached.powf(power)),
    };
    let (of_sizes, of_rest) = (margin(1.5, 0.95), margin(1.0, 0.8));
    let mut search = RandomSearch::new(check, attack, Use::Shrinking);
    let delta = found[Delta];
    let mut setting = found.with_deltas(delta.min(DELTAS[0]), delta.max(0.5));
    let plain = spelled_out(check, attack, &setting);
    if search.refutes(&plain, 1.0, of_sizes) {
        setting = plain;
    }
    let order = order(&setting);
    for (done, &key) in order.iter().enumerate() {
        let margin = if matches!(key, Delta | Ridge | NormBound) { of_rest } else { of_sizes };
        let free = &order[done + 1..];
        let recovered = |start: Setting| {
            if search.refutes(&start, 1.0, margin) {
                return Some(start);
            }
            let rates = if free.is_empty() { 0 } else { RECOVERY };
            let (best, factor) = search.maximise(&start, free, margin, 1.0, rates);
            (factor >= 1.0).then_some(best)
        };
        let simpler = setting.simpler(key).find_map(recovered);
        setting = simpler.unwrap_or(setting);
    }
    setting
}

/// The error of the simplest setting near `found` that has no proper interval either.
pub(crate) fn fault(check: &Check, attack: &dyn Attack, found: &Setting) -> Option<Error> {
    let error_at = |setting: &Setting| {
        let rate = check.target(attack, setting, 1.0).and_then(|target| attack.rate(&target));
        let has_data = attack.observations(setting) > 0.0;
        rate.err().filter(|error| has_data && matches!(error, Error::Width { .. }))
    };
    let mut setting = spelled_out(check, attack, &found.with_deltas(DELTAS[0], DELTAS[6]));
    for key in order(&setting).repeat(2) {
        let simpler = setting.simpler(key).find(|simpler| error_at(simpler).is_some());
        setting = simpler.unwrap_or(setting);
    }
    error_at(&setting)
}

/// The same model, with B and λ as numbers of their own in place of the rules that set them.
pub(crate) fn spelled_out(check: &Check, attack: &dyn Attack, setting: &Setting) -> Setting {
    check.target(attack, setting, 1.0).map_or(setting.clone(), |target| {
        let (norm_bound, ridge) = (target.model().norm_bound(), target.model().ridge());
        let without_rules = setting.with(ZeroBias, 0.0).with(RidgeRule, 0.0);
        without_rules.with(NormBound, norm_bound).with(Ridge, ridge)
    })
}

/// Complications go first, then the units and the sizes. δ, λ and B keep their freedom longest.
fn order(setting: &Setting) -> Vec<Key> {
    let mut order = setting.free_keys();
    order.sort_by_key(|&key| match key {
        _ if setting.parameter(key).optional => 0,
        NoiseSd | PriorVariance => 1,
        Delta | Ridge | NormBound => 3,
        _ => 2,
    });
    order
}
