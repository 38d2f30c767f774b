//! Shorter audits at other δ, for the figure of the empirical coverage against 1 − δ.

use super::report::AuditReport;
use super::setting::AuditSetting;
use crate::Error;
use crate::audit::{Finding, Shard};
use crate::study::failure::{Cause, Failure, Result};
use crate::study::given::{GivenBound, confirm_answers};
use crate::study::log::{Concern, Log};
use crate::study::progress::Meter;
use crate::study::words::rounded;
use crate::suite::audit::Merging;

/// The number of further δ. They are evenly spaced in their logarithm, from a tenth of the audit's
/// own δ up to the highest.
const FURTHER_DELTAS: u32 = 4;
const HIGHEST_DELTA: f64 = 0.5;
/// The lowest δ is at most this, so that the curve spans more than a decade.
const LOWEST_DELTA_AT_MOST: f64 = 0.01;
/// It is at least this, which leaves room above the smallest floating-point numbers.
const LOWEST_DELTA_AT_LEAST: f64 = 1e-280;

/// Each further audit has a fifth of the trials, within these limits. More would give a sharper
/// figure, but make it cost more than the audit itself.
const TRIALS_DIVISOR: u64 = 5;
const FEWEST_TRIALS: u64 = 100;
const MOST_TRIALS: u64 = 20_000;

impl AuditReport {
    /// For each setting, the findings at its own δ and at four others, in rising order of δ.
    /// A bound is left out at a δ where it fails. After a merge, a setting with a user's program
    /// has only its own δ.
    pub fn calibration(&self, log: &mut Log) -> Result<Vec<Vec<Finding>>> {
        let meter = Meter::new(log, self.audited.len() as u64 * u64::from(FURTHER_DELTAS));
        let mut by_setting = Vec::new();
        for audited in &self.audited {
            // A finding is one bound's miss rate and verdict. Those at the audit's own δ are at hand.
            let mut findings = audited.findings.clone();
            // After a merge, a user's program is known only by name, so its setting cannot be run.
            if audited.can_run {
                for level in 0..FURTHER_DELTAS {
                    let setting = shorter_at_level(&audited.setting, level)?;
                    findings.extend(findings_of_all_that_run(&audited.bounds, &setting, log)?);
                    meter.advance(1);
                }
            }
            findings.sort_by(|a, b| a.delta.total_cmp(&b.delta));
            by_setting.push(findings);
        }
        // A user's program that printed a stray line has been answering the wrong calls since, and
        // `confirm_answers` refuses that. All settings share the program, so once is enough.
        if let Some(first) = self.audited.first() {
            confirm_answers(&first.bounds)?;
        }
        Ok(by_setting)
    }
}

/// The setting with fewer trials, and with one of the further δ. Level 0 is the lowest.
fn shorter_at_level(setting: &AuditSetting, level: u32) -> Result<AuditSetting> {
    let mut setting = setting.clone();
    let lowest = (setting.study.delta / 10.0).clamp(LOWEST_DELTA_AT_LEAST, LOWEST_DELTA_AT_MOST);
    let share = f64::from(level) / f64::from(FURTHER_DELTAS - 1);
    setting.study.delta = lowest * (HIGHEST_DELTA / lowest).powf(share);

    let table = setting.table_mut()?;
    let fewest = table.trials.min(FEWEST_TRIALS);
    table.trials = (table.trials / TRIALS_DIVISOR).clamp(fewest, MOST_TRIALS);
    Ok(setting)
}

/// Nobody asked for this δ, so a failure at it must not end a good run. If the bounds fail
/// together, each is tried alone.
fn findings_of_all_that_run(
    bounds: &[GivenBound],
    setting: &AuditSetting,
    log: &mut Log,
) -> Result<Vec<Finding>> {
    if bounds.len() > 1
        && let Ok(findings) = run(setting, bounds, log)
    {
        return Ok(findings);
    }
    let mut findings = Vec::new();
    for bound in bounds {
        // The setting's list says which of the `bounds` are run. `given` is this bound's name there.
        let mut alone = setting.clone();
        alone.table_mut()?.bounds = Some(vec![bound.given.clone()]);
        match run(&alone, bounds, log) {
            Ok(found) => findings.extend(found),
            Err(failure) => match failure.cause() {
                Cause::Refused(Error::Stopped) => return Err(failure),
                // The bound's own conditions exclude this δ, which needs no warning.
                Cause::Refused(Error::Condition { .. }) => {}
                _ => warn_of_left_out(bound, setting.study.delta, &failure, log),
            },
        }
    }
    Ok(findings)
}

fn warn_of_left_out(bound: &GivenBound, delta: f64, failure: &Failure, log: &mut Log) {
    let name = bound.bound.name();
    let delta = rounded(delta, 3);
    let message = failure.to_string();
    let reason = message.lines().next().unwrap_or_default();
    let warning = format!("the calibration leaves out `{name}` at δ = {delta}: {reason}");
    log.warn(Concern::Setting, warning);
}

fn run(setting: &AuditSetting, bounds: &[GivenBound], log: &Log) -> Result<Vec<Finding>> {
    // Planning checks the audit, and works out its truths and its design.
    let plan = setting.audit(bounds, log)?.plan()?;
    // This meter counts nothing. It only hears a wish to stop.
    let meter = Meter::new(log, 0);
    // This runs all the trials at this one δ, and counts the misses. No merge will follow.
    let tally = plan.tally_without_siblings(Shard::WHOLE, Merging::No, &|_| meter.go_on())?;
    Ok(plan.findings_so_far(&tally)?)
}
