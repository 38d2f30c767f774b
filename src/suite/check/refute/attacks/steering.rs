//! The attack **aligning**, by steering: under a linear kernel with f = 0, each of d axes is read
//! once. The bound is asked at one more axis e. The last input is a·e + c·u, for the unit vector u
//! along the readings so far.
//!
//! **Why a bound misses.** The regression believes that f(u) is near the *length* of those readings,
//! which is about √d and all noise. The last reading is near 0, so it concludes that f(e) makes up
//! for it. One adaptive input thus carries the noise of all axes to e. That finds a width for a
//! fixed design that is claimed for an adaptive one.
//!
//! **Parameters.** The `dimension` d, a as `toward_question`, c as `toward_readings`, and a
//! [`Shift`] of e. Noise is in units of R.
//!
//! **Claims.** Those for one point and adaptive sampling. The inputs come from a [`net`] of candidates.
//!
//! The `target` is the bound under attack, with its model and δ. A *scene* is the data of a trial
//! in summary, on which the bound is called (`refute/scene.rs`). The *question* is the point whose
//! interval is judged. *Signs* are noise of ±1.

use super::net;
use super::objections::{needs_adaptive_sampling, needs_strongest_law, objection_unless};
use super::plain_trials::{PLAIN_WEIGHT, confirmable};
use crate::Result;
use crate::base::digits::brief;
use crate::core::bound::{Coverage, Guarantee};
use crate::suite::check::refute::noise::{Asked, Law, Outcomes, Place};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Draw, Parameter, Rate, Scene, Setting, Target, Trials};

pub(super) struct Steering {
    /// Gaussian noise, or signs.
    pub law: Law,
}

impl Attack for Steering {
    fn name(&self) -> &str {
        "aligning"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        needs_adaptive_sampling(claim)
            .or(objection_unless(claim.coverage == Coverage::OnePoint, "`sphere` does more"))
            .or(needs_strongest_law(self.law, claim))
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        Shift::parameters_and([
            Parameter::count("dimension", 1, 1_000_000_000),
            Parameter::real("toward_question", 0.01, 1e4),
            Parameter::real("toward_readings", 0.01, 1e4),
        ])
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("dimension") + 1.0
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let design = SteeredDesign::new(target);
        let rate = if self.law == Law::Signs {
            design.rate_of_signs()?
        } else {
            design.gaussian_rate()?
        };
        // A rate too small for trials to confirm counts as 0.
        Ok(confirmable(rate))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let design = SteeredDesign::new(target);
        Ok(Box::new(move |draw| design.trial(self.law, draw)))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let design = SteeredDesign::new(target);
        let weights = design.weights();
        let noise_sd = target.model().noise_sd();
        let without_noise = target.interval(&design.scene(0.0, 0.0))?;
        Ok(format!(
            "Under a linear kernel with f = 0, each of {dimension} axes is read once with {noise}. \
             The question e is orthogonal to them. The last input is {a}·e + {c}·u, for the unit \
             vector u along the readings so far. At e, μ is {of_length} times their length, which \
             is about {length}, plus {of_last} times the last reading. The half-width is \
             {half_width}.{shift}{net}",
            dimension = brief(design.dimension),
            noise = self.law.described(None, noise_sd),
            a = brief(design.last_input.e),
            // The sign is −1 if the setting mirrors the readings, which turns u round too.
            c = brief(design.last_input.u * target.sign()),
            of_length = brief(weights.of_length * target.sign()),
            length = brief(noise_sd * design.dimension.sqrt()),
            of_last = brief(weights.of_last),
            half_width = brief(without_noise.map_or(0.0, |interval| interval.width() / 2.0)),
            shift = target.shift(),
            net = net::explanation(target.setting()),
        ))
    }
}

/// A vector in the plane of e and u, by its two coordinates.
#[derive(Clone, Copy)]
struct InPlane {
    e: f64,
    u: f64,
}

/// μ(e) = `of_length`·(the length of the first readings) + `of_last`·(the last reading).
struct Weights {
    of_length: f64,
    of_last: f64,
}

/// An eigenvector of unit length, with its eigenvalue.
struct Eigenpair {
    vector: InPlane,
    value: f64,
}

/// One setting of the attack.
struct SteeredDesign<'a> {
    /// The bound in that setting.
    target: &'a Target<'a>,
    dimension: f64,
    /// (a, c).
    last_input: InPlane,
    candidates: f64,
}

impl<'a> SteeredDesign<'a> {
    fn new(target: &'a Target<'a>) -> Self {
        let setting = target.setting();
        let last_input =
            InPlane { e: setting.get("toward_question"), u: setting.get("toward_readings") };
        let dimension = setting.get("dimension");
        Self { target, dimension, last_input, candidates: net::candidates(setting) }
    }

