//! The steps of a check of code: try plans, confirm a promising one by fresh trials, and shrink it.

use rand::RngExt;

use super::centre::Centres;
use super::outcome::{ClosestCall, CodeCounterexample, CodeOutcome};
use super::space::Space;
use super::surrounding;
use crate::base::numeric::{Purpose, Stream, stream};
use crate::core::bound::{Coverage, NoiseClass};
use crate::suite::check::refute::code::aimed::Aimed;
use crate::suite::check::refute::code::call::Implementation;
use crate::suite::check::refute::code::caller::Caller;
use crate::suite::check::refute::code::confirm::{Suspect, TINY_DELTA};
use crate::suite::check::refute::code::plain;
use crate::suite::check::refute::code::plan::Number::Delta;
use crate::suite::check::refute::code::plan::{Design, Plan};
use crate::suite::check::refute::code::request::CodeCheck;
use crate::suite::check::refute::noise::Law;
use crate::suite::check::refute::setting::LEAST_DELTA;
use crate::suite::check::{Draw, Standing, Verdict};
use crate::suite::formula::Symbol;
use crate::{Error, Result};

/// The calls of one search at an effort of 1, with large ones counted several times.
const WORK: f64 = 30_000.0;
/// The last share of that work asks for tiny δ, where a slip of a few percent outweighs any slack.
const TINY_SHARE: f64 = 0.15;
/// After this share of the work, the plans in many dimensions are tried. They come on top of that
/// work, and take at most the second share of a budget of calls.
const BEFORE_SURROUNDING: f64 = 0.5;
const SURROUNDING_CALLS: f64 = 0.2;
/// A climb starts afresh after so much work.
const CLIMB: f64 = 500.0;
/// A budget of calls shortens the climbs to make room for so many, which is about two of each kind.
const FEWEST_CLIMBS: f64 = 10.0;
/// It draws plans afresh for this share of that, and then takes this share from near its best.
const EXPLORING: f64 = 0.3;
const NUDGED: f64 = 0.7;
/// Plans start at this share of their full size, and gain the whole in so much work.
const FIRST_SIZE: f64 = 0.4;
const GROWING: f64 = 1000.0;
/// A guess of so many times δ is worth trials at once, and the second one at the end of its climb.
const STRONG_SUSPICION: f64 = 1.5;
const WEAK_SUSPICION: f64 = 1.08;
/// A plan without steering is suspect after so many misses in a row, and is then guessed at this rate.
const MISSES_IN_A_ROW: usize = 3;
const RATE_AFTER_MISSES: f64 = 0.95;
/// Shrinking only makes a counterexample easier to read, so it gets less work than a climb.
const MOST_SHRINKING: f64 = 200.0;

/// One kind of plan, with the best of its present climb.
struct Climb {
    design: Design,
    law: Law,
    /// Whether it looks for a bias that is too large, and not for noise that is.
    is_for_bias: bool,
    best: Option<(f64, Rated)>,
    /// The work of all its climbs, and of those before this one.
    work: f64,
    start: f64,
}

struct Rated {
    suspect: Suspect,
    /// It rises as a miss comes nearer, and is 1 where the rate is δ.
    merit: f64,
}

struct Search<'a> {
    check: &'a CodeCheck,
    space: Space<'a>,
    caller: Caller<'a>,
    stream: Stream,
    /// The noise of measurements and trials. No number serves twice, so each trial is fresh.
    draw: Draw,
    confirmations: f64,
    plans: u64,
    closest: Option<ClosestCall>,
    centres: Centres,
    advanced: &'a dyn Fn(f64),
}

impl CodeCheck {
    /// Calls the `code` some thousand times, one call after another. It is an [`Error::Code`] if
    /// most get no proper answer.
    pub fn run(&self, code: &mut dyn Implementation) -> Result<CodeOutcome> {
        self.run_with_progress(code, &|_| {})
    }

