//! The attack **sphere**: under a linear kernel with f = 0, each of d axes is read once. The bound
//! is then asked at the unit vector along the readings.
//!
//! **Why a bound misses.** In that direction the noise of all axes adds up. μ is in proportion to
//! the *length* of the noise vector, which is about √d, while σ_GP is the same as at one axis. That
//! finds a width that holds at all points, but does not grow with the dimension.
//!
//! **Parameters.** The `dimension` d, and a [`Shift`] of the point that is judged. Noise is in units
//! of R.
//!
//! **Claims.** Those for more than one point. The design is fixed. For a claim at the candidates,
//! those are a [`net`] of all directions, so it finds the widths that do not grow with N.
//!
//! The `target` is the bound under attack, with its model and δ. A *scene* is the data of a trial
//! in summary, on which the bound is called (`refute/scene.rs`). *Signs* are noise of ±1.
//! The *edge* is the length of the noise past which the bound misses.

use statrs::function::gamma::checked_gamma_ur;

use super::net;
use super::objections::{
    is_for_all_times, needs_all_times, needs_law, needs_several_points, needs_strongest_law,
    objection_unless,
};
use super::plain_trials::PLAIN_WEIGHT;
use crate::Result;
use crate::base::digits::brief;
use crate::core::bound::{Guarantee, Interval, NoiseClass};
use crate::suite::check::refute::noise::{Asked, Exit, Increment, Law, Walk, exit_probability};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Draw, Parameter, Rate, Scene, Setting, Target, Trials};

/// The exact χ² tail keeps its digits up to this dimension.
const MOST_EXACT_AXES: f64 = 1e6;
/// Past this dimension, draws of χ² lose their digits.
const MOST_GAUSSIAN_AXES: u64 = 10u64.pow(13);
/// The length of signs takes no draw, so they can go nearly as far as a `u64`.
const MOST_AXES_OF_SIGNS: u64 = 10u64.pow(18);

/// The variants of the attack.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sphere {
    /// Gaussian noise, judged once all axes are read.
    AtTheEnd,
    /// The same with noise of ±1, whose length is always √d.
    OfSigns,
    /// Gaussian noise, judged after each reading.
    AfterEachReading,
    /// Judged at the end. The noise is Gaussian until its squares are far enough ahead of their
    /// mean for a miss, and then turns to ±1. That holds on to the lead, and nearly doubles the tail.
    HoldingALead,
}

impl Sphere {
    /// The law of the noise, at first.
    fn law(self) -> Law {
        if self == Self::OfSigns { Law::Signs } else { Law::Gaussian }
    }
}

impl Attack for Sphere {
    fn name(&self) -> &str {
        "sphere"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        let to_variant = match self {
            Self::AtTheEnd | Self::OfSigns => needs_strongest_law(self.law(), claim),
            Self::AfterEachReading => needs_all_times(claim).or(needs_law(self.law(), claim)),
            Self::HoldingALead => {
                let may_mix = claim.noise.includes(NoiseClass::SubGaussian);
                objection_unless(!is_for_all_times(claim), "a look after each reading does more")
                    .or(objection_unless(may_mix, "its noise mixes two laws"))
            }
        };
        needs_several_points(claim).or(to_variant)
    }

    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        let most = if *self == Self::OfSigns { MOST_AXES_OF_SIGNS } else { MOST_GAUSSIAN_AXES };
        let mut parameters = Shift::parameters_and([Parameter::count("dimension", 1, most)]);
        parameters.extend(net::parameter(claim));
        parameters
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("dimension")
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let space = Space::new(target);
        let dimension = space.dimension;
        Ok(match self {
            Self::AtTheEnd => gaussian_rate(dimension, space.edge(dimension)?),
            Self::OfSigns => {
                let misses = dimension.sqrt() > space.edge(dimension)?;
                Rate::Exact(if misses { 1.0 } else { 0.0 })
            }
            Self::AfterEachReading => {
                let covered = |read| space.covered_squares(read);
                Rate::Estimate(exit_probability(Increment::Square, dimension, covered)?)
            }
            Self::HoldingALead => rate_of_held_lead(dimension, space.edge(dimension)?),
        })
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let space = Space::new(target);
        let dimension = space.dimension;
        if *self == Self::OfSigns {
            return Ok(Box::new(move |draw| space.trial_of_signs(draw)));
        }
        // The squared length is a walk, to which each axis adds the square of its noise. Its mean
        // ends at d, so a miss takes this lead over the mean. Only `HoldingALead` uses it.
        let lead = space.edge(dimension)?.powi(2) - dimension;
        let covered = move |read: f64| match self {
            // Each later sign adds 1, so a sum that is `lead` above its count ends past the edge.
            Self::HoldingALead => Ok(at_most(read + lead)),
            _ => space.covered_squares(read),
        };
        // The walk may leave the covered range only from this number of readings on.
        let first_look = if *self == Self::AtTheEnd { dimension } else { 1.0 };
        // The walk is tilted towards a miss. A trial gives the weight that undoes the tilt if the
        // bound misses, and otherwise 0.
        let walk = Walk::new(Increment::Square, first_look..=dimension, covered)?;
        Ok(Box::new(move |draw| match walk.run(draw)? {
            Some(exit) => space.judge(*self, exit, draw),
            None => Ok(0.0),
        }))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let space = Space::new(target);
        let noise_sd = target.model().noise_sd();
        let question = match self {
            Self::AtTheEnd | Self::OfSigns => "At the unit vector along the readings",
            Self::AfterEachReading => "After each reading, at the unit vector along those so far",
            Self::HoldingALead => {
                "As soon as noise of ±R would make it miss in the end, the noise turns to that. \
                 At the unit vector along the readings"
            }
        };
        let when = if *self == Self::AfterEachReading { " at the end" } else { "" };
        Ok(format!(
            "Under a linear kernel with f = 0, each of {dimension} axes is read once with {noise}. \
             {question}, μ is {weight} times their length, and 0 is left out once that passes an \
             edge, which is {edge}{when}.{shift}{net}",
            dimension = brief(space.dimension),
            noise = self.law().described(None, noise_sd),
            weight = brief((1.0 + target.ridge_ratio()).recip()),
            edge = brief(noise_sd * space.edge(space.dimension)?),
            shift = target.shift(),
            net = net::explanation(target.setting()),
        ))
    }
}

