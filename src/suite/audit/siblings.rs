//! Running audits that differ in δ alone, as in a sweep over δ, without repeating their work.
//!
//! - **Siblings** are the plans of such audits. Their trials have the same noise.
//! - A **case** is one bound in one plan.
//! - A **family** is the cases of one bound in neighbouring siblings, as far as they can go through
//!   the trials together (`engine/family.rs`). It may be a single case.
//! - A **probe** is a bound's fingerprint: a summary of its intervals on one fixed set of data
//!   (`simulate/probe.rs`).
//!
//! The caller asks for the counts of one plan at a time. Running a family also gives counts for other
//! plans, which are kept until their turn comes.

use std::ops::Range;

use super::batches::{Progress, count_in_parallel};
use super::engine::{Case, Counts, Family};
use super::{Plan, Shard, Tally};
use crate::Result;

/// Whether a tally may be merged with those of other shards.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merging {
    No,
    Later,
}

/// Plans that differ in δ alone, and the part of their trials that is to be run.
pub(crate) struct Siblings<'a> {
    plans: &'a [Plan],
    shard: Shard,
    merging: Merging,
    /// `waiting[plan][bound]` has the counts of a case that has been run but not yet asked for.
    waiting: Vec<Vec<Option<Counts>>>,
}

impl<'a> Siblings<'a> {
    pub fn new(plans: &'a [Plan], shard: Shard, merging: Merging) -> Self {
        let waiting = plans.iter().map(|plan| vec![None; plan.cases.len()]).collect();
        Self { plans, shard, merging, waiting }
    }

    /// The counts of the plan at this `position`. If a bound is a user's closure or program, the
    /// caller must then confirm its answers, as `run.rs` explains.
    pub fn tally(&mut self, position: usize, progress: &Progress<'_>) -> Result<Tally> {
        let plan = &self.plans[position];
        let trials = self.shard.trials(plan.audit.trials);
        let mut counts = Vec::new();
        let mut probes = Vec::new();
        for bound in 0..plan.cases.len() {
            if self.waiting[position][bound].is_none() {
                self.run_family(position, bound, trials.clone(), progress)?;
            }
            counts.extend(self.waiting[position][bound].take());
            if self.needs_probes(plan) {
                probes.push(plan.probe(bound)?);
            }
        }
        Ok(Tally { seed: plan.audit.seed, first: trials.start, end: trials.end, counts, probes })
    }

    /// Runs the family that has this `bound` of the plan at this `position`, and leaves the counts of
    /// all its cases in `waiting`.
    fn run_family(
        &mut self,
        position: usize,
        bound: usize,
        trials: Range<u64>,
        progress: &Progress<'_>,
    ) -> Result<()> {
        let case_by_plan: Vec<&Case> = self.plans.iter().map(|plan| &plan.cases[bound]).collect();
        let (first_plan_of_family, family) = Family::around(&case_by_plan, position);
        let audit = &self.plans[position].audit;
        let counts_by_case = count_in_parallel(audit, &family, trials, progress)?;
        for (member, counts) in counts_by_case.into_iter().enumerate() {
            self.waiting[first_plan_of_family + member][bound] = Some(counts);
        }
        Ok(())
    }

    /// Probes have two uses.
    /// - A merge compares them, to see that no bound was edited between two shards.
    /// - In an adaptive audit each bound steers the inputs, so their widths rest on different data.
    ///   Only the width on the probe's data shows which of two bounds is narrower.
    fn needs_probes(&self, plan: &Plan) -> bool {
        self.merging == Merging::Later || plan.audit.is_adaptive()
    }
}
