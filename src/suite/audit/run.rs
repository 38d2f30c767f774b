//! Running the trials of an audit, whole or one shard at a time.
//!
//! A **plan** is an audit that is checked and prepared. A **shard** is one part of its trials, and a
//! **tally** holds the counts of one shard. These are the ways in: `siblings.rs` does the work.
//!
//! A bound may be **running code**: a user's closure, or an outside program that answers through a
//! pipe. One stray line in a pipe shifts all later answers to the wrong calls. So no result stands
//! before such code has **confirmed** that its answers were in step.

use super::batches::Progress;
use super::siblings::{Merging, Siblings};
use super::{Audit, Finding, Plan, Shard, Tally};
use crate::Result;
use crate::engine::predict::confirm_answers;

impl Audit {
    /// Runs every trial, in parallel. There is one finding for each bound.
    pub fn run(&self) -> Result<Vec<Finding>> {
        let plan = self.plan()?;
        let ignore_progress = |_trials| Ok(());
        let tally = plan.tally_without_siblings(Shard::WHOLE, Merging::No, &ignore_progress)?;
        plan.confirm_answers()?;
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
