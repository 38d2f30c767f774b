//! Running the trials of an audit, whole or one shard at a time.
//!
//! A **plan** is an audit that is checked and prepared. A **shard** is one part of its trials, and a
//! **tally** holds the counts of one shard. This file has the entry points, and `siblings.rs` does
//! the work.
//!
//! A bound may be **running code**: a user's closure, or an outside program that answers through a
//! pipe. One stray line in a pipe shifts all later answers to the wrong calls. So no result stands
//! before such code has **confirmed** that its answers were in step.

use super::batches::Progress;
use super::siblings::{Merging, Siblings};
use super::{Audit, Finding, Plan, Replay, Shard, Tally};
use crate::engine::predict::confirm_answers;
use crate::{Error, Result};

impl Audit {
    /// Runs every trial, in parallel. There is one finding for each bound.
    pub fn run(&self) -> Result<Vec<Finding>> {
        let plan = self.plan()?;
        let ignore_progress = |_trials| Ok(());
        // This tally is never merged with another, and `Merging::No` spares the work for that.
        let tally = plan.tally_without_siblings(Shard::WHOLE, Merging::No, &ignore_progress)?;
        plan.confirm_answers()?;
        // The tally has all the trials, so the findings so far are the final ones.
        plan.findings_so_far(&tally)
    }
}

impl Plan {
    /// Runs one shard's trials in parallel. After each batch of trials of each bound, `finished` is
    /// called with their number.
    pub fn tally(&self, shard: Shard, finished: impl Fn(u64) + Sync) -> Result<Tally> {
        let progress = |trials| {
            finished(trials);
            Ok(())
        };
        let tally = self.tally_without_siblings(shard, Merging::Later, &progress)?;
        self.confirm_answers()?;
        Ok(tally)
    }

    /// Runs one shard's trials for this plan alone, and not together with [`Siblings`], which are
    /// plans for other values of δ. The caller must confirm the answers of running code.
    pub(crate) fn tally_without_siblings(
        &self,
        shard: Shard,
        merging: Merging,
        progress: &Progress<'_>,
    ) -> Result<Tally> {
        let only_this_plan = std::slice::from_ref(self);
        // 0 is the position of this plan in that list of one.
        Siblings::new(only_this_plan, shard, merging).tally(0, progress)
    }

    /// Fails if a bound is running code whose answers were out of step with its calls.
    pub(super) fn confirm_answers(&self) -> Result<()> {
        for bound in &self.audit.bounds {
            confirm_answers(bound.as_ref())?;
        }
        Ok(())
    }
}

impl Plan {
    /// Runs trial number `trial` again, counting from 0, and returns its misses with their data.
    pub fn replay(&self, trial: u64) -> Result<Vec<Replay>> {
        let replays = self.replay_unconfirmed(trial)?;
        self.confirm_answers()?;
        Ok(replays)
    }

    /// As [`replay`](Self::replay). But if a bound is a user's closure or program, the caller must
    /// confirm that its answers were in step with its calls.
    pub(crate) fn replay_unconfirmed(&self, trial: u64) -> Result<Vec<Replay>> {
        if trial >= self.audit.trials {
            let requirement = format!("below `trials`, which is {}", self.audit.trials);
            return Err(Error::parameter("trial", trial, requirement));
        }
        let mut replays = Vec::new();
        // There is one case for each bound.
        for case in &self.cases {
            replays.extend(case.replay(&self.audit, trial)?);
        }
        Ok(replays)
    }
}
