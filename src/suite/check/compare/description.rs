//! Describes where a width falls furthest short of a theorem, in numbers that people can read.
//!
//! The search ends at a *place* (values for all symbols) with arbitrary digits. Here each of its
//! coordinates is made as round as it can be, while nearly all of the shortfall remains.
//!
//! A *coordinate* is one of the free numbers from which the symbols follow (`coordinate.rs`).

use super::coordinate::Coordinate;
use super::place::Place;
use super::profiles::steepest_profiles;
use super::reference::Rated;
use crate::suite::check::refute::setting::USUAL_DELTA;
use crate::suite::check::report::parameters::Parameters;
use crate::suite::check::{Nearest, Parameter};
use crate::suite::formula::SYMBOLS;

/// A rounder place must keep this share of the shortfall, which is 1 − ratio.
const SHORTFALL_KEPT: f64 = 0.99;
/// Rounding one coordinate can free another, so all are tried twice.
const PASSES: usize = 2;

/// `rate` gives the ratio of the width to the theorem at any place, and `lowest` is its minimum.
/// The result has `profiles` too, which are curves of that ratio as one symbol moves.
pub(super) fn describe(
    theorem: &str,
    lowest: Rated,
    rate: &impl Fn(Place) -> Option<Rated>,
) -> Nearest {
    let Rated { ratio, sample } = at_rounder_place(lowest, rate);
    let values = SYMBOLS.map(|(name, symbol)| (name, sample.values.get(symbol)));
    let mut notable = unusual_symbols(&sample.place);
    // Far out, δ underflows to 0 and only L = ln(1/δ) says where the place is.
    notable.push(if sample.values.delta > 0.0 { "delta" } else { "L" });
    Nearest {
        theorem: theorem.to_owned(),
        ratio,
        at: Parameters(values.into()),
        profiles: steepest_profiles(sample.place, rate),
        notable,
    }
}

fn at_rounder_place(lowest: Rated, rate: &impl Fn(Place) -> Option<Rated>) -> Rated {
    let highest_ratio = 1.0 - SHORTFALL_KEPT * (1.0 - lowest.ratio);
    let mut current = lowest;
    for coordinate in Coordinate::ALL.repeat(PASSES) {
        let place = current.sample.place;
        for value in rounder_values(coordinate, place[coordinate]) {
            if let Some(rounder) = rate(place.with(coordinate, value))
                && rounder.ratio <= highest_ratio
            {
                current = rounder;
                break;
            }
        }
    }
    current
}

/// Values that read better than this one, the best first. L reads best where δ = exp(−L) does.
fn rounder_values(coordinate: Coordinate, value: f64) -> Vec<f64> {
    let range = coordinate.parameter();
    // This is δ only if the coordinate is L, and is not used otherwise.
    let delta = (-value).exp();
    if coordinate != Coordinate::Level || !delta.is_normal() {
        return range.simpler_than(value);
    }
    let deltas = Parameter { low: 0.0, high: (-range.low).exp(), usual: USUAL_DELTA, ..range };
    // The list ends at the present value, since those after it are no rounder.
    let levels = deltas.simpler_than_delta(delta).into_iter().map(|delta| -delta.ln());
    levels.take_while(|&level| level != value).collect()
}

/// The names of D, and of the symbols that are not at their usual value, apart from δ and L.
fn unusual_symbols(place: &Place) -> Vec<&'static str> {
    let is_worth_saying = |coordinate: &Coordinate| match *coordinate {
        Coordinate::Observations => true,
        Coordinate::Level => false,
        _ => place[*coordinate] != coordinate.parameter().usual,
    };
    let said = Coordinate::SHOWN.into_iter().filter(is_worth_saying);
    said.map(|coordinate| coordinate.parameter().name).collect()
}
