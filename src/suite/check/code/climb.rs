//! Random hill climbing among plans, towards one in which the code misses too often.
//!
//! A *plan* is one experiment on the user's code: a model, points, a noise law and a design
//! (`refute/code/plan.rs` explains the designs). The search *rates* a plan by a guess at its miss
//! rate, and keeps it as a *suspect* whose `ratio` is that guess over δ. The plan's *merit* rises as
//! a miss comes nearer, and is 1 at the rate δ. *Work* counts calls, and large ones several times.
//!
//! There is one *climb* for each pair of a design and a noise law that is worth trying, and they
//! take turns. A climb draws plans at first, and later mostly *nudges* its best, by a small change.
//! It starts afresh when it has a strong suspect, or has used up its work. Its best plan may then
//! be *followed up*: `search.rs` runs fresh trials, which can make it the counterexample.

use rand::RngExt;

use super::search::{Rated, STRONG_SUSPICION, Search, WEAK_SUSPICION};
use crate::Result;
use crate::core::bound::{Coverage, Guarantee, NoiseClass};
use crate::suite::check::refute::code::confirm::Suspect;
use crate::suite::check::refute::code::plan::{Design, Plan};
use crate::suite::check::refute::noise::Law;

/// A climb starts afresh after so much work.
const WORK_OF_A_CLIMB: f64 = 500.0;
/// Under a small budget of calls, a climb starts afresh sooner, so that this many fit in it.
const FEWEST_CLIMBS: f64 = 10.0;
/// For this share of its work, a climb only draws new plans.
const EXPLORING: f64 = 0.3;
/// After that, this share of its plans are nudges of its best.
const NUDGED: f64 = 0.7;
/// Plans start at this share of their full size, so that a gross slip is met on small data.
const FIRST_SIZE: f64 = 0.4;
/// That share then grows by the search's work over this, up to 1.
const GROWING_WORK: f64 = 1000.0;

pub(super) struct Climb {
    design: Design,
    pub law: Law,
    goal: Goal,
    /// The best plan since it last started afresh.
    best: Option<Best>,
    /// All its work so far.
    work: f64,
    /// Its work when it last started afresh.
    work_at_start: f64,
}

/// The part of the half-width that a climb tries to find too small.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Noise,
    Bias,
}

struct Best {
    suspect: Suspect,
    height: f64,
}

impl Climb {
    fn new(design: Design, law: Law, goal: Goal) -> Self {
        Self { design, law, goal, best: None, work: 0.0, work_at_start: 0.0 }
    }

    /// The climbs whose design and noise law the claim allows.
    pub fn all(claim: Guarantee) -> Vec<Self> {
        let mut laws = vec![Law::Gaussian, Law::Signs, Law::Spikes, Law::Skewed];
        laws.retain(|law| law.is_in(claim.noise));
        // Gaussian noise, or random signs if the claim is for bounded noise alone.
        let plainest = laws[0];

        let mut climbs = Vec::new();
        for &law in &laws {
            climbs.push(Self::new(Design::Fixed, law, Goal::Noise));
        }
        climbs.push(Self::new(Design::Fixed, plainest, Goal::Bias));
        climbs.push(Self::new(Design::Stopping, plainest, Goal::Noise));
        if laws.contains(&Law::Spikes) && claim.noise != NoiseClass::Bounded {
            climbs.push(Self::new(Design::Stopping, Law::Spikes, Goal::Noise));
        }
        climbs.push(Self::new(Design::Aligning, plainest, Goal::Noise));
        climbs.push(Self::new(Design::Hindsight, plainest, Goal::Noise));
        climbs.retain(|climb| climb.design.is_in(claim));
        climbs
    }

    pub fn tests_noise_of_fixed_design(&self) -> bool {
        self.design == Design::Fixed && self.goal == Goal::Noise
    }

