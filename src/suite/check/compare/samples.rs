//! The bound's width at many random places, with which every comparison starts.
//!
//! A *place* is one set of values for the symbols (`place.rs`). A *sample* is a place with the
//! bound's width there. Samples are drawn in batches, each from a random stream of its own.
//!
//! Calling the bound can also show that it cannot be compared at all, for instance because it
//! reads the kernel. The first such reason is kept, and stops the comparison.
//!
//! An `Instance` is a made-up posterior with the symbols of a place, on which the bound is called
//! (`width.rs`). A width is *blurred* if much of it is the rounding error of a formula.

use std::ops::Range;
use std::sync::OnceLock;

use rand::RngExt;

use super::coordinate::Coordinate;
use super::moves::ORDINARY;
use super::place::Place;
use super::width::{Instance, NoWidth, READS_READINGS, Width};
use crate::base::numeric::{Stream, in_parallel};
use crate::suite::check::Check;
use crate::suite::check::streams::Use;
use crate::suite::formula::{Formula, Quantities};

/// The batches at an effort of 1, and the places that each draws.
const BATCHES: usize = 16;
const PLACES_IN_A_BATCH: usize = 1200;
/// All samples are kept, so memory limits the effort.
const MOST_EFFORT: u64 = 50;
/// One place in so many is also tried with other readings, which takes a second call of the bound.
const WITH_OTHER_READINGS: usize = 8;
/// The *data fit* yᵀ(K + λI)⁻¹y of those readings is 10 to a power in this range, from next to
/// nothing to huge.
const DECADES_OF_DATA_FIT: Range<f64> = -6.0..18.0;
/// A table of quantiles has entries for these, and a slip in one shows nowhere else.
const CUSTOMARY_DELTAS: [f64; 14] =
    [0.5, 0.25, 0.2, 0.1, 0.05, 0.025, 0.02, 0.01, 0.005, 0.002, 0.001, 1e-4, 1e-5, 1e-6];
/// Nothing is backed if rounding blurs the width at more than this share of the ordinary places.
const MOST_BLURRED: f64 = 0.1;
/// A place counts as ordinary for that only above this δ.
const LEAST_ORDINARY_DELTA: f64 = 1e-6;
/// Nothing is backed if the bound, or what it is compared with, has a width at a smaller share of
/// all places.
pub(super) const LEAST_ACCEPTED: f64 = 0.01;

/// A width has a bias term and a noise term. If one is right, the ratio to a theorem nears 1 where
/// that term swamps the other, which would draw every search away from a fault in the other. So some
/// searches keep to where the bias is hardly any of the theorem's width, and some to where it is most.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    Anywhere,
    HardlyAnyBias,
    MostlyBias,
}

/// The batches take these in turn.
pub(super) const REGIONS: [Region; 4] =
    [Region::Anywhere, Region::HardlyAnyBias, Region::MostlyBias, Region::Anywhere];

impl Region {
    /// That of the batch or search with this number.
    pub fn in_turn(number: usize) -> Self {
        REGIONS[number % REGIONS.len()]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub place: Place,
    /// The symbols at the place.
    pub values: Quantities,
    pub width: Width,
    /// It is false if rounding hides whether the values meet the side conditions.
    pub surely_meets_conditions: bool,
}

impl Sample {
    pub fn new(place: Place, instance: &Instance, width: Width) -> Self {
        let surely_meets_conditions = instance.leeway.is_some();
        Self { place, values: instance.values, width, surely_meets_conditions }
    }
}

/// The random samples of one check, and the means to take more.
pub(super) struct Samples<'a> {
    pub check: &'a Check,
    /// The bound's formula, if it was typed.
    formula: Option<&'a Formula>,
    /// The numbers in that formula.
    pub literals: Vec<f64>,
    /// The formula with one `min` or `max` replaced by one of its arguments, in every way.
    pub branches: Vec<Formula>,
    pub batches: Vec<Vec<Sample>>,
    stopped_by: OnceLock<NoWidth>,
}

impl<'a> Samples<'a> {
    pub fn draw(check: &'a Check) -> Self {
        let formula = Formula::behind(&*check.bound);
        let mut samples = Self {
            check,
            formula,
            literals: formula.map(Formula::literals).unwrap_or_default(),
            branches: formula.map(Formula::branches).unwrap_or_default(),
            batches: Vec::new(),
            stopped_by: OnceLock::new(),
        };
        let batch_count = BATCHES * check.effort.min(MOST_EFFORT) as usize;
        samples.batches = in_parallel(batch_count, |batch| samples.draw_batch(batch)).collect();

        if samples.are_too_often_blurred() {
            samples.stop(NoWidth::Incomparable("rounding inside the formula hides its value"));
        } else if samples.are_too_few() {
            samples.stop(NoWidth::Incomparable("it refuses nearly every setting"));
        }
        samples
    }

