//! Whether a bound's guarantee covers an audit, and if not, why.
//!
//! A bound **claims** a guarantee: where and when its intervals hold, how the inputs may be chosen, and
//! under which noise. It is **promised** in an audit that asks for no more than that, and whose true
//! functions meet the model's assumptions. Only there is a miss rate above δ a fault of the bound.

use super::Audit;
use super::engine::Truths;
use crate::core::bound::Guarantee;

/// The first reason, or `None` if the bound is promised. It reads on from "the bound is not promised
/// here:".
pub(super) fn not_promised_because(
    audit: &Audit,
    claim: Option<Guarantee>,
    truths: &Truths,
) -> Option<&'static str> {
    let Some(claim) = claim else { return Some("it claims nothing") };
    let Some(needed) = audit.needed_guarantee() else {
        return Some(why_no_guarantee_covers_the_noise(audit));
    };
    if !claim.coverage.includes(needed.coverage) {
        return Some("its claim is for fewer points or times than this scope");
    }
    // `Sampling::Fixed` is less than `Sampling::Adaptive`, which includes it.
    if claim.sampling < needed.sampling {
        return Some("its claim is only for inputs that are chosen before the noise");
    }
    if !claim.noise.includes(needed.noise) {
        return Some("its claim is not for this noise");
    }
    truths.outside_model_because
}

/// An audit's noise can be outside every guarantee in two ways: by its size, or by correlation.
fn why_no_guarantee_covers_the_noise(audit: &Audit) -> &'static str {
    if audit.true_noise().sd > audit.output.model.noise_sd() {
        "the noise is larger than the output's `noise_sd`"
    } else {
        "the noise is not independent"
    }
}
