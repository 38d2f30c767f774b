//! The attack **aligning**: under a linear kernel with f = 0, each of d axes is read once. An axis is
//! read again only if that reading was negative. The bound is asked on the diagonal.
//!
//! **Why a bound misses.** A positive first reading stands, while a negative one is averaged away.
//! So each axis has a small upward bias. On the diagonal these add up to a multiple of √d, while the
//! spread of μ stays the same. So this catches a width that is valid for a fixed design, but is
//! claimed for an adaptive one. After Lattimore, "A lower bound for linear and kernel regression with
//! adaptive covariates", 2023.
//!
//! **Parameters.** The `dimension` d, the `repeats` that an axis has in all if it is read again, and
//! a [`Shift`] of the point that is judged. Noise is in units of R.
//!
//! **Claims.** Those for adaptive sampling. The diagonal is named in advance, and every input is a
//! candidate. Readings at the origin, which teach nothing, fill up to a D that is fixed in advance.
//!
//! `refute/attack.rs` explains attacks. A `Scene` is the data of a trial in summary, and
//! `draw.judge` gives the trial's weight if the bound misses there, and otherwise 0.

use std::f64::consts::FRAC_2_PI;

use super::objections::{needs_adaptive_sampling, needs_law};
use super::plain_trials::{PLAIN_WEIGHT, confirmable};
use super::words::times;
use crate::Result;
use crate::base::digits::brief;
use crate::core::bound::{Guarantee, Interval};
use crate::suite::check::refute::noise::{Asked, Law, Outcomes, Place};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Draw, Parameter, Rate, Scene, Setting, Target, Trials};

/// With fewer axes, their sum is too far from the normal law that the estimate of the rate takes.
const FEWEST_AXES: u64 = 10;
/// A trial draws the noise of each axis, so more would be slow.
const MOST_AXES: u64 = 20_000;

pub(super) struct Aligning {
    /// Gaussian noise, or signs.
    pub law: Law,
}

impl Attack for Aligning {
    fn name(&self) -> &str {
        "aligning"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        needs_adaptive_sampling(claim).or(needs_law(self.law, claim))
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        Shift::parameters_and([
            Parameter::count("dimension", FEWEST_AXES, MOST_AXES),
            Parameter::count("repeats", 2, 10_000),
        ])
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("dimension") * setting.get("repeats")
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let mean = Rereading::new(self.law, target).law_of_mean()?;
        // The normal probability of a miss, or 0 if it is too small for trials to confirm.
        Ok(confirmable(Outcomes::STANDARD_NORMAL.outside(mean.covered_scores)))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let design = Rereading::new(self.law, target);
        Ok(Box::new(move |draw| design.trial(draw)))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let design = Rereading::new(self.law, target);
        let mean = design.law_of_mean()?;
        let noise_sd = target.model().noise_sd();
        // The sign is −1 in a setting that mirrors all readings.
        let scale = target.sign() * noise_sd;
        Ok(format!(
            "Under a linear kernel with f = 0, each of {dimension} axes is read with {noise}: once, \
             and {repeats} in all if that reading is {sign}; readings at the origin fill D up to \
             {observations}. On the diagonal the biases add up, so μ is about {bias} ± {sd}, and 0 \
             is left out once μ passes about {edge}.{shift}",
            dimension = brief(design.dimension),
            noise = self.law.described(None, noise_sd),
            repeats = times(design.repeats),
            sign = if target.sign() > 0.0 { "negative" } else { "positive" },
            observations = brief(design.dimension * design.repeats),
            bias = brief(scale * mean.bias),
            sd = brief(noise_sd * mean.sd),
            edge = brief(scale * (mean.bias + mean.sd * mean.covered_scores.upper)),
            shift = target.shift(),
        ))
    }
}

/// One setting of the attack.
struct Rereading<'a> {
    /// The bound in that setting.
    target: &'a Target<'a>,
    law: Law,
    dimension: f64,
    repeats: f64,
}

/// The axes that were read once, or those that were read again.
#[derive(Clone, Copy, Default)]
struct Group {
    count: f64,
    /// The sum over the axes of each one's mean noise.
    sum: f64,
    /// The sum of the squares of those means.
    energy: f64,
}

impl Group {
    fn add_axis(&mut self, mean_noise: f64) {
        self.count += 1.0;
        self.sum += mean_noise;
        self.energy += mean_noise * mean_noise;
    }
}

/// The nearly normal law of μ on the diagonal, in units of R.
struct LawOfMean {
    bias: f64,
    sd: f64,
    /// The values of (μ − bias)/sd at which the bound covers.
    covered_scores: Interval,
}