    pub fn all(&self) -> impl Iterator<Item = &Sample> {
        self.batches.iter().flatten()
    }

    /// A new sample, if the bound has a width at this place.
    pub fn at(&self, place: Place) -> Option<Sample> {
        self.take_sample(place, None)
    }

    /// How far D and N go. Only a typed formula can be evaluated past what a regression can be given.
    pub fn largest_count(&self) -> f64 {
        let count = Coordinate::Observations;
        if self.formula.is_some() { count.parameter().high } else { count.practical_end() }
    }

    /// What has ended the comparison, if anything has.
    pub fn stopped_by(&self) -> Option<NoWidth> {
        self.stopped_by.get().copied()
    }

    fn stop(&self, reason: NoWidth) {
        self.stopped_by.get_or_init(|| reason);
    }

    fn are_too_often_blurred(&self) -> bool {
        let first_batch = self.batches[0].iter();
        let ordinary = first_batch.filter(|sample| sample.values.delta > LEAST_ORDINARY_DELTA);
        let blurred = ordinary.clone().filter(|sample| sample.width.is_blurred);
        blurred.count() as f64 > MOST_BLURRED * ordinary.count() as f64
    }

    fn are_too_few(&self) -> bool {
        let drawn = self.batches.len() * PLACES_IN_A_BATCH;
        (self.all().count() as f64) < LEAST_ACCEPTED * drawn as f64
    }

    fn draw_batch(&self, batch: usize) -> Vec<Sample> {
        let stream = &mut Use::Batch(batch).stream(self.check.seed);
        let mut samples = Vec::new();
        for number in 0..PLACES_IN_A_BATCH {
            let place = self.draw_place(batch, number, stream);
            let mut other_data_fit = None;
            if number.is_multiple_of(WITH_OTHER_READINGS) {
                other_data_fit = Some(10f64.powf(stream.random_range(DECADES_OF_DATA_FIT)));
            }
            if let Some(place) = self.check.move_into_conditions(place, stream) {
                samples.extend(self.take_sample(place, other_data_fit));
            }
        }
        samples
    }

    fn draw_place(&self, batch: usize, number: usize, stream: &mut Stream) -> Place {
        // The first batch keeps to ordinary numbers.
        let pick = if batch == 0 { Some(ORDINARY) } else { None };
        let mut place = Place::from_fn(|coordinate| coordinate.draw(pick, &self.literals, stream));
        if Region::in_turn(batch) == Region::HardlyAnyBias {
            place[Coordinate::NormBound] = Coordinate::NormBound.parameter().low;
        }
        // In the first turn of the regions, every second place takes a customary δ.
        if batch < REGIONS.len() && number % 2 == 1 {
            let delta = CUSTOMARY_DELTAS[number / 2 % CUSTOMARY_DELTAS.len()];
            place[Coordinate::Level] = -delta.ln();
        }
        place
    }

    /// With `other_data_fit`, it also tries whether the width stays the same for other readings.
    fn take_sample(&self, place: Place, other_data_fit: Option<f64>) -> Option<Sample> {
        let instance = Instance::new(self.check, &place)?;
        if instance.has_other_ridges(&*self.check.bound) {
            self.stop(NoWidth::Incomparable("it fits the data at other ridges too"));
        }
        // Where a count would overflow or δ underflow, only a typed formula can be evaluated.
        let width = if instance.values.are_practical() {
            self.call_bound(&instance, other_data_fit)?
        } else {
            instance.width_of_text(self.formula?)?
        };
        Some(Sample::new(place, &instance, width))
    }

    fn call_bound(&self, instance: &Instance, other_data_fit: Option<f64>) -> Option<Width> {
        if self.stopped_by().is_some() {
            return None;
        }
        let bound = &*self.check.bound;
        let width = match instance.width(bound) {
            Ok(width) => width,
            Err(NoWidth::Outside) => return None,
            Err(reason) => {
                self.stop(reason);
                return None;
            }
        };
        if let Some(data_fit) = other_data_fit
            && !instance.ignores_readings(bound, width.at_most, data_fit)
        {
            self.stop(NoWidth::Incomparable(READS_READINGS));
        }
        // A typed formula is evaluated in interval arithmetic too, which shows its rounding.
        match self.formula {
            Some(formula) => Some(instance.corrected(width, formula)),
            None => Some(width),
        }
    }
}
