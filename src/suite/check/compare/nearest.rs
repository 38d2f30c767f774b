//! From the place where a width falls shortest to round numbers and curves that people can read.

use super::place::Coordinate::{self, *};
use super::place::{Place, Values};
use crate::base::error::significant;
use crate::suite::check::report::parameters::Parameters;
use crate::suite::check::{Nearest, Profile};

/// A rounder place must keep this share of the shortfall.
const KEPT: f64 = 0.99;

/// The symbol that shows each coordinate.
const SHOWN_BY: [(Coordinate, &str); 12] = [
    (Observations, "D"),
    (LogDet, "log_det"),
    (Candidates, "N"),
    (NormBound, "B"),
    (NoiseSd, "R"),
    (Ridge, "lambda"),
    (PriorVariance, "k_xx"),
    (LargestVariance, "k_max"),
    (Explained, "sd_gp"),
    (NoiseOdds, "sd_wk"),
    (SpareGain, "gamma"),
    (Level, "L"),
];

/// `at` gives the ratio and the symbols at any place, as `least` does at this one.
pub(crate) fn described(
    theorem: &str,
    mut place: Place,
    mut least: (f64, Values),
    at: impl Fn(Place) -> Option<(f64, Values)>,
) -> Nearest {
    let highest = 1.0 - KEPT * (1.0 - least.0);
    for coordinate in Coordinate::ALL.repeat(2) {
        let kept = |value: f64| {
            let simpler = place.with(coordinate, value);
            Some((simpler, at(simpler).filter(|(ratio, _)| *ratio <= highest)?))
        };
        let simpler = simpler_than(coordinate, place.get(coordinate)).into_iter().find_map(kept);
        (place, least) = simpler.unwrap_or((place, least));
    }
    let unusual = SHOWN_BY.iter().filter(|&&(coordinate, _)| {
        coordinate == Observations
            || coordinate != Level && place.get(coordinate) != coordinate.range()[1]
    });
    Nearest {
        theorem: theorem.to_owned(),
        ratio: least.0,
        at: named(&least.1),
        profiles: profiles(place, at),
        notable: unusual
            .map(|&(_, name)| name)
            .chain([if least.1.delta > 0.0 { "delta" } else { "L" }])
            .collect(),
    }
}

/// Values that read better, the best first.
fn simpler_than(coordinate: Coordinate, value: f64) -> Vec<f64> {
    let decades = |value: f64| {
        let (last, sign) = (value.log10().abs().ceil().min(300.0) as i32, value.log10().signum());
        (0..=last).map(move |power| significant(10f64.powf(sign * f64::from(power)), 1))
    };
    let round = |value: f64| decades(value).chain((1..=6).map(move |n| significant(value, n)));
    let round: Vec<f64> = match coordinate {
        Level if (-value).exp().is_normal() => {
            round((-value).exp()).map(|delta| -delta.ln()).collect()
        }
        _ => round(value).collect(),
    };
    let within = round.into_iter().filter(|&own| coordinate.admitted(own) == own);
    [coordinate.range()[1]].into_iter().chain(within).take_while(|&own| own != value).collect()
}

fn named(x: &Values) -> Parameters {
    Parameters(vec![
        ("B", x.norm_bound),
        ("R", x.noise_sd),
        ("lambda", x.ridge),
        ("delta", x.delta),
        ("L", x.level),
        ("D", x.observations),
        ("N", x.candidates),
        ("log_det", x.log_det),
        ("gamma", x.gamma),
        ("k_xx", x.prior_variance),
        ("k_max", x.largest_variance),
        ("sd_gp", x.sd_gp),
        ("sd_wk", x.sd_wk),
        ("q_norm", x.sd_wk / x.noise_sd),
        ("b", x.bias),
    ])
}

/// Along each coordinate, from a few decades short of its usual value to a few past the place.
fn profiles(place: Place, at: impl Fn(Place) -> Option<(f64, Values)>) -> Vec<Profile> {
    let profile = |&(coordinate, symbol): &(Coordinate, &'static str)| {
        let own = place.get(coordinate).max(coordinate.least_positive());
        let [from, to] =
            [own.min(1.0) / 1e3, own.max(1.0) * 1e3].map(|end| coordinate.admitted(end));
        let from = from.max(coordinate.least_positive());
        let values = (0..=120).map(|step| from * (to / from).powf(f64::from(step) / 120.0));
        let point = |value: f64| {
            let (ratio, values) = at(place.with(coordinate, coordinate.admitted(value)))?;
            Some((named(&values).get(symbol)?, ratio)).filter(|(x, y)| *x > 0.0 && y.is_finite())
        };
        let mut ratios: Vec<(f64, f64)> = values.chain([own]).filter_map(point).collect();
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        ratios.dedup_by_key(|point| point.0);
        Profile { symbol, ratios }
    };
    // A constant factor on the noise term fades as the bias grows, which says little. So the
    // scales come last.
    let mut all: Vec<Profile> = SHOWN_BY.iter().map(profile).collect();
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
