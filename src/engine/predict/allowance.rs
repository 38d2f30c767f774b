//! Intervals for a function that is only within ε of one of norm B.
//!
//! Let f = h + e with ‖h‖ ≤ B and |e| ≤ ε. The bound holds for h on the readings y − e, whose mean
//! differs from μ by qᵀe. So an interval around μ whose width ignores the readings holds for f once
//! it is widened by ε·(1 + ‖q‖₁) ≤ ε·(1 + √D·‖q‖).

use crate::core::bound::{Bound, Interval, Posterior};
use crate::{Error, Result};

/// How far an interval may be from what the argument needs, as a share of its width.
const TOLERANCE: f64 = 1e-9;

impl Posterior<'_> {
    /// The bound's intervals, widened by the model's allowance.
    pub(crate) fn intervals_of(&self, bound: &dyn Bound) -> Result<Vec<Interval>> {
        let allowance = self.model.allowance();
        if allowance == 0.0 {
            return bound.intervals(self);
        }
        let refusal = || {
            let reason = "cannot take an `allowance`, which needs an interval around μ whose width ignores the readings";
            Error::condition(bound.name(), reason)
        };
        if !bound.other_ridges(self.model).is_empty() {
            return Err(refusal());
        }
        let mut intervals = bound.intervals(self)?;
        if !self.agrees(&intervals, self, &intervals)
            || !(bound.is_linear() || self.ignores_readings(bound, &intervals)?)
        {
            return Err(refusal());
        }
        let root = (self.estimates.observations() as f64).sqrt();
        for (interval, x) in intervals.iter_mut().zip(self.estimates.iter()) {
            let widening = allowance * (1.0 + root * x.weight_norm());
            *interval =
                Interval { lower: interval.lower - widening, upper: interval.upper + widening };
        }
        Ok(intervals)
    }

    /// Whether the `other` posterior's intervals are centred on its mean, and as wide as our `own`.
    fn agrees(&self, own: &[Interval], other: &Posterior<'_>, theirs: &[Interval]) -> bool {
        let estimates = self.estimates.iter().zip(other.estimates.iter());
        own.iter().zip(theirs).zip(estimates).all(|((own, theirs), (here, there))| {
            let error =
                (theirs.centre() - there.mean()).abs() + (own.width() - theirs.width()).abs();
            let rounding = 4.0 * (here.mean_error() + there.mean_error());
            // An interval that is not finite is refused later, for that reason.
            error <= TOLERANCE * own.width().abs() + rounding || error.is_nan()
        })
    }

    /// A bound that does not say so is tried on blank readings, and on louder ones.
    fn ignores_readings(&self, bound: &dyn Bound, intervals: &[Interval]) -> Result<bool> {
        for scale in [0.0, -3.0] {
            let mut other = self.estimates.clone();
            let data_fit = scale * scale * self.estimates.data_fit().1;
            other.set_readings(data_fit).iter_mut().for_each(|offset| *offset *= scale);
            let posterior = Posterior { estimates: &other, ..*self };
            let theirs = match bound.intervals(&posterior) {
                Err(Error::Contradiction { .. }) => return Ok(false),
                other => other?,
            };
            if !self.agrees(intervals, &posterior, &theirs) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
