//! The search for the place where a width is least beside a theorem's.

use std::sync::{Arc, OnceLock};

use super::moves::ORDINARY;
use super::nearest::described;
use super::place::{Coordinate, Place};
use super::theorems;
use super::width::{Gap, READS_READINGS, Site, Width};
use crate::base::error::LARGEST;
use crate::base::numeric::{Stream, in_parallel};
use crate::core::bound::Bound;
use crate::suite::check::report::standing::WIDEST_RATIO;
use crate::suite::check::streams::Use;
use crate::suite::check::{Check, Comparison, Nearest};
use crate::suite::formula::{Formula, Quantities};
use crate::{Error, Result};
use rand::RngExt;

/// A ratio from here up is 1 but for rounding. The attacks resolve no less.
const ENOUGH: f64 = 1.0 - 1e-12;
/// Near δ = 1 the last digit of δ moves a quantile by more than that, so theorems get this much more.
const SPARE_LEVEL: f64 = 1e-13;
/// Each batch of so many random places starts one descent of so many steps.
const BATCHES: u64 = 16;
const PLACES: usize = 1200;
const STEPS: usize = 320;
/// Outer branches come first, and those past this number get no descent of their own.
const MOST_BRANCHES: usize = 16;

/// What a width is compared with.
struct Yardstick<'a> {
    name: String,
    /// Those of a lower tier are preferred, even if they fit less well.
    tier: u8,
    /// Whether it counts only what people meet: δ ≤ ½, and numbers that a regression can be given.
    is_practical: bool,
    width: Box<dyn Fn(&Sample) -> f64 + Sync + 'a>,
}

#[derive(Clone, Copy)]
struct Sample {
    place: Place,
    values: Quantities,
    width: Width,
}

struct Search<'a> {
    check: &'a Check,
    /// The bound's own, if it is one that can be read.
    formula: Option<Formula>,
    /// The numbers in the formula.
    literals: Vec<f64>,
    /// The formula with one `min` or `max` taken out, in every way.
    branches: Vec<Formula>,
    batches: Vec<Vec<Sample>>,
    /// What ended the comparison, if anything did.
    end: OnceLock<Gap>,
}

impl Check {
    /// Compares the width with every theorem that holds for the claim, and attacks nothing.
    /// [`run`](Self::run) does both.
    pub fn compare(&self) -> Result<Comparison> {
        let yardstick = |theorem: theorems::Theorem| Yardstick {
            name: theorem.name.clone(),
            tier: theorem.is_compound.into(),
            is_practical: false,
            width: Box::new(move |Sample { values, .. }| {
                theorem.half_width(values, values.level - SPARE_LEVEL)
            }),
        };
        self.compare_with_each(
            theorems::backing(self.claim()?, &self.conditions).into_iter().map(yardstick).collect(),
        )
    }

    /// Compares the width with that of `other`, which stands in for a theorem on your word.
    pub fn compare_with(&self, other: &Arc<dyn Bound>) -> Result<Comparison> {
        let width = |sample: &Sample| {
            let site = Site::new(self, &sample.place).filter(|site| site.values == sample.values);
            site.and_then(|site| site.width(&**other).ok()).map_or(f64::NAN, |width| width.half)
        };
        let name = format!("`{}`", other.name());
        self.compare_with_each(vec![Yardstick {
            name,
            tier: 0,
            is_practical: false,
            width: Box::new(width),
        }])
    }

    fn compare_with_each(&self, yardsticks: Vec<Yardstick<'_>>) -> Result<Comparison> {
        self.refuse_unmet_conditions()?;
        let search = Search::new(self);
        let comparison = search.end.get().is_none().then(|| search.compare(yardsticks));
        match search.end.into_inner() {
            Some(Gap::Incomparable(reason)) => {
                Ok(Comparison { not_compared_because: Some(reason.into()), ..Default::default() })
            }
            Some(_) => Err(Error::Stopped),
            None => Ok(comparison.unwrap_or_default()),
        }
    }
}

