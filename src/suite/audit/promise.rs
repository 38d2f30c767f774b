//! Whether a bound's guarantee covers an audit, and if not, why.

use super::Audit;
use super::engine::Truths;
use crate::core::bound::Guarantee;

/// It reads on from "the bound is not promised here:".
pub(super) fn not_promised_because(
    audit: &Audit,
    claim: Option<Guarantee>,
    truths: &Truths,
) -> Option<&'static str> {
    let Some(claim) = claim else { return Some("it claims nothing") };
    let Some(needed) = audit.needed_guarantee() else {
        let is_too_large = audit.true_noise().sd > audit.output.model.noise_sd();
        return Some(if is_too_large {
            "the noise is larger than the output's `noise_sd`"
        } else {
            "the noise is not independent"
        });
    };
    if !claim.coverage.includes(needed.coverage) {
        Some("its claim is for fewer points or times than this scope")
    } else if claim.sampling < needed.sampling {
        Some("its claim is only for inputs that are chosen before the noise")
    } else if !claim.noise.includes(needed.noise) {
        Some("its claim is not for this noise")
    } else {
        truths.outside_model_because
    }
}