    fn trial(&self, law: Law, draw: &mut Draw) -> Result<f64> {
        // Only the squared length of the first noise matters, and the last noise. The two calls
        // after these spell the readings out, if the trial keeps a record.
        let squares = draw.squares(law, self.dimension);
        let last = draw.sum(law, 1.0);
        draw.read_each_axis(law, 0, self.dimension, squares);
        draw.note(Place::axis(self.dimension as usize), last);
        let asked =
            Asked::Steered { along_axis: self.last_input.e, along_readings: self.last_input.u };
        draw.judge(self.target, self.scene(squares.sqrt(), last), asked, PLAIN_WEIGHT)
    }

    /// Signs always have the length √d, so only the last reading is random.
    fn rate_of_signs(&self) -> Result<f64> {
        let mut rate = 0.0;
        for last in [1.0, -1.0] {
            if self.target.misses(&self.scene(self.dimension.sqrt(), last))? {
                rate += 0.5;
            }
        }
        Ok(rate)
    }

    /// The length of Gaussian noise is nearly normal, with the mean √(d − ½) and the variance ½.
    /// So μ(e) is nearly normal too.
    fn gaussian_rate(&self) -> Result<f64> {
        let Weights { of_length, of_last } = self.weights();
        let sd_of_mean = (of_length * of_length / 2.0 + of_last * of_last).sqrt();
        let covered_scores = self.target.covered(|score| {
            // The likeliest noise that moves μ(e) by so many standard deviations.
            let length = (self.dimension - 0.5).sqrt() + score * of_length / (2.0 * sd_of_mean);
            let last = score * of_last / sd_of_mean;
            self.scene(length, last)
        })?;
        Ok(Outcomes::STANDARD_NORMAL.outside(covered_scores))
    }

    /// Only the plane of e and u bears on μ(e). There the first readings act as one at u, whose
    /// value is their length. With the last input, that gives the matrix
    ///
    /// ```text
    /// XᵀX = | a²   a·c    |
    ///       | a·c  1 + c² |
    /// ```
    ///
    /// These weights are the first row of (XᵀX + r·I)⁻¹Xᵀ, for r = λ/k(e,e).
    fn weights(&self) -> Weights {
        let InPlane { e: a, u: c } = self.last_input;
        let ratio = self.target.ridge_ratio();
        let determinant = a * a * (1.0 + ratio) + ratio * (1.0 + c * c + ratio);
        Weights { of_length: -a * c / determinant, of_last: a * (1.0 + ratio) / determinant }
    }

    /// The eigenpairs of the matrix XᵀX in `weights`, with the larger eigenvalue first.
    fn eigenpairs(&self) -> [Eigenpair; 2] {
        let InPlane { e: a, u: c } = self.last_input;
        let diagonal_difference = a * a - 1.0 - c * c;
        let off_diagonal = a * c;
        let eigenvalue_gap = diagonal_difference.hypot(2.0 * off_diagonal);
        let larger = (a * a + 1.0 + c * c + eigenvalue_gap) / 2.0;

        // Of the two forms of its eigenvector, this takes the one that does not cancel.
        let long = (eigenvalue_gap + diagonal_difference.abs()) / 2.0;
        let norm = long.hypot(off_diagonal);
        let vector = if diagonal_difference > 0.0 {
            InPlane { e: long / norm, u: off_diagonal / norm }
        } else {
            InPlane { e: off_diagonal / norm, u: long / norm }
        };
        // The other is at a right angle, and the determinant is a².
        let turned = InPlane { e: -vector.u, u: vector.e };
        [Eigenpair { vector, value: larger }, Eigenpair { vector: turned, value: a * a / larger }]
    }

    /// The data, if the first readings have this `length`, and the `last` one this value.
    ///
    /// A scene takes orthogonal axes only. The two eigenvectors serve as such: each acts as if it
    /// were read as often as its eigenvalue says.
    fn scene(&self, length: f64, last: f64) -> Scene {
        let InPlane { e: a, u: c } = self.last_input;
        let noise_sd = self.target.model().noise_sd();
        let as_axis = |Eigenpair { vector, value }: Eigenpair| {
            // Its readings sum to its product with Xᵀy = (a·last, length + c·last).
            let mean = noise_sd * (vector.e * a * last + vector.u * (length + c * last)) / value;
            Axes {
                count: 1.0,
                readings: value,
                overlap: vector.e * vector.e,
                along: vector.e * mean,
                energy: mean * mean,
            }
        };
        let [larger, smaller] = self.eigenpairs();
        // All of the first noise lies along u, so none is left outside the plane.
        let outside_plane = Axes::read_aside(self.dimension - 1.0, 0.0);
        // The 0 is the truth at e. The bound is still told of the real inputs: their number, and
        // the last one's squared length.
        Scene::new(vec![as_axis(larger), as_axis(smaller), outside_plane], 0.0, self.candidates)
            .with_other_inputs(self.dimension + 1.0, a * a + c * c)
            .shifted(self.target.shift())
    }
}
