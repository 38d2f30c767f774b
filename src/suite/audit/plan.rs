//! A checked audit, ready to run whole or in shards.

use std::fmt;
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::engine::{Case, Counts, Family, Truths};
use super::{Audit, Finding, Replay, Scope, Shard, Tally};
use crate::base::error::{at_least, finite, positive, require};
use crate::base::numeric::in_parallel;
use crate::core::bound;
use crate::suite::simulate::{Design, Noise, TrueNoise, Truth};
use crate::{Error, Result, limits};

/// An [`Audit`] whose settings make sense together, with the work done that all trials share.
pub struct Plan {
    audit: Audit,
    truths: Truths,
    cases: Vec<Case>,
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Plan").field("audit", &self.audit).finish_non_exhaustive()
    }
}

impl Audit {
    /// Checks the settings, and does the work that all trials share.
    pub fn plan(&self) -> Result<Plan> {
        self.plan_beside(None)
    }

    /// The same with the truths of a `sibling`, which differs in δ alone.
    pub(crate) fn plan_beside(&self, sibling: Option<&Plan>) -> Result<Plan> {
        check_parameters(self)?;
        if let Some(reason) = senseless(self) {
            return Err(Error::combination(reason));
        }
        let kernel = self.output.model.kernel();
        let points = self.design.fixed_points(&self.candidates, kernel, self.seed)?;
        let known = sibling.map(|sibling| Ok(sibling.truths.clone()));
        let truths = known.unwrap_or_else(|| Truths::new(self, points.as_ref()))?;
        let case = |bound: usize| Case::new(self, &self.bounds[bound], points.as_ref(), &truths);
        let cases = in_parallel(self.bounds.len(), case).collect::<Result<_>>()?;
        Ok(Plan { audit: self.clone(), truths, cases })
    }

    /// Runs every trial, in parallel. There is one finding for each bound.
    pub fn run(&self) -> Result<Vec<Finding>> {
        let plan = self.plan()?;
        plan.findings(&[plan.tally(Shard::WHOLE, |_| {})?])
    }
}

impl Plan {
    /// Runs one trial of each bound that has not been called yet, to hear its refusal early.
    #[cfg(feature = "study")]
    pub(crate) fn rehearse(&self) -> Result<()> {
        let is_untried = |case: &&Case| case.fixed().is_none_or(|fixed| fixed.linear.is_none());
        let mut untried = self.cases.iter().filter(is_untried);
        untried.try_for_each(|case| case.count(&self.audit, 0..1, &mut case.blank_counts()))
    }

    fn blank_counts(&self) -> Vec<Counts> {
        self.cases.iter().map(Case::blank_counts).collect()
    }

    /// Runs one shard's trials in parallel. `finished` hears of each batch of trials of each bound.
    pub fn tally(&self, shard: Shard, finished: impl Fn(u64) + Sync) -> Result<Tally> {
        let finished = |trials| {
            finished(trials);
            Ok(())
        };
        Ok(Self::tally_together(std::slice::from_ref(self), shard, finished)?.remove(0))
    }

    /// The same for `plans` that differ in δ alone, unless `finished` fails.
    pub(crate) fn tally_together(
        plans: &[Self],
        shard: Shard,
        finished: impl Fn(u64) -> Result<()> + Sync,
    ) -> Result<Vec<Tally>> {
        let (first, trials) = (&plans[0], shard.trials(plans[0].audit.trials));
        let blank =
            Tally { seed: first.audit.seed, first: trials.start, end: trials.end, counts: vec![] };
        let mut tallies = vec![blank; plans.len()];
        for bound in 0..first.cases.len() {
            let (cases, mut counts) =
                (Vec::from_iter(plans.iter().map(|plan| &plan.cases[bound])), vec![]);
            for family in Family::among(&cases) {
                counts.extend(first.count(&family, trials.clone(), &finished)?);
            }
            tallies.iter_mut().zip(counts).for_each(|(tally, counts)| tally.counts.push(counts));
        }
        Ok(tallies)
    }

    /// One finding for each bound. Together the tallies must hold every trial once, in any order.
    pub fn findings(&self, tallies: &[Tally]) -> Result<Vec<Finding>> {
        let mut sorted: Vec<&Tally> = tallies.iter().collect();
        sorted.sort_by_key(|tally| (tally.first, tally.end));
        let mut totals = self.blank_counts();
        let mut next = 0;
        for tally in sorted {
            tally.check(self.audit.seed, &totals)?;
            if tally.first != next {
                return Err(uncovered(next.min(tally.first)));
            }
            totals.iter_mut().zip(&tally.counts).for_each(|(total, counts)| total.add(counts));
            next = tally.end;
        }
        if next != self.audit.trials {
            return Err(uncovered(next.min(self.audit.trials)));
        }
        Ok(self.conclude(&totals, next))
    }

