//! Settings near the place where a width falls short of a theorem.
//!
//! That place may lie far outside the usual ranges, so the ranges move there.

use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::refute::setting::{DELTAS, FURTHEST_SCALE, JUDGED_END, LEAST_DELTA};
use crate::suite::check::{Nearest, Parameter, Setting};

/// How far a parameter may stray from its aim.
const LEEWAY: f64 = 1e3;

/// An attack's k(x,x) is that of the points that it reads, so `k_max` replaces `k_xx` if it matters.
const SCALES: [(Key, &str); 5] = [
    (NoiseSd, "R"),
    (PriorVariance, "k_xx"),
    (PriorVariance, "k_max"),
    (Ridge, "lambda"),
    (NormBound, "B"),
];

/// The counts that raise a symbol, each with the most that it can be without overflow.
const COUNTS: [(&str, &str, f64); 4] = [
    ("idle_readings", "D", 1e18),
    ("other_points", "D", 1e18),
    ("spare_candidates", "N", 1e18),
    ("points", "N", 1e12),
];

impl Setting {
    /// The same, with each parameter that bears on the shortfall kept near its value there.
    pub(crate) fn aimed_at(&self, nearest: &Nearest, allowance: f64) -> Self {
        let notable = |name: &str| nearest.at.get(name).filter(|_| nearest.notable.contains(&name));
        let near = |parameter: &mut Parameter, aim: f64, [least, most]: [f64; 2]| {
            parameter.usual = aim.clamp(least, most);
            parameter.low = (parameter.usual / LEEWAY).max(least);
            parameter.high = (parameter.usual * LEEWAY).min(most);
        };
        let mut aimed = self.clone();
        // The comparison leaves the allowance out, so its shortfall shows where the noise is larger.
        let noise_sd = aimed.parameter_mut(NoiseSd);
        noise_sd.high = (noise_sd.high * allowance.max(1.0)).min(FURTHEST_SCALE);
        for (key, aim) in SCALES.iter().filter_map(|&(key, name)| Some((key, notable(name)?))) {
            near(aimed.parameter_mut(key), aim, [FURTHEST_SCALE.recip(), FURTHEST_SCALE]);
        }
        let delta = notable("delta").unwrap_or(0.0);
        let largest_delta = if delta > 0.5 { DELTAS[6] } else { 0.5 };
        near(aimed.parameter_mut(Delta), delta, [LEAST_DELTA, largest_delta]);
        for key in self.attack_keys() {
            let parameter = aimed.parameter_mut(key);
            let count = COUNTS.iter().find(|count| count.0 == parameter.name);
            let aim = count.and_then(|&(_, symbol, most)| Some(notable(symbol)?.min(most)));
            parameter.high = parameter.high.max(aim.unwrap_or(0.0));
            if parameter.whole && !parameter.optional && parameter.name != JUDGED_END {
                let aim = aim.or(notable("D")).unwrap_or(1.0);
                parameter.usual = aim.clamp(parameter.low, parameter.high);
            }
        }
        self.keys().for_each(|key| aimed[key] = aimed.parameter(key).usual);
        aimed
    }

    /// The same values, free again to move to the `usual` ranges and their simplest values.
    pub(crate) fn released(&mut self, usual: &Self) {
        for key in self.keys() {
            let (aimed, usual) = (self.parameter_mut(key), usual.parameter(key));
            let (low, high) = (aimed.low.min(usual.low), aimed.high.max(usual.high));
            *aimed = Parameter { low, high, ..usual };
        }
    }
}
