//! From a plan that looks like a refutation to evidence that it is one.
//!
//! Nothing is taken on the word of the search. The plan must be one that the claim covers, and fresh
//! trials of the code must show a miss rate above δ, by the test in `refute/evidence.rs`.
//!
//! A *plan* is one experiment on the code (`plan.rs`). A trial misses if its `excess` is positive,
//! and then counts with its `weight` (`judge.rs`). *Work* is the number of calls of the code, with
//! large ones counted several times (`caller.rs`).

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
/// A rate within this factor of the allowed one would take more than `MOST_WORK` to confirm.
const TOO_NEAR: f64 = 1.04;
/// Trials come in batches of a quarter of those so far, and at least so many.
const SMALLEST_BATCH: usize = 16;
/// A guess past so many times δ may come from code that misses at random, and seldom.
const IMPLAUSIBLE_RATIO: f64 = 1e3;
/// Such a suspect gets so many trials before it is given up, so that a miss can come again.
const TRIALS_IF_IMPLAUSIBLE: usize = 201;

/// A plan in which the code may miss too often.
pub(crate) struct Suspect {
    pub plan: Plan,
    /// Its truth, and noise that is steered towards a miss. Without them the truth is 0 and the
    /// noise has its true law (`plain.rs`).
    pub aimed: Option<Aimed>,
    /// The guess at its miss rate, divided by δ.
    pub ratio: f64,
}

/// What the trials of a suspect showed.
pub(crate) struct Confirmation {
    pub evidence: Evidence,
    /// The clearest miss, if the evidence refutes the claim.
    pub refuting_miss: Option<Trial>,
}

impl Suspect {
    /// Tests the suspect by fresh trials. There is no result if the claim does not cover the plan, or
    /// if the misses may come from the rounding of a tiny δ.
    ///
    /// The confirmations of a check have the `number` k = 1, 2, …. Each may err with the share
    /// 1/(k(k + 1)) of the false-alarm rate, and these shares sum to 1.
    pub fn confirm(
        &self,
        number: u64,
        check: &CodeCheck,
        caller: &mut Caller<'_>,
        draw: &mut Draw,
    ) -> Result<Option<Confirmation>> {
        if !self.is_covered_by(check) {
            return Ok(None);
        }
        let alpha = FALSE_ALARM_RATE / (number * (number + 1)) as f64;
        let allowed_rate = ROUNDED_DELTA * self.plan[Number::Delta];
        let work_limit = caller.work + MOST_WORK * check.effort as f64;

        let mut clearest_miss: Option<Trial> = None;
        // It adds one batch, and says whether there is work left for another.
        let add_trials = |weights: &mut Vec<f64>| {
            let batch = (weights.len() / 4).max(SMALLEST_BATCH);
            for _ in 0..batch {
                let trial = self.trial(check, caller, draw)?;
                weights.push(if trial.excess > 0.0 { trial.weight } else { 0.0 });
                if trial.excess > clearest_miss.as_ref().map_or(0.0, |known| known.excess) {
                    clearest_miss = Some(trial);
                }
            }
            Ok(caller.work < work_limit)
        };
        let patience = self.patience(allowed_rate);
        let evidence = Evidence::from_trials(allowed_rate, alpha, patience, add_trials)?;

        let refuting_miss = if evidence.refutes { clearest_miss } else { None };
        if let Some(miss) = &refuting_miss
            && has_lost_delta(caller, &miss.call)?
        {
            return Ok(None);
        }
        Ok(Some(Confirmation { evidence, refuting_miss }))
    }

    fn is_covered_by(&self, check: &CodeCheck) -> bool {
        self.plan.design.is_in(check.claim)
            && self.plan.law.is_in(check.claim.noise)
            && check.conditions.surely_hold(&self.plan.quantities())
    }

    fn patience(&self, allowed_rate: f64) -> Patience {
        let is_plausible = self.ratio < IMPLAUSIBLE_RATIO;
        Patience {
            fewest_to_refute: 0,
            fewest_to_give_up: if is_plausible { 0 } else { TRIALS_IF_IMPLAUSIBLE },
            hopeless: TOO_NEAR * allowed_rate,
        }
    }

    fn trial(&self, check: &CodeCheck, caller: &mut Caller<'_>, draw: &mut Draw) -> Result<Trial> {
        match &self.aimed {
            Some(aimed) => aimed.trial(caller, draw),
            None => plain::trial(check, &self.plan, caller, draw),
        }
    }
}

/// Whether a tiny δ gives the same answer as one that is a thousand times smaller, as it does once
/// 1 − δ rounds to 1.
fn has_lost_delta(caller: &mut Caller<'_>, call: &Call) -> Result<bool> {
    if call.model.delta > TINY_DELTA {
        return Ok(false);
    }
    let model = Given { delta: 1e-3 * call.model.delta, ..call.model };
    let with_smaller_delta = Call { model, ..call.clone() };
    Ok(caller.ask(call)? == caller.ask(&with_smaller_delta)?)
}
