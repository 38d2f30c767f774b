//! The attack **isolated**: many uncorrelated points are read alike, and each is judged.
//!
//! **Why a bound misses.** Each point gives the noise a try of its own, so a union bound is nearly
//! tight. That finds a width that grows too slowly with the number of points.
//!
//! **Parameters.** The number of `points`, the `readings` of each, and a [`Shift`] of the points
//! that are judged. [`Independent`] works the problem out.
//!
//! **Claims.** Those for more than one point. The design is fixed. The points are all candidates,
//! unless the claim is for all points: then the number of `candidates` is one more parameter.
//!
//! The `law` is that of the noise. A shift moves the judged points off those that are read.

use super::independent::Independent;
use super::net;
use super::objections::{is_for_all_points, needs_several_points, needs_strongest_law};
use crate::Result;
use crate::core::bound::Guarantee;
use crate::suite::check::refute::noise::{Law, MOST_SIGNS};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Parameter, Rate, Setting, Target, Trials};

pub(super) struct Isolated {
    pub law: Law,
}

impl Isolated {
    fn problem(&self, setting: &Setting) -> Independent {
        let points = setting.get("points");
        // The laws with a spike, a rare large value, have no such parameter.
        let readings = setting.find("readings").unwrap_or(1.0);
        let candidates =
            if is_for_all_points(setting.claim()) { setting.get("candidates") } else { points };
        Independent::many_points(self.law, points, readings, candidates)
    }
}

impl Attack for Isolated {
    fn name(&self) -> &str {
        "isolated"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        needs_several_points(claim).or(needs_strongest_law(self.law, claim))
    }

    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        let mut parameters = Shift::parameters_and([Parameter::count("points", 1, 1_000_000_000)]);
        match self.law {
            Law::Gaussian => parameters.push(Parameter::count("readings", 1, 1_000_000)),
            Law::Signs => parameters.push(Parameter::count("readings", 1, MOST_SIGNS)),
            // A spike is one reading.
            Law::Spikes | Law::Skewed => {}
        }
        // This adds `candidates`, if the claim is for all points.
        parameters.extend(net::parameter(claim));
        parameters
    }

    fn observations(&self, setting: &Setting) -> f64 {
        self.problem(setting).observations()
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        self.problem(target.setting()).rate(target)
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        self.problem(target.setting()).trials(target)
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        self.problem(target.setting()).explain(target)
    }
}
