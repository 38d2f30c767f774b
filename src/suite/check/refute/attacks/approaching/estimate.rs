//! Estimates the miss rate of the attack `approaching`, to steer the search.
//!
//! At each step one more input is read. Its mean noise has a range in which the bound covers, and to
//! leave that range is an *exit*. Each input screens off those before, so the steps count as
//! independent. The chance of an exit is worked out at a few steps, and summed over those between.

use super::approach::Approach;
use crate::Result;
use crate::core::bound::Interval;
use crate::suite::check::refute::noise::{Law, distinct_times};

/// The estimate looks at so many steps beside the first. Each costs calls of the bound.
const LOOKS: u8 = 8;
/// Two numbers whose logarithms differ by less count as equal, where a formula would be near 0/0.
const NO_GROWTH: f64 = 1e-6;

pub(super) fn estimated_rate(approach: &Approach<'_>) -> Result<f64> {
    // A rate is of no use if trials could not confirm it. If the bound reads more of the data than
    // μ, they must draw the noise of every input, which they can afford only for a few hundred.
    if approach.bound_reads_more_than_mean() {
        approach.refuse_too_many_inputs()?;
    }
    let mut outcomes = None;
    let mut expected_exits = 0.0f64;
    let mut least_share = 1.0f64;
    let mut previous = None;
    // These steps run from the first to the last, evenly in their logarithm.
    for step in distinct_times(approach.steps, LOOKS) {
        let covered = approach.covered(step)?;
        // A spike is rare noise whose height is fitted to each range. Any other law of the mean
        // noise is worked out once.
        if approach.law == Law::Spikes {
            outcomes = None;
        }
        let outcomes = outcomes.get_or_insert_with(|| approach.outcomes(covered));
        let look = Look { step, exit: outcomes.outside(covered) };
        expected_exits += match previous {
            Some(earlier) => look.exits_since(earlier),
            None => look.exit,
        };
        least_share = least_share.min(share_that_misses(approach, step, covered));
        previous = Some(look);
    }
    // The number of exits is taken as Poisson: P(any) = 1 − exp(−expected).
    let any_exit = -(-expected_exits).exp_m1();
    Ok(least_share * any_exit)
}

/// About the share of the exits that the noise of earlier inputs does not pull back inside.
///
/// In standard deviations of the mean noise, an exit overshoots an edge at z by about 1/z. The
/// earlier noise moves it by about `kept`: the largest ratio of an input's weight to the next one's.
/// So the share falls from 1 towards ½ as kept·z grows.
fn share_that_misses(approach: &Approach<'_>, step: f64, covered: Interval) -> f64 {
    let has_no_earlier_noise = approach.law == Law::Spikes || step == 1.0;
    if has_no_earlier_noise {
        return 1.0;
    }
    let nearer_edge = covered.upper.min(-covered.lower).max(0.0);
    let z = nearer_edge * approach.readings.sqrt();
    if z.is_infinite() { 1.0 } else { 0.5 + 0.5 / (1.0 + approach.kept * z) }
}

/// A step, with the probability of an exit there.
#[derive(Clone, Copy)]
struct Look {
    step: f64,
    exit: f64,
}

impl Look {
    /// The sum of that probability over the steps after an `earlier` look, up to this one.
    /// In between, it is taken to follow a power of the step.
    fn exits_since(self, earlier: Self) -> f64 {
        if self.step == earlier.step + 1.0 || self.exit == 0.0 || earlier.exit == 0.0 {
            return self.exit;
        }
        // ∫ exit dt = ∫ exit·t d(ln t), and exit·t is exponential in ln t.
        let from = earlier.exit * earlier.step;
        let to = self.exit * self.step;
        let growth = to.ln() - from.ln();
        let logarithmic_mean = if growth.abs() < NO_GROWTH { from } else { (to - from) / growth };
        let integral = logarithmic_mean * (self.step / earlier.step).ln();
        // By the trapezoid rule, the sum is the integral and half the difference of the ends.
        (integral + (self.exit - earlier.exit) / 2.0).max(self.exit)
    }
}