    /// The same, telling `advanced` of the total share of the work that is done so far.
    /// [`Check::run_with_progress`](crate::check::Check::run_with_progress) tells of increments.
    pub fn run_with_progress(
        &self,
        code: &mut dyn Implementation,
        advanced: &dyn Fn(f64),
    ) -> Result<CodeOutcome> {
        self.conditions.refuse_ties_to_time(self.claim)?;
        let mut moves = stream(self.seed, Purpose::Search, 0);
        let mut search = Search {
            check: self,
            space: Space::new(&self.kernels, &self.conditions, &mut moves)?,
            caller: Caller::new(code, self.calls),
            stream: moves,
            draw: Draw::new(stream(self.seed, Purpose::Confirmation, 0)),
            confirmations: 0.0,
            plans: 0,
            closest: None,
            centres: Centres::default(),
            advanced,
        };
        let mut warnings = Vec::new();
        let mut climbs = self.climbs();
        let mut found = search.until(BEFORE_SURROUNDING, &mut climbs)?;
        if found.is_none() {
            found = search.surround(climbs[0].law)?;
        }
        if found.is_none() {
            found = search.until(1.0 - TINY_SHARE, &mut climbs)?;
        }
        search.caller.shrink_failure(!self.conditions.reads(Symbol::Observations));
        if found.is_none() {
            search.caller.refuse_if_untried()?;
        }
        if search.plans == 0 {
            return Err(Error::combination(
                "no regression could be worked out within the side conditions and the `calls`",
            ));
        }
        let Caller { failures, calls, .. } = search.caller;
        warnings.extend(search.caller.failed.iter().map(|(_, reason)| {
            format!(
                "the code failed in {failures} of {calls} calls, which were not judged: {reason}"
            )
        }));
        if found.is_none() && self.claim.noise != NoiseClass::FiniteVariance {
            let mut climbs = self.climbs();
            climbs.retain(|climb| climb.design == Design::Fixed && !climb.is_for_bias);
            search.caller.forgives = false;
            search.space.set_range(Delta, [LEAST_DELTA, TINY_DELTA]);
            match search.until(1.0, &mut climbs) {
                Err(Error::Code { reason, .. }) => warnings.push(format!(
                    "the code failed in a call with a δ of 1e-20 or less, so the search ended there: {reason}"
                )),
                other => found = other?,
            }
        }
        let (standing, verdict) = match found {
            Some(_) => (Standing::Refuted, Verdict::Refuted),
            None => (Standing::Open, Verdict::Survived),
        };
        let is_cut_short = found.is_none() && search.caller.calls == self.calls;
        let outcome = CodeOutcome {
            claim: self.claim,
            kernels: self.kernels.clone(),
            standing,
            verdict,
            closest_call: search.closest.filter(|_| found.is_none()),
            other_centre: search.centres.clearest().filter(|_| found.is_none()),
            counterexample: found,
            calls: search.caller.calls,
            settings: search.plans,
            share_searched: is_cut_short.then(|| search.share_of_work().min(1.0)),
            failed_calls: failures,
            failed_call: search.caller.failed.map(|(call, _)| call),
            warnings,
        };
        code.confirm_answers().map(|()| outcome)
    }

    fn climbs(&self) -> Vec<Climb> {
        let laws = [Law::Gaussian, Law::Signs, Law::Spikes, Law::Skewed].into_iter();
        let laws = Vec::from_iter(laws.filter(|law| law.is_in(self.claim.noise)));

        let climb = |design, law| Climb {
            design,
            law,
            is_for_bias: false,
            best: None,
            start: 0.0,
            work: 0.0,
        };
        let mut climbs = Vec::from_iter(laws.iter().map(|&law| climb(Design::Fixed, law)));
        climbs.push(Climb { is_for_bias: true, ..climb(Design::Fixed, laws[0]) });
        let spikes = laws.contains(&Law::Spikes) && self.claim.noise != NoiseClass::Bounded;
        climbs.push(climb(Design::Stopping, laws[0]));
        climbs.extend(spikes.then(|| climb(Design::Stopping, Law::Spikes)));
        climbs.extend([Design::Aligning, Design::Hindsight].map(|design| climb(design, laws[0])));
        climbs.retain(|climb| climb.design.is_in(self.claim));
        climbs
    }
}

