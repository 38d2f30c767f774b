//! What a bound's width is compared with, and the ratio of the two.
//!
//! A *sample* is one set of values for the symbols, with the bound's width there (`samples.rs`).
//! Rounding can leave both that width and the side conditions in doubt. So a ratio is always
//! taken for an [`Aim`], and any doubt counts against that aim.

use super::samples::Sample;
use crate::base::require::LARGEST;

/// A ratio from here up is 1 but for rounding. The attacks resolve no smaller shortfall.
const AS_GOOD_AS_ONE: f64 = 1.0 - 1e-12;

/// What the ratios are to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// That the width is never below the reference.
    Backing,
    /// That it is below at values which meet the side conditions.
    Shortfall,
    /// The same where people meet it: at δ ≤ ½, and numbers that a regression can be given.
    PracticalShortfall,
}

/// A theorem, or another bound that stands in for one.
pub(super) struct Reference<'a> {
    pub name: String,
    /// Whether it is the smaller of several theorems. Plain ones are preferred, even if they fit
    /// less well.
    pub is_compound: bool,
    /// It gives NaN where the reference has no half-width.
    pub half_width: Box<dyn Fn(&Sample) -> f64 + Sync + 'a>,
}

/// A sample, with the ratio of its width to a reference's.
#[derive(Clone, Copy)]
pub(super) struct Rated {
    pub ratio: f64,
    pub sample: Sample,
}

/// Whether a width with this ratio is below its reference by more than rounding.
pub(super) fn falls_short(ratio: f64) -> bool {
    ratio < AS_GOOD_AS_ONE
}

impl Reference<'_> {
    /// The sample's half-width over the reference's. It is NaN where there is nothing to compare,
    /// which every comparison of ratios passes over.
    pub fn ratio(&self, sample: &Sample, aim: Aim) -> f64 {
        let Sample { values, width, surely_meets_conditions, .. } = sample;
        let is_practical = || values.delta <= 0.5 && values.are_practical();
        // The true width lies between `at_least` and `at_most`.
        let of_bound = match aim {
            Aim::Backing => width.at_least,
            Aim::Shortfall if *surely_meets_conditions => width.at_most,
            Aim::PracticalShortfall if *surely_meets_conditions && is_practical() => width.at_most,
            _ => return f64::NAN,
        };
        let of_reference = (self.half_width)(sample);

        // An infinite width is not compared with an infinite reference. Nor is it with one past
        // `LARGEST` (1e100), since a bound that is a function can give such a width only as infinity.
        // The second excuse is not for a *blurred* width, which may be mostly rounding error.
        let is_out_of_range =
            of_reference == f64::INFINITY || (of_reference >= LARGEST && !width.is_blurred);
        if is_out_of_range && width.at_most == f64::INFINITY {
            return f64::NAN;
        }
        of_bound / of_reference
    }

    pub fn rate(&self, sample: Sample, aim: Aim) -> Rated {
        Rated { ratio: self.ratio(&sample, aim), sample }
    }
}
