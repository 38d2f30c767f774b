//! The bound's width at many random places, with which every comparison starts.

use std::sync::OnceLock;

use rand::RngExt;

use super::moves::ORDINARY;
use super::place::{Coordinate, Place};
use super::width::{Gap, Instance, READS_READINGS, Width};
use crate::base::numeric::in_parallel;
use crate::suite::check::Check;
use crate::suite::check::streams::Use;
use crate::suite::formula::{Formula, Quantities};

/// At an effort of 1 there are so many batches of so many places. They are kept, so memory limits the effort.
const BATCHES: usize = 16;
const PLACES: usize = 1200;
const MOST_EFFORT: u64 = 50;
/// One place in so many is also tried with other readings.
const WITH_OTHER_READINGS: usize = 8;
/// A table of quantiles has entries for these, and a slip in one shows nowhere else.
const CUSTOMARY_DELTAS: [f64; 14] =
    [0.5, 0.25, 0.2, 0.1, 0.05, 0.025, 0.02, 0.01, 0.005, 0.002, 0.001, 1e-4, 1e-5, 1e-6];
/// Nothing is backed if rounding blurs more than this share of the ordinary places, or if the bound
/// or its reference accepts less than the second share of all.
const MOST_BLURRED: f64 = 0.1;
pub(super) const LEAST_ACCEPTED: f64 = 0.01;

/// Where one term of a width swamps the other the ratio is 1, which would draw every descent. So
/// some batches, with their descents, keep to where one term is small.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    Anywhere,
    HardlyAnyBias,
    MostlyBias,
}

/// The batches take these in turn.
pub(super) const REGIONS: [Region; 4] =
    [Region::Anywhere, Region::HardlyAnyBias, Region::MostlyBias, Region::Anywhere];

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub place: Place,
    pub values: Quantities,
    pub width: Width,
    /// Whether the values surely meet the side conditions.
    pub is_claimed: bool,
}

impl Sample {
    pub fn new(place: Place, instance: &Instance, width: Width) -> Self {
        Self { place, values: instance.values, width, is_claimed: instance.leeway.is_some() }
    }
}

pub(super) struct Samples<'a> {
    pub check: &'a Check,
    /// The bound itself, if it was typed.
    formula: Option<&'a Formula>,
    /// The numbers in that formula.
    pub literals: Vec<f64>,
    /// The formula with one `min` or `max` taken out, in every way.
    pub branches: Vec<Formula>,
    pub batches: Vec<Vec<Sample>>,
    /// What ended the comparison, if anything did.
    pub end: OnceLock<Gap>,
}

impl<'a> Samples<'a> {
    pub fn new(check: &'a Check) -> Self {
        let formula = Formula::behind(&*check.bound);
        let literals = formula.into_iter().flat_map(Formula::literals).collect();
        let branches = formula.into_iter().flat_map(Formula::branches).collect();
        let mut samples =
            Self { check, formula, literals, branches, batches: Vec::new(), end: OnceLock::new() };
        let count = BATCHES * check.effort.min(MOST_EFFORT) as usize;
        samples.batches = in_parallel(count, |index| samples.batch(index)).collect();
        let ordinary = samples.batches[0].iter().filter(|sample| sample.values.delta > 1e-6);
        let blurred = ordinary.clone().filter(|sample| sample.width.is_blurred).count();
        if blurred as f64 > MOST_BLURRED * ordinary.count() as f64 {
            samples.stop(Gap::Incomparable("rounding inside the formula hides its value"));
        } else if (samples.all().count() as f64) < LEAST_ACCEPTED * (count * PLACES) as f64 {
            samples.stop(Gap::Incomparable("it refuses nearly every setting"));
        }
        samples
    }

    pub fn all(&self) -> impl Iterator<Item = &Sample> {
        self.batches.iter().flatten()
    }

    /// How far D and N go. Only a text can be worked out past what a regression can be given.
    pub fn largest_count(&self) -> f64 {
        let count = Coordinate::Observations;
        if self.formula.is_some() { count.parameter().high } else { count.practical_end() }
    }

    fn stop(&self, gap: Gap) {
        self.end.get_or_init(|| gap);
    }

    /// The first batch keeps to ordinary numbers.
    fn batch(&self, index: usize) -> Vec<Sample> {
        let stream = &mut Use::Batch(index).stream(self.check.seed);
        let pick = (index == 0).then_some(ORDINARY);
        let draw = |number: usize| {
            let mut place = Place::of(|coordinate| coordinate.draw(pick, &self.literals, stream));
            if REGIONS[index % REGIONS.len()] == Region::HardlyAnyBias {
                place[Coordinate::NormBound] = Coordinate::NormBound.parameter().low;
            }
            if index < REGIONS.len() && number % 2 == 1 {
                place[Coordinate::Level] =
                    -CUSTOMARY_DELTAS[number / 2 % CUSTOMARY_DELTAS.len()].ln();
            }
            let is_tried = number.is_multiple_of(WITH_OTHER_READINGS);
            let data_fit = is_tried.then(|| 10f64.powf(stream.random_range(-6.0..18.0)));
            self.at(self.check.within(place, stream)?, data_fit)
        };
        (0..PLACES).filter_map(draw).collect()
    }

    /// With a `data_fit`, it also tries whether the width ignores the readings.
    pub fn at(&self, place: Place, data_fit: Option<f64>) -> Option<Sample> {
        let (instance, bound) = (Instance::new(self.check, &place)?, &*self.check.bound);
        if instance.has_other_ridges(bound) {
            self.stop(Gap::Incomparable("it fits the data at other ridges too"));
        }
        let width = if !instance.values.are_practical() {
            instance.width_of_text(self.formula?)?
        } else if self.end.get().is_some() {
            return None;
        } else {
            let width = instance.width(bound);
            if let Err(gap @ (Gap::Incomparable(_) | Gap::Stopped)) = width {
                self.stop(gap);
            }
            let width = width.ok()?;
            if data_fit.is_some_and(|fit| !instance.ignores_readings(bound, width.half, fit)) {
                self.stop(Gap::Incomparable(READS_READINGS));
            }
            self.formula.map_or(width, |formula| instance.corrected(width, formula))
        };
        Some(Sample::new(place, &instance, width))
    }
}
