//! From tallies to findings, if they are the parts of one audit.
//!
//! An audit can be run in **shards**, each with a part of the trials, perhaps on different machines.
//! A shard leaves a **tally** of its counts. The tally also has a **probe** of each bound: a summary of
//! its intervals on one fixed set of data (`simulate/probe.rs`). Probes that differ show that the bound
//! was edited between two shards, whose counts must then not be added.
//!
//! Shards of earlier releases have no probes, and a bound that refuses the probe's data has none
//! either. If that is so in all tallies, nothing shows an edit, and they are joined all the same.
//! `wkr merge` warns of it (`study/audit/merge.rs`).
//!
//! A `Plan` is the audit, checked and prepared. It has one **case** for each bound, which is that
//! bound as it was set up for the audit. A **finding** is the result for one bound.

use super::counted::Counted;
use super::{Finding, Plan, Tally};
use crate::engine::predict::is_code;
use crate::suite::simulate::Probe;
use crate::{Error, Result};

impl Plan {
    /// One finding for each bound. Together the tallies must hold every trial once, in any order.
    /// They must all have been counted with the bounds of this plan, unedited.
    pub fn findings(&self, tallies: &[Tally]) -> Result<Vec<Finding>> {
        let name = |position: usize| format!("the tally from trial {}", tallies[position].first);
        self.findings_naming(tallies, name)
    }

    /// As [`findings`](Self::findings), where a refusal calls the tally at each position by its `name`.
    pub(crate) fn findings_naming(
        &self,
        tallies: &[Tally],
        name: impl Fn(usize) -> String,
    ) -> Result<Vec<Finding>> {
        // An audit has at least one trial, so past this line there is at least one tally.
        let total = self.add_up(tallies)?;
        require_equally_many_probes(tallies, &name)?;
        for bound in 0..tallies[0].probes.len() {
            self.require_unedited(bound, tallies, &name)?;
        }
        Ok(self.conclude(&total))
    }

    /// The findings from one shard's trials alone. There are none if it has no trials.
    pub fn findings_so_far(&self, tally: &Tally) -> Result<Vec<Finding>> {
        tally.check(self.audit.seed, &self.blank_counts())?;
        let has_trials = tally.end > tally.first;
        Ok(if has_trials { self.conclude(tally) } else { Vec::new() })
    }

    /// The tally of the whole audit. In the order of their trials, each of the `tallies` must start
    /// where the one before it ends.
    fn add_up(&self, tallies: &[Tally]) -> Result<Tally> {
        let mut sorted: Vec<&Tally> = tallies.iter().collect();
        sorted.sort_by_key(|tally| (tally.first, tally.end));
        let mut total = Tally {
            seed: self.audit.seed,
            first: 0,
            end: 0,
            counts: self.blank_counts(),
            // The probes must agree, so those of one tally stand for all.
            probes: sorted.first().map(|tally| tally.probes.clone()).unwrap_or_default(),
        };
        for tally in sorted {
            tally.check(self.audit.seed, &total.counts)?;
            require_seamless(total.end, tally.first)?;
            for (sum, counts) in total.counts.iter_mut().zip(&tally.counts) {
                sum.add(counts);
            }
            total.end = tally.end;
        }
        require_seamless(total.end, self.audit.trials)?;
        Ok(total)
    }

    /// The bound at this position must have answered the probe in every tally as in the first, and
    /// must answer it so here.
    fn require_unedited(
        &self,
        bound: usize,
        tallies: &[Tally],
        name: impl Fn(usize) -> String,
    ) -> Result<()> {
        let refusal = |elsewhere: &str| {
            Error::combination(format!(
                "the bound `{}` answers differently in {} and in {elsewhere}, so these are not parts of \
                 one audit; run and merge all shards with one version of the bound",
                self.cases[bound].bound().name(),
                name(0),
            ))
        };
        let expected = tallies[0].probes[bound];
        for (position, tally) in tallies.iter().enumerate() {
            if !Probe::agree(expected, tally.probes[bound]) {
                return Err(refusal(&name(position)));
            }
        }

        // A user's closure or program is not at hand when shards are merged from their files. The
        // plan then has a stand-in with its name and claim, whose intervals mean nothing.
        if is_code(self.cases[bound].bound()) {
            return Ok(());
        }
        // Exact rates and fixed widths come from this plan's bound, so it must be the same one too.
        if !Probe::agree(expected, self.probe(bound)?) {
            return Err(refusal("this build"));
        }
        Ok(())
    }

    /// One finding for each bound, from a tally that is known to be of this audit.
    fn conclude(&self, tally: &Tally) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (bound, case) in self.cases.iter().enumerate() {
            let counted = Counted {
                case,
                counts: &tally.counts[bound],
                trials: tally.first..tally.end,
                probe: tally.probes.get(bound).copied().flatten(),
            };
            findings.push(Finding::new(&self.audit, &self.truths, &counted));
        }
        findings
    }
}

/// The trials so far `end` where the `next` must start. If not, the smaller of the two numbers is the
/// first trial of the gap or of the overlap.
fn require_seamless(end: u64, next: u64) -> Result<()> {
    if end == next {
        return Ok(());
    }
    let trial = end.min(next);
    Err(Error::combination(format!("the tallies do not hold trial {trial} exactly once")))
}

/// A tally has a probe's entry for each bound, or none at all if it is of an earlier release.
/// Refuses a mix of the two kinds.
fn require_equally_many_probes(tallies: &[Tally], name: impl Fn(usize) -> String) -> Result<()> {
    let expected = tallies[0].probes.len();
    match tallies.iter().position(|tally| tally.probes.len() != expected) {
        None => Ok(()),
        Some(position) => Err(Error::combination(format!(
            "{} and {} come from different releases, so their bounds cannot be compared; run \
             all shards with one build",
            name(0),
            name(position)
        ))),
    }
}
