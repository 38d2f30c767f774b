//! For a claim that no theorem backs: the theorem that its width comes nearest to.
//!
//! The width falls short of each theorem (each *reference*) somewhere. The nearest is the one whose
//! lowest ratio of width to reference is the highest. Nothing here can change a verdict.
//!
//! Only a *descent*, the local search of `descent.rs`, finds a reference's lowest ratio, and it is
//! too slow to run for all. So a favourite is chosen on the samples at hand, and only that gets a
//! descent. The sample at which that ends may lower the ratios of other references too, so the
//! choice is then made again, until it stands.
//!
//! A *sample* is a *place* (values for all symbols) with the width there. The `Aim` says which
//! samples count, and which way a doubt from rounding goes (`reference.rs`).

use super::descent::lowest_ratio;
use super::description::describe;
use super::reference::{Aim, Rated, Reference, falls_short};
use super::samples::{Sample, Samples};
use crate::suite::check::Nearest;

/// The favourite is chosen on one random sample in so many. Using more would cost time.
const THINNING: usize = 8;
/// The choice is made at most so many times, since each may take a descent.
const MOST_ROUNDS: usize = 6;
/// Earlier references are plainer or fit better. To replace one, a ratio must be higher by this
/// share of the distance to 0 or to 1, whichever is less.
const CLEAR_GAIN: f64 = 0.05;

/// A reference, with the lowest ratio that has been seen for it.
struct Favourite<'a> {
    reference: &'a Reference<'a>,
    lowest: Rated,
}

/// It is `None` if the nearest reference shows no shortfall for this aim. The `shortfalls` are
/// samples at which the width is known to do badly.
pub(super) fn nearest_reference(
    samples: &Samples<'_>,
    references: &[Reference<'_>],
    aim: Aim,
    shortfalls: &[Sample],
) -> Option<Nearest> {
    let mut shortfalls = shortfalls.to_vec();
    let mut favourites: Vec<Favourite<'_>> = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let Some(mut favourite) = choose_favourite(samples, references, aim, &shortfalls) else {
            break;
        };
        let name = &favourite.reference.name;
        if favourites.iter().any(|earlier| earlier.reference.name == *name) {
            // It has had its descent and still wins, so the choice stands.
            favourites.push(favourite);
            break;
        }
        if let Some(descended) = lowest_ratio(samples, favourite.reference, aim)
            && descended.ratio < favourite.lowest.ratio
        {
            favourite.lowest = descended;
        }
        shortfalls.push(favourite.lowest.sample);
        favourites.push(favourite);
    }

    let Favourite { reference, lowest } = favourites.pop()?;
    if !falls_short(lowest.ratio) {
        return None;
    }
    let rate = |place| Some(reference.rate(samples.at(place)?, aim));
    // This also moves the place to rounder numbers, and works out the curves for a plot.
    Some(describe(&reference.name, lowest, &rate))
}

/// The reference whose lowest ratio is the highest, on the samples at hand.
fn choose_favourite<'a>(
    samples: &Samples<'_>,
    references: &'a [Reference<'a>],
    aim: Aim,
    shortfalls: &[Sample],
) -> Option<Favourite<'a>> {
    let mut favourite = None;
    // No ratio is negative, so the first reference has nothing to beat.
    let mut to_beat = -1.0;
    for reference in references {
        let at_hand = shortfalls.iter().rev().chain(samples.all().step_by(THINNING));
        if let Some(lowest) = lowest_unless_below(to_beat, reference, aim, at_hand) {
            let ratio = lowest.ratio;
            to_beat = (ratio + CLEAR_GAIN * ratio.min(1.0 - ratio)).next_up();
            favourite = Some(Favourite { reference, lowest });
        }
    }
    favourite
}

/// The sample with the lowest finite ratio. It gives up at the first ratio below the `floor`.
fn lowest_unless_below<'s>(
    floor: f64,
    reference: &Reference<'_>,
    aim: Aim,
    samples: impl Iterator<Item = &'s Sample>,
) -> Option<Rated> {
    let mut lowest: Option<Rated> = None;
    for sample in samples {
        let ratio = reference.ratio(sample, aim);
        if ratio < floor {
            return None;
        }
        if ratio < lowest.as_ref().map_or(f64::INFINITY, |lowest| lowest.ratio) {
            lowest = Some(Rated { ratio, sample: *sample });
        }
    }
    lowest
}
