//! The attack **approaching**: under the Matérn-1/2 kernel, the inputs walk along a line towards
//! one candidate. The bound is asked there after each input.
//!
//! **Why a bound misses.** That kernel is Markov, so each input screens off those before it. The
//! error at the candidate is thus nearly new each time, and every input gives the noise a try. That
//! finds a width that takes the error for a running mean, which hardly changes from one reading to
//! the next.
//!
//! **Parameters.** The number of inputs, as `steps`; the `readings` of each; the `path_length` in
//! lengthscales; whether the path `stops_short` of the candidate; and `spare_candidates`, which
//! raise N alone.
//!
//! **Claims.** Those for the candidates at all times. The design is fixed.
//!
//! `approach` has the data of a setting, `estimate` its miss rate, and `trial` draws a miss.

mod approach;
mod estimate;
mod trial;

use super::objections::{
    is_for_all_points, needs_all_times, needs_rare_noise, needs_strongest_law, objection_unless,
};
use super::words::{scaled_range, times};
use crate::Result;
use crate::base::digits::brief;
use crate::core::bound::Guarantee;
use crate::suite::check::refute::noise::{Law, MOST_SIGNS};
use crate::suite::check::{Attack, Parameter, Rate, Setting, Target, Trials};
use approach::{Approach, FURTHEST, readings_of};
use estimate::estimated_rate;
use trial::ForcedExit;

pub(super) struct Approaching {
    /// Gaussian noise, signs (±1), or spikes (rare large values, and otherwise 0).
    pub law: Law,
}

impl Attack for Approaching {
    fn name(&self) -> &str {
        "approaching"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        let to_noise = match self.law {
            Law::Spikes => needs_rare_noise(claim),
            _ => needs_strongest_law(self.law, claim),
        };
        // A claim for all points is left to the stronger attack `sphere`.
        needs_all_times(claim)
            .or(objection_unless(!is_for_all_points(claim), "`sphere` does more"))
            .or(to_noise)
    }

    /// It reads inputs that are no candidates.
    fn leaves_the_candidates(&self) -> bool {
        true
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        let mut parameters = vec![
            // `rarely_not(x)` keeps a parameter at x in most settings. x may lie outside the range.
            Parameter::count("spare_candidates", 1, 1_000_000_000).rarely_not(0.0),
            // Stopping short lets the truth use up the bound's bias term. It is drawn often, since
            // nothing else helps where a side condition keeps B large.
            Parameter { usual: 0.0, ..Parameter::count("stops_short", 0, 1) },
            Parameter::count("steps", 1, 1_000_000_000_000),
        ];
        match self.law {
            Law::Gaussian => {
                parameters.push(Parameter::count("readings", 1, 1_000_000).rarely_not(1.0));
            }
            Law::Signs => parameters.push(Parameter::count("readings", 1, MOST_SIGNS)),
            // A spike is one reading.
            Law::Spikes | Law::Skewed => {}
        }
        parameters.push(Parameter::real("path_length", 1e-3, FURTHEST));
        parameters
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("steps") * readings_of(setting)
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let approach = Approach::new(self.law, target)?;
        Ok(Rate::Estimate(estimated_rate(&approach)?))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let forced_exit = ForcedExit::new(Approach::new(self.law, target)?)?;
        Ok(Box::new(move |draw| forced_exit.trial(draw)))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let approach = Approach::new(self.law, target)?;
        // The sign is −1 in a setting that mirrors the readings and the truth.
        let scale = target.sign() * target.model().noise_sd();
        let covered = approach.covered(approach.steps)?;
        let mut noise = self.law.described(Some(&approach.outcomes(covered)), scale);
        if self.law == Law::Spikes {
            // Each input has a spike of its own height.
            noise = format!("rare noise, such as {noise}");
        }
        Ok(format!(
            "Under a Matérn-1/2 kernel with lengthscale 1, {inputs} inputs from {first} to {last} \
             approach the candidate 0, where f = {truth}. The inputs need not be candidates. Each \
             has f = 0, and is read {how_often} with {noise}. It screens off those before it, so \
             each gives the noise a new try. In the end, f is left out once the mean noise of the \
             last input leaves about {range}.",
            inputs = brief(approach.steps),
            first = brief(-approach.distance(1.0)),
            last = brief(-approach.gap),
            truth = brief(target.sign() * approach.truth()),
            how_often = times(approach.readings),
            range = scaled_range(covered, scale),
        ))
    }
}