impl<'a> Rereading<'a> {
    fn new(law: Law, target: &'a Target<'a>) -> Self {
        let setting = target.setting();
        Self { target, law, dimension: setting.get("dimension"), repeats: setting.get("repeats") }
    }

    fn trial(&self, draw: &mut Draw) -> Result<f64> {
        let further = self.repeats - 1.0;
        let mut read_once = Group::default();
        let mut read_again = Group::default();
        let mut scatter = 0.0;
        for axis in 0..self.dimension as usize {
            let place = Place::axis(axis);
            let first = draw.sum(self.law, 1.0);
            // This only adds the reading to the trial's record, if one is kept.
            draw.note(place, first);
            if first >= 0.0 {
                read_once.add_axis(first);
                continue;
            }
            let further_sum = draw.sum(self.law, further);
            let mean = (first + further_sum) / self.repeats;
            read_again.add_axis(mean);
            // The scatter, or sum of squares about the mean, of the further readings comes from
            // `draw.read`. The second term is what the first reading adds to it.
            scatter += draw.read(self.law, place, further, further_sum)
                + (first - mean).powi(2) * self.repeats / further;
        }
        scatter += draw.read_origin(self.law, self.idle_readings(read_once));
        let scene = self.scene(read_once, read_again, scatter);
        draw.judge(self.target, scene, Asked::Diagonal, PLAIN_WEIGHT)
    }

    /// An axis that is read once leaves its further readings to the origin.
    fn idle_readings(&self, read_once: Group) -> f64 {
        read_once.count * (self.repeats - 1.0)
    }

    /// The data. The `scatter` is the noise's sum of squares about each axis's mean, and at the origin.
    fn scene(&self, read_once: Group, read_again: Group, scatter: f64) -> Scene {
        let noise_sd = self.target.model().noise_sd();
        // The diagonal has the coordinate u = 1/√d on each axis. With ȳ an axis's mean reading,
        // `overlap` is Σu², `along` is Σu·ȳ, and `energy` is Σȳ². The truth is 0.
        let axes_of = |group: Group, readings: f64| Axes {
            count: group.count,
            readings,
            overlap: group.count / self.dimension,
            along: noise_sd * group.sum / self.dimension.sqrt(),
            energy: noise_sd * noise_sd * group.energy,
        };
        let axes = vec![axes_of(read_once, 1.0), axes_of(read_again, self.repeats)];
        // The axes, the diagonal and the origin.
        let candidates = self.dimension + 2.0;
        Scene::new(axes, 0.0, candidates)
            .with_idle(self.idle_readings(read_once))
            .with_scatter(noise_sd * noise_sd * scatter)
            .shifted(self.target.shift())
    }

    fn law_of_mean(&self) -> Result<LawOfMean> {
        let Self { dimension, repeats, .. } = *self;
        // E|noise|. A first reading is that far above or below 0, each half the time.
        let size = if self.law == Law::Gaussian { FRAC_2_PI.sqrt() } else { 1.0 };
        // Each of an axis's n readings has the weight 1/(n + λ/k(x,x)).
        let weight_once = (1.0 + self.target.ridge_ratio()).recip();
        let weight_again = (repeats + self.target.ridge_ratio()).recip();

        // The first two moments of μ at one axis. Half the time it is `weight_once` times a first
        // reading of mean +size. Otherwise it is `weight_again` times a sum of `repeats` readings,
        // which has the mean −size and the mean square `repeats`.
        let bias = size * (weight_once - weight_again) / 2.0;
        let mean_square = (weight_once * weight_once + repeats * weight_again * weight_again) / 2.0;
        let sd = (mean_square - bias * bias).sqrt();

        // Half of the axes are read again, and are typical. To make a scene with a given score, all of
        // μ's deviation is put into the others, which add weight_once·sum/√d to μ.
        let count = dimension / 2.0;
        let read_again = Group { count, sum: -count * size / repeats, energy: count / repeats };
        // `covered` calls the bound on these scenes, to find the scores at which it covers.
        let covered_scores = self.target.covered(|score| {
            let sum = count * size + score * sd * dimension.sqrt() / weight_once;
            // The energy is typical too, but this sum needs at least sum²/count. The last argument
            // of `scene` is the typical scatter.
            let read_once = Group { count, sum, energy: count.max(sum * sum / count) };
            self.scene(read_once, read_again, dimension * (repeats - 1.0))
        })?;
        // μ on the diagonal is Σμᵢ/√d, so the bias grows by √d and the sd stays.
        Ok(LawOfMean { bias: bias * dimension.sqrt(), sd, covered_scores })
    }
}
