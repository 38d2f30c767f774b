//! The reasons for which an attack may not test a claim.
//!
//! An attack on a claim that does not cover its problem would refute valid bounds. So each lists
//! what it needs. Every function here gives `None` if the claim allows that, and otherwise the
//! reason that a report shows. An attack chains them with `or`.

use crate::core::bound::{Coverage, Guarantee, NoiseClass, Sampling};
use crate::suite::check::refute::noise::Law;

pub(super) fn objection_unless(is_allowed: bool, reason: &str) -> Option<String> {
    if is_allowed { None } else { Some(reason.to_owned()) }
}

pub(super) fn needs_several_points(claim: Guarantee) -> Option<String> {
    objection_unless(claim.coverage != Coverage::OnePoint, "the claim is for one point")
}

pub(super) fn needs_all_times(claim: Guarantee) -> Option<String> {
    objection_unless(is_for_all_times(claim), "the claim is not for all times")
}

pub(super) fn needs_adaptive_sampling(claim: Guarantee) -> Option<String> {
    objection_unless(claim.sampling == Sampling::Adaptive, "the claim is for a fixed design")
}

/// For an attack that lets the noise decide when the interval is judged. See `horizon.rs`.
pub(super) fn needs_choice_of_time(claim: Guarantee) -> Option<String> {
    let is_allowed = is_for_all_times(claim) || claim.sampling == Sampling::Adaptive;
    objection_unless(is_allowed, "the claim is for one D and a fixed design")
}

/// For an attack whose noise has rare values that are far larger than R.
pub(super) fn needs_rare_noise(claim: Guarantee) -> Option<String> {
    let is_allowed = claim.noise.includes(NoiseClass::SubGaussian);
    objection_unless(is_allowed, "the claim allows no rare noise")
}

pub(super) fn needs_law(law: Law, claim: Guarantee) -> Option<String> {
    objection_unless(law.is_in(claim.noise), "the claim does not allow its noise")
}

/// Like `needs_law`, for an attack that does more with Gaussian noise than with *signs*, noise of
/// ±R. To save work, signs only stand in where the claim is for bounded noise.
pub(super) fn needs_strongest_law(law: Law, claim: Guarantee) -> Option<String> {
    let is_useful = law != Law::Signs || claim.noise == NoiseClass::Bounded;
    needs_law(law, claim).or(objection_unless(is_useful, "Gaussian noise does more"))
}

/// Whether the intervals are claimed to hold after every reading at once.
pub(super) fn is_for_all_times(claim: Guarantee) -> bool {
    claim.coverage.includes(Coverage::AllCandidatesAllTimes)
}

/// Whether they are claimed to hold at every point, and not only at the candidates.
pub(super) fn is_for_all_points(claim: Guarantee) -> bool {
    claim.coverage.includes(Coverage::AllPoints)
}
