//! Intervals for a function that is only within ε of one of norm B.
//!
//! Let f = h + e with ‖h‖ ≤ B and |e| ≤ ε. The bound holds for h on the readings y − e, whose mean
//! differs from μ by qᵀe. So an interval around μ whose width ignores the readings holds for f once
//! it is widened by ε·(1 + ‖q‖₁) ≤ ε·(1 + √D·‖q‖).
//!
//! ε is the model's *allowance*. q = (K + λI)⁻¹k(x) are the weights of the D readings in μ.

use super::overrides::scale_readings;
use crate::core::bound::{Bound, Interval, Posterior};
use crate::core::regression::Estimates;
use crate::{Error, Result};

/// How far an interval may be from what the argument needs, as a share of its width.
const TOLERANCE: f64 = 1e-9;
/// Factors on the readings' distances from the prior mean, to try whether a bound's width changes
/// with them. One blanks them, and one turns their sign and enlarges them.
const READING_SCALES: [f64; 2] = [0.0, -3.0];

/// The bound's intervals, widened by the model's allowance.
pub(crate) fn intervals_with_allowance(
    bound: &dyn Bound,
    posterior: &Posterior<'_>,
) -> Result<Vec<Interval>> {
    let allowance = posterior.model.allowance();
    if allowance == 0.0 {
        return bound.intervals(posterior);
    }
    let refusal = || {
        let reason = "cannot take an `allowance`, which needs an interval around μ whose width ignores the readings";
        Error::condition(bound.name(), reason)
    };
    // A bound that also fits at other ridges has several means, and the argument is for μ alone.
    if !bound.other_ridges(posterior.model).is_empty() {
        return Err(refusal());
    }
    let mut intervals = bound.intervals(posterior)?;
    let answer = Answer { estimates: posterior.estimates, intervals: &intervals };
    // Compared with itself, the answer is only tested for being centred on μ.
    if !answer.is_centred_and_as_wide_as(&answer) {
        return Err(refusal());
    }
    // A linear bound's width ignores the readings. If the bound says that it is linear, the
    // `Predictor` tests that (`overrides.rs`). Any other bound is tried here.
    if !bound.is_linear() && !ignores_readings(bound, posterior, &answer)? {
        return Err(refusal());
    }
    let root_of_count = (posterior.estimates.observations() as f64).sqrt();
    for (interval, x) in intervals.iter_mut().zip(posterior.estimates.iter()) {
        let widening = allowance * (1.0 + root_of_count * x.weight_norm());
        *interval = Interval { lower: interval.lower - widening, upper: interval.upper + widening };
    }
    Ok(intervals)
}

/// A regression, and the intervals that a bound gave for it.
struct Answer<'a> {
    estimates: &'a Estimates,
    intervals: &'a [Interval],
}

impl Answer<'_> {
    /// Whether each interval is centred on its mean, and has the width of that of the `reference`.
    fn is_centred_and_as_wide_as(&self, reference: &Self) -> bool {
        let these = self.intervals.iter().zip(self.estimates.iter());
        let those = reference.intervals.iter().zip(reference.estimates.iter());
        these.zip(those).all(|((interval, x), (reference, reference_x))| {
            let error =
                (interval.centre() - x.mean()).abs() + (reference.width() - interval.width()).abs();
            let rounding = 4.0 * (reference_x.mean_error() + x.mean_error());
            // An interval that is not finite is refused later, for that reason.
            error <= TOLERANCE * reference.width().abs() + rounding || error.is_nan()
        })
    }
}

/// Whether the intervals stay centred, and as wide as the `real` ones, when the readings are scaled.
fn ignores_readings(
    bound: &dyn Bound,
    posterior: &Posterior<'_>,
    real: &Answer<'_>,
) -> Result<bool> {
    for scale in READING_SCALES {
        let mut estimates = posterior.estimates.clone();
        scale_readings(&mut estimates, scale);
        let intervals = match bound.intervals(&Posterior { estimates: &estimates, ..*posterior }) {
            // The scaled readings left an interval empty, so its width does depend on them.
            Err(Error::Contradiction { .. }) => return Ok(false),
            other => other?,
        };
        let scaled = Answer { estimates: &estimates, intervals: &intervals };
        if !scaled.is_centred_and_as_wide_as(real) {
            return Ok(false);
        }
    }
    Ok(true)
}
