//! The curves that are plotted for an open claim.
//!
//! A *profile* shows the ratio of the width to a theorem's as one symbol moves and the others stay.
//! All pass through the *place* (the values of all symbols) where that ratio is lowest.
//! What moves is a *coordinate*, one of the free numbers from which the symbols follow
//! (`coordinate.rs`).

use std::cmp::Reverse;

use super::coordinate::Coordinate;
use super::place::Place;
use super::reference::Rated;
use crate::suite::check::Profile;
use crate::suite::formula::Symbol;

/// So many profiles are kept.
const PLOTTED: usize = 2;
/// A profile spans both 1 and the coordinate's value at the place, and goes this factor further each
/// way. It takes `STEPS` steps, which are even in the logarithm.
const REACH: f64 = 1e3;
const STEPS: i32 = 120;
/// Ratios above this count as this, so that a profile is not chosen for where the width is ample.
const HIGHEST_RATIO: f64 = 2.0;
/// A constant factor on the noise term fades as the bias grows, so the scales B, R and λ move the
/// ratio without saying much. These symbols say more, and their spread counts so many times.
const TELLING_SYMBOLS: [&str; 4] = ["D", "L", "N", "log_det"];
const TELLING_WEIGHT: f64 = 1e3;

/// The profiles along which the ratio changes most. `rate` gives the ratio at any place.
pub(super) fn steepest_profiles(
    place: Place,
    rate: &impl Fn(Place) -> Option<Rated>,
) -> Vec<Profile> {
    let mut profiles = Vec::from(Coordinate::SHOWN.map(|along| profile(place, along, rate)));
    profiles.retain(|profile| profile.ratios.len() > 1);
    profiles.sort_by_cached_key(|profile| Reverse(weighted_spread(profile)));
    profiles.truncate(PLOTTED);
    profiles
}

fn profile(place: Place, along: Coordinate, rate: &impl Fn(Place) -> Option<Rated>) -> Profile {
    let range = along.parameter();
    // A logarithmic grid cannot start at 0. `admitted` clamps into the range, and rounds a count.
    let here = place[along].max(range.least_positive());
    let from = range.admitted(here.min(1.0) / REACH).max(range.least_positive());
    let to = range.admitted(here.max(1.0) * REACH);
    let grid = (0..=STEPS).map(|step| from * (to / from).powf(f64::from(step) / f64::from(STEPS)));

    let mut ratios = Vec::new();
    for value in grid.chain([here]) {
        let Some(rated) = rate(place.with(along, range.admitted(value))) else { continue };
        // The axis shows the symbol, which is not always the coordinate itself.
        let Some(symbol) = Symbol::named(range.name) else { continue };
        let shown = rated.sample.values.get(symbol);
        if shown > 0.0 && rated.ratio.is_finite() {
            ratios.push((shown, rated.ratio));
        }
    }
    ratios.sort_by(|(left, _), (right, _)| left.total_cmp(right));
    ratios.dedup_by_key(|(shown, _)| *shown);
    Profile { symbol: range.name, ratios }
}

/// The highest ratio less the lowest, in whole units of 1e-12 so that rounding breaks no tie.
fn weighted_spread(profile: &Profile) -> u64 {
    let mut lowest = HIGHEST_RATIO;
    let mut highest: f64 = 0.0;
    for &(_, ratio) in &profile.ratios {
        lowest = lowest.min(ratio);
        highest = highest.max(ratio.min(HIGHEST_RATIO));
    }
    let weight = if TELLING_SYMBOLS.contains(&profile.symbol) { TELLING_WEIGHT } else { 1.0 };
    (1e12 * weight * (highest - lowest)) as u64
}