/// One setting of the attack.
#[derive(Clone, Copy)]
struct Space<'a> {
    /// The bound in that setting.
    target: &'a Target<'a>,
    dimension: f64,
    candidates: f64,
}

impl<'a> Space<'a> {
    fn new(target: &'a Target<'a>) -> Self {
        let setting = target.setting();
        Self { target, dimension: setting.get("dimension"), candidates: net::candidates(setting) }
    }

    /// The data once so many axes are `read`, with noise of this `length`.
    fn scene(&self, read: f64, length: f64) -> Scene {
        let along = self.target.model().noise_sd() * length;
        let axes = vec![
            // The point that is judged is the unit vector u along the readings y. So `overlap` is
            // ‖u‖² = 1, `along` is uᵀy = ‖y‖, and `energy` is ‖y‖².
            Axes { count: read, readings: 1.0, overlap: 1.0, along, energy: along * along },
            Axes::unread(self.dimension - read),
        ];
        Scene::new(axes, 0.0, self.candidates).shifted(self.target.shift())
    }

    /// The length past which the bound misses, once so many axes are `read`.
    fn edge(&self, read: f64) -> Result<f64> {
        let covered = self.target.covered(|length| self.scene(read, length))?;
        // No length is negative. An edge of 0 means that all noise misses.
        Ok(covered.upper.max(0.0))
    }

    /// The squared lengths at which the bound covers, once so many axes are `read`.
    fn covered_squares(&self, read: f64) -> Result<Interval> {
        Ok(at_most(self.edge(read)?.powi(2)))
    }

    fn trial_of_signs(&self, draw: &mut Draw) -> Result<f64> {
        let squares = self.dimension;
        draw.read_each_axis(Law::Signs, 0, self.dimension, squares);
        let scene = self.scene(self.dimension, squares.sqrt());
        draw.judge(self.target, scene, Asked::AlongReadings, PLAIN_WEIGHT)
    }

    /// Takes the readings of Gaussian noise whose squares left their range, and lets the bound
    /// itself decide.
    fn judge(&self, variant: Sphere, exit: Exit, draw: &mut Draw) -> Result<f64> {
        let mut read = 0.0;
        let mut squares = 0.0;
        // A leap is a run of axes that the walk drew at once, with the sum of their squares.
        for leap in exit.leaps {
            draw.read_each_axis(Law::Gaussian, read as usize, leap.count, leap.sum);
            read += leap.count;
            squares += leap.sum;
        }
        if variant == Sphere::HoldingALead {
            let signs = self.dimension - read;
            draw.read_each_axis(Law::Signs, read as usize, signs, signs);
            read += signs;
            squares += signs;
        }
        let scene = self.scene(read, f64::sqrt(squares));
        // The weight undoes the walk's push towards a miss. It counts only if the bound misses.
        draw.judge(self.target, scene, Asked::AlongReadings, exit.weight)
    }
}

fn at_most(upper: f64) -> Interval {
    Interval { lower: f64::NEG_INFINITY, upper }
}

/// The probability that Gaussian noise is longer than `edge`: the tail of χ² at edge².
fn gaussian_rate(dimension: f64, edge: f64) -> Rate {
    if dimension > MOST_EXACT_AXES {
        // `aim_above` approximates that tail. An estimate only steers the search.
        return Rate::Estimate(Increment::Square.aim_above(dimension, edge * edge).probability());
    }
    Rate::Exact(match checked_gamma_ur(dimension / 2.0, edge * edge / 2.0) {
        Ok(tail) => tail,
        // The function refuses an edge of 0, which all noise passes, and an infinite one.
        Err(_) if edge < 1.0 => 1.0,
        Err(_) => 0.0,
    })
}

/// About the probability that the squares ever gain the lead that ends past `edge`.
///
/// By the reflection principle, for each Gaussian walk that ends there, another gains the lead and
/// falls back. But the step that gains it overshoots, so somewhat fewer do.
fn rate_of_held_lead(dimension: f64, edge: f64) -> Rate {
    let ending_there = Increment::Square.aim_above(dimension, edge * edge);
    // A rough fit for the walks that fall back, per walk that ends there. It tends to 1 as the
    // steps get small beside the lead. `z` is the edge as a standard normal score.
    let falling_back = (-2.5 * (ending_there.z.max(0.0) + 0.5) / dimension.sqrt()).exp();
    Rate::Estimate((ending_there.probability() * (1.0 + falling_back)).min(1.0))
}
