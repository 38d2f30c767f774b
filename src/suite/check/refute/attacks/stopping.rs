//! The attack **stopping**: one point is read again and again, and judged when its interval first
//! misses.
//!
//! **Why a bound misses.** The summed noise is a random walk, which sooner or later passes any fixed
//! number of standard deviations. So a width that is right for each D by itself fails at a D that
//! is chosen by looking at the noise.
//!
//! **Parameters.** Those of a [`Horizon`], above all the most `steps`, and a [`Shift`] of the point
//! that is judged. The truth is as large as B allows. Noise is in units of R.
//!
//! **Claims.** Those for all times, and those for adaptive sampling: there the sampler stops, and
//! takes *idle* readings, which teach nothing, until it reaches a D that was fixed in advance.
//! Signs are tried only under a claim for bounded noise, since elsewhere Gaussian noise does more.
//!
//! The `target` is the bound under attack, with its model and δ. A *scene* is the data of a trial
//! in summary, on which the bound is called (`refute/scene.rs`). *Signs* are noise of ±1.

use super::horizon::Horizon;
use super::objections::{needs_choice_of_time, needs_strongest_law};
use super::words::{scaled_range, times};
use crate::Result;
use crate::base::digits::brief;
use crate::core::bound::{Guarantee, Interval};
use crate::suite::check::refute::noise::{
    Asked, Exit, Increment, Law, Place, Walk, exit_probability,
};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Draw, Parameter, Rate, Scene, Setting, Target, Trials};

pub(super) struct Stopping {
    /// Gaussian noise, or signs.
    pub law: Law,
}

impl Attack for Stopping {
    fn name(&self) -> &str {
        "stopping"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        needs_choice_of_time(claim).or(needs_strongest_law(self.law, claim))
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        Shift::parameters_and(Horizon::parameters())
    }

    fn observations(&self, setting: &Setting) -> f64 {
        Horizon::of(setting).steps
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let point = RepeatedPoint::new(self.law, target);
        let covered = |time| point.covered_sums(time);
        Ok(Rate::Estimate(exit_probability(point.increment(), point.horizon.steps, covered)?))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let point = RepeatedPoint::new(self.law, target);
        let covered = move |time| point.covered_sums(time);
        let walk = Walk::new(point.increment(), 1.0..=point.horizon.steps, covered)?;
        Ok(Box::new(move |draw| match walk.run(draw)? {
            Some(exit) => point.judge(exit, draw),
            None => Ok(0.0),
        }))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let point = RepeatedPoint::new(self.law, target);
        let Horizon { steps, fills_up, .. } = point.horizon;
        let noise_sd = target.model().noise_sd();
        let stopping_rule = if fills_up {
            "until its interval misses; the readings that are left go to a point with k(x,x) = 0"
        } else {
            "and judged after each reading that could miss"
        };
        Ok(format!(
            "A point with f = {truth} is read up to {how_often} with {noise}, {stopping_rule}. \
             After n readings μ is their sum over n + {ridge_ratio}, so f is left out once the \
             summed noise leaves a range, which is {range} at the end.{shift}",
            truth = brief(target.sign() * target.truth_at_readings()),
            how_often = times(steps),
            noise = self.law.described(None, noise_sd),
            ridge_ratio = brief(target.ridge_ratio()),
            range = scaled_range(point.covered_sums(steps)?, target.sign() * noise_sd),
            shift = target.shift(),
        ))
    }
}

/// One setting of the attack.
#[derive(Clone, Copy)]
struct RepeatedPoint<'a> {
    /// The bound in that setting.
    target: &'a Target<'a>,
    law: Law,
    horizon: Horizon,
}

impl<'a> RepeatedPoint<'a> {
    fn new(law: Law, target: &'a Target<'a>) -> Self {
        Self { target, law, horizon: Horizon::of(target.setting()) }
    }

    /// What one reading adds to the summed noise.
    fn increment(&self) -> Increment {
        if self.law == Law::Gaussian { Increment::Normal } else { Increment::Sign }
    }

    /// The data of a trial that stops after `time` readings, whose noise has this `sum`. The
    /// `scatter` is the sum of squares of that noise about its mean, plus the squares of the idle
    /// readings.
    fn scene(&self, time: f64, sum: f64, scatter: f64) -> Scene {
        let noise_sd = self.target.model().noise_sd();
        let truth = self.target.truth_at_readings();
        let point = Axes::asked_point(time, truth + noise_sd * sum / time);
        // N counts this one point, any spare candidates, and the origin if idle readings go there.
        Scene::new(vec![point], truth, self.horizon.candidates(1.0))
            .with_idle(self.horizon.idle_after(time))
            .with_scatter(noise_sd * noise_sd * scatter)
            .shifted(self.target.shift())
    }

    /// The sums of the noise at which the bound covers after `time` readings.
    fn covered_sums(&self, time: f64) -> Result<Interval> {
        // The scatter as it is on average. The sum has the standard deviation √time.
        let typical_scatter = time - 1.0 + self.horizon.idle_after(time);
        self.target.covered_at_scale(time.sqrt(), |sum| self.scene(time, sum, typical_scatter))
    }

    /// Takes the readings of a walk that left the covered sums, and lets the bound itself decide.
    fn judge(&self, exit: Exit, draw: &mut Draw) -> Result<f64> {
        let place = Place::axis(0).with_truth(self.target.truth_at_readings());
        let mut time = 0.0;
        let mut sum = 0.0;
        let mut squares = 0.0;
        // A leap is a run of readings that the walk drew at once, with the sum of their noise.
        for leap in exit.leaps {
            squares += draw.read_for_squares(self.law, place, leap.count, leap.sum);
            time += leap.count;
            sum += leap.sum;
        }
        // Only rounding could make this negative.
        let scatter_at_point = (squares - sum * sum / time).max(0.0);
        let idle_squares = draw.read_origin(self.law, self.horizon.idle_after(time));
        let scene = self.scene(time, sum, scatter_at_point + idle_squares);
        // The weight undoes the walk's push towards a miss. It counts only if the bound misses.
        draw.judge(self.target, scene, Asked::Axis(0), exit.weight)
    }
}
