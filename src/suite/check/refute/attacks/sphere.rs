//! **Sphere.** Under a linear kernel with f = 0, each axis is read once, and the question is the
//! direction that the noise took. There the noise of all axes adds up.
//!
//! It assumes a fixed design, and tests the claims for more than one point. For a claim at the
//! candidates, those are a net of all directions, so it finds the widths that do not grow with N.

use statrs::function::gamma::checked_gamma_ur;

use super::net;
use super::words::{outside_class, outside_class_or_weaker, unless};
use crate::Result;
use crate::base::error::brief;
use crate::base::numeric::normal::tail;
use crate::core::bound::{Coverage, Guarantee, Interval, NoiseClass};
use crate::suite::check::refute::noise::{Asked, Law, Step, Walk};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Parameter, Rate, Scene, Setting, Target, Trials};

/// The exact χ² tail keeps its digits this far.
const MOST_EXACT: f64 = 1e6;

pub(super) struct Sphere(pub Law, pub Timing);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    AtTheEnd,
    AfterEachReading,
    /// At the end, with noise that turns to ±1 once its squares are far enough ahead. That holds
    /// on to the lead, and nearly doubles the tail.
    HoldingALead,
}

/// After so many axes, whose noise has this length.
fn scene(target: &Target<'_>, read: f64, length: f64) -> Scene {
    let (setting, along) = (target.setting(), target.model().noise_sd() * length);
    let axes = vec![
        Axes { count: read, readings: 1.0, overlap: 1.0, along, energy: along * along },
        Axes { count: setting.get("dimension") - read, ..Axes::default() },
    ];
    Scene::new(axes, 0.0, net::candidates(setting)).shifted(target.shift())
}

/// The length past which the bound misses.
fn edge(target: &Target<'_>, read: f64) -> Result<f64> {
    Ok(target.covered(|length| scene(target, read, length))?.upper.max(0.0))
}

fn at_most(upper: f64) -> Interval {
    Interval { lower: f64::NEG_INFINITY, upper }
}

impl Attack for Sphere {
    fn name(&self) -> &str {
        "sphere"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        let all_times = claim.coverage.includes(Coverage::AllCandidatesAllTimes);
        let may_mix = claim.noise.includes(NoiseClass::SubGaussian);
        let to_timing = match self.1 {
            Timing::AtTheEnd => outside_class_or_weaker(self.0, claim),
            Timing::AfterEachReading => {
                unless(all_times, "the claim is not for all times").or(outside_class(self.0, claim))
            }
            Timing::HoldingALead => unless(!all_times, "a look after each reading does more")
                .or(unless(may_mix, "its noise mixes two laws")),
        };
        unless(claim.coverage != Coverage::OnePoint, "the claim is for one point").or(to_timing)
    }

    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        // Past that, draws of χ² lose their digits.
        let most = if self.0 == Law::Signs { 10u64.pow(18) } else { 10u64.pow(13) };
        let dimension = Parameter::count("dimension", 1, most);
        Shift::parameters().into_iter().chain([dimension]).chain(net::parameter(claim)).collect()
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("dimension")
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let dimension = target.setting().get("dimension");
        if self.1 == Timing::AfterEachReading {
            let range = |read| Ok(at_most(edge(target, read)?.powi(2)));
            return Walk::estimate(Step::Square, dimension, range).map(Rate::Estimate);
        }
        let edge = edge(target, dimension)?;
        Ok(match (self.0, self.1) {
            (_, Timing::HoldingALead) => {
                // By reflection, as many walks fall back as stay, less what the last step overshoots.
                let z = Step::Square.aim(dimension, edge * edge).1;
                let fallen = (-2.5 * (z.max(0.0) + 0.5) / dimension.sqrt()).exp();
                Rate::Estimate((tail(z) * (1.0 + fallen)).min(1.0))
            }
            (Law::Gaussian, _) if dimension > MOST_EXACT => {
                Rate::Estimate(tail(Step::Square.aim(dimension, edge * edge).1))
            }
            (Law::Gaussian, _) => {
                let beyond = checked_gamma_ur(dimension / 2.0, edge * edge / 2.0);
                Rate::Exact(beyond.unwrap_or(f64::from(edge < 1.0)))
            }
            _ => Rate::Exact(f64::from(dimension.sqrt() > edge)),
        })
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let dimension = target.setting().get("dimension");
        if self.0 == Law::Signs {
            return Ok(Box::new(move |draw| {
                draw.read_each(self.0, 0, dimension, dimension);
                let scene = scene(target, dimension, dimension.sqrt());
                draw.judge(target, (scene, Asked::AlongReadings), 1.0)
            }));
        }
        let lead = edge(target, dimension)?.powi(2) - dimension;
        let range = move |read: f64| match self.1 {
            Timing::HoldingALead => Ok(at_most(read + lead)),
            _ => Ok(at_most(edge(target, read)?.powi(2))),
        };
        let first = if self.1 == Timing::AtTheEnd { dimension } else { 1.0 };
        let walk = Walk::new(Step::Square, (first, dimension), range)?;
        Ok(Box::new(move |draw| {
            let Some(exit) = walk.run(draw)? else { return Ok(0.0) };
            let (mut read, mut energy) = (0.0, 0.0);
            for (count, sum) in exit.stretches {
                draw.read_each(self.0, read as usize, count, sum);
                (read, energy) = (read + count, energy + sum);
            }
            let held = if self.1 == Timing::HoldingALead { dimension - read } else { 0.0 };
            draw.read_each(Law::Signs, read as usize, held, held);
            let scene = scene(target, read + held, (energy + held).sqrt());
            draw.judge(target, (scene, Asked::AlongReadings), exit.weight)
        }))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let (dimension, noise_sd) = (target.setting().get("dimension"), target.model().noise_sd());
        let (question, when) = match self.1 {
            Timing::AtTheEnd => ("At the unit vector along the readings", ""),
            Timing::AfterEachReading => {
                ("After each reading, at the unit vector along those so far", " at the end")
            }
            Timing::HoldingALead => (
                "As soon as noise of ±R would make it miss in the end, the noise turns to that. At the unit vector along the readings",
                "",
            ),
        };
        Ok(format!(
            "Under a linear kernel with f = 0, each of {} axes is read once with {}. {question}, μ is \
             {} times their length, and 0 is left out once that passes an edge, which is {}{when}.{}{}",
            brief(dimension),
            self.0.described(None, noise_sd),
            brief((1.0 + target.ridge_ratio()).recip()),
            brief(noise_sd * edge(target, dimension)?),
            target.shift(),
            net::explanation(target.setting()),
        ))
    }
}
