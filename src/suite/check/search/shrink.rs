//! From a setting that the search found to a small one with round numbers.
//!
//! It fixes one parameter after another at its simplest value that will do. The parameters that are
//! not yet fixed may move to make up for it.
//!
//! A *suspect* is a setting in which the search expects more misses than δ. A *margin* is how many
//! times δ a miss rate must be to count as a refutation. It differs for an exact rate and an
//! estimated one. `simpler.rs` lists the simpler values of a parameter.

use super::climb::{Margin, RandomSearch, RatedSetting};
use crate::Error;
use crate::suite::check::refute::setting::DELTAS;
use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::streams::Use;
use crate::suite::check::{Attack, Check, Setting};

/// How many miss rates a search may work out to refute again, after one parameter was simplified.
const RECOVERY_RATES: u64 = 250;
/// An exact rate of so many times δ needs no more digits to convince.
const CLEARLY_ABOVE: f64 = 1.05;

/// How much of a suspect's miss rate a simpler setting must keep.
struct Reserve {
    /// A factor on the margin that is wanted in the end.
    factor: f64,
    /// A suspect whose rate is too near δ for that need only keep this power of its ratio to δ. An
    /// exact rate need only keep half that power.
    power: f64,
}

/// The parameters that are fixed early keep more, so that δ, λ and B can still be rounded.
const EARLY_RESERVE: Reserve = Reserve { factor: 1.5, power: 0.95 };
const LAST_RESERVE: Reserve = Reserve { factor: 1.0, power: 0.8 };

impl Reserve {
    /// For a suspect that has `reached` so many times δ. An estimate must keep factor·`wanted`
    /// times δ, or reached^power if that is less. An exact rate needs no trials to confirm it, so
    /// it keeps only reached^(power/2), and never more than factor·`CLEARLY_ABOVE`.
    fn margin(&self, reached: f64, wanted: f64) -> Margin {
        let most_exact = CLEARLY_ABOVE * self.factor;
        Margin {
            exact: reached.powf(self.power / 2.0).clamp(Margin::LEAST.exact, most_exact),
            estimate: (self.factor * wanted).min(reached.powf(self.power)),
        }
    }
}

/// The order in which parameters are fixed.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    /// An `optional` parameter, which is mostly switched off.
    Complication,
    /// R and k(x,x).
    Unit,
    /// The attack's other parameters, such as its number of readings.
    Size,
    /// δ, λ and B keep their freedom longest.
    Last,
}

/// The simplest setting near the suspect that still refutes. An estimated miss rate should stay at
/// `wanted` times δ, if the suspect's is that high.
pub(crate) fn counterexample(
    check: &Check,
    attack: &dyn Attack,
    suspect: &RatedSetting,
    wanted: f64,
) -> Setting {
    let early_margin = EARLY_RESERVE.margin(suspect.ratio(), wanted);
    let last_margin = LAST_RESERVE.margin(suspect.ratio(), wanted);
    let mut search = RandomSearch::new(check, attack, Use::Shrinking);

    // The search kept δ to one band, whose ends are among the `DELTAS`. Now δ may range from the
    // least of those to ½, or as far as its present value if that lies outside.
    let delta = suspect.setting[Delta];
    let mut setting = suspect.setting.with_deltas(delta.min(DELTAS[0]), delta.max(0.5));
    let without_rules = spelled_out(check, attack, &setting);
    // Here and below, 1.0 is the factor on the half-width: the bound as it is.
    if search.refutes(&without_rules, 1.0, early_margin) {
        setting = without_rules;
    }
    let keys = keys_in_turn(&setting);
    for (position, &key) in keys.iter().enumerate() {
        let margin = if is_fixed_last(key) { last_margin } else { early_margin };
        let free = &keys[position + 1..];
        let simplest =
            setting.simpler(key).find_map(|start| recover(&mut search, start, free, margin));
        setting = simplest.unwrap_or(setting);
    }
    setting
}

/// `start` itself if it refutes. Otherwise a short search moves the `free` parameters until the
/// setting refutes again, and gives `None` if it fails.
fn recover(
    search: &mut RandomSearch<'_>,
    start: Setting,
    free: &[Key],
    margin: Margin,
) -> Option<Setting> {
    if search.refutes(&start, 1.0, margin) {
        return Some(start);
    }
    if free.is_empty() {
        return None;
    }
    let tightest = search.seek_refutation(&start, free, margin, RECOVERY_RATES);
    if tightest.refutes() { Some(tightest.setting) } else { None }
}

/// The bound has no proper interval at `found`. This is the error of the simplest setting nearby
/// that has none either.
pub(crate) fn fault(check: &Check, attack: &dyn Attack, found: &Setting) -> Option<Error> {
    let at_any_delta = found.with_deltas(DELTAS[0], DELTAS[DELTAS.len() - 1]);
    let mut setting = spelled_out(check, attack, &at_any_delta);
    // In a second pass, a parameter may gain from those that were simplified after it.
    for key in keys_in_turn(&setting).repeat(2) {
        let simplest =
            setting.simpler(key).find(|simpler| width_error(check, attack, simpler).is_some());
        setting = simplest.unwrap_or(setting);
    }
    width_error(check, attack, &setting)
}

/// The error of an improper width in a setting with data. Without data, that is no fault.
fn width_error(check: &Check, attack: &dyn Attack, setting: &Setting) -> Option<Error> {
    let rate = check.target(attack, setting, 1.0).and_then(|target| attack.rate(&target));
    match rate {
        Err(error @ Error::Width { .. }) if attack.observations(setting) > 0.0 => Some(error),
        _ => None,
    }
}

/// The same model, with B and λ as numbers of their own. A setting may instead leave them to a
/// rule: `ZeroBias` picks a B that makes the bias negligible, and `RidgeRule` a λ such as R². This
/// switches both rules off, and stores the B and λ that they gave.
pub(crate) fn spelled_out(check: &Check, attack: &dyn Attack, setting: &Setting) -> Setting {
    let mut spelled_out = setting.clone();
    if let Ok(target) = check.target(attack, setting, 1.0) {
        spelled_out[ZeroBias] = 0.0;
        spelled_out[RidgeRule] = 0.0;
        spelled_out[NormBound] = target.model().norm_bound();
        spelled_out[Ridge] = target.model().ridge();
    }
    spelled_out
}

fn keys_in_turn(setting: &Setting) -> Vec<Key> {
    let mut keys = setting.free_keys();
    keys.sort_by_key(|&key| match key {
        _ if setting.parameter(key).optional => Turn::Complication,
        NoiseSd | PriorVariance => Turn::Unit,
        _ if is_fixed_last(key) => Turn::Last,
        _ => Turn::Size,
    });
    keys
}

fn is_fixed_last(key: Key) -> bool {
    matches!(key, Delta | Ridge | NormBound)
}