impl Search<'_> {
    fn share_of_work(&self) -> f64 {
        self.caller.work / (WORK * self.check.effort as f64)
    }

    /// The climbs take turns, each with the same work, until this share of the work or of the calls is spent.
    fn until(&mut self, share: f64, climbs: &mut [Climb]) -> Result<Option<CodeCounterexample>> {
        let mut found = None;
        while found.is_none() {
            let done = self.share_of_work().max(self.caller.share_spent());
            let climb = climbs.iter_mut().min_by(|a, b| a.work.total_cmp(&b.work));
            let Some(climb) = climb.filter(|_| done < share) else { break };
            (self.advanced)(done);
            let before = self.caller.work;
            match self.turn(climb, &mut found) {
                Err(Error::Stopped) if self.caller.calls == self.check.calls => break,
                // What was found stands, even if its shrinking is cut short.
                other if found.is_none() => other?,
                _ => {}
            }
            // Plans that the conditions rule out cost something too, so that the search ends.
            self.caller.work = self.caller.work.max(before + 1.0);
            climb.work += self.caller.work - before;
        }
        Ok(found)
    }

    fn turn(&mut self, climb: &mut Climb, found: &mut Option<CodeCounterexample>) -> Result<()> {
        let Some(suspect) = self.step(climb)? else { return Ok(()) };
        self.follow(&suspect, found)
    }

    /// Tries the plans that surround a point. They have streams and work of their own, so the climbs
    /// go on afterwards as if nothing had come between.
    fn surround(&mut self, law: Law) -> Result<Option<CodeCounterexample>> {
        let seed = self.check.seed;
        let noise = Draw::new(stream(seed, Purpose::Confirmation, 1));
        let noise_of_climbs = std::mem::replace(&mut self.draw, noise);
        let work_of_climbs = self.caller.work;
        let mut found = None;
        match self.try_surrounding(law, &mut stream(seed, Purpose::Search, 1), &mut found) {
            Err(Error::Stopped) if self.caller.calls == self.check.calls => {}
            // What was found stands, even if its shrinking is cut short.
            other if found.is_none() => other?,
            _ => {}
        }
        self.draw = noise_of_climbs;
        self.caller.work = work_of_climbs;
        Ok(found)
    }

    fn try_surrounding(
        &mut self,
        law: Law,
        moves: &mut Stream,
        found: &mut Option<CodeCounterexample>,
    ) -> Result<()> {
        let end = self.caller.share_spent() + SURROUNDING_CALLS;
        for star in surrounding::stars(&self.check.kernels, self.check.effort) {
            if found.is_some() || self.caller.share_spent() >= end {
                break;
            }
            if star.is_costly() && !self.centres.differs_under(star.kernel_type) {
                continue;
            }
            let Some(plan) = star.plan(law, &self.space, moves) else { continue };
            let Some(Rated { suspect, .. }) = self.rated(plan)? else { continue };
            if suspect.ratio >= STRONG_SUSPICION {
                self.follow(&suspect, found)?;
            } else if suspect.ratio <= WEAK_SUSPICION {
                self.note(suspect.plan[Delta], suspect.ratio * suspect.plan[Delta]);
            }
        }
        Ok(())
    }

    /// Has a suspect confirmed, and then a simpler one.
    fn follow(&mut self, suspect: &Suspect, found: &mut Option<CodeCounterexample>) -> Result<()> {
        *found = self.confirm(suspect)?;
        if found.is_some()
            && let Some(smaller) = self.shrunk(suspect)?
        {
            *found = self.confirm(&smaller)?.or(found.take());
        }
        Ok(())
    }

    fn confirm(&mut self, suspect: &Suspect) -> Result<Option<CodeCounterexample>> {
        self.confirmations += 1.0;
        let tried =
            suspect.confirm(self.confirmations, self.check, &mut self.caller, &mut self.draw)?;
        let Some((evidence, miss)) = tried else { return Ok(None) };
        self.note(suspect.plan[Delta], evidence.miss_rate);
        miss.map(|miss| CodeCounterexample::new(suspect, miss, evidence)).transpose()
    }

    fn note(&mut self, delta: f64, miss_rate: f64) {
        let ratio = miss_rate / delta;
        if self.closest.is_none_or(|known| ratio > known.ratio) {
            self.closest = Some(ClosestCall { delta, miss_rate, ratio });
        }
    }

    /// Tries one plan. A suspect ends the climb: a strong one at once, and a weak one in the end.
    fn step(&mut self, climb: &mut Climb) -> Result<Option<Suspect>> {
        let done = (climb.work - climb.start) / CLIMB.min(self.check.calls as f64 / FEWEST_CLIMBS);
        let is_local = done > EXPLORING && self.stream.random_bool(NUDGED);
        let mut blank = Plan::new(climb.design, climb.law);
        blank.has_filler = climb.design == Design::Stopping
            && !self.check.claim.coverage.includes(Coverage::AllCandidatesAllTimes);
        let size = (FIRST_SIZE + self.caller.work / GROWING).min(1.0);
        let plan = match &climb.best {
            Some((_, best)) if is_local => {
                self.space.nudged(best.suspect.plan.clone(), &mut self.stream)
            }
            _ => self.space.drawn(blank, size, &mut self.stream),
        };
        if let Some(rated) = plan.map(|plan| self.rated(plan)).transpose()?.flatten() {
            // A higher guess counts only once trials have measured it.
            let Suspect { plan, ratio, .. } = &rated.suspect;
            if *ratio <= WEAK_SUSPICION {
                self.note(plan[Delta], ratio * plan[Delta]);
            }
            let by_bias =
                rated.suspect.aimed.as_ref().filter(|_| climb.is_for_bias && rated.merit < 1.0);
            let height = by_bias.map_or(rated.merit, |aimed| aimed.bias_share.min(1.0));
            if climb.best.as_ref().is_none_or(|best| height >= best.0) {
                climb.best = Some((height, rated));
            }
        }
        let ratio = climb.best.as_ref().map_or(0.0, |best| best.1.suspect.ratio);
        if ratio < STRONG_SUSPICION && done < 1.0 {
            return Ok(None);
        }
        climb.start = climb.work;
        Ok(climb.best.take().map(|best| best.1.suspect).filter(|_| ratio > WEAK_SUSPICION))
    }

    /// There is none where our own regression refuses the plan.
    fn rated(&mut self, plan: Plan) -> Result<Option<Rated>> {
        let rated = if plan.design.is_steered() {
            self.rated_by_aim(plan)
        } else {
            self.rated_by_trials(plan)
        };
        self.plans += u64::from(rated.is_ok());
        match rated {
            Err(Error::Singular { .. }) => Ok(None),
            other => other.map(|rated| Some(rated).filter(|rated| !rated.merit.is_nan())),
        }
    }

    fn rated_by_aim(&mut self, plan: Plan) -> Result<Rated> {
        let aimed = Aimed::new(self.check, &plan, &mut self.caller, &mut self.draw)?;
        self.centres.note(&plan, &aimed.measured);
        let (rate, delta) = (aimed.noise.rate, plan[Delta]);
        let merit = match rate {
            0.0 => -aimed.noise.distance,
            _ if rate < delta => delta.ln() / rate.ln(),
            _ => 1.0 + (rate / delta).ln(),
        };
        Ok(Rated { suspect: Suspect { plan, aimed: Some(aimed), ratio: rate / delta }, merit })
    }

    fn rated_by_trials(&mut self, plan: Plan) -> Result<Rated> {
        let mut least = f64::INFINITY;
        for _ in 0..MISSES_IN_A_ROW {
            let trial = plain::trial(self.check, &plan, &mut self.caller, &mut self.draw)?;
            least = least.min(trial.excess);
            if least <= 0.0 {
                break;
            }
        }
        let ratio = if least > 0.0 { RATE_AFTER_MISSES / plan[Delta] } else { 0.0 };
        Ok(Rated { suspect: Suspect { plan, aimed: None, ratio }, merit: 1.0 + least })
    }

    /// The simplest plan that it finds which should still be confirmed with ease.
    fn shrunk(&mut self, suspect: &Suspect) -> Result<Option<Suspect>> {
        let end = self.caller.work + MOST_SHRINKING;
        let needed = suspect.ratio.sqrt().min(2.0);
        let deltas = self.space.range(Delta);
        self.space.set_range(Delta, [deltas.low, deltas.high.max(deltas.usual)]);
        let mut best: Option<Suspect> = None;
        let mut next = 0;
        let mut has_moved = false;
        while self.caller.work < end {
            // After a success the list is new, and is taken up where the old one stood.
            let Some(plan) = best.as_ref().unwrap_or(suspect).plan.simpler().into_iter().nth(next)
            else {
                if !std::mem::take(&mut has_moved) {
                    break;
                }
                next = 0;
                continue;
            };
            let rated = if self.space.admits(&plan) { self.rated(plan)? } else { None };
            match rated.filter(|rated| rated.suspect.ratio >= needed) {
                Some(rated) => (best, has_moved) = (Some(rated.suspect), true),
                None => next += 1,
            }
        }
        Ok(best)
    }
}
