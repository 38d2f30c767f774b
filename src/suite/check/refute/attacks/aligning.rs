//! **Aligning.** Under a linear kernel with f = 0, an axis is read again only if its first reading
//! was negative. That leaves each axis a small upward bias, and on the diagonal they all add up.
//! After Lattimore, "A lower bound for linear and kernel regression with adaptive covariates", 2023.
//!
//! It tests the claims for adaptive sampling. The question is named in advance, every input is a
//! candidate, and readings that teach nothing fill up to a D that is fixed in advance too.

use super::words::{outside_class, times, unless};
use crate::Result;
use crate::base::error::brief;
use crate::core::bound::{Guarantee, Interval, Sampling};
use crate::suite::check::refute::noise::{Asked, Law, Outcomes};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Parameter, Rate, Scene, Setting, Target, Trials};

/// The trials are plain ones, and cannot confirm a smaller rate. More axes raise it anyway.
const LEAST_RATE: f64 = 0.01;

pub(super) struct Aligning(pub Law);

/// The axes that were read once, or those that were read again: how many, and the sums of their
/// mean noise and of its square.
#[derive(Clone, Copy, Default)]
struct Half {
    count: f64,
    sum: f64,
    energy: f64,
}

fn sizes(setting: &Setting) -> [f64; 2] {
    ["dimension", "repeats"].map(|name| setting.get(name))
}

fn scene(target: &Target<'_>, [once, again]: [Half; 2], scatter: f64) -> Scene {
    let ([dimension, repeats], noise_sd) = (sizes(target.setting()), target.model().noise_sd());
    let axes = |Half { count, sum, energy }, readings: f64| {
        let (along, energy) = (noise_sd * sum / dimension.sqrt(), noise_sd * noise_sd * energy);
        Axes { count, readings, overlap: count / dimension, along, energy }
    };
    Scene::new(vec![axes(once, 1.0), axes(again, repeats)], 0.0, dimension + 2.0)
        .with_idle(once.count * (repeats - 1.0))
        .with_scatter(noise_sd * noise_sd * scatter)
        .shifted(target.shift())
}

impl Aligning {
    /// The mean and the standard deviation of μ in units of R, and the standard scores that are
    /// covered if half of the axes are read again.
    fn typical(&self, target: &Target<'_>) -> Result<(f64, f64, Interval)> {
        let ([dimension, repeats], ratio) = (sizes(target.setting()), target.ridge_ratio());
        let size = if self.0 == Law::Gaussian { std::f64::consts::FRAC_2_PI.sqrt() } else { 1.0 };
        let (once, again) = ((1.0 + ratio).recip(), (repeats + ratio).recip());
        let bias = size * (once - again) / 2.0;
        let sd = ((once * once + repeats * again * again) / 2.0 - bias * bias).sqrt();
        let count = dimension / 2.0;
        let covered = target.covered(|score| {
            let sum = count * size + score * sd * dimension.sqrt() / once;
            let halves = [
                Half { count, sum, energy: count.max(sum * sum / count) },
                Half { count, sum: -count * size / repeats, energy: count / repeats },
            ];
            scene(target, halves, dimension * (repeats - 1.0))
        })?;
        Ok((bias * dimension.sqrt(), sd, covered))
    }
}

impl Attack for Aligning {
    fn name(&self) -> &str {
        "aligning"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        unless(claim.sampling == Sampling::Adaptive, "the claim is for a fixed design")
            .or(outside_class(self.0, claim))
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        // With fewer axes, their sum is too far from the normal law of the estimate.
        let counts =
            [Parameter::count("dimension", 10, 20_000), Parameter::count("repeats", 2, 10_000)];
        Shift::parameters().into_iter().chain(counts).collect()
    }

    fn observations(&self, setting: &Setting) -> f64 {
        sizes(setting).iter().product()
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let rate = Outcomes::Normal(1.0).outside(self.typical(target)?.2);
        Ok(Rate::Estimate(if rate < LEAST_RATE { 0.0 } else { rate }))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let [dimension, repeats] = sizes(target.setting());
        Ok(Box::new(move |draw| {
            let (mut halves, mut scatter) = ([Half::default(); 2], 0.0);
            for place in (0..dimension as usize).map(|axis| (Some(axis), 0.0)) {
                let first = draw.sum(self.0, 1.0);
                draw.read(self.0, place, 1.0, first);
                let mut mean = first;
                if first < 0.0 {
                    let rest = draw.sum(self.0, repeats - 1.0);
                    mean = (first + rest) / repeats;
                    scatter += draw.read(self.0, place, repeats - 1.0, rest)
                        + (first - mean).powi(2) * repeats / (repeats - 1.0);
                }
                let half = &mut halves[usize::from(first < 0.0)];
                (half.count, half.sum) = (half.count + 1.0, half.sum + mean);
                half.energy += mean * mean;
            }
            scatter += draw.idle(self.0, halves[0].count * (repeats - 1.0));
            draw.judge(target, (scene(target, halves, scatter), Asked::Diagonal), 1.0)
        }))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let ([dimension, repeats], noise_sd) = (sizes(target.setting()), target.model().noise_sd());
        let (bias, sd, covered) = self.typical(target)?;
        Ok(format!(
            "Under a linear kernel with f = 0, each of {} axes is read with {}: once, and {} in all \
             if that reading is {}; readings at the origin fill D up to {}. On the diagonal the \
             biases add up, so μ is about {} ± {}, and 0 is left out once μ passes about {}.{}",
            brief(dimension),
            self.0.described(None, noise_sd),
            times(repeats),
            if target.sign() > 0.0 { "negative" } else { "positive" },
            brief(dimension * repeats),
            brief(target.sign() * noise_sd * bias),
            brief(noise_sd * sd),
            brief(target.sign() * noise_sd * (bias + sd * covered.upper)),
            target.shift(),
        ))
    }
}
