//! Checks every claim that a request asks for, about one bound or about all built-in ones.
//!
//! The claims about a bound are taken from the weakest to the strongest. A counterexample to one
//! claim also refutes each claim that implies it, so those need no search of their own.
//!
//! A *side condition*, such as `delta <= 0.1`, narrows a claim to the settings that meet it. The
//! *request* is `Checks`, whose options `request.rs` explains.

use std::sync::Arc;

use super::{CheckReport, Checked, Checks, WORK_PER_CHECK, work_in};
use crate::Error;
use crate::bound::{self, Bound, Guarantee};
use crate::check::{Check, Verdict, claims};
use crate::formula::Conditions;
use crate::study::failure::{Result, Within, refuse};
use crate::study::file::{BoundFile, Ridge};
use crate::study::log::{Concern, Log};
use crate::study::message::OptionName;
use crate::study::progress::{Meter, stoppable};

/// One claim about one bound, yet to be checked.
struct Task {
    bound: Arc<dyn Bound>,
    claim: Guarantee,
}

impl Checks {
    /// Checks each claim, the weakest first.
    pub fn run(&self, log: &mut Log) -> Result<CheckReport> {
        self.refuse_options_for_code()?;
        let conditions = self.conditions()?;
        let formula = self.amended_formula();
        let mut tasks = self.tasks(formula.as_ref())?;
        leave_out_claims_for_all_times(&mut tasks, &conditions, log);

        let checked = self.check_in_turn(&tasks, &conditions, log)?;
        pass_on_first_warnings(&checked, log);

        let ridge_of_formula = formula.as_ref().and_then(|file| file.ridge.as_ref());
        let ridge = ridge_of_formula.map(Ridge::to_string).or(self.ridge.clone());
        Ok(CheckReport {
            checked,
            understood_as: formula.as_ref().and_then(BoundFile::understood),
            formula,
            ridge,
            conditions,
            trial: None,
            request: self.clone(),
            warnings: log.warnings().to_vec(),
        })
    }

    /// These options are for a user's program (`code.rs`), and mean nothing for a bound.
    fn refuse_options_for_code(&self) -> Result<()> {
        if self.kernels.is_some() {
            refuse!("`kernels` goes with code alone, since a bound is claimed for every kernel")
        }
        if self.calls.is_some() {
            refuse!("`calls` goes with code alone; `effort` sets the length of any search")
        }
        Ok(())
    }

    /// The side conditions of the bound's file, and those of the request.
    fn conditions(&self) -> Result<Conditions> {
        let mut conditions = match &self.bound {
            Some(given) => given.conditions.clone(),
            None => Conditions::default(),
        };
        if let Some(sides) = self.sides {
            conditions = conditions.with_sides(sides);
        }
        for assumption in &self.assume {
            conditions =
                conditions.with_assumption(assumption).within_option(OptionName::Assume)?;
        }
        Ok(conditions)
    }

    /// The bound's file, if it has one, with the request's ridge and side conditions written in.
    fn amended_formula(&self) -> Option<BoundFile> {
        let mut file = self.bound.as_ref()?.formula.clone()?;
        if let Some(ridge) = &self.ridge {
            file.ridge = Some(Ridge::Formula(ridge.clone()));
        }
        file.assume.extend(self.assume.clone());
        file.sides = self.sides.or(file.sides);
        Some(file)
    }

