//! From a plan that looks like a refutation to evidence that it is one: fresh trials of the code.

use super::aimed::Aimed;
use super::call::{Call, Given};
use super::caller::Caller;
use super::judge::Trial;
use super::plain;
use super::plan::{Number, Plan};
use super::request::CodeCheck;
use crate::Result;
use crate::suite::check::refute::evidence::{Evidence, FALSE_ALARM_RATE, Patience};
use crate::suite::check::refute::noise::Draw;

/// The rate must pass δ by this factor, since code that works out 1 − δ/N keeps few digits of δ.
const ROUNDED_DELTA: f64 = 1.02;
/// From here down, right code may have rounded 1 − δ to 1.
pub(crate) const TINY_DELTA: f64 = 1e-20;

/// The work after which a suspect is given up, so that a near miss cannot use up the search.
const MOST_WORK: f64 = 2500.0;
/// A rate within this factor of the allowed one would take more work than that.
const TOO_NEAR: f64 = 1.04;
/// Trials come in batches of a quarter of those so far, and at least so many.
const SMALLEST_BATCH: usize = 16;
/// Code that fails at random, and seldom, gives guesses past this ratio. They get so many trials.
const IMPLAUSIBLE_RATIO: f64 = 1e3;
const TRIALS_IF_IMPLAUSIBLE: usize = 201;

/// A plan in which the code may miss too often.
pub(crate) struct Suspect {
    pub plan: Plan,
    /// Its truth and its steering, if the design has any.
    pub aimed: Option<Aimed>,
    /// The guess at its miss rate, over δ.
    pub ratio: f64,
}

impl Suspect {
    /// The evidence, with the clearest miss if it refutes the claim. The confirmation of this
    /// `number` k, from 1, may err with the share 1/(k(k + 1)) of the false-alarm rate.
    pub fn confirm(
        &self,
        number: f64,
        check: &CodeCheck,
        caller: &mut Caller<'_>,
        draw: &mut Draw,
    ) -> Result<Option<(Evidence, Option<Trial>)>> {
        let is_claimed =
            self.plan.design.is_in(check.claim) && self.plan.law.is_in(check.claim.noise);
        if !is_claimed || !check.conditions.surely_hold(&self.plan.quantities()) {
            return Ok(None);
        }
        let alpha = FALSE_ALARM_RATE / (number * (number + 1.0));
        let allowed = ROUNDED_DELTA * self.plan[Number::Delta];
        let fewest_to_give_up =
            if self.ratio < IMPLAUSIBLE_RATIO { 0 } else { TRIALS_IF_IMPLAUSIBLE };
        let patience =
            Patience { fewest_to_refute: 0, fewest_to_give_up, hopeless: TOO_NEAR * allowed };
        let end = caller.work + MOST_WORK * check.effort as f64;
        let mut clearest: Option<Trial> = None;
        let evidence = Evidence::from_trials(allowed, alpha, patience, |weights| {
            for _ in 0..(weights.len() / 4).max(SMALLEST_BATCH) {
                let trial = match &self.aimed {
                    Some(aimed) => aimed.trial(caller, draw)?,
                    None => plain::trial(check, &self.plan, caller, draw)?,
                };
                weights.push(if trial.excess > 0.0 { trial.weight } else { 0.0 });
                if trial.excess > clearest.as_ref().map_or(0.0, |known| known.excess) {
                    clearest = Some(trial);
                }
            }
            Ok(caller.work < end)
        })?;
        let Some(miss) = clearest.filter(|_| evidence.refutes) else {
            return Ok(Some((evidence, None)));
        };
        Ok((!has_lost_delta(caller, &miss.call)?).then_some((evidence, Some(miss))))
    }
}

/// Whether a tiny δ gives the same answer as a far smaller one, as it does once 1 − δ rounds to 1.
fn has_lost_delta(caller: &mut Caller<'_>, call: &Call) -> Result<bool> {
    let smaller =
        Call { model: Given { delta: 1e-3 * call.model.delta, ..call.model }, ..call.clone() };
    Ok(call.model.delta <= TINY_DELTA && caller.ask(call)? == caller.ask(&smaller)?)
}
