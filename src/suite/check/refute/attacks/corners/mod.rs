//! A variant of the attack **sphere**. Under a linear kernel with f = 0, each of d axes is read.
//! The unit vectors to the 2ᵈ corners of a cube are candidates, and the bound is asked at the one
//! that has the signs of the noise.
//!
//! **Why a bound misses.** Just d readings give the noise 2ᵈ tries, yet the number N of candidates
//! stays finite. That finds a width that grows too slowly with N. For a claim at all times the axes
//! are read in *rounds*, and each round gives all the tries again.
//!
//! **Parameters.** The `dimension` d, the number of `rounds`, and a [`Shift`] of the corners.
//!
//! **Claims.** Those for the candidates. The design is fixed.
//!
//! Let zᵢ be an axis's mean noise in standard deviations. μ at that corner is in proportion to the
//! *length* Σ|zᵢ|/√d, and the bound misses once that passes an *edge*. It is asked only after some
//! of the rounds, the *looks*.
//!
//! `cube` has the data of a setting and its miss rate, and `trial` draws a miss. `refute/attack.rs`
//! says what each method of an attack owes.

mod cube;
mod trial;

use super::objections::{is_for_all_points, needs_law, needs_several_points, objection_unless};
use super::words::times;
use crate::Result;
use crate::base::digits::brief;
use crate::core::bound::{Coverage, Guarantee};
use crate::suite::check::refute::noise::Law;
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Parameter, Rate, Setting, Target, Trials};
use cube::{Cube, rounds_of};
use trial::{DriftingNoise, trial_of_signs};

/// The corners, and a shifted copy of each, must be counted in a `usize`.
const MOST_AXES: u64 = usize::BITS as u64 - 2;

pub(super) struct Corners {
    /// Gaussian noise, or *signs*, which are ±1. Signs are read in one round.
    pub law: Law,
}

impl Attack for Corners {
    fn name(&self) -> &str {
        "sphere"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        needs_several_points(claim)
            // For a claim at all points, `sphere.rs` asks in the noise's own direction.
            .or(objection_unless(!is_for_all_points(claim), "any direction does more"))
            .or(needs_law(self.law, claim))
    }

    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        let mut parameters = Shift::parameters_and([Parameter::count("dimension", 1, MOST_AXES)]);
        if self.law == Law::Gaussian && claim.coverage == Coverage::AllCandidatesAllTimes {
            parameters.push(Parameter::count("rounds", 1, 100_000_000));
        }
        parameters
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("dimension") * rounds_of(setting)
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let cube = Cube::new(self.law, target);
        if self.law == Law::Gaussian {
            return Ok(Rate::Estimate(cube.estimate()?));
        }
        // Signs point straight at a corner, and always have the length √d. The edge is the length
        // past which the bound misses, here after the one round.
        let misses = cube.dimension.sqrt() > cube.look_after(1.0)?.edge;
        Ok(Rate::Exact(if misses { 1.0 } else { 0.0 }))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let cube = Cube::new(self.law, target);
        if self.law == Law::Signs {
            return Ok(Box::new(move |draw| trial_of_signs(&cube, draw)));
        }
        // This noise is tilted towards a miss, and a trial's weight undoes that.
        let noise = DriftingNoise::new(cube)?;
        Ok(Box::new(move |draw| noise.trial(draw)))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let cube = Cube::new(self.law, target);
        let noise_sd = target.model().noise_sd();
        let looks = cube.judged_rounds().len();
        let order = match looks {
            1 => String::new(),
            _ => format!(", in rounds, and judged after {looks} of them"),
        };
        let when = if looks == 1 { "" } else { " at the end" };
        Ok(format!(
            "Under a linear kernel with f = 0, each of {dimension} axes is read {how_often} with \
             {noise}{order}. The unit vectors to the corners of a cube are candidates. With sᵢ the \
             sum of an axis's readings, take the corner with their signs. There μ is {weight} times \
             Σ|sᵢ|/√{dimension}{when}, and 0 is left out once that passes {edge}.{shift}",
            dimension = brief(cube.dimension),
            how_often = times(cube.rounds),
            noise = self.law.described(None, noise_sd),
            // Each reading has the weight 1/(rounds + λ/k(x,x)).
            weight = brief((cube.rounds + target.ridge_ratio()).recip()),
            // sᵢ = R·√rounds·zᵢ, so this is the edge in units of the sums.
            edge = brief(noise_sd * cube.rounds.sqrt() * cube.look_after(cube.rounds)?.edge),
            shift = target.shift(),
        ))
    }
}