    fn tasks(&self, formula: Option<&BoundFile>) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        for bound in self.bounds(formula)? {
            for claim in self.claims_about(&*bound) {
                tasks.push(Task { bound: bound.clone(), claim });
            }
        }
        Ok(tasks)
    }

    fn bounds(&self, formula: Option<&BoundFile>) -> Result<Vec<Arc<dyn Bound>>> {
        if let Some(file) = formula {
            return Ok(vec![Arc::new(file.build()?)]);
        }
        if let Some(given) = &self.bound {
            // `plain` is the bound without its side conditions, which the check is given separately.
            return Ok(vec![given.plain.clone()]);
        }
        // A bound that guarantees nothing would get many claims, so it is left out, unless the
        // request states all three parts of one.
        let has_one_claim = |bound: &Arc<dyn Bound>| self.claims_about(&**bound).len() == 1;
        Ok(bound::all().into_iter().filter(has_one_claim).collect())
    }

    /// The claims to check, each after those that it implies. Each part of a claim is the request's,
    /// or else the bound's. A part that neither states takes each of its values in turn.
    fn claims_about(&self, bound: &dyn Bound) -> Vec<Guarantee> {
        let stated = bound.guarantee();
        let coverage = self.coverage.or(stated.map(|claim| claim.coverage));
        let sampling = self.sampling.or(stated.map(|claim| claim.sampling));
        let noise = self.noise.or(stated.map(|claim| claim.noise));
        let is_asked_for = |claim: &Guarantee| {
            coverage.is_none_or(|coverage| coverage == claim.coverage)
                && sampling.is_none_or(|sampling| sampling == claim.sampling)
                && noise.is_none_or(|noise| noise == claim.noise)
        };
        claims().filter(is_asked_for).collect()
    }

    fn check_in_turn(
        &self,
        tasks: &[Task],
        conditions: &Conditions,
        log: &mut Log,
    ) -> Result<Vec<Checked>> {
        let meter = Meter::new(log, tasks.len() as u64 * WORK_PER_CHECK);
        let mut checked: Vec<Checked> = Vec::new();
        for (finished, task) in tasks.iter().enumerate() {
            meter.reach(finished as u64 * WORK_PER_CHECK);
            if let Some(weaker) = checked.iter().find(|earlier| also_refutes(earlier, task)) {
                checked.push(Checked { claim: task.claim, ..weaker.clone() });
                continue;
            }
            let check = self.check_for(task, conditions, log)?;
            let outcome = check.run_with_progress(|share| meter.advance(work_in(share)));
            // A stop makes the bound fail, and a search passes over some failures. So its outcome
            // counts only if nobody has asked to stop, which `go_on` checks.
            meter.go_on()?;
            match outcome {
                Ok(outcome) => checked.push(Checked { claim: task.claim, outcome, check }),
                // Among all built-in bounds, some will refuse any allowance or ridge.
                Err(error @ Error::Condition { .. }) if self.bound.is_none() => {
                    log.warn(Concern::Setting, error)
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(checked)
    }

    fn check_for(&self, task: &Task, conditions: &Conditions, log: &Log) -> Result<Check> {
        let mut check = Check::new(stoppable(&task.bound, log))
            .with_claim(task.claim)
            .with_seed(self.seed)
            .with_effort(self.effort)?
            .with_allowance(self.allowance)?;
        if let Some(ridge) = &self.ridge {
            check = check.with_ridge(ridge).within_option(OptionName::Ridge)?;
        }
        Ok(check.with_conditions(conditions.clone()))
    }
}

/// A side condition that ties the model to the number of readings makes no sense in a claim for
/// all times. If other claims remain, those are still checked. If none does, the check refuses.
fn leave_out_claims_for_all_times(tasks: &mut Vec<Task>, conditions: &Conditions, log: &mut Log) {
    let objection_to = |task: &Task| conditions.refuse_ties_to_time(task.claim).err();
    let is_checkable = |task: &Task| objection_to(task).is_none();
    if let Some(objection) = tasks.iter().find_map(objection_to)
        && tasks.iter().any(is_checkable)
    {
        log.warn(Concern::Setting, format!("the claims for all times are left out: {objection}"));
        tasks.retain(is_checkable);
    }
}

/// Whether the `earlier` check has found a counterexample that serves the `task` too.
fn also_refutes(earlier: &Checked, task: &Task) -> bool {
    let outcome = &earlier.outcome;
    outcome.bound == task.bound.name()
        && outcome.verdict == Verdict::Refuted
        && task.claim.implies(outcome.claim)
}

/// Logs the warnings of the first check that has any. The others stay in their outcomes.
fn pass_on_first_warnings(checked: &[Checked], log: &mut Log) {
    if let Some(first) = checked.iter().find(|checked| !checked.outcome.warnings.is_empty()) {
        for warning in &first.outcome.warnings {
            log.warn(Concern::Guarantee, warning);
        }
    }
}
