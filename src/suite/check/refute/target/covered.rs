//! Finds the range of noise for which a bound covers the truth.
//!
//! An attack describes its data as a *scene* that depends on one number s, the noise. Given the
//! range of s that is covered, the law of s gives the miss rate without any trial.
//!
//! The *margin* of an end of the interval is how far the truth lies inside that end. Its *edge* is
//! the s at which that margin runs out. The covered range lies between the edges of the two ends.
//!
//! `subject.plain` is the bound under attack. If it is *linear*, its interval moves with the
//! readings and keeps its width, so each margin is a straight line in s.

use super::Target;
use super::edge::{curved_edge, straight_edge};
use crate::Result;
use crate::core::bound::{Interval, NoiseClass};
use crate::suite::check::Scene;
use crate::suite::check::refute::choices::End;

/// An edge is moved outwards by this much and by this share, so that noise that lands on the very
/// edge is covered despite rounding.
const EXACT_PLAY: f64 = 1e-9;
/// The share for a bound that is not linear, whose edge is found to about three digits.
const ESTIMATED_PLAY: f64 = 2e-3;

/// The step in s over which a margin's slope is measured. For a straight margin it is long, which
/// keeps the digits of the slope.
const LONG_STEP: f64 = 1e3;
/// Noise that only has a finite variance has edges near 1/√δ. Its step is this many times 1/√δ,
/// so that the secant reaches far past the edge.
const HEAVY_TAILED_STEP: f64 = 1e12;
/// For a curved margin the step is short, to stay near the edge.
const SHORT_STEP: f64 = 2.0;

const EVERYTHING: Interval = Interval { lower: f64::NEG_INFINITY, upper: f64::INFINITY };
/// A range whose ends are the wrong way round contains no number.
const NOTHING: Interval = Interval { lower: 0.0, upper: -f64::MIN_POSITIVE };

/// The margin of one end, at s = 0 and at s = `step`.
#[derive(Clone, Copy)]
struct Secant {
    step: f64,
    at_zero: f64,
    at_step: f64,
}

impl Secant {
    /// An end cannot miss if it is infinite, or is not judged. Its margin is then infinite.
    fn can_miss(self) -> bool {
        self.at_zero < f64::INFINITY
    }

    /// Whether it misses without noise, and either noise changes nothing or the interval is empty.
    fn always_misses(self) -> bool {
        self.at_zero < 0.0 && (self.at_zero == self.at_step || self.at_zero.is_infinite())
    }

    /// The s at which the line through the two margins is 0.
    fn root(self) -> f64 {
        if self.at_step == f64::NEG_INFINITY {
            // The interval is empty there, so there is no line to follow.
            return self.step / 2.0;
        }
        self.step * self.at_zero / (self.at_zero - self.at_step)
    }
}

impl Target<'_> {
    /// The s for which the bound covers in `scene(s)`. The scene's weighted sums of readings
    /// (`Axes::along` in `scene.rs`), and so μ, must be affine in s.
    /// The range is exact for a linear bound, and an
    /// estimate for any other. It may be empty or infinite.
    pub fn covered(&self, scene: impl Fn(f64) -> Scene) -> Result<Interval> {
        let step = self.step_in_noise();
        let at_zero = self.margins(&scene(0.0))?;
        let at_step = self.margins(&scene(step))?;

        let mut covered = EVERYTHING;
        for end in [End::Lower, End::Upper] {
            let secant = Secant { step, at_zero: at_zero.at(end), at_step: at_step.at(end) };
            if !secant.can_miss() {
                continue;
            }
            if secant.always_misses() {
                return Ok(NOTHING);
            }
            let edge = self.edge(secant, |noise| Ok(self.margins(&scene(noise))?.at(end)))?;
            if !edge.is_finite() {
                continue;
            }
            // The covered side is below a positive edge if s = 0 is covered, and below a negative
            // edge if s = 0 is missed.
            let covers_below_edge = (edge > 0.0) == (secant.at_zero > 0.0);
            if covers_below_edge {
                covered.upper = covered.upper.min(edge + self.play_at(edge));
            } else {
                covered.lower = covered.lower.max(edge - self.play_at(edge));
            }
        }
        Ok(covered)
    }

    /// The same for noise whose standard deviation is `sd`. The steps and tolerances here are made
    /// for noise of about 1.
    pub(crate) fn covered_at_scale(
        &self,
        sd: f64,
        scene: impl Fn(f64) -> Scene,
    ) -> Result<Interval> {
        let scores = self.covered(|score| scene(sd * score))?;
        Ok(Interval { lower: sd * scores.lower, upper: sd * scores.upper })
    }

    fn step_in_noise(&self) -> f64 {
        if !self.subject.plain.is_linear() {
            SHORT_STEP
        } else if self.setting.claim().noise == NoiseClass::FiniteVariance {
            HEAVY_TAILED_STEP / self.delta().sqrt()
        } else {
            LONG_STEP
        }
    }

    /// Improves on the secant's root by further calls of `margin`, as far as that is needed.
    fn edge(&self, secant: Secant, margin: impl Fn(f64) -> Result<f64>) -> Result<f64> {
        if self.subject.plain.is_linear() {
            straight_edge(secant.at_zero, secant.step, secant.root(), margin)
        } else if secant.at_zero > 0.0 {
            curved_edge(secant.at_zero, secant.root(), margin)
        } else {
            // `curved_edge` needs a positive margin at s = 0. Without one, the secant must do.
            Ok(secant.root())
        }
    }

    /// How far an edge is moved in the bound's favour.
    fn play_at(&self, edge: f64) -> f64 {
        let share = if self.subject.plain.is_linear() { EXACT_PLAY } else { ESTIMATED_PLAY };
        EXACT_PLAY + edge.abs() * share
    }
}
