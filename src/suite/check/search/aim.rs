//! Settings near the place where a width falls short of a theorem.
//!
//! The comparison (`compare/`) reports that place as a [`Nearest`], by the values of a formula's
//! symbols. It may lie far outside an attack's usual ranges, so the ranges move there for one search.
//!
//! Each `Parameter` of a setting has a range from `low` to `high`, and a `usual` value at which a
//! search starts. It is `whole` if it is a count, and `optional` if it is mostly switched off. D
//! counts the readings, and N the candidates.

use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::refute::setting::{DELTAS, FURTHEST_SCALE, JUDGED_END, LEAST_DELTA};
use crate::suite::check::{Nearest, Parameter, Setting};

/// A parameter may stray from its aim by this factor.
const LEEWAY: f64 = 1e3;

/// The scales of a setting, each with its symbol. An attack's k(x,x) is that of the points that it
/// reads, so `k_max` comes later and replaces `k_xx` if both matter.
const SCALES: [(Key, &str); 5] = [
    (NoiseSd, "R"),
    (PriorVariance, "k_xx"),
    (PriorVariance, "k_max"),
    (Ridge, "lambda"),
    (NormBound, "B"),
];

impl Setting {
    /// The same, with each parameter that bears on the shortfall kept near its value there.
    pub(crate) fn aimed_at(&self, nearest: &Nearest, allowance: f64) -> Self {
        let mut aimed = self.clone();
        // An allowance widens every interval, and the comparison leaves it out. It can hide the
        // shortfall unless the noise is larger, so R may go that much higher.
        let noise_sd = aimed.parameter_mut(NoiseSd);
        noise_sd.high = (noise_sd.high * allowance.max(1.0)).min(FURTHEST_SCALE);

        // A scale is *notable* only if its value at the shortfall is unusual.
        for (key, symbol) in SCALES {
            if let Some(aim) = nearest.notable_value(symbol) {
                centre_range(aimed.parameter_mut(key), aim, FURTHEST_SCALE.recip(), FURTHEST_SCALE);
            }
        }
        // The place has no δ if that has underflowed. The aim is then 0, which `centre_range`
        // raises to the least δ. The range passes ½ only if the shortfall lies there.
        let delta = nearest.notable_value("delta").unwrap_or(0.0);
        let largest_delta = if delta > 0.5 { DELTAS[DELTAS.len() - 1] } else { 0.5 };
        centre_range(aimed.parameter_mut(Delta), delta, LEAST_DELTA, largest_delta);

        for key in self.attack_keys() {
            aim_attack_parameter(aimed.parameter_mut(key), nearest);
        }
        for key in self.keys() {
            aimed[key] = aimed.parameter(key).usual;
        }
        aimed
    }

    /// Widens each range to take in that of the `usual` setting, and restores its simplest value.
    /// The values stay as they are, but a find can now be made simpler.
    pub(crate) fn release(&mut self, usual: &Self) {
        for key in self.keys() {
            let usual = usual.parameter(key);
            let aimed = self.parameter_mut(key);
            *aimed = Parameter {
                low: aimed.low.min(usual.low),
                high: aimed.high.max(usual.high),
                ..usual
            };
        }
    }
}

/// Puts the range around `aim`, but keeps it from `least` to `most`.
fn centre_range(parameter: &mut Parameter, aim: f64, least: f64, most: f64) {
    parameter.usual = aim.clamp(least, most);
    parameter.low = (parameter.usual / LEEWAY).max(least);
    parameter.high = (parameter.usual * LEEWAY).min(most);
}

/// A count that raises D or N may go as high as the shortfall needs. Each of the attack's sizes
/// starts at that aim, or else at the D of the shortfall.
fn aim_attack_parameter(parameter: &mut Parameter, nearest: &Nearest) {
    let aim = aim_of_count(parameter.name, nearest);
    parameter.high = parameter.high.max(aim.unwrap_or(0.0));
    // `JUDGED_END` is a whole number too, but it only picks the upper or the lower end.
    let is_size = parameter.whole && !parameter.optional && parameter.name != JUDGED_END;
    if is_size {
        let aim = aim.or(nearest.notable_value("D")).unwrap_or(1.0);
        parameter.usual = aim.clamp(parameter.low, parameter.high);
    }
}

/// The value of the symbol that this count raises, up to the most that it can be without overflow.
fn aim_of_count(name: &str, nearest: &Nearest) -> Option<f64> {
    let (symbol, most) = match name {
        "idle_readings" | "other_points" => ("D", 1e18),
        "spare_candidates" => ("N", 1e18),
        "points" => ("N", 1e12),
        _ => return None,
    };
    Some(nearest.notable_value(symbol)?.min(most))
}
