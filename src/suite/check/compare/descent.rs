//! The search for the place where a width is least beside one reference.

use super::place::Place;
use super::samples::{REGIONS, Region, Sample, Samples};
use super::width::Instance;
use crate::base::error::LARGEST;
use crate::base::numeric::{Stream, in_parallel};
use crate::suite::check::streams::Use;

/// The steps of one descent. One along a branch takes so many times more.
const STEPS: usize = 320;
const ALONG_A_BRANCH: usize = 4;
/// Outer branches come first, and those past this number get no descent of their own.
const MOST_BRANCHES: usize = 16;
/// A bias below the first share of the reference is hardly any, and one above the second is most of it.
const HARDLY_ANY: f64 = 1e-3;
const MOST: f64 = 0.5;

/// What the ratios are to show. Rounding counts against each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// That the width is never below the reference.
    Backing,
    /// That it is below at values which meet the side conditions.
    Shortfall,
    /// The same where people meet it: at δ ≤ ½, and numbers that a regression can be given.
    PracticalShortfall,
}

/// What a width is compared with: a theorem, or another bound.
pub(super) struct Reference<'a> {
    pub name: String,
    /// Plain theorems are preferred, even if they fit less well.
    pub is_compound: bool,
    pub aim: Aim,
    pub width: Box<dyn Fn(&Sample) -> f64 + Sync + 'a>,
}

/// The width over a reference's, with where that is.
pub(super) type Found = (f64, Sample);

impl Reference<'_> {
    /// NaN where there is nothing to compare, which every comparison of ratios passes over.
    pub fn ratio(&self, sample: &Sample) -> f64 {
        let is_practical = || sample.values.delta <= 0.5 && sample.values.are_practical();
        let half_width = match self.aim {
            Aim::Backing => sample.width.least,
            Aim::Shortfall if sample.is_claimed => sample.width.half,
            Aim::PracticalShortfall if sample.is_claimed && is_practical() => sample.width.half,
            _ => return f64::NAN,
        };
        let reference = (self.width)(sample);
        // An infinite width is not compared with one past the range of doubles. A function has no
        // other way to give a width past the largest end of an interval.
        let is_beyond =
            reference == f64::INFINITY || (reference >= LARGEST && !sample.width.is_blurred);
        if is_beyond && sample.width.half == f64::INFINITY {
            return f64::NAN;
        }
        half_width / reference
    }

    /// The least ratio, or else the first one below `floor`.
    pub fn least<'s>(
        &self,
        samples: impl Iterator<Item = &'s Sample>,
        floor: f64,
    ) -> Option<Found> {
        let mut least: Option<Found> = None;
        for sample in samples {
            let ratio = self.ratio(sample);
            if ratio < least.map_or(f64::INFINITY, |least| least.0) {
                least = Some((ratio, *sample));
            }
            if ratio < floor {
                break;
            }
        }
        least
    }
}

impl Samples<'_> {
    /// The lowest end of the descents from each batch's least ratio, and of those along each branch.
    pub fn lowest(&self, reference: &Reference<'_>) -> Option<Found> {
        let count = self.batches.len() + REGIONS.len() * self.branches.len().min(MOST_BRANCHES);
        least_of(in_parallel(count, |index| self.descent(index, reference)).flatten())
    }

    fn descent(&self, index: usize, reference: &Reference<'_>) -> Option<Found> {
        let stream = &mut Use::Descent(index).stream(self.check.seed);
        let region = index % REGIONS.len();
        let rated = |sample: Sample| {
            let ratio = reference.ratio(&sample);
            let Sample { values: x, width, .. } = sample;
            let is_within = match REGIONS[region] {
                Region::HardlyAnyBias => x.norm_bound * x.sd_gp * ratio < HARDLY_ANY * width.half,
                Region::MostlyBias => x.bias * ratio > MOST * width.half,
                Region::Anywhere => !ratio.is_nan(),
            };
            is_within.then_some((ratio, sample))
        };
        let of_bound = |place: Place| rated(self.at(place, None)?);
        let Some(number) = index.checked_sub(self.batches.len()) else {
            let start = least_of(self.batches[index].iter().copied().filter_map(rated))?;
            return Some(self.down_from(start, STEPS, of_bound, stream));
        };
        // A cap is flat where it does not bite, but its argument alone slopes to where it does.
        let of_branch = |place: Place| {
            let instance = Instance::new(self.check, &place)?;
            let width = instance.width_of_text(&self.branches[number / REGIONS.len()])?;
            rated(Sample::new(place, &instance, width))
        };
        let starts = self.batches[region].iter().take(STEPS);
        let start = least_of(starts.filter_map(|sample| of_branch(sample.place)))?;
        let (_, end) = self.down_from(start, ALONG_A_BRANCH * STEPS, of_branch, stream);
        Some(self.down_from(of_bound(end.place)?, STEPS, of_bound, stream))
    }

    fn down_from(
        &self,
        mut least: Found,
        steps: usize,
        at: impl Fn(Place) -> Option<Found>,
        stream: &mut Stream,
    ) -> Found {
        for _ in 0..steps {
            let nudged = least.1.place.nudged(&self.literals, stream);
            let next = self.check.within(nudged, stream).and_then(&at);
            // Equal ratios move too, which crosses plateaus.
            least = next.filter(|next| next.0 <= least.0).unwrap_or(least);
        }
        least
    }
}

fn least_of(all: impl Iterator<Item = Found>) -> Option<Found> {
    all.min_by(|a, b| a.0.total_cmp(&b.0))
}
