//! The local search for the place where a width is lowest beside one reference.
//!
//! A *place* is one set of values for the symbols, and a *reference* is a theorem or another bound.
//! A *descent* nudges a place at random, and moves whenever the ratio of the width to the reference
//! does not rise. There are two kinds:
//!
//! - One starts from the lowest ratio of each batch of random samples.
//! - One follows each *branch* of a typed formula, which is the formula with one `min` or `max`
//!   replaced by one of its arguments. In `min(w, cap)` the ratio is flat wherever the cap does not
//!   bite, but that of `cap` alone slopes towards where it does.
//!
//! Each descent keeps to one `Region`: the bias is hardly any of the reference, most of it, or any
//! share. A *sample* is a place with the width there, and both are in `samples.rs`. The `Aim` says
//! which way a doubt from rounding counts (`reference.rs`).

use super::place::Place;
use super::reference::{Aim, Rated, Reference};
use super::samples::{REGIONS, Region, Sample, Samples};
use super::width::Instance;
use crate::base::numeric::{Stream, in_parallel};
use crate::suite::check::streams::Use;
use crate::suite::formula::Formula;

/// The nudges of one descent. More would find narrower dips, and take longer.
const STEPS: usize = 320;
/// The same along a branch, where only a formula is evaluated and no bound is called.
const STEPS_ALONG_A_BRANCH: usize = 4 * STEPS;
/// A descent along a branch starts from the lowest of so many samples.
const STARTS_FOR_A_BRANCH: usize = 320;
/// Outer branches come first, and those past this number get no descent of their own.
const MOST_BRANCHES: usize = 16;
/// The bias counts as hardly any if even its limit B·σ_GP is below this share of the reference.
const HARDLY_ANY: f64 = 1e-3;
/// It counts as most of the reference above this share.
const MOST: f64 = 0.5;

/// The lowest ratio at which any descent ends.
pub(super) fn lowest_ratio(
    samples: &Samples<'_>,
    reference: &Reference<'_>,
    aim: Aim,
) -> Option<Rated> {
    let batches = samples.batches.len();
    let branches = samples.branches.len().min(MOST_BRANCHES);
    // The first descents take one batch each. The others take each branch in each region.
    let ends = in_parallel(batches + REGIONS.len() * branches, |number| {
        let stream = &mut Use::Descent(number).stream(samples.check.seed);
        let descent = Descent { samples, reference, aim, region: Region::in_turn(number) };
        if number < batches {
            return descent.start_in_batch(&samples.batches[number], stream);
        }
        let branch = &samples.branches[(number - batches) / REGIONS.len()];
        // The batches take the regions in the same turn as the descents.
        let batch_of_region = &samples.batches[number % REGIONS.len()];
        descent.follow_branch(branch, batch_of_region, stream)
    });
    lowest_of(ends.flatten())
}

struct Descent<'a> {
    samples: &'a Samples<'a>,
    reference: &'a Reference<'a>,
    aim: Aim,
    region: Region,
}

impl Descent<'_> {
    fn start_in_batch(&self, batch: &[Sample], stream: &mut Stream) -> Option<Rated> {
        let start = lowest_of(batch.iter().filter_map(|&sample| self.rate_in_region(sample)))?;
        Some(self.descend(start, STEPS, |place| self.rate_bound(place), stream))
    }

    /// Descends on the branch alone, and then on the bound itself from where that ends.
    fn follow_branch(
        &self,
        branch: &Formula,
        batch: &[Sample],
        stream: &mut Stream,
    ) -> Option<Rated> {
        let rate_branch = |place| self.rate_branch(branch, place);
        let starts = batch.iter().take(STARTS_FOR_A_BRANCH);
        let start = lowest_of(starts.filter_map(|sample| rate_branch(sample.place)))?;
        let end_of_branch = self.descend(start, STEPS_ALONG_A_BRANCH, rate_branch, stream);

        let start = self.rate_bound(end_of_branch.sample.place)?;
        Some(self.descend(start, STEPS, |place| self.rate_bound(place), stream))
    }

    fn descend(
        &self,
        start: Rated,
        steps: usize,
        rate: impl Fn(Place) -> Option<Rated>,
        stream: &mut Stream,
    ) -> Rated {
        let mut current = start;
        for _ in 0..steps {
            // The literals are the numbers in the bound's formula, which a nudge may jump to.
            let nudged = current.sample.place.nudged(&self.samples.literals, stream);
            // Equal ratios move too, which crosses plateaus.
            if let Some(place) = self.samples.check.move_into_conditions(nudged, stream)
                && let Some(next) = rate(place)
                && next.ratio <= current.ratio
            {
                current = next;
            }
        }
        current
    }

    fn rate_bound(&self, place: Place) -> Option<Rated> {
        self.rate_in_region(self.samples.at(place)?)
    }

    fn rate_branch(&self, branch: &Formula, place: Place) -> Option<Rated> {
        let instance = Instance::new(self.samples.check, &place)?;
        let width = instance.width_of_text(branch)?;
        self.rate_in_region(Sample::new(place, &instance, width))
    }

    /// It is `None` outside the region, and where there is no ratio.
    fn rate_in_region(&self, sample: Sample) -> Option<Rated> {
        let ratio = self.reference.ratio(&sample, self.aim);
        let Sample { values, width, .. } = &sample;
        // The bias is held against the reference, which is width/ratio. As the ratio may be 0, each
        // test multiplies the bias by it instead of dividing the width.
        let is_in_region = match self.region {
            Region::HardlyAnyBias => {
                values.norm_bound * values.sd_gp * ratio < HARDLY_ANY * width.at_most
            }
            Region::MostlyBias => values.bias * ratio > MOST * width.at_most,
            Region::Anywhere => !ratio.is_nan(),
        };
        if is_in_region { Some(Rated { ratio, sample }) } else { None }
    }
}

fn lowest_of(rated: impl Iterator<Item = Rated>) -> Option<Rated> {
    rated.min_by(|left, right| left.ratio.total_cmp(&right.ratio))
}