    /// The findings from one shard's trials alone. There are none if it has no trials.
    pub fn findings_so_far(&self, tally: &Tally) -> Result<Vec<Finding>> {
        tally.check(self.audit.seed, &self.blank_counts())?;
        let trials = tally.end - tally.first;
        Ok(if trials > 0 { self.conclude(&tally.counts, trials) } else { Vec::new() })
    }

    fn conclude(&self, counts: &[Counts], trials: u64) -> Vec<Finding> {
        let audit = self.audit.clone().with_trials(trials);
        self.cases
            .iter()
            .zip(counts)
            .map(|(case, counts)| Finding::new(&audit, case, counts))
            .collect()
    }

    /// Runs trial number `trial` again, counting from 0, and returns its misses with their data.
    pub fn replay(&self, trial: u64) -> Result<Vec<Replay>> {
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
        finished: &(impl Fn(u64) -> Result<()> + Sync),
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
        let is_code = family.cases[0].judge.predictor().bound().is_code();
        for counts in in_parallel(if is_code { 1 } else { rayon::current_num_threads() }, of_thread)
        {
            totals.iter_mut().zip(&counts?).for_each(|(total, counts)| total.add(counts));
        }
        Ok(totals)
    }
}

fn uncovered(trial: u64) -> Error {
    Error::combination(format!("the tallies do not hold trial {trial} exactly once"))
}

fn check_parameters(audit: &Audit) -> Result<()> {
    bound::distinct(audit.bounds.clone())?;
    at_least("candidates", audit.candidates.len(), 1)?;
    let trials = usize::try_from(audit.trials).unwrap_or(usize::MAX);
    limits::TRIALS.check(&[at_least("trials", trials, 1)?])?;
    let rows = audit.design.size()?.min(2 * audit.candidates.len() + 10);
    limits::STORED.check(&[rows, audit.candidates.len()])?;
    positive("norm", audit.norm_of_truth())?;
    let TrueNoise { law, sd, correlation: rho } = audit.true_noise();
    require("truth.noise_sd", sd, (0.0..=1e50).contains(&sd), "from 0 to 1e50")?;
    require("noise.rho", rho, rho.abs() < 1.0, "between -1 and 1, both excluded")?;
    require("noise.rho", rho, rho == 0.0 || law == Noise::Gaussian, "0 unless it is Gaussian")?;
    audit.output.model.clone().with_allowance(audit.allowance_of_truth())?;
    audit.kernel_of_truth().check_inputs(audit.candidates.inputs())?;
    match audit.truth {
        Truth::Random(count) => {
            limits::AUDIT_CELLS.check(&[at_least("count", count, 1)?, audit.candidates.len()])
        }
        Truth::Constant(value) => finite("value", value).map(drop),
        Truth::Zero | Truth::WorstCase => Ok(()),
    }
}

/// Why the settings make no sense together, if they do not.
fn senseless(audit: &Audit) -> Option<&'static str> {
    let optimizer = matches!(audit.design, Design::Optimizer(..));
    let has_limits = audit.output.is_constraint();
    let is_flat = matches!(audit.truth, Truth::Zero | Truth::Constant(_));
    let reason = if audit.output.model.noise_sd() == 0.0 {
        "an audit draws noise, so `noise_sd` must be positive"
    } else if audit.scope == Scope::Safety && !has_limits {
        "the scope `safety` needs `at_least` or `at_most` on the output; without one no action is unsafe"
    } else if optimizer && has_limits && audit.safe_action.is_none() {
        "an optimizer starts with nothing certified, so this design needs a `safe_action`"
    } else if optimizer && audit.truth == Truth::WorstCase {
        "the `worst-case` truth is built from the design, but an optimizer's design depends on \
         the truth; use a `random` truth, or a fixed or `adversarial` design"
    } else if matches!(audit.design, Design::Redrawn(_)) && audit.truth == Truth::WorstCase {
        "the `worst-case` truth is built from one design, so it cannot go with `redraw`; use a \
         `random` truth"
    } else if is_flat && (audit.truth_norm.is_some() || audit.truth_kernel.is_some()) {
        "a `zero`, `constant` or `file` truth takes no `norm` or `kernel`; use `worst-case` or `random`"
    } else {
        return None;
    };
    Some(reason)
}
