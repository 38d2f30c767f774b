//! What the attacks say in common.

use crate::base::error::brief;
use crate::core::bound::{Guarantee, NoiseClass};
use crate::suite::check::refute::noise::Law;

pub(super) fn unless(allowed: bool, reason: &str) -> Option<String> {
    (!allowed).then(|| reason.to_owned())
}

pub(super) fn outside_class(law: Law, claim: Guarantee) -> Option<String> {
    unless(law.is_in(claim.noise), "the claim does not allow its noise")
}

/// For attacks in which signs only stand in where Gaussian noise, which is stronger, is not allowed.
pub(super) fn outside_class_or_weaker(law: Law, claim: Guarantee) -> Option<String> {
    let needed = law != Law::Signs || claim.noise == NoiseClass::Bounded;
    outside_class(law, claim).or(unless(needed, "Gaussian noise does more"))
}

/// "once", or "5 times".
pub(super) fn times(count: f64) -> String {
    if count == 1.0 { "once".to_owned() } else { format!("{} times", brief(count)) }
}
