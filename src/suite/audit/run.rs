//! Running the trials of a plan.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::engine::{Counts, Family};
use super::{Audit, Finding, Plan, Replay, Shard, Tally};
use crate::base::numeric::in_parallel;
use crate::engine::predict::{confirm_answers, is_code};
use crate::{Error, Result};

impl Audit {
    /// Runs every trial, in parallel. There is one finding for each bound.
    pub fn run(&self) -> Result<Vec<Finding>> {
        let plan = self.plan()?;
        let tally = plan.tally_alone(Shard::WHOLE, Merging::No, &|_| Ok(()))?;
        plan.confirm_answers()?;
        plan.findings_so_far(&tally)
    }
}

impl Plan {
    /// Runs one shard's trials in parallel. `finished` hears of each batch of trials of each bound.
    pub fn tally(&self, shard: Shard, finished: impl Fn(u64) + Sync) -> Result<Tally> {
        let finished = |trials| {
            finished(trials);
            Ok(())
        };
        let tally = self.tally_alone(shard, Merging::Later, &finished)?;
        self.confirm_answers()?;
        Ok(tally)
    }

    /// The same, unless `finished` fails. The caller must confirm the answers of running code.
    pub(crate) fn tally_alone(
        &self,
        shard: Shard,
        merging: Merging,
        finished: &Finished<'_>,
    ) -> Result<Tally> {
        Siblings::new(std::slice::from_ref(self), shard, merging).tally(0, finished)
    }

    /// No result stands before running code has confirmed that it answered the right calls.
    fn confirm_answers(&self) -> Result<()> {
        self.audit.bounds.iter().try_for_each(|bound| confirm_answers(&**bound))
    }

    /// Runs trial number `trial` again, counting from 0, and returns its misses with their data.
    pub fn replay(&self, trial: u64) -> Result<Vec<Replay>> {
        let replays = self.replay_unconfirmed(trial)?;
        self.confirm_answers()?;
        Ok(replays)
    }

    /// The same. The caller must confirm the answers of running code.
    pub(crate) fn replay_unconfirmed(&self, trial: u64) -> Result<Vec<Replay>> {
        if trial >= self.audit.trials {
            let requirement = format!("below `trials`, which is {}", self.audit.trials);
            return Err(Error::parameter("trial", trial, requirement));
        }
        let replays = self.cases.iter().map(|case| case.replay(&self.audit, trial));
        Ok(replays.collect::<Result<Vec<_>>>()?.concat())
    }

    /// Each thread takes batches from a common counter. Counts are whole numbers, so the order in
    /// which they are added does not matter.
    fn count(
        &self,
        family: &Family<'_>,
        trials: Range<u64>,
        finished: &Finished<'_>,
    ) -> Result<Vec<Counts>> {
        let blank = || Vec::from_iter(family.cases.iter().map(|case| case.blank_counts()));
        let (next, batch) = (AtomicU64::new(trials.start), family.batch_size());
        let of_thread = |_| {
            let mut counts = blank();
            let starts = std::iter::repeat_with(|| next.fetch_add(batch, Relaxed));
            let outcome = starts.take_while(|&start| start < trials.end).try_for_each(|start| {
                let end = trials.end.min(start + batch);
                family
                    .count(&self.audit, start..end, &mut counts)
                    .and_then(|()| finished((end - start) * family.cases.len() as u64))
            });
            next.store(trials.end, Relaxed);
            outcome.map(|()| counts)
        };
        let mut totals = blank();
        let is_running_code = is_code(family.cases[0].bound());
        for counts in
            in_parallel(if is_running_code { 1 } else { rayon::current_num_threads() }, of_thread)
        {
            totals.iter_mut().zip(&counts?).for_each(|(total, counts)| total.add(counts));
        }
        Ok(totals)
    }
}

/// Hears of each batch of trials of each bound, and may end the work.
pub(crate) type Finished<'a> = dyn Fn(u64) -> Result<()> + Sync + 'a;

/// Whether a tally may be merged with others, and so needs a probe of each bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merging {
    No,
    Later,
}

/// Plans that differ in δ alone. Where they can, they go through their trials together.
pub(crate) struct Siblings<'a> {
    plans: &'a [Plan],
    shard: Shard,
    merging: Merging,
    /// For each plan and then bound, the counts that came with those of an earlier plan.
    ahead: Vec<Vec<Option<Counts>>>,
}

impl<'a> Siblings<'a> {
    pub fn new(plans: &'a [Plan], shard: Shard, merging: Merging) -> Self {
        let ahead = plans.iter().map(|plan| vec![None; plan.cases.len()]).collect();
        Self { plans, shard, merging, ahead }
    }

    /// Of the plan at this position. The caller must confirm the answers of running code.
    pub fn tally(&mut self, index: usize, finished: &Finished<'_>) -> Result<Tally> {
        let plan = &self.plans[index];
        let trials = self.shard.trials(plan.audit.trials);
        let mut counts = Vec::new();
        let mut probes = Vec::new();
        for bound in 0..plan.cases.len() {
            if self.ahead[index][bound].is_none() {
                let cases = Vec::from_iter(self.plans.iter().map(|plan| &plan.cases[bound]));
                let (first, family) = Family::around(&cases, index);
                let counted = plan.count(&family, trials.clone(), finished)?;
                for (ahead, counts) in self.ahead[first..].iter_mut().zip(counted) {
                    ahead[bound] = Some(counts);
                }
            }
            counts.extend(self.ahead[index][bound].take());
            if self.merging == Merging::Later || plan.audit.is_adaptive() {
                probes.push(plan.probe(bound)?);
            }
        }
        Ok(Tally { seed: plan.audit.seed, first: trials.start, end: trials.end, counts, probes })
    }
}
