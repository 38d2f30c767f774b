//! **Stopping.** One point is read again and again, and judged when its interval first misses.
//!
//! That tests the claims for all times. It also tests those for adaptive sampling: the sampler
//! stops there, and fills up to a D that was fixed in advance with readings that teach nothing.

use super::words::{outside_class_or_weaker, times, unless};
use crate::Result;
use crate::base::error::brief;
use crate::core::bound::{Coverage, Guarantee, Interval, Sampling};
use crate::suite::check::refute::noise::{Asked, Law, Step, Walk};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Parameter, Rate, Scene, Setting, Target, Trials};

pub(super) struct Stopping(pub Law);

pub(super) fn is_for_all_times(claim: Guarantee) -> bool {
    claim.coverage.includes(Coverage::AllCandidatesAllTimes)
}

pub(super) fn outside_time(claim: Guarantee) -> Option<String> {
    let allowed = is_for_all_times(claim) || claim.sampling == Sampling::Adaptive;
    unless(allowed, "the claim is for one D and a fixed design")
}

/// The readings that are still due after `time`. `spikes_in_turn` uses it too.
pub(super) fn idle(setting: &Setting, time: f64) -> f64 {
    if is_for_all_times(setting.claim()) { 0.0 } else { setting.get("steps") - time }
}

/// After `time` readings whose noise has this sum and scatter.
fn scene(target: &Target<'_>, time: f64, sum: f64, scatter: f64) -> Scene {
    let (setting, noise_sd) = (target.setting(), target.model().noise_sd());
    let mean = target.truth_at_readings() + noise_sd * sum / time;
    let point = Axes { count: 1.0, readings: time, overlap: 1.0, along: mean, energy: mean * mean };
    let origin = f64::from(!is_for_all_times(setting.claim()));
    let candidates = 1.0 + origin + setting.get("spare_candidates");
    Scene::new(vec![point], target.truth_at_readings(), candidates)
        .with_idle(idle(setting, time))
        .with_scatter(noise_sd * noise_sd * scatter)
        .shifted(target.shift())
}

/// The sums of the noise at which the bound covers.
fn range(target: &Target<'_>, time: f64) -> Result<Interval> {
    let (unit, scatter) = (time.sqrt(), time - 1.0 + idle(target.setting(), time));
    let covered = target.covered(|noise| scene(target, time, unit * noise, scatter))?;
    Ok(Interval { lower: unit * covered.lower, upper: unit * covered.upper })
}

impl Stopping {
    fn step(&self) -> Step {
        if self.0 == Law::Gaussian { Step::Normal } else { Step::Sign }
    }
}

impl Attack for Stopping {
    fn name(&self) -> &str {
        "stopping"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        outside_time(claim).or(outside_class_or_weaker(self.0, claim))
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        let counts = [
            Parameter::count("spare_candidates", 1, 1_000_000_000).rarely_not(0.0),
            Parameter::count("steps", 1, 1_000_000_000_000),
        ];
        Shift::parameters().into_iter().chain(counts).collect()
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("steps")
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let steps = target.setting().get("steps");
        Walk::estimate(self.step(), steps, |time| range(target, time)).map(Rate::Estimate)
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let steps = target.setting().get("steps");
        let walk = Walk::new(self.step(), (1.0, steps), move |time| range(target, time))?;
        Ok(Box::new(move |draw| {
            let Some(exit) = walk.run(draw)? else { return Ok(0.0) };
            let (mut time, mut total, mut squares) = (0.0, 0.0, 0.0);
            for (count, sum) in exit.stretches {
                let place = (Some(0), target.truth_at_readings());
                squares += draw.read(self.0, place, count, sum) + sum * sum / count;
                (time, total) = (time + count, total + sum);
            }
            let scatter = (squares - total * total / time).max(0.0)
                + draw.idle(self.0, idle(target.setting(), time));
            draw.judge(target, (scene(target, time, total, scatter), Asked::Axis(0)), exit.weight)
        }))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let (steps, noise_sd) = (target.setting().get("steps"), target.model().noise_sd());
        let rest = if is_for_all_times(target.setting().claim()) {
            "and judged after each reading that could miss"
        } else {
            "until its interval misses; the readings that are left go to a point with k(x,x) = 0"
        };
        let last = range(target, steps)?;
        let ends = [last.lower, last.upper].map(|end| target.sign() * noise_sd * end);
        Ok(format!(
            "A point with f = {} is read up to {} with {}, {rest}. After n readings μ is their sum \
             over n + {}, so f is left out once the summed noise leaves a range, which is [{}, {}] at \
             the end.{}",
            brief(target.sign() * target.truth_at_readings()),
            times(steps),
            self.0.described(None, noise_sd),
            brief(target.ridge_ratio()),
            brief(ends[0].min(ends[1])),
            brief(ends[0].max(ends[1])),
            target.shift(),
        ))
    }
}