    /// A plan is as high as its merit. But until the rate reaches δ, a climb for the bias goes by the
    /// share of the half-width that the bias takes.
    fn keep_if_best(&mut self, Rated { suspect, merit }: Rated) {
        // `aimed` has what measuring the code showed. Some designs are rated without measuring.
        let height = match &suspect.aimed {
            Some(aimed) if self.goal == Goal::Bias && merit < 1.0 => aimed.bias_share.min(1.0),
            _ => merit,
        };
        if self.best.as_ref().is_none_or(|best| height >= best.height) {
            self.best = Some(Best { suspect, height });
        }
    }

    /// Returns its best plan, if that is worth trials.
    fn start_afresh(&mut self) -> Option<Suspect> {
        self.work_at_start = self.work;
        let suspect = self.best.take()?.suspect;
        if suspect.ratio > WEAK_SUSPICION { Some(suspect) } else { None }
    }
}

impl Search<'_> {
    /// Climbs until there is a counterexample, or this share of the work or of the calls is spent.
    /// The climb that has had the least work goes next.
    pub fn climb_until(&mut self, share: f64, climbs: &mut [Climb]) -> Result<()> {
        while self.counterexample.is_none() {
            let done = self.share_of_work().max(self.caller.share_spent());
            if done >= share {
                break;
            }
            let Some(climb) = climbs.iter_mut().min_by(|a, b| a.work.total_cmp(&b.work)) else {
                break;
            };
            // This reports the progress.
            (self.advanced)(done);
            let work_before = self.caller.work;
            let result = self.take_turn(climb);
            if self.ran_out_of_calls(&result) {
                break;
            }
            // An error ends the search, but is dropped if a counterexample has been found.
            self.unless_refuted(result)?;
            // Plans that the conditions rule out cost something too, so that the search ends.
            self.caller.work = self.caller.work.max(work_before + 1.0);
            climb.work += self.caller.work - work_before;
        }
        Ok(())
    }

    /// Tries one plan. A strong suspect is followed up at once, and a weak one at the end of its climb.
    fn take_turn(&mut self, climb: &mut Climb) -> Result<()> {
        let allowed_work = WORK_OF_A_CLIMB.min(self.check.calls as f64 / FEWEST_CLIMBS);
        let progress = (climb.work - climb.work_at_start) / allowed_work;
        if let Some(plan) = self.next_plan(climb, progress)
            && let Some(rated) = self.rate(plan)?
        {
            // A low guess may still be the closest call, which is reported if nothing is refuted.
            self.note_guess(&rated.suspect);
            climb.keep_if_best(rated);
        }
        let best_ratio = climb.best.as_ref().map_or(0.0, |best| best.suspect.ratio);
        if best_ratio < STRONG_SUSPICION && progress < 1.0 {
            return Ok(());
        }
        match climb.start_afresh() {
            Some(suspect) => self.follow_up(&suspect),
            None => Ok(()),
        }
    }

    /// A nudge of the climb's best plan, or a new draw. `progress` is the share of the climb's work
    /// that is used up. `None` if the plan cannot be made to meet the claim's side conditions.
    fn next_plan(&mut self, climb: &Climb, progress: f64) -> Option<Plan> {
        let stays_near_best = progress > EXPLORING && self.moves.random_bool(NUDGED);
        if stays_near_best && let Some(best) = &climb.best {
            return self.space.nudged(best.suspect.plan.clone(), &mut self.moves);
        }
        let mut plan = Plan::new(climb.design, climb.law);
        // Only a claim for all times lets a trial stop early. Under any other, the readings that
        // are left go to a *filler*, a point that teaches nothing about the rest.
        let covers_all_times = self.check.claim.coverage.includes(Coverage::AllCandidatesAllTimes);
        plan.has_filler = climb.design == Design::Stopping && !covers_all_times;
        let size = (FIRST_SIZE + self.caller.work / GROWING_WORK).min(1.0);
        self.space.drawn(plan, size, &mut self.moves)
    }
}
