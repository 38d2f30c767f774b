//! A *family* is cases that differ in δ alone, and so can share the work of their trials.
//!
//! A *case* is one bound in one audit. A *trial* is one draw of the noise, which is run against each
//! *truth*, or true function. A family counts its misses in one of three ways:
//!
//! - A linear bound on a fixed design has *events* (`events.rs`), one for each interval that is
//!   judged. The interval misses if the noise, projected on the event's direction, leaves a range.
//!   The cases share the directions, and a *screen* (`screen.rs`) rules out most events for all.
//! - On a redrawn design, the cases share the regression of each trial (`redrawn.rs`).
//! - Any other case is a family by itself, and calls its bound in each trial.
//!
//! A case's `Fixed` or `Redrawn` is the *engine* that runs its trials on that kind of design, and
//! its `Judge` holds the bound and the rule for a miss.

use std::ops::Range;

use nalgebra::DMatrix;

use super::events::Events;
use super::fixed::Fixed;
use super::redrawn::Redrawn;
use super::screen::Screen;
use super::trial::{Judge, Trial};
use super::{Case, Counts};
use crate::Result;
use crate::base::numeric::{Purpose, larger, stream};
use crate::engine::predict::is_code;
use crate::suite::audit::Audit;

/// Screened trials are cheap, and a whole batch of them goes through one matrix product.
const SCREENED_BATCH: u64 = 128;
/// Other trials are slow, and small batches keep all threads busy to the end.
const PLAIN_BATCH: u64 = 8;
/// Screened trials count no widths, which are the same in each. So any unit will do for them.
const ANY_WIDTH_UNIT: f64 = 1.0;

pub(in crate::suite::audit) struct Family<'a> {
    pub cases: &'a [&'a Case],
    /// There is one if the cases are linear on a fixed design.
    screen: Option<Screen>,
}

impl<'a> Family<'a> {
    /// The `cases` differ in δ alone. Finds the longest stretch of them that includes the one at
    /// `index` and can share its work. Gives the position at which it starts, and its family.
    pub fn around(cases: &'a [&'a Case], index: usize) -> (usize, Self) {
        let mut first = index;
        while first > 0 && can_share(cases[first - 1], cases[first]) {
            first -= 1;
        }
        let mut last = index;
        while last + 1 < cases.len() && can_share(cases[last], cases[last + 1]) {
            last += 1;
        }
        let cases = &cases[first..=last];
        let events_by_case: Option<Vec<_>> = cases.iter().map(|case| events_of(case)).collect();
        let screen = events_by_case.as_deref().map(Screen::new);
        (first, Self { cases, screen })
    }

    /// The number of trials that a thread takes at a time.
    pub fn batch_size(&self) -> u64 {
        if self.screen.is_some() { SCREENED_BATCH } else { PLAIN_BATCH }
    }

    /// Runs these `trials`, and adds what happens to `counts`, which has one entry for each case.
    pub fn count(&self, audit: &Audit, trials: Range<u64>, counts: &mut [Counts]) -> Result<()> {
        let first = self.cases[0];
        if let Some(screen) = &self.screen {
            self.count_screened(audit, screen, trials, counts)
        } else if let Some(redrawn) = first.redrawn() {
            self.count_redrawn(audit, redrawn, trials, counts)
        } else {
            // This family has only one case.
            first.count(audit, trials, &mut counts[0])
        }
    }

    fn count_redrawn(
        &self,
        audit: &Audit,
        redrawn: &Redrawn,
        trials: Range<u64>,
        counts: &mut [Counts],
    ) -> Result<()> {
        let first = self.cases[0];
        let judges = Vec::from_iter(self.cases.iter().map(|case| &case.judge));
        for index in trials {
            let trial = Trial::new(audit, index, first.observations);
            redrawn.count(&judges, &trial, first.width_unit, counts)?;
        }
        Ok(())
    }

    /// Looks only at the events that the screen cannot rule out. Where the projection is clearly
    /// inside or outside its range, that decides. Near an end, the bound itself is called.
    fn count_screened(
        &self,
        audit: &Audit,
        screen: &Screen,
        trials: Range<u64>,
        counts: &mut [Counts],
    ) -> Result<()> {
        let mut members = Vec::from_iter(self.cases.iter().filter_map(|case| Member::of(case)));
        for (member, counts) in members.iter().zip(&mut *counts) {
            member.sample_by_importance(audit, screen, &trials, counts);
        }

        // All members have the same directions, so the first one's events serve for the screen.
        let shared = members[0].events;
        let noise = unscaled_noise(audit, shared.observations, &trials);
        let all_truths = 0..shared.ranges.len();
        let mut trial = Trial::new(audit, trials.start, shared.observations);
        // The screen cannot be stopped, so the first error waits here until it is through.
        let mut outcome = Ok(());
        // The closure is called for each event that the screen cannot rule out. `column` is the
        // trial's place in the batch, and `projection` is its noise along the event's direction.
        screen.sift(shared, &noise, all_truths, |column, truth, event, projection| {
            let index = trials.start + column as u64;
            // The events run through the candidates, once for each number of observations.
            let candidate = event % shared.candidates;
            for (member, counts) in members.iter_mut().zip(&mut *counts) {
                let (low, high) = member.events.ranges[truth][event];
                // Within this margin of an end, the measured weights cannot tell a miss.
                let margin = member.events.margins[event];
                let outside_by = larger(low - projection, projection - high);
                if outside_by > margin {
                    counts.counter_for(truth, index, ANY_WIDTH_UNIT).mark(candidate);
                } else if outside_by >= -margin && outcome.is_ok() {
                    if trial.index != index {
                        trial = Trial::new(audit, index, shared.observations);
                    }
                    outcome = member.call_bound(&trial, truth, candidate, counts);
                }
            }
        });
        outcome
    }
}

