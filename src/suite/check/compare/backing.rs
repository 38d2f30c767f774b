//! Backs a claim by finding a theorem that the bound's width is never below.
//!
//! A *place* is one set of values for the symbols (B, λ, δ, D, σ_WK and so on), and a *sample* is a
//! place with the bound's width there. A *reference* is what that width is compared with: a theorem,
//! or another bound. The width *falls short* where its ratio to the reference is below 1.
//!
//! 1. Draw many random samples (`samples.rs`).
//! 2. For each reference in turn, look for a shortfall: among the samples, and then by a local
//!    search from them (`descent.rs`). The first reference without one backs the claim.
//! 3. If all have one, name the reference that the width comes nearest to (`nearest.rs`).
//!
//! Rounding can hide a width's value, which is then *blurred*. So each ratio is taken for an `Aim`,
//! and any doubt counts against that aim (`reference.rs`).

use std::sync::Arc;

use super::descent::lowest_ratio;
use super::nearest::nearest_reference;
use super::reference::{Aim, Reference, falls_short};
use super::samples::{LEAST_ACCEPTED, Sample, Samples};
use super::theorems::{self, Theorem};
use super::width::{Instance, NoWidth};
use crate::base::digits::brief;
use crate::base::require::LARGEST;
use crate::core::bound::Bound;
use crate::suite::check::report::standing::WIDEST_RATIO;
use crate::suite::check::{Check, Comparison};
use crate::{Error, Result};

/// Theorems are taken at an L = ln(1/δ) that is this much lower. Near δ = 1, the last digit of δ
/// moves a quantile by enough to look like a shortfall otherwise.
const SPARE_LEVEL: f64 = 1e-13;

/// How well a reference fits the width is judged at so many samples. If several references back
/// the claim, this only chooses which is named.
const SAMPLES_FOR_FIT: usize = 100;
/// The most that one sample adds to the misfit, so that a single wild ratio does not decide it.
const WORST_MISFIT: f64 = 10.0;

impl Check {
    /// Compares the width with every theorem that holds for the claim, and attacks nothing.
    /// [`run`](Self::run) does both.
    pub fn compare(&self) -> Result<Comparison> {
        let theorems = theorems::backing(self.claim()?, &self.conditions);
        self.compare_with_each(theorems.into_iter().map(theorem_as_reference).collect())
    }

    /// Compares the width with that of `other`, which stands in for a theorem on your word.
    /// Places at which `other` gives no width are passed over. If that is nearly all, nothing is backed.
    pub fn compare_with(&self, other: &Arc<dyn Bound>) -> Result<Comparison> {
        let reference = Reference {
            name: format!("`{}`", other.name()),
            is_compound: false,
            half_width: Box::new(|sample| {
                self.half_width_of_other(&**other, sample).unwrap_or(f64::NAN)
            }),
        };
        self.compare_with_each(vec![reference])
    }

    /// The half-width of another bound at the very values of this sample, if it has one.
    fn half_width_of_other(&self, other: &dyn Bound, sample: &Sample) -> Option<f64> {
        // An instance is a made-up posterior with the symbols of the place (`width.rs`).
        let instance = Instance::new(self, &sample.place)?;
        if instance.values != sample.values {
            return None;
        }
        // Where rounding blurs this width, its upper limit counts against a backing.
        let half_width = instance.width(other).ok()?.at_most;
        // An undefined width comes as 0, which every bound would pass.
        if half_width > 0.0 { Some(half_width) } else { None }
    }

    fn compare_with_each(&self, references: Vec<Reference<'_>>) -> Result<Comparison> {
        self.refuse_unmet_conditions()?;
        let samples = Samples::draw(self);
        let mut comparison = Comparison::default();
        if samples.stopped_by().is_none() {
            comparison = find_backing(&samples, references);
        }
        // The search calls the bound at new places, so it too can meet a reason to stop.
        match samples.stopped_by() {
            None => Ok(comparison),
            Some(NoWidth::Incomparable(reason)) => Ok(not_compared(reason.to_owned())),
            Some(_) => Err(Error::Stopped),
        }
    }
}

fn theorem_as_reference(theorem: Theorem) -> Reference<'static> {
    Reference {
        name: theorem.name.clone(),
        is_compound: theorem.is_compound,
        half_width: Box::new(move |sample| {
            theorem.half_width(&sample.values, sample.values.level - SPARE_LEVEL)
        }),
    }
}

