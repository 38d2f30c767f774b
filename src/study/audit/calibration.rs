//! Shorter audits at other δ, for the figure of coverage against δ.

use super::report::{AuditReport, Audited};
use super::setting::Setting;
use crate::Error;
use crate::audit::{Finding, Shard};
use crate::study::failure::{Cause, Result};
use crate::study::given::{GivenBound, confirm_answers};
use crate::study::log::{Concern, Log};
use crate::study::progress::Meter;
use crate::study::words::rounded;
use crate::suite::audit::Merging;

/// The further δ are evenly spaced in their logarithm, up to the highest.
const LEVELS: u32 = 4;
const HIGHEST_LEVEL: f64 = 0.5;
/// Each has this share of the audit's trials, within these limits.
const TRIALS_DIVISOR: u64 = 5;
const FEWEST_TRIALS: u64 = 100;
const MOST_TRIALS: u64 = 20_000;

impl AuditReport {
    /// For each setting, the findings at its own δ and at four others, in rising order of δ.
    /// A bound is left out at a δ that it refuses, and so is running code after a merge.
    pub fn calibration(&self, log: &mut Log) -> Result<Vec<Vec<Finding>>> {
        let meter = Meter::new(log, self.audited.len() as u64 * u64::from(LEVELS));
        let mut by_setting = Vec::new();
        for audited in &self.audited {
            let mut findings = audited.findings.clone();
            for level in (0..LEVELS).filter(|_| audited.can_run) {
                let setting = shorter(&audited.setting, level)?;
                findings.extend(findings_of_all_that_run(audited, &setting, log)?);
                meter.advance(1);
            }
            findings.sort_by(|a, b| a.delta.total_cmp(&b.delta));
            by_setting.push(findings);
        }
        // Running code is the same in every setting.
        if let Some(first) = self.audited.first() {
            confirm_answers(&first.bounds)?;
        }
        Ok(by_setting)
    }
}

fn shorter(setting: &Setting, level: u32) -> Result<Setting> {
    let mut setting = setting.clone();
    let lowest = (setting.study.delta / 10.0).clamp(1e-280, 0.01);
    let share = f64::from(level) / f64::from(LEVELS - 1);
    setting.study.delta = lowest * (HIGHEST_LEVEL / lowest).powf(share);
    let table = setting.table_mut()?;
    table.trials =
        (table.trials / TRIALS_DIVISOR).clamp(table.trials.min(FEWEST_TRIALS), MOST_TRIALS);
    Ok(setting)
}

/// Nobody asked for this δ, so a failure at it must not end a good run.
fn findings_of_all_that_run(
    audited: &Audited,
    setting: &Setting,
    log: &mut Log,
) -> Result<Vec<Finding>> {
    let bounds = &audited.bounds;
    if bounds.len() > 1
        && let Ok(findings) = run(setting, bounds, log)
    {
        return Ok(findings);
    }
    let mut findings = Vec::new();
    for bound in bounds {
        let mut alone = setting.clone();
        alone.table_mut()?.bounds = Some(vec![bound.given.clone()]);
        let failure = match run(&alone, bounds, log) {
            Ok(own) => {
                findings.extend(own);
                continue;
            }
            Err(failure) => failure,
        };
        match failure.cause() {
            Cause::Refused(Error::Stopped) => return Err(failure),
            Cause::Refused(Error::Condition { .. }) => {}
            _ => {
                let delta = rounded(setting.study.delta, 3);
                let reason = failure.to_string();
                let reason = reason.lines().next().unwrap_or_default();
                let name = bound.bound.name();
                let text = format!("the calibration leaves out `{name}` at δ = {delta}: {reason}");
                log.warn(Concern::Setting, text);
            }
        }
    }
    Ok(findings)
}

fn run(setting: &Setting, bounds: &[GivenBound], log: &Log) -> Result<Vec<Finding>> {
    let plan = setting.audit(bounds, log)?.plan()?;
    let meter = Meter::new(log, 0);
    let tally = plan.tally_alone(Shard::WHOLE, Merging::No, &|_| meter.go_on())?;
    Ok(plan.findings_so_far(&tally)?)
}
