//! The steps of a comparison: the first reference that the width is never below, or else the nearest.

use std::sync::Arc;

use super::descent::{Aim, Found, Reference};
use super::nearest::{described, in_doubt};
use super::place::Place;
use super::samples::{LEAST_ACCEPTED, Sample, Samples};
use super::theorems;
use super::width::{Gap, Instance};
use crate::base::error::LARGEST;
use crate::core::bound::Bound;
use crate::suite::check::report::standing::WIDEST_RATIO;
use crate::suite::check::{Check, Comparison, Nearest};
use crate::{Error, Result};

/// A ratio from here up is 1 but for rounding. The attacks resolve no less.
const ENOUGH: f64 = 1.0 - 1e-12;
/// Near δ = 1 the last digit of δ moves a quantile by more than that, so theorems get this much more.
const SPARE_LEVEL: f64 = 1e-13;

// The rest only choose which theorem is named.

/// The fit of a reference is judged at so many ordinary places, each with a logarithm of at most so much.
const FIT_PLACES: usize = 100;
const WORST_MISFIT: f64 = 10.0;
/// The nearest is chosen on one place in so many, and with at most so many descents.
const THINNING: usize = 8;
const MOST_DESCENTS: usize = 6;
/// It takes this gain to replace an earlier reference, which is plainer or fits better.
const CLEAR_GAIN: f64 = 0.05;

impl Check {
    /// Compares the width with every theorem that holds for the claim, and attacks nothing.
    /// [`run`](Self::run) does both.
    pub fn compare(&self) -> Result<Comparison> {
        let reference = |theorem: theorems::Theorem| Reference {
            name: theorem.name.clone(),
            is_compound: theorem.is_compound,
            aim: Aim::Backing,
            width: Box::new(move |Sample { values, .. }| {
                theorem.half_width(values, values.level - SPARE_LEVEL)
            }),
        };
        let theorems = theorems::backing(self.claim()?, &self.conditions);
        self.compare_with_each(theorems.into_iter().map(reference).collect())
    }

    /// Compares the width with that of `other`, which stands in for a theorem on your word.
    /// Places at which `other` gives no width are passed over. If that is nearly all, nothing is backed.
    pub fn compare_with(&self, other: &Arc<dyn Bound>) -> Result<Comparison> {
        let width = |sample: &Sample| {
            let same = Instance::new(self, &sample.place).filter(|at| at.values == sample.values);
            let half = same.and_then(|at| at.width(&**other).ok()).map(|width| width.half);
            // An undefined width comes as 0, which every bound would pass.
            half.filter(|&half| half > 0.0).unwrap_or(f64::NAN)
        };
        let name = format!("`{}`", other.name());
        let reference =
            Reference { name, is_compound: false, aim: Aim::Backing, width: Box::new(width) };
        self.compare_with_each(vec![reference])
    }

    fn compare_with_each(&self, references: Vec<Reference<'_>>) -> Result<Comparison> {
        self.refuse_unmet_conditions()?;
        let samples = Samples::new(self);
        let comparison = samples.end.get().is_none().then(|| samples.compare(references));
        match samples.end.into_inner() {
            Some(Gap::Incomparable(reason)) => {
                Ok(Comparison { not_compared_because: Some(reason.into()), ..Default::default() })
            }
            Some(_) => Err(Error::Stopped),
            None => Ok(comparison.unwrap_or_default()),
        }
    }
}

impl Samples<'_> {
    fn compare(&self, mut references: Vec<Reference<'_>>) -> Comparison {
        references.sort_by_cached_key(|reference| {
            let misfit = |sample: &Sample| reference.ratio(sample).ln().abs().min(WORST_MISFIT);
            let total: f64 = self.all().take(FIT_PLACES).map(misfit).sum();
            // In tenths, so that rounding does not order those that fit alike.
            (reference.is_compound, (10.0 * total) as u64)
        });
        // A place that undoes one theorem is likely to undo the next.
        let mut hard: Vec<Sample> = Vec::new();
        let is_short = |found: &Found| found.0 < ENOUGH;
        for reference in &references {
            let known = reference.least(hard.iter().chain(self.all()), ENOUGH).filter(is_short);
            let Some((_, short)) = known.or_else(|| self.lowest(reference).filter(is_short)) else {
                return self.backed_by(reference);
            };
            if hard.iter().all(|known| known.values != short.values) {
                hard.push(short);
            }
        }
        // If only rounding keeps the width from a backing, it has no shortfall.
        for aim in [Aim::PracticalShortfall, Aim::Shortfall] {
            references.iter_mut().for_each(|reference| reference.aim = aim);
            if let Some(nearest) = self.nearest(&references, hard.clone()) {
                return Comparison { nearest: Some(nearest), ..Comparison::default() };
            }
        }
        Comparison { not_compared_because: hard.iter().find_map(in_doubt), ..Comparison::default() }
    }

    fn backed_by(&self, reference: &Reference<'_>) -> Comparison {
        let compared = self.all().filter(|sample| !reference.ratio(sample).is_nan()).count();
        if (compared as f64) < LEAST_ACCEPTED * self.all().count() as f64 {
            let reason = format!("{} gives a width in hardly any setting", reference.name);
            return Comparison { not_compared_because: Some(reason), ..Default::default() };
        }
        let is_usual = |sample @ Sample { values, width, .. }: &&Sample| {
            // A width that is cut off at the largest number counts as infinite.
            let is_uncut = (reference.width)(sample) < LARGEST / WIDEST_RATIO;
            values.delta <= 0.5 && values.sd_wk > 0.0 && !width.is_blurred && is_uncut
        };
        let ratios = self.all().filter(is_usual).map(|sample| reference.ratio(sample));
        let widest_ratio = Some(ratios.fold(1.0, f64::max).min(WIDEST_RATIO));
        let backed_by = Some(reference.name.clone());
        let searched_up_to = Some(self.largest_count());
        Comparison { backed_by, widest_ratio, searched_up_to, ..Default::default() }
    }

    /// The reference whose least ratio is the highest. A descent finds places that the others were
    /// not tried at, so the choice is made again until it stands.
    fn nearest(&self, references: &[Reference<'_>], mut hard: Vec<Sample>) -> Option<Nearest> {
        let mut descended: Vec<(&Reference<'_>, Found)> = Vec::new();
        let to_beat = |ratio: f64| ratio + CLEAR_GAIN * ratio.min(1.0 - ratio);
        while descended.len() < MOST_DESCENTS {
            let mut best: Option<(&Reference<'_>, Found)> = None;
            for reference in references {
                let floor = best.map_or(-1.0, |(_, found)| to_beat(found.0).next_up());
                let samples = hard.iter().rev().chain(self.all().step_by(THINNING));
                let found = reference.least(samples, floor).filter(|found| found.0 >= floor);
                best = found.map(|found| (reference, found)).or(best);
            }
            let Some((reference, found)) = best else { break };
            let is_known = descended.iter().any(|(known, _)| known.name == reference.name);
            let lower = (!is_known).then(|| self.lowest(reference)).flatten();
            let found = lower.filter(|lower| lower.0 < found.0).unwrap_or(found);
            hard.push(found.1);
            descended.push((reference, found));
            if is_known {
                break;
            }
        }
        let (reference, (ratio, sample)) = descended.pop().filter(|(_, found)| found.0 < ENOUGH)?;
        let at = |place: Place| {
            let sample = self.at(place, None)?;
            Some((reference.ratio(&sample), sample.values))
        };
        Some(described(&reference.name, sample.place, (ratio, sample.values), at))
    }
}
