//! Running the trials of all settings of an audit: all trials, or the part that is one shard.
//!
//! A setting is first made into a **plan**, which checks it and works out its truths and design.
//! Its trials give a **tally** of raw counts. The settings of a sweep are called cells, and those
//! that differ in δ alone are a **family**, which goes through its trials together.

use std::collections::BTreeMap;

use super::partial::FinishedCells;
use super::report::{AuditReport, Audited};
use super::request::Audits;
use super::setting::AuditSetting;
use super::shard::{ShardData, ShardReport};
use crate::Error;
use crate::audit::{Plan, Shard, Tally};
use crate::study::failure::{Failure, Result};
use crate::study::given::confirm_answers;
use crate::study::log::Log;
use crate::study::progress::Meter;
use crate::study::words::assignments;
use crate::suite::audit::{Merging, Siblings};

/// A larger family shares more work, but all of its plans are in memory at a time.
const LARGEST_FAMILY: usize = 16;

/// The positions of a family's cells among all settings.
type Family = Vec<usize>;

impl Audits {
    /// Runs every trial, in parallel.
    pub fn run(&self, log: &mut Log) -> Result<AuditReport> {
        self.run_trials(Shard::WHOLE, Merging::No, log, |_, _| {})
    }

    /// Runs part `index` of `count`, counting from 1. Saved as JSON, the parts are for [`merge`](super::merge).
    pub fn shard(&self, index: u64, count: u64, log: &mut Log) -> Result<ShardReport> {
        let mut tallies = BTreeMap::new();
        let keep_tally = |position, tally| {
            tallies.insert(position, tally);
        };
        let so_far = self.run_trials(Shard::new(index, count)?, Merging::Later, log, keep_tally)?;
        let data = ShardData {
            index,
            count,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            settings: self.settings.clone(),
            tallies: tallies.into_values().collect(),
        };
        Ok(ShardReport { so_far, data })
    }

    /// `keep_tally` gets the position of each setting, with its tally.
    ///
    /// With `Merging::Later`, a tally also records each bound's answer on a fixed set of data. By
    /// that, `merge` sees whether a bound was edited between two shards.
    fn run_trials(
        &self,
        shard: Shard,
        merging: Merging,
        log: &Log,
        mut keep_tally: impl FnMut(usize, Tally),
    ) -> Result<AuditReport> {
        // Clones share their cells, so the caller keeps the finished ones even if the run fails.
        let finished = self.finished.clone().unwrap_or_default();
        finished.start(self.settings.len());
        let families = self.families();
        let kept_plans = self.plan_ahead(&families, log)?;
        let meter = Meter::new(log, self.total_work(shard)?);
        let report_progress = |trials| {
            meter.advance(trials);
            meter.go_on()
        };

        for (family, kept) in families.iter().zip(kept_plans) {
            let plans = match kept {
                Some(plans) => plans,
                None => self.plan_family(family, log)?,
            };
            // `Siblings` runs the trials. Asked for one tally, it may count for other members too.
            let mut siblings = Siblings::new(&plans, shard, merging);
            for (member, &position) in family.iter().enumerate() {
                let setting = &self.settings[position];
                let tally = siblings
                    .tally(member, &report_progress)
                    .map_err(|error| self.naming_setting(error.into(), setting))?;
                let audited = Audited {
                    setting: setting.clone(),
                    findings: plans[member].findings_so_far(&tally)?,
                    bounds: setting.bounds(&self.bounds)?,
                    can_run: true,
                };
                finished.insert(position, audited);
                keep_tally(position, tally);
            }
        }
        self.confirmed_report(&finished)
    }

    /// The report, once each bound that is a user's program is seen to have printed no stray line.
    /// Such a line would pair its answers with the wrong calls, and shows only at the end.
    fn confirmed_report(&self, finished: &FinishedCells) -> Result<AuditReport> {
        match confirm_answers(&self.bounds) {
            Ok(()) => Ok(AuditReport::new(finished.take())),
            Err(Error::Stopped) => Err(Error::Stopped.into()),
            Err(out_of_step) => {
                // Any cell may rest on answers to other calls, so none is kept.
                finished.take();
                Err(out_of_step.into())
            }
        }
    }

    /// The trials of this `shard`, summed over all settings and bounds.
    fn total_work(&self, shard: Shard) -> Result<u64> {
        let mut work = 0;
        for setting in &self.settings {
            let trials = shard.trials(setting.table()?.trials);
            work += (trials.end - trials.start) * setting.bound_names().len() as u64;
        }
        Ok(work)
    }

    fn families(&self) -> Vec<Family> {
        let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (position, setting) in self.settings.iter().enumerate() {
            groups.entry(name_without_delta(setting)).or_default().push(position);
        }
        let delta_at = |position: usize| self.settings[position].study.delta;
        let mut families = Vec::new();
        for mut group in groups.into_values() {
            // The largest δ comes first. Its intervals are the narrowest, so what they cover, the
            // others do too.
            group.sort_by(|&a, &b| delta_at(b).total_cmp(&delta_at(a)));
            families.extend(group.chunks(LARGEST_FAMILY).map(<[usize]>::to_vec));
        }
        families.sort();
        families
    }

    /// Plans every family before any is run, so that a bad cell wastes no trials. The plans of a
    /// sweep may not fit in memory, so only those of its first family are kept.
    fn plan_ahead(&self, families: &[Family], log: &Log) -> Result<Vec<Option<Vec<Plan>>>> {
        let mut kept_plans = Vec::new();
        for (index, family) in families.iter().enumerate() {
            let plans = self.plan_family(family, log)?;
            let is_kept = index == 0 || self.sweep.is_empty();
            kept_plans.push(if is_kept { Some(plans) } else { None });
        }
        Ok(kept_plans)
    }

    fn plan_family(&self, family: &[usize], log: &Log) -> Result<Vec<Plan>> {
        let mut plans = Vec::new();
        for &position in family {
            plans.push(self.plan(&self.settings[position], plans.first(), log)?);
        }
        Ok(plans)
    }

    /// The plan takes its truths from a `sibling` of the same family, if there is one.
    pub(super) fn plan(
        &self,
        setting: &AuditSetting,
        sibling: Option<&Plan>,
        log: &Log,
    ) -> Result<Plan> {
        let try_to_plan = || -> Result<Plan> {
            let plan = setting.audit(&self.bounds, log)?.plan_beside(sibling)?;
            if !setting.sweep.is_empty() {
                // One trial now, so that a bound's refusal of a late cell is heard early.
                plan.rehearse()?;
            }
            Ok(plan)
        };
        try_to_plan().map_err(|failure| self.naming_file(self.naming_setting(failure, setting)))
    }

    /// Says in which setting a `failure` happened, unless there is only the one of a plain file.
    fn naming_setting(&self, failure: Failure, setting: &AuditSetting) -> Failure {
        let is_plain_file = self.file.is_some() && setting.sweep.is_empty();
        if is_plain_file { failure } else { failure.within(&setting.name) }
    }

    fn naming_file(&self, failure: Failure) -> Failure {
        match &self.file {
            Some(file) => failure.within(file.display()),
            None => failure,
        }
    }
}

/// What the cells of one family have in common.
fn name_without_delta(setting: &AuditSetting) -> String {
    if setting.sweep.is_empty() {
        return setting.name.clone();
    }
    assignments(setting.sweep.iter().filter(|(key, _)| *key != "delta"))
}
