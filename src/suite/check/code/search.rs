//! The state of a check of running code, and what it does with each plan that it comes by.
//!
//! A *plan* is one experiment on the code (`refute/code/plan.rs`). Plans come from *climbs*
//! (`climb.rs`) and from `surrounding.rs`. The search *rates* each, by a guess at its miss rate.
//! The `ratio` is that guess over δ. A plan with a ratio above 1 is a *suspect*, which fresh trials
//! must *confirm*. A confirmed one is *shrunk* to a simpler plan, and that is confirmed in turn.
//!
//! *Work* counts calls of the code, with large ones counted several times.
//!
//! A *steered* design pushes its noise towards a miss. Its guess comes from measuring the code as
//! if it were linear. Any other design draws plain noise, and its guess comes from a few trials.

use super::centre::Centres;
use super::counterexample::CodeCounterexample;
use super::outcome::ClosestCall;
use super::space::Space;
use crate::base::numeric::{Purpose, Stream, stream};
use crate::suite::check::Draw;
use crate::suite::check::refute::code::aimed::Aimed;
use crate::suite::check::refute::code::caller::Caller;
use crate::suite::check::refute::code::confirm::{Confirmation, Suspect};
use crate::suite::check::refute::code::plain;
use crate::suite::check::refute::code::plan::Number::Delta;
use crate::suite::check::refute::code::plan::Plan;
use crate::suite::check::refute::code::request::CodeCheck;
use crate::{Error, Result};

/// The work of one search at an effort of 1.
const WORK: f64 = 30_000.0;
/// A guess of so many times δ is worth trials at once.
pub(super) const STRONG_SUSPICION: f64 = 1.5;
/// A guess above so many times δ is worth trials if nothing better turns up.
pub(super) const WEAK_SUSPICION: f64 = 1.08;
/// A plan without steering is a suspect after so many misses in a row.
const MISSES_IN_A_ROW: usize = 3;
/// Its miss rate is then guessed to be this.
const RATE_AFTER_MISSES: f64 = 0.95;
/// Shrinking only makes a counterexample easier to read, so it gets little work.
const SHRINKING_WORK: f64 = 200.0;
/// A simpler plan with a guess of so many times δ should be confirmed with ease.
const EASILY_CONFIRMED: f64 = 2.0;

pub(super) struct Search<'a> {
    pub check: &'a CodeCheck,
    pub space: Space<'a>,
    pub caller: Caller<'a>,
    /// The random choices of the climbs.
    pub moves: Stream,
    /// The noise of measurements and trials. No number serves twice, so each trial is fresh.
    pub noise: Draw,
    /// Reports progress, as the share of the work that is done.
    pub advanced: &'a dyn Fn(f64),
    confirmations: u64,
    pub plans_rated: u64,
    /// The highest miss rate so far, as a multiple of its δ.
    pub closest_call: Option<ClosestCall>,
    /// Where the code's intervals were not centred on μ.
    pub centres: Centres,
    pub counterexample: Option<CodeCounterexample>,
}

/// A plan with the guess at its miss rate, however low that is.
pub(super) struct Rated {
    pub suspect: Suspect,
    /// What a climb tries to raise. It rises as a miss comes nearer, even where the rate is 0, and
    /// is 1 where the rate is δ.
    pub merit: f64,
}

impl<'a> Search<'a> {
    pub fn new(
        check: &'a CodeCheck,
        caller: Caller<'a>,
        advanced: &'a dyn Fn(f64),
    ) -> Result<Self> {
        let mut moves = stream(check.seed, Purpose::Search, 0);
        Ok(Self {
            check,
            space: Space::new(&check.kernels, &check.conditions, &mut moves)?,
            caller,
            moves,
            noise: Draw::new(stream(check.seed, Purpose::Confirmation, 0)),
            advanced,
            confirmations: 0,
            plans_rated: 0,
            closest_call: None,
            centres: Centres::default(),
            counterexample: None,
        })
    }

    pub fn share_of_work(&self) -> f64 {
        self.caller.work / (WORK * self.check.effort as f64)
    }

    /// Whether a step ended because the budget of calls ran out, which is no fault.
    pub fn ran_out_of_calls(&self, result: &Result<()>) -> bool {
        matches!(result, Err(Error::Stopped)) && self.caller.is_out_of_calls()
    }

    /// Drops an error once there is a counterexample, which stands even if its shrinking failed.
    pub fn unless_refuted(&self, result: Result<()>) -> Result<()> {
        if self.counterexample.is_some() { Ok(()) } else { result }
    }

    /// There is no rating where our own regression refuses the plan.
    pub fn rate(&mut self, plan: Plan) -> Result<Option<Rated>> {
        let rated = if plan.design.is_steered() {
            self.rate_by_measuring(plan)
        } else {
            self.rate_by_trials(plan)
        };
        let rated = match rated {
            Err(Error::Singular { .. }) => return Ok(None),
            result => result?,
        };
        self.plans_rated += 1;
        Ok(if rated.merit.is_nan() { None } else { Some(rated) })
    }