/// Whether two cases that differ in δ alone can go through their trials together.
fn can_share(a: &Case, b: &Case) -> bool {
    // A bound that runs the user's code shares no work, and by itself its case is finished sooner.
    if is_code(a.bound()) {
        return false;
    }
    if let (Some(a), Some(b)) = (events_of(a), events_of(b)) {
        return a.is_parallel_to(b);
    }
    // One engine will run both, so it must be right about the linearity of both.
    matches!((a.redrawn(), b.redrawn()), (Some(a), Some(b)) if a.is_linear == b.is_linear)
}

/// A case has events if it is linear on a fixed design.
fn events_of(case: &Case) -> Option<&Events> {
    let linear = case.fixed()?.linear.as_ref()?;
    Some(&linear.events)
}

/// The draws of standard deviation 1 behind the noise, with one column for each of the `trials`.
/// They are the ones that [`Trial::new`] draws and then scales.
fn unscaled_noise(audit: &Audit, observations: usize, trials: &Range<u64>) -> DMatrix<f64> {
    let mut noise = DMatrix::zeros(observations, trials.clone().count());
    let columns = noise.as_mut_slice().chunks_exact_mut(observations);
    for (index, column) in trials.clone().zip(columns) {
        audit.true_noise().law.fill(&mut stream(audit.seed, Purpose::Noise, index), column);
    }
    noise
}

/// One case of a screened family, during a batch of trials.
struct Member<'a> {
    judge: &'a Judge,
    fixed: &'a Fixed,
    events: &'a Events,
    last_call: Option<Call>,
}

/// What a bound was called for: one trial against one true function.
#[derive(Clone, Copy, PartialEq)]
struct Call {
    trial: u64,
    function: usize,
}

impl<'a> Member<'a> {
    fn of(case: &'a Case) -> Option<Self> {
        let fixed = case.fixed()?;
        let events = events_of(case)?;
        Some(Self { judge: &case.judge, fixed, events, last_call: None })
    }

    /// If the case has importance samplers (`importance.rs`), each makes one draw for each trial.
    fn sample_by_importance(
        &self,
        audit: &Audit,
        screen: &Screen,
        trials: &Range<u64>,
        counts: &mut Counts,
    ) {
        for (truth, sampler) in self.fixed.importance.iter().enumerate() {
            // `hits` is the number S of events that happen in one draw. The miss rate is the mean
            // of 1/S, times the sum of all the events' probabilities.
            for hits in sampler.hits(self.events, screen, audit.seed, trials.clone()) {
                counts.add_share(truth, (hits as f64).recip());
            }
        }
    }

    /// Lets the bound itself judge a trial that came too near an end at the `candidate`.
    fn call_bound(
        &mut self,
        trial: &Trial,
        truth: usize,
        candidate: usize,
        counts: &mut Counts,
    ) -> Result<()> {
        // If each candidate faces its own worst function, `Fixed::run` takes the candidate's index.
        let is_worst_case_per_candidate = self.fixed.own.is_some();
        let function = if is_worst_case_per_candidate { candidate } else { truth };
        // One call judges all the events of a function, and those come one after another.
        let call = Call { trial: trial.index, function };
        if self.last_call == Some(call) {
            return Ok(());
        }
        self.last_call = Some(call);
        // This counts the misses alone: each width is entered for 0 truths.
        let mut counter = counts.counter_for(truth, trial.index, ANY_WIDTH_UNIT).with_widths_for(0);
        self.fixed.run(self.judge, function, trial, &mut counter)
    }
}
