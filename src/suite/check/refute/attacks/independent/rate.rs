//! The miss rate of uncorrelated points that are all read and judged alike.
//!
//! A point misses if the mean noise of its readings leaves a range, which has some probability p.
//! Each does so by itself, so the rate of any miss is 1 − (1 − p)^points. For a linear bound that is
//! exact. Noise is in units of R.
//!
//! The `target` is the bound under attack, with its model and δ. It is *linear* if the centre of
//! its interval is affine in the readings, and the width ignores them. `mod.rs` has the problem and
//! its fields.

use super::Independent;
use crate::core::bound::Interval;
use crate::suite::check::refute::noise::{Law, Outcomes};
use crate::suite::check::{Rate, Target};
use crate::{Error, Result};

/// A trial draws the noise of each point, so it can have no more than these.
const MOST_POINTS_IN_TRIAL: f64 = 20_000.0;

/// The significant digits of a spike, a rare value of the noise that is just high enough to miss.
const SHARP_DIGITS: i32 = 3;
/// A rounder spike that misses by more is easier to check by hand. It has these digits,
const ROUND_DIGITS: i32 = 2;
/// and is at least this factor past the range.
const ROUND_OVERSHOOT: f64 = 1.01;
/// It is rarer too, so it is used only if the miss rate stays above δ by this factor.
const CLEAR_EXCESS: f64 = 1.05;

/// The mean noise of one point.
pub(super) struct MeanNoise {
    /// Its law.
    pub outcomes: Outcomes,
    /// The values at which the point's interval covers.
    pub covered: Interval,
}

impl Independent {
    pub fn rate(self, target: &Target<'_>) -> Result<Rate> {
        // If the bound is not linear, callers treat `Exact` as an estimate and confirm it by trials.
        if !target.bound().is_linear() {
            self.refuse_too_many_points(target)?;
        }
        let noise = self.mean_noise(target)?;
        Ok(Rate::Exact(self.any_point_outside(&noise.outcomes, noise.covered)))
    }

    pub(super) fn refuse_too_many_points(self, target: &Target<'_>) -> Result<()> {
        if self.points > MOST_POINTS_IN_TRIAL {
            return Err(Error::condition(
                target.bound().name(),
                "faces too many points for trials",
            ));
        }
        Ok(())
    }

    pub(super) fn mean_noise(self, target: &Target<'_>) -> Result<MeanNoise> {
        // The sd of the mean noise. The `max` avoids 1/0 for a point that is never read.
        let sd = self.readings.max(1.0).sqrt().recip();
        let background = self.typical_background(target);
        // This calls the bound to find the range, with the rest of the data as on average.
        let covered = target.covered_at_scale(sd, |noise| self.scene(target, noise, background))?;
        Ok(MeanNoise { outcomes: self.outcomes(target, covered), covered })
    }

    /// The law of the mean noise. A spike is made rounder where it can afford that.
    fn outcomes(self, target: &Target<'_>, covered: Interval) -> Outcomes {
        let class = target.setting().claim().noise;
        let clearly_refutes = |outcomes: &Outcomes| {
            self.any_point_outside(outcomes, covered) > CLEAR_EXCESS * target.delta()
        };

        // A spike is placed just past an end of the range that it is given.
        let sharp = self.law.outcomes(class, self.readings, covered, SHARP_DIGITS);
        let has_spike = matches!(self.law, Law::Spikes | Law::Skewed);
        if has_spike && target.bound().is_linear() && clearly_refutes(&sharp) {
            let widened = Interval {
                lower: ROUND_OVERSHOOT * covered.lower,
                upper: ROUND_OVERSHOOT * covered.upper,
            };
            let round = self.law.outcomes(class, self.readings, widened, ROUND_DIGITS);
            if clearly_refutes(&round) {
                return round;
            }
        }
        sharp
    }

    /// 1 − (1 − p)^points, in a form that keeps its digits for a tiny p.
    fn any_point_outside(self, outcomes: &Outcomes, covered: Interval) -> f64 {
        let log_one_inside = (-outcomes.outside(covered)).ln_1p();
        -(self.points * log_one_inside).exp_m1()
    }
}
