//! **Aligning, by steering.** Under a linear kernel with f = 0, many axes are read once. One more
//! input, part question and part the direction of their noise, then carries that noise to the question.
//!
//! It tests the claims for one point and adaptive sampling. The inputs come from a net of candidates.

use super::net;
use super::words::{outside_class_or_weaker, unless};
use crate::Result;
use crate::base::error::brief;
use crate::core::bound::{Coverage, Guarantee, Sampling};
use crate::suite::check::refute::noise::{Asked, Law, Outcomes};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Parameter, Rate, Scene, Setting, Target, Trials};

/// The trials are plain ones, and cannot confirm a smaller rate. More axes raise it anyway.
const LEAST_RATE: f64 = 0.01;

pub(super) struct Steering(pub Law);

/// The last input: so much of the question e, and so much of the readings' direction u.
fn last_input(setting: &Setting) -> [f64; 2] {
    ["toward_question", "toward_readings"].map(|name| setting.get(name))
}

/// The weights at the question of the first readings' length, and of the last reading.
fn weights(target: &Target<'_>) -> [f64; 2] {
    let ([a, c], ratio) = (last_input(target.setting()), target.ridge_ratio());
    let determinant = a * a * (1.0 + ratio) + ratio * (1.0 + c * c + ratio);
    [-a * c / determinant, a * (1.0 + ratio) / determinant]
}

/// Only u and the last input bear on e. Along the eigenvectors of their 2 × 2 matrix XᵀX they act
/// as two axes, each read as often as its eigenvalue says.
fn scene(target: &Target<'_>, length: f64, last: f64) -> Scene {
    let (setting, noise_sd) = (target.setting(), target.model().noise_sd());
    let ([a, c], dimension) = (last_input(setting), setting.get("dimension"));
    let (difference, cross) = (a * a - 1.0 - c * c, a * c);
    let root = difference.hypot(2.0 * cross);
    let larger = (a * a + 1.0 + c * c + root) / 2.0;
    // Of the two forms of the eigenvector, this takes the one that does not cancel.
    let long = (root + difference.abs()) / 2.0;
    let [e, u] =
        if difference > 0.0 { [long, cross] } else { [cross, long] }.map(|x| x / long.hypot(cross));
    let axis = |readings: f64, [e, u]: [f64; 2]| {
        let mean = noise_sd * (e * a * last + u * (length + c * last)) / readings;
        Axes { count: 1.0, readings, overlap: e * e, along: e * mean, energy: mean * mean }
    };
    let rest = Axes { count: dimension - 1.0, readings: 1.0, ..Axes::default() };
    let axes = vec![axis(larger, [e, u]), axis(a * a / larger, [-u, e]), rest];
    let scene = Scene::new(axes, 0.0, net::candidates(setting));
    scene.with_other_inputs(dimension + 1.0, a * a + c * c).shifted(target.shift())
}

impl Attack for Steering {
    fn name(&self) -> &str {
        "aligning"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        unless(claim.sampling == Sampling::Adaptive, "the claim is for a fixed design")
            .or(unless(claim.coverage == Coverage::OnePoint, "`sphere` does more"))
            .or(outside_class_or_weaker(self.0, claim))
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        let counts = [
            Parameter::count("dimension", 1, 1_000_000_000),
            Parameter::real("toward_question", 0.01, 1e4),
            Parameter::real("toward_readings", 0.01, 1e4),
        ];
        Shift::parameters().into_iter().chain(counts).collect()
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("dimension") + 1.0
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let dimension = target.setting().get("dimension");
        let rate = if self.0 == Law::Signs {
            let misses = |last: f64| target.misses(&scene(target, dimension.sqrt(), last));
            (f64::from(misses(1.0)?) + f64::from(misses(-1.0)?)) / 2.0
        } else {
            // The length is nearly normal, with the variance ½.
            let [first, last] = weights(target);
            let sd = (first * first / 2.0 + last * last).sqrt();
            let at = |score: f64| {
                scene(
                    target,
                    (dimension - 0.5).sqrt() + score * first / (2.0 * sd),
                    score * last / sd,
                )
            };
            Outcomes::Normal(1.0).outside(target.covered(at)?)
        };
        Ok(Rate::Estimate(if rate < LEAST_RATE { 0.0 } else { rate }))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let (dimension, [a, c]) = (target.setting().get("dimension"), last_input(target.setting()));
        Ok(Box::new(move |draw| {
            let energy = if self.0 == Law::Signs { dimension } else { draw.chi_squared(dimension) };
            let last = draw.sum(self.0, 1.0);
            draw.read_each(self.0, 0, dimension, energy);
            draw.read(self.0, (Some(dimension as usize), 0.0), 1.0, last);
            draw.judge(target, (scene(target, energy.sqrt(), last), Asked::Steered(a, c)), 1.0)
        }))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let (dimension, noise_sd) = (target.setting().get("dimension"), target.model().noise_sd());
        let ([a, c], [first, last]) = (last_input(target.setting()), weights(target));
        let blank = target.interval(&scene(target, 0.0, 0.0))?;
        Ok(format!(
            "Under a linear kernel with f = 0, each of {} axes is read once with {}. The question e \
             is orthogonal to them. The last input is {}·e + {}·u, for the unit vector u along the \
             readings so far. At e, μ is {} times their length, which is about {}, plus {} times the \
             last reading. The half-width is {}.{}{}",
            brief(dimension),
            self.0.described(None, noise_sd),
            brief(a),
            brief(c * target.sign()),
            brief(first * target.sign()),
            brief(noise_sd * dimension.sqrt()),
            brief(last),
            brief(blank.map_or(0.0, |interval| interval.width() / 2.0)),
            target.shift(),
            net::explanation(target.setting()),
        ))
    }
}
