//! Audits a bound in each built-in setting that its guarantee covers.
//!
//! An *audit* simulates many trials of a *scenario* (a design, a truth and a noise), and compares
//! the miss rate with δ. The scenarios stand in `audit/suite.rs`, and are of two kinds:
//!
//! - the *variations*, which are run under each of a few *priors* (a kernel with R and B);
//! - the *columns* of the table that bare `wkr audit` prints.
//!
//! A bound *refuses* a model that is outside its conditions, by [`Error::Condition`].
//! The *invariants* are properties that need no simulation (`invariants.rs`). `suited_to` gives a
//! model the ridge that the bound requires, if the model has none of its own.

use std::sync::Arc;

use super::finite::with_finite_ends;
use super::{Nonconformance, invariants};
use crate::Error;
use crate::core::bound::Bound;
use crate::core::regression::Model;
use crate::engine::predict::suited_to;
use crate::suite::audit::suite::{self, Prior, Scenario};
use crate::suite::audit::{Audit, Finding};

/// A column runs with its usual trials divided by this, which trades power for time.
const COLUMN_TRIALS_DIVISOR: u64 = 4;
/// Over so many audits false alarms would add up. So a violation must show again in a rerun, from
/// another seed and with this many times the trials.
const RERUN_TRIALS_FACTOR: u64 = 4;
const RERUN_SEED: u64 = 2;

/// The findings of all audits. Under each prior, the bound must first pass the invariants.
pub(super) fn with_invariants(bound: &Arc<dyn Bound>) -> Result<Vec<Finding>, Nonconformance> {
    let mut findings = audit_variations(bound)?;
    findings.extend(audit_columns(bound)?);
    Ok(findings)
}

/// The bound may refuse some of the priors, but not all.
fn audit_variations(bound: &Arc<dyn Bound>) -> Result<Vec<Finding>, Nonconformance> {
    let mut findings = Vec::new();
    let mut last_refusal = None;
    let mut accepts_a_prior = false;
    for prior in suite::priors() {
        let model = suited_to(&prior.model()?, &**bound, suite::HORIZON)?;
        // An audit takes finite intervals only, so infinite ends are moved to ±1e100.
        let finite_bound = with_finite_ends(bound, &model)?;
        match invariants::first_broken(&finite_bound, &model) {
            Ok(None) => {
                accepts_a_prior = true;
                for scenario in suite::variations(prior) {
                    findings.extend(audit_scenario(&scenario, &model, &finite_bound)?);
                }
            }
            Ok(Some(broken)) => {
                let model = describe_model(prior, &model);
                return Err(Nonconformance::Invariant(format!("{broken}, with {model}")));
            }
            Err(refusal @ Error::Condition { .. }) => last_refusal = Some(refusal),
            Err(error) => return Err(error.into()),
        }
    }
    match last_refusal {
        Some(refusal) if !accepts_a_prior => Err(refusal.into()),
        _ => Ok(findings),
    }
}

/// The bound may refuse any of the columns.
fn audit_columns(bound: &Arc<dyn Bound>) -> Result<Vec<Finding>, Nonconformance> {
    let mut findings = Vec::new();
    for column in suite::columns() {
        // Such a column breaks the norm bound on purpose, so no guarantee applies.
        if column.truth_norm.is_some() {
            continue;
        }
        let model = suited_to(&column.prior.model()?, &**bound, column.design.size()?)?;
        let finite_bound = with_finite_ends(bound, &model)?;
        let shorter = Scenario { trials: column.trials / COLUMN_TRIALS_DIVISOR, ..column };
        match audit_scenario(&shorter, &model, &finite_bound) {
            Ok(finding) => findings.extend(finding),
            Err(Nonconformance::Failed(Error::Condition { .. })) => {}
            Err(failure) => return Err(failure),
        }
    }
    Ok(findings)
}

/// The finding, if the bound's guarantee covers the scenario. A violation is an error.
fn audit_scenario(
    scenario: &Scenario,
    model: &Model,
    bound: &Arc<dyn Bound>,
) -> Result<Option<Finding>, Nonconformance> {
    let audit = scenario.audit(model.clone(), bound.clone())?;
    if !guarantee_covers(&**bound, &audit) {
        return Ok(None);
    }
    // An audit gives one finding for each bound, and this one has a single bound.
    let finding = audit.run()?.remove(0);
    if !finding.breaks_promise() {
        return Ok(Some(finding));
    }

    let trials = RERUN_TRIALS_FACTOR * scenario.trials;
    let finding = audit.with_seed(RERUN_SEED).with_trials(trials).run()?.remove(0);
    if !finding.breaks_promise() {
        return Ok(Some(finding));
    }
    let setting = describe_rerun(scenario, model, trials);
    Err(Nonconformance::Violated { setting, finding: Box::new(finding) })
}

fn guarantee_covers(bound: &dyn Bound, audit: &Audit) -> bool {
    match (bound.guarantee(), audit.needed_guarantee()) {
        (Some(declared), Some(needed)) => declared.implies(needed),
        _ => false,
    }
}

/// All that it takes to repeat a rerun.
fn describe_rerun(scenario: &Scenario, model: &Model, trials: u64) -> String {
    let Scenario { name, scope, design, truth, noise, points, edge, at_most, .. } = scenario;
    let limit = at_most.map(|limit| format!(", at most {limit}")).unwrap_or_default();
    let model = describe_model(scenario.prior, model);
    format!(
        "the setting `{name}`: {scope:?} scope{limit}, design {design:?}, truth {truth:?}, {noise:?} noise, {points} even candidates in [−{edge}, {edge}], {trials} trials from seed {RERUN_SEED}, {model}"
    )
}

fn describe_model(prior: Prior, model: &Model) -> String {
    let Prior { shape, sd, lengthscale, .. } = prior;
    format!("a {shape:?} kernel with sd {sd} and lengthscale [{lengthscale}], and {model:?}")
}