    fn rate_by_measuring(&mut self, plan: Plan) -> Result<Rated> {
        // This calls the code, chooses the worst truth, and finds the noise that a miss takes.
        let aimed = Aimed::new(self.check, &plan, &mut self.caller, &mut self.noise)?;
        self.centres.note(&plan, &aimed.measured);
        let rate = aimed.noise.rate;
        let delta = plan[Delta];
        let merit = if rate == 0.0 {
            // The distance says how many times too far the nearest miss is.
            -aimed.noise.distance
        } else if rate < delta {
            // This runs from 0 to 1, and compares plans of different δ.
            delta.ln() / rate.ln()
        } else {
            1.0 + (rate / delta).ln()
        };
        Ok(Rated { suspect: Suspect { plan, aimed: Some(aimed), ratio: rate / delta }, merit })
    }

    /// Runs trials until one covers. A trial's excess is positive if it misses.
    fn rate_by_trials(&mut self, plan: Plan) -> Result<Rated> {
        let mut least_excess = f64::INFINITY;
        for _ in 0..MISSES_IN_A_ROW {
            let trial = plain::trial(self.check, &plan, &mut self.caller, &mut self.noise)?;
            least_excess = least_excess.min(trial.excess);
            if least_excess <= 0.0 {
                break;
            }
        }
        let ratio = if least_excess > 0.0 { RATE_AFTER_MISSES / plan[Delta] } else { 0.0 };
        Ok(Rated { suspect: Suspect { plan, aimed: None, ratio }, merit: 1.0 + least_excess })
    }

    /// A low guess may be the closest call. A higher one counts only once trials have measured it.
    pub fn note_guess(&mut self, suspect: &Suspect) {
        if suspect.ratio <= WEAK_SUSPICION {
            let delta = suspect.plan[Delta];
            self.note_miss_rate(delta, suspect.ratio * delta);
        }
    }

    fn note_miss_rate(&mut self, delta: f64, miss_rate: f64) {
        let ratio = miss_rate / delta;
        if self.closest_call.is_none_or(|known| ratio > known.ratio) {
            self.closest_call = Some(ClosestCall { delta, miss_rate, ratio });
        }
    }

    /// Has a suspect confirmed, and then a simpler one. The simplest that is confirmed becomes the
    /// counterexample.
    pub fn follow_up(&mut self, suspect: &Suspect) -> Result<()> {
        self.counterexample = self.confirm(suspect)?;
        if self.counterexample.is_some()
            && let Some(simpler) = self.shrink(suspect)?
            && let Some(confirmed) = self.confirm(&simpler)?
        {
            self.counterexample = Some(confirmed);
        }
        Ok(())
    }

    fn confirm(&mut self, suspect: &Suspect) -> Result<Option<CodeCounterexample>> {
        // Its number decides which share of the false-alarm rate this confirmation may use.
        self.confirmations += 1;
        let confirmation =
            suspect.confirm(self.confirmations, self.check, &mut self.caller, &mut self.noise)?;
        let Some(Confirmation { evidence, refuting_miss }) = confirmation else { return Ok(None) };
        self.note_miss_rate(suspect.plan[Delta], evidence.miss_rate);
        let Some(miss) = refuting_miss else { return Ok(None) };
        Ok(Some(CodeCounterexample::new(suspect, miss, evidence)?))
    }

    /// The simplest plan that it finds which should still be confirmed with ease. It goes through the
    /// list of simpler plans again and again, until a whole pass gains nothing.
    fn shrink(&mut self, suspect: &Suspect) -> Result<Option<Suspect>> {
        let work_limit = self.caller.work + SHRINKING_WORK;
        // A suspect whose guess is barely above δ may lose half of ln(ratio), and no more.
        let needed_ratio = suspect.ratio.sqrt().min(EASILY_CONFIRMED);
        // A suspect that was found at a tiny δ may do at the usual one too.
        let deltas = self.space.range(Delta);
        self.space.set_range(Delta, deltas.low, deltas.high.max(deltas.usual));

        let mut simplest: Option<Suspect> = None;
        let mut position = 0;
        let mut pass_has_gained = false;
        while self.caller.work < work_limit {
            // After a gain the list is new, and is taken up at the same position.
            let simpler_plans = simplest.as_ref().unwrap_or(suspect).plan.simpler();
            let Some(plan) = simpler_plans.into_iter().nth(position) else {
                if !pass_has_gained {
                    break;
                }
                position = 0;
                pass_has_gained = false;
                continue;
            };
            if self.space.admits(&plan)
                && let Some(rated) = self.rate(plan)?
                && rated.suspect.ratio >= needed_ratio
            {
                simplest = Some(rated.suspect);
                pass_has_gained = true;
            } else {
                position += 1;
            }
        }
        Ok(simplest)
    }
}
