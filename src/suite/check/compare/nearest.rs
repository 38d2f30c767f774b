//! From the place where a width falls shortest to round numbers and curves that people can read.

use super::place::Coordinate::{self, *};
use super::place::Place;
use super::samples::Sample;
use crate::base::error::brief;
use crate::suite::check::Parameter;
use crate::suite::check::refute::setting::USUAL_DELTA;
use crate::suite::check::report::parameters::Parameters;
use crate::suite::check::{Nearest, Profile};
use crate::suite::formula::{Quantities, SYMBOLS};

/// A rounder place must keep this share of the shortfall.
const KEPT: f64 = 0.99;
/// A profile runs this many times past both 1 and the place.
const PROFILE_REACH: f64 = 1e3;

/// The coordinates that a symbol shows, in the order of saying them.
const SHOWN: [Coordinate; 12] = [
    Observations,
    LogDet,
    Candidates,
    NormBound,
    NoiseSd,
    Ridge,
    PriorVariance,
    LargestVariance,
    Explained,
    NoiseOdds,
    SpareGain,
    Level,
];

/// `at` gives the ratio and the symbols at any place, as `least` does at this one.
pub(crate) fn described(
    theorem: &str,
    mut place: Place,
    mut least: (f64, Quantities),
    at: impl Fn(Place) -> Option<(f64, Quantities)>,
) -> Nearest {
    let highest = 1.0 - KEPT * (1.0 - least.0);
    for coordinate in Coordinate::ALL.repeat(2) {
        let kept = |value: f64| {
            let simpler = place.with(coordinate, value);
            Some((simpler, at(simpler).filter(|(ratio, _)| *ratio <= highest)?))
        };
        let simpler = simpler_than(coordinate, place[coordinate]).into_iter().find_map(kept);
        (place, least) = simpler.unwrap_or((place, least));
    }
    let unusual = SHOWN.into_iter().filter(|&coordinate| {
        coordinate == Observations
            || coordinate != Level && place[coordinate] != coordinate.parameter().usual
    });
    let names = unusual.map(|coordinate| coordinate.parameter().name);
    let confidence = if least.1.delta > 0.0 { "delta" } else { "L" };
    Nearest {
        theorem: theorem.to_owned(),
        ratio: least.0,
        at: Parameters(SYMBOLS.map(|(name, symbol)| (name, least.1.get(symbol))).into()),
        profiles: profiles(place, at),
        notable: names.chain([confidence]).collect(),
    }
}

/// Why a place that shows no shortfall backs nothing either, if that is so.
pub(super) fn in_doubt(sample: &Sample) -> Option<String> {
    let Quantities { observations, candidates, level, .. } = sample.values;
    let doubt = if !sample.is_claimed {
        "rounding hides whether the side conditions hold"
    } else if !sample.width.has_value() {
        "rounding or an overflow hides its value"
    } else {
        return None;
    };
    let [observations, candidates, level] = [observations, candidates, level].map(brief);
    Some(format!(
        "{doubt} in places, one of which has D = {observations}, N = {candidates} and L = {level}"
    ))
}

/// Values that read better, the best first. L reads best where δ does.
fn simpler_than(coordinate: Coordinate, value: f64) -> Vec<f64> {
    let (range, delta) = (coordinate.parameter(), (-value).exp());
    if coordinate != Level || !delta.is_normal() {
        return range.simpler_than(value);
    }
    let deltas = Parameter { low: 0.0, high: (-range.low).exp(), usual: USUAL_DELTA, ..range };
    let levels = deltas.simpler_than_delta(delta).into_iter().map(|delta| -delta.ln());
    levels.take_while(|&level| level != value).collect()
}

/// Along each coordinate, from a few decades short of its usual value to a few past the place.
fn profiles(place: Place, at: impl Fn(Place) -> Option<(f64, Quantities)>) -> Vec<Profile> {
    let profile = |coordinate: Coordinate| {
        let range = coordinate.parameter();
        let symbol = range.name;
        let here = place[coordinate].max(range.least_positive());
        let from = range.admitted(here.min(1.0) / PROFILE_REACH).max(range.least_positive());
        let to = range.admitted(here.max(1.0) * PROFILE_REACH);
        let values = (0..=120).map(|step| from * (to / from).powf(f64::from(step) / 120.0));
        let point = |value: f64| {
            let (ratio, values) = at(place.with(coordinate, range.admitted(value)))?;
            Some((values.get(SYMBOLS.iter().find(|entry| entry.0 == symbol)?.1), ratio))
                .filter(|(x, y)| *x > 0.0 && y.is_finite())
        };
        let mut ratios: Vec<(f64, f64)> = values.chain([here]).filter_map(point).collect();
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        ratios.dedup_by_key(|point| point.0);
        Profile { symbol, ratios }
    };
    // A constant factor on the noise term fades as the bias grows, which says little. So the
    // scales come last.
    let mut all = Vec::from(SHOWN.map(profile));
    all.retain(|profile| profile.ratios.len() > 1);
    all.sort_by_cached_key(|Profile { symbol, ratios }| {
        let ends = ratios.iter().fold((2.0f64, 0.0f64), |(low, high), point| {
            (low.min(point.1), high.max(point.1.min(2.0)))
        });
        let weight = if ["D", "L", "N", "log_det"].contains(symbol) { 1e3 } else { 1.0 };
        std::cmp::Reverse((1e12 * weight * (ends.1 - ends.0)) as u64)
    });
    all.truncate(2);
    all
}
