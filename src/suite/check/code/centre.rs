//! Whether the code's intervals are centred on μ. That refutes nothing, but it is the first sign of a
//! slip in the kernel or the fit, and it shows long before a miss does.
//!
//! The *code* is the user's implementation of a bound, and a *plan* is one experiment on it. A
//! `BesideMean` is the code's interval at one point, with our own μ there and its rounding error.

use std::fmt;

use serde::Serialize;

use crate::base::digits::{shown, significant};
use crate::suite::check::refute::code::call::KernelType;
use crate::suite::check::refute::code::judge::BesideMean;
use crate::suite::check::refute::code::plan::Plan;

/// A library's jitter alone may move a centre this far from μ, as a share of |μ| + width.
const SAME_CENTRE: f64 = 1e-4;

/// One answer whose interval is centred elsewhere than on μ.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OtherCentre {
    /// The middle of the code's interval.
    pub centre: f64,
    /// μ there, from this project's regression.
    pub mean: f64,
    /// The kernel of that call.
    pub kernel_type: KernelType,
    /// The number of coordinates of its points.
    pub dimension: usize,
}

/// What a search has seen of the code's centres.
#[derive(Default)]
pub(super) struct Centres {
    /// The answer with the largest `offset_from_mean`.
    clearest: Option<OtherCentre>,
    largest_offset: f64,
    /// The kernels under which a centre was not μ.
    kernels: Vec<KernelType>,
}

impl Centres {
    /// Takes in the code's answer at each point of one call of this plan.
    pub fn note(&mut self, plan: &Plan, answers: &[BesideMean]) {
        for &answer in answers {
            let Some(offset) = offset_from_mean(answer) else { continue };
            if !self.differs_under(plan.kernel_type) {
                self.kernels.push(plan.kernel_type);
            }
            if offset > self.largest_offset {
                self.largest_offset = offset;
                self.clearest = Some(OtherCentre {
                    centre: answer.interval.centre(),
                    mean: answer.mean,
                    kernel_type: plan.kernel_type,
                    dimension: plan.dimension(),
                });
            }
        }
    }

    pub fn differs_under(&self, kernel_type: KernelType) -> bool {
        self.kernels.contains(&kernel_type)
    }

    pub fn clearest(&self) -> Option<OtherCentre> {
        self.clearest
    }
}

/// |centre − μ| / (|μ| + width), or `None` if rounding can explain the gap. Code that answers in
/// single precision rounds far more than `mean_error` allows for, so its gaps never count.
pub(super) fn offset_from_mean(answer: BesideMean) -> Option<f64> {
    let BesideMean { interval, mean, mean_error } = answer;
    let offset = (interval.centre() - mean).abs();
    let size = mean.abs() + interval.width().abs();
    let differs = offset.is_finite()
        && offset > SAME_CENTRE * size + mean_error
        && !is_single_precision(interval.lower)
        && !is_single_precision(interval.upper);
    differs.then(|| offset / size)
}

/// Whether it fits in single precision, and is no short number such as 0.5 that any precision holds.
pub(super) fn is_single_precision(value: f64) -> bool {
    // A single ends in 29 zero bits when held as a double. With 40 or more it counts as short.
    (29..40).contains(&value.to_bits().trailing_zeros())
}

/// A number as the results of a check of code print it. Adding 0 turns −0 into 0.
pub(super) fn six_digits(value: f64) -> String {
    shown(significant(value, 6) + 0.0)
}

impl fmt::Display for OtherCentre {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let centre = six_digits(self.centre);
        let mean = six_digits(self.mean);
        write!(
            formatter,
            "Its centre is not μ. In one call it is {centre} where the regression's mean is {mean}, with \
             the kernel {} in dimension {}. Unless the code picks its own ridge or centre, look at its \
             kernel and its fit.",
            self.kernel_type.name(),
            self.dimension
        )
    }
}