impl Yardstick<'_> {
    /// NaN where there is nothing to compare, which every comparison of ratios passes over.
    fn ratio(&self, sample: &Sample) -> f64 {
        if self.is_practical && (sample.values.delta > 0.5 || !sample.values.are_practical()) {
            return f64::NAN;
        }
        sample.width.half.max(0.0) / (self.width)(sample)
    }

    /// The least ratio, or else the first one below `floor`.
    fn least<'s>(&self, samples: impl Iterator<Item = &'s Sample>, floor: f64) -> Option<Found> {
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

type Found = (f64, Sample);

fn least_of(all: impl Iterator<Item = Found>) -> Option<Found> {
    all.min_by(|a, b| a.0.total_cmp(&b.0))
}

impl<'a> Search<'a> {
    fn new(check: &'a Check) -> Self {
        let formula = Formula::new("branch", check.bound.formula()).ok();
        let literals = formula.iter().flat_map(Formula::literals).collect();
        let branches = formula.iter().flat_map(Formula::branches).collect();
        let mut search =
            Self { check, formula, literals, branches, batches: Vec::new(), end: OnceLock::new() };
        // Places are kept, so memory limits the effort.
        let count = BATCHES * check.effort.min(50);
        search.batches = in_parallel(count as usize, |index| search.batch(index)).collect();
        let ordinary = search.batches[0].iter().filter(|sample| sample.values.delta > 1e-6);
        let blurred = ordinary.clone().filter(|sample| sample.width.is_blurred).count();
        let accepted: usize = search.batches.iter().map(Vec::len).sum();
        if 10 * blurred > ordinary.count() {
            search.stop(Gap::Incomparable("rounding inside the formula hides its value"));
        } else if 100 * accepted < count as usize * PLACES {
            search.stop(Gap::Incomparable("it refuses nearly every setting"));
        }
        search
    }

    fn stop(&self, gap: Gap) {
        self.end.get_or_init(|| gap);
    }

    /// The first batch keeps to ordinary numbers. Every fourth has no bias to speak of, since that
    /// would hide a noise term that is too small.
    fn batch(&self, index: usize) -> Vec<Sample> {
        let mut stream = Use::Batch(index).stream(self.check.seed);
        let draw = |number: usize| {
            let pick = (index == 0).then_some(ORDINARY);
            let place = Place::of(|coordinate| coordinate.draw(pick, &self.literals, &mut stream));
            let place =
                if index % 4 == 1 { place.with(Coordinate::NormBound, 1e-50) } else { place };
            let data_fit =
                number.is_multiple_of(8).then(|| 10f64.powf(stream.random_range(-6.0..18.0)));
            self.sample(self.check.within(place, &mut stream)?, data_fit)
        };
        (0..PLACES).filter_map(draw).collect()
    }

    /// With a `data_fit`, it also tries whether the width ignores the readings.
    fn sample(&self, place: Place, data_fit: Option<f64>) -> Option<Sample> {
        let (site, bound) = (Site::new(self.check, &place)?, &*self.check.bound);
        if site.has_other_ridges(bound) {
            self.stop(Gap::Incomparable("it fits the data at other ridges too"));
        }
        let sample = self.at(&site, place)?;
        if data_fit.is_some_and(|fit| !site.ignores_readings(bound, sample.width.half, fit)) {
            self.stop(Gap::Incomparable(READS_READINGS));
        }
        Some(sample)
    }

    fn at(&self, site: &Site, place: Place) -> Option<Sample> {
        if !site.values.are_practical() {
            let width = site.width_of_text(self.formula.as_ref()?)?;
            return Some(Sample { place, values: site.values, width });
        }
        match self.end.get().map_or_else(|| site.width(&*self.check.bound), |_| Err(Gap::Outside)) {
            Ok(width) => return Some(Sample { place, values: site.values, width }),
            Err(Gap::Outside) => {}
            Err(gap) => self.stop(gap),
        }
        None
    }

    fn compare(&self, mut yardsticks: Vec<Yardstick<'_>>) -> Comparison {
        let all = || self.batches.iter().flatten();
        yardsticks.sort_by_cached_key(|yardstick| {
            let misfit = |sample: &Sample| yardstick.ratio(sample).ln().abs().min(10.0);
            (yardstick.tier, (10.0 * all().take(100).map(misfit).sum::<f64>()) as u64)
        });
        // A place that undoes one theorem is likely to undo the next.
        let mut hard: Vec<Sample> = Vec::new();
        for yardstick in &yardsticks {
            let first = yardstick.least(hard.iter().chain(self.batches.iter().flatten()), ENOUGH);
            let is_short = |found: &Found| found.0 < ENOUGH;
            let Some(short) =
                first.filter(is_short).or_else(|| self.lowest(yardstick).filter(is_short))
            else {
                // A width that is cut off at the largest number counts as infinite.
                let is_usual = |own @ Sample { values, width, .. }: &&Sample| {
                    let is_uncut = (yardstick.width)(own) < LARGEST / WIDEST_RATIO;
                    values.delta <= 0.5 && values.sd_wk > 0.0 && !width.is_blurred && is_uncut
                };
                let widest =
                    all().filter(is_usual).map(|own| yardstick.ratio(own)).fold(1.0, f64::max);
                return Comparison {
                    backed_by: Some(yardstick.name.clone()),
                    widest_ratio: Some(widest.min(WIDEST_RATIO)),
                    ..Comparison::default()
                };
            };
            if hard.iter().all(|known| known.values != short.1.values) {
                hard.push(short.1);
            }
        }
        let nearest = [true, false].into_iter().find_map(|is_practical| {
            yardsticks.iter_mut().for_each(|yardstick| yardstick.is_practical = is_practical);
            self.nearest(&yardsticks, hard.clone())
        });
        Comparison { nearest, ..Comparison::default() }
    }

    /// The yardstick whose least ratio is the highest. A descent finds places that the others were
    /// not tried at, so the choice is made again until it stands.
    fn nearest(&self, yardsticks: &[Yardstick<'_>], mut hard: Vec<Sample>) -> Option<Nearest> {
        // Only the wording of an open claim depends on this.
        const MOST_DESCENTS: usize = 6;
        let mut descended: Vec<(&Yardstick<'_>, Found)> = Vec::new();
        // It takes a clear gain to replace an earlier one, which is plainer or fits better.
        let to_beat = |ratio: f64| ratio + 0.05 * ratio.min(1.0 - ratio);
        while descended.len() < MOST_DESCENTS {
            let mut best: Option<(&Yardstick<'_>, Found)> = None;
            for yardstick in yardsticks {
                let floor = best.map_or(-1.0, |(_, found)| to_beat(found.0).next_up());
                let samples = hard.iter().rev().chain(self.batches.iter().flatten().step_by(8));
                let found = yardstick.least(samples, floor).filter(|found| found.0 >= floor);
                best = found.map(|found| (yardstick, found)).or(best);
            }
            let Some((yardstick, found)) = best else { break };
            let is_known = descended.iter().any(|(known, _)| known.name == yardstick.name);
            let lower = (!is_known).then(|| self.lowest(yardstick)).flatten();
            let found = lower.filter(|lower| lower.0 < found.0).unwrap_or(found);
            hard.push(found.1);
            descended.push((yardstick, found));
            if is_known {
                break;
            }
        }
        let (yardstick, (ratio, sample)) = descended.pop().filter(|(_, found)| found.0 < ENOUGH)?;
        let at = |place: Place| {
            let sample = self.sample(place, None)?;
            Some((yardstick.ratio(&sample), sample.values))
        };
        Some(described(&yardstick.name, sample.place, (ratio, sample.values), at))
    }

    /// The lowest end of the descents from each batch's least ratio, and of those along each branch.
    fn lowest(&self, yardstick: &Yardstick<'_>) -> Option<Found> {
        let descend = |index: usize| {
            let stream = &mut Use::Descent(index).stream(self.check.seed);
            let rated = |sample: Sample| {
                let (ratio, x) = (yardstick.ratio(&sample), &sample.values);
                // Where one term swamps the other the ratio is 1, which would draw every descent.
                let is_within = match index % 4 {
                    1 => x.norm_bound * x.sd_gp * ratio < 1e-3 * sample.width.half,
                    2 => x.bias * ratio > 0.5 * sample.width.half,
                    _ => !ratio.is_nan(),
                };
                is_within.then_some((ratio, sample))
            };
            let real = |place: Place| rated(self.sample(place, None)?);
            let start = match index.checked_sub(self.batches.len()) {
                None => least_of(self.batches[index].iter().copied().filter_map(rated))?,
                Some(number) => {
                    // A cap is flat where it does not bite, but its argument alone slopes to where it does.
                    let guide = |place: Place| {
                        let site = Site::new(self.check, &place)?;
                        let width = site.width_of_text(&self.branches[number / 4])?;
                        rated(Sample { place, values: site.values, width })
                    };
                    let starts = self.batches[index % 4].iter().take(STEPS);
                    let start = least_of(starts.filter_map(|sample| guide(sample.place)))?;
                    real(self.descent(start, 4 * STEPS, guide, stream).1.place)?
                }
            };
            Some(self.descent(start, STEPS, real, stream))
        };
        let count = self.batches.len() + 4 * self.branches.len().min(MOST_BRANCHES);
        least_of(in_parallel(count, descend).flatten())
    }

    fn descent(
        &self,
        mut least: Found,
        steps: usize,
        at: impl Fn(Place) -> Option<Found>,
        stream: &mut Stream,
    ) -> Found {
        for _ in 0..steps {
            let next = self
                .check
                .within(least.1.place.nudged(&self.literals, stream), stream)
                .and_then(&at);
            // Equal ratios move too, which crosses plateaus.
            least = next.filter(|next| next.0 <= least.0).unwrap_or(least);
        }
        least
    }
}