/// Steps 2 and 3 above.
fn find_backing(samples: &Samples<'_>, mut references: Vec<Reference<'_>>) -> Comparison {
    // Single theorems come before *compound* ones, which take the smaller of several. Within each
    // kind, those that look most like the width come first.
    references.sort_by_cached_key(|reference| (reference.is_compound, misfit(samples, reference)));

    let mut shortfalls: Vec<Sample> = Vec::new();
    for reference in &references {
        let Some(shortfall) = find_shortfall(samples, reference, &shortfalls) else {
            return backed_by(samples, reference);
        };
        if shortfalls.iter().all(|earlier| earlier.values != shortfall.values) {
            shortfalls.push(shortfall);
        }
    }
    left_open(samples, &references, &shortfalls)
}

/// The sum of |ln ratio| over the first samples, which have ordinary numbers. It is in whole
/// tenths, so that rounding does not order references that fit alike.
fn misfit(samples: &Samples<'_>, reference: &Reference<'_>) -> u64 {
    // `min` also turns a NaN into the worst misfit.
    let misfit_at = |sample| reference.ratio(sample, Aim::Backing).ln().abs().min(WORST_MISFIT);
    let total: f64 = samples.all().take(SAMPLES_FOR_FIT).map(misfit_at).sum();
    (10.0 * total) as u64
}

/// A sample at which the width may be below the reference, if one can be found.
fn find_shortfall(
    samples: &Samples<'_>,
    reference: &Reference<'_>,
    earlier_shortfalls: &[Sample],
) -> Option<Sample> {
    // A place that undoes one theorem is likely to undo the next, so those are tried first.
    for sample in earlier_shortfalls.iter().chain(samples.all()) {
        if falls_short(reference.ratio(sample, Aim::Backing)) {
            return Some(*sample);
        }
    }
    let lowest = lowest_ratio(samples, reference, Aim::Backing)?;
    if falls_short(lowest.ratio) { Some(lowest.sample) } else { None }
}

/// The result for a reference that the width was never below. It backs nothing if hardly any
/// sample has a ratio.
fn backed_by(samples: &Samples<'_>, reference: &Reference<'_>) -> Comparison {
    let has_ratio = |sample: &&Sample| !reference.ratio(sample, Aim::Backing).is_nan();
    let compared = samples.all().filter(has_ratio).count();
    if (compared as f64) < LEAST_ACCEPTED * samples.all().count() as f64 {
        return not_compared(format!("{} gives a width in hardly any setting", reference.name));
    }
    Comparison {
        backed_by: Some(reference.name.clone()),
        widest_ratio: Some(widest_ratio(samples, reference)),
        searched_up_to: Some(samples.largest_count()),
        ..Comparison::default()
    }
}

/// How many times as wide as the reference the width gets, at δ ≤ ½ and σ_WK > 0.
fn widest_ratio(samples: &Samples<'_>, reference: &Reference<'_>) -> f64 {
    let mut widest: f64 = 1.0;
    for sample in samples.all() {
        // A width that is cut off at the largest number counts as infinite, and would mislead.
        let is_far_from_cut_off = (reference.half_width)(sample) < LARGEST / WIDEST_RATIO;
        let is_usual = sample.values.delta <= 0.5 && sample.values.sd_wk > 0.0;
        if is_usual && is_far_from_cut_off && !sample.width.is_blurred {
            widest = widest.max(reference.ratio(sample, Aim::Backing));
        }
    }
    widest.min(WIDEST_RATIO)
}

/// The result if no reference backs the claim. The `shortfalls` are the samples that undid them.
fn left_open(
    samples: &Samples<'_>,
    references: &[Reference<'_>],
    shortfalls: &[Sample],
) -> Comparison {
    // A shortfall at numbers that people meet says more than one at any numbers.
    for aim in [Aim::PracticalShortfall, Aim::Shortfall] {
        if let Some(nearest) = nearest_reference(samples, references, aim, shortfalls) {
            return Comparison { nearest: Some(nearest), ..Comparison::default() };
        }
    }
    // No shortfall is sure, so only rounding keeps the width from a backing.
    let doubt = shortfalls.iter().find_map(doubt_from_rounding);
    Comparison { not_compared_because: doubt, ..Comparison::default() }
}

/// What rounding hides at this sample, if anything.
fn doubt_from_rounding(sample: &Sample) -> Option<String> {
    let doubt = if !sample.surely_meets_conditions {
        "rounding hides whether the side conditions hold"
    } else if !sample.width.has_value() {
        "rounding or an overflow hides its value"
    } else {
        return None;
    };
    Some(format!(
        "{doubt} in places, one of which has D = {}, N = {} and L = {}",
        brief(sample.values.observations),
        brief(sample.values.candidates),
        brief(sample.values.level),
    ))
}

fn not_compared(reason: String) -> Comparison {
    Comparison { not_compared_because: Some(reason), ..Comparison::default() }
}
