//! Decides whether a bound's interval leaves the truth out.
//!
//! The *margin* of one end of the interval is how far the truth lies inside that end. A negative
//! margin is a miss. Each margin gets a little extra, so that rounding cannot cause a miss.
//!
//! A *scene* is some data in summary, with the true value at the point that is judged. The *factor*
//! multiplies the half-width: the search varies it to see how near a miss is.

use super::Target;
use crate::Result;
use crate::core::bound::Interval;
use crate::suite::check::Scene;
use crate::suite::check::refute::choices::End;

/// A truth this near an end, relative to the sizes involved, is no miss. Rounding is far smaller.
const TOLERANCE: f64 = 1e-12;

/// The margin of each end. It is infinite for an end that a one-sided claim does not judge.
#[derive(Clone, Copy)]
pub(super) struct Margins {
    lower: f64,
    upper: f64,
}

impl Margins {
    const OF_EMPTY_INTERVAL: Self = Self { lower: f64::NEG_INFINITY, upper: f64::NEG_INFINITY };

    pub fn at(self, end: End) -> f64 {
        match end {
            End::Lower => self.lower,
            End::Upper => self.upper,
        }
    }

    fn show_a_miss(self) -> bool {
        self.lower < 0.0 || self.upper < 0.0
    }
}

impl Target<'_> {
    /// Whether the bound leaves out the scene's truth. An empty interval does.
    pub fn misses(&self, scene: &Scene) -> Result<bool> {
        Ok(self.margins(scene)?.show_a_miss())
    }

    /// Whether an interval that an attack got from a regression of its own leaves out `truth`.
    pub fn leaves_out(&self, interval: Interval, truth: f64) -> bool {
        self.count_call();
        let unknown_mean = 0.0;
        self.margins_within(interval, unknown_mean, truth).show_a_miss()
    }

    /// The margins of the bound's interval in this scene.
    pub(super) fn margins(&self, scene: &Scene) -> Result<Margins> {
        // This calls the bound. If the setting mirrors the problem, the bound sees the readings
        // with the sign −1, so the truth gets that sign too.
        let response = self.response_to(scene)?;
        let truth = self.sign() * scene.truth;
        Ok(match response.interval {
            Some(interval) => self.margins_within(interval, response.mean, truth),
            None => Margins::OF_EMPTY_INTERVAL,
        })
    }

    /// The `mean` stands in for the centre of an interval that is infinite.
    fn margins_within(&self, interval: Interval, mean: f64, truth: f64) -> Margins {
        let centre = if interval.width().is_finite() { interval.centre() } else { mean };
        Margins {
            lower: self.margin(End::Lower, interval.lower, centre, truth),
            upper: self.margin(End::Upper, interval.upper, centre, truth),
        }
    }

    /// The margin of the `end` at `position`, once the half-width is multiplied by the factor.
    fn margin(&self, end: End, position: f64, centre: f64, truth: f64) -> f64 {
        if !self.choices.judged.includes(end) {
            return f64::INFINITY;
        }
        // At the factor 1, the end is taken as it is, with no further rounding.
        let scaled =
            if self.factor == 1.0 { position } else { centre + self.factor * (position - centre) };
        let inside = match end {
            End::Lower => truth - scaled,
            End::Upper => scaled - truth,
        };
        inside + TOLERANCE * (position.abs() + centre.abs() + truth.abs())
    }
}
