//! From tallies to findings, if they are the parts of one audit.

use super::finding::Counted;
use super::{Finding, Plan, Tally};
use crate::engine::predict::is_code;
use crate::suite::simulate::Probe;
use crate::{Error, Result};

impl Plan {
    /// One finding for each bound. Together the tallies must hold every trial once, in any order.
    /// They must all have met the bounds of this plan, and no edited ones.
    pub fn findings(&self, tallies: &[Tally]) -> Result<Vec<Finding>> {
        self.findings_naming(tallies, |index| {
            format!("the tally from trial {}", tallies[index].first)
        })
    }

    /// The same, where a refusal calls the tally at each position by its `name`.
    pub(crate) fn findings_naming(
        &self,
        tallies: &[Tally],
        name: impl Fn(usize) -> String,
    ) -> Result<Vec<Finding>> {
        let mut sorted: Vec<&Tally> = tallies.iter().collect();
        sorted.sort_by_key(|tally| (tally.first, tally.end));
        let mut total = Tally {
            seed: self.audit.seed,
            first: 0,
            end: 0,
            counts: self.blank_counts(),
            probes: sorted.first().map(|tally| tally.probes.clone()).unwrap_or_default(),
        };
        for tally in sorted {
            tally.check(self.audit.seed, &total.counts)?;
            if tally.first != total.end {
                return Err(uncovered(total.end.min(tally.first)));
            }
            total.counts.iter_mut().zip(&tally.counts).for_each(|(sum, counts)| sum.add(counts));
            total.end = tally.end;
        }
        if total.end != self.audit.trials {
            return Err(uncovered(total.end.min(self.audit.trials)));
        }
        self.require_same_bounds(tallies, name)?;
        Ok(self.conclude(&total))
    }

    /// Exact rates and widths come from this plan, so its own bounds must agree with the tallies too.
    fn require_same_bounds(&self, tallies: &[Tally], name: impl Fn(usize) -> String) -> Result<()> {
        let first = &tallies[0].probes;
        if let Some(other) = tallies.iter().position(|tally| tally.probes.len() != first.len()) {
            return Err(Error::combination(format!(
                "{} and {} come from different releases, so their bounds cannot be compared; run \
                 all shards with one build",
                name(0),
                name(other)
            )));
        }
        for (bound, &probe) in first.iter().enumerate() {
            let differs = |tally: &Tally| !Probe::agree(probe, tally.probes[bound]);
            let is_running_code = is_code(self.cases[bound].bound());
            let other = match tallies.iter().position(differs) {
                Some(other) => name(other),
                None if is_running_code || Probe::agree(probe, self.probe(bound)?) => continue,
                None => "this build".to_owned(),
            };
            return Err(Error::combination(format!(
                "the bound `{}` answers differently in {} and in {other}, so these are not parts of \
                 one audit; run and merge all shards with one version of the bound",
                self.cases[bound].bound().name(),
                name(0),
            )));
        }
        Ok(())
    }

    /// The findings from one shard's trials alone. There are none if it has no trials.
    pub fn findings_so_far(&self, tally: &Tally) -> Result<Vec<Finding>> {
        tally.check(self.audit.seed, &self.blank_counts())?;
        Ok(if tally.end > tally.first { self.conclude(tally) } else { Vec::new() })
    }

    fn conclude(&self, tally: &Tally) -> Vec<Finding> {
        let finding = |bound: usize| {
            let counted = Counted {
                case: &self.cases[bound],
                counts: &tally.counts[bound],
                trials: tally.first..tally.end,
                probe: tally.probes.get(bound).copied().flatten(),
            };
            Finding::new(&self.audit, &self.truths, &counted)
        };
        (0..self.cases.len()).map(finding).collect()
    }
}

fn uncovered(trial: u64) -> Error {
    Error::combination(format!("the tallies do not hold trial {trial} exactly once"))
}
