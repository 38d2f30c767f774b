//! Running the audits of a file or of the suite.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::partial::FinishedCells;
use super::report::{AuditReport, Audited};
use super::setting::Setting;
use super::shard::{ShardData, ShardReport};
use super::suite;
use super::sweep::Sweep;
use crate::Error;
use crate::audit::{Plan, Replay, Shard, Tally};
use crate::engine::predict::is_code;
use crate::study::data::Source;
use crate::study::failure::{Failure, Result, Within, refuse};
use crate::study::file::AuditTable;
use crate::study::given::{GivenBound, confirm_answers};
use crate::study::log::Log;
use crate::study::progress::Meter;
use crate::study::result::{Header, Kind};
use crate::study::words::assignments;
use crate::suite::audit::{Merging, Siblings};

/// Cells that differ in δ alone share their trials. So many of their plans are in memory at a time.
const MOST_TOGETHER: usize = 16;

/// One or more settings, with the bounds to put through each.
#[derive(Debug, Clone)]
pub struct Audits {
    settings: Vec<Setting>,
    /// The suite has none.
    file: Option<PathBuf>,
    sweep: Sweep,
    bounds: Vec<GivenBound>,
    finished: Option<FinishedCells>,
}

/// The result of [`Audits::replay`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Replays {
    #[serde(flatten)]
    header: Header,
    /// The seed. If that is swept, it is the first, and each setting's name has its own.
    pub seed: u64,
    /// The trial, from 0.
    pub trial: u64,
    /// Each bound and truth that had a miss in it.
    pub replays: Vec<Replayed>,
}

/// A [`Replay`] with the name of its setting.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Replayed {
    /// The setting's name.
    pub setting: String,
    /// The data and the misses.
    #[serde(flatten)]
    pub replay: Replay,
}

impl Audits {
    /// Every built-in bound in ten settings.
    pub fn suite() -> Result<Self> {
        Ok(Self {
            settings: suite::settings()?,
            file: None,
            sweep: Sweep::default(),
            bounds: Vec::new(),
            finished: None,
        })
    }

    /// Reads an audit file, and the files that it names.
    pub fn read(path: &Path, log: &mut Log) -> Result<Self> {
        Self::parse(&log.read(path)?, path, log)
    }

    /// The same for the `text` of a file at `path`, which need not exist.
    pub fn parse(text: &str, path: &Path, log: &mut Log) -> Result<Self> {
        let base = Setting::load(text, path, log)?;
        let sweep = Sweep::of_file(text).within(path.display())?;
        let settings = sweep.cells(base, path, log)?;
        Ok(Self {
            settings,
            file: Some(path.to_owned()),
            sweep,
            bounds: Vec::new(),
            finished: None,
        })
    }

    /// Sweeps more keys, each as in `delta=0.1,0.01`, or gives swept ones other values.
    pub fn with_sweeps(mut self, lists: &[String], log: &mut Log) -> Result<Self> {
        if lists.is_empty() {
            return Ok(self);
        }
        let Some(path) = &self.file else { refuse!("a sweep needs an audit file") };
        self.sweep.update(Sweep::typed(lists)?);
        // Each swept key is set again, so any cell will do to start from.
        self.settings = self.sweep.cells(self.settings.swap_remove(0), path, log)?;
        Ok(self)
    }

    /// The same with these candidates in place of the file's.
    pub fn with_candidates(mut self, source: Source<'_>, log: &mut Log) -> Result<Self> {
        for setting in &mut self.settings {
            let points = setting.study.read_points(log, source)?;
            setting.candidate_points = Some(points.iter().map(<[f64]>::to_vec).collect());
        }
        Ok(self)
    }

    /// Audits these in place of the file's, unless there are none.
    pub fn with_bounds(mut self, bounds: Vec<GivenBound>) -> Self {
        if bounds.is_empty() {
            return self;
        }
        let files = bounds.iter().filter_map(|own| Some((own.given.clone(), own.formula.clone()?)));
        let code = bounds.iter().filter(|own| is_code(&*own.bound));
        let code = code
            .map(|own| (own.given.clone(), (own.bound.name().to_owned(), own.bound.guarantee())));
        for setting in &mut self.settings {
            setting.formulas.extend(files.clone());
            setting.code = code.clone().collect();
        }
        let names: Vec<String> = bounds.iter().map(|own| own.given.clone()).collect();
        Self { bounds, ..self }.with("bounds", |table| table.bounds = Some(names.clone()))
    }

    /// Replaces the number of trials.
    pub fn with_trials(self, trials: u64) -> Self {
        self.with("trials", |table| table.trials = trials)
    }

    /// Replaces the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        self.with("seed", |table| table.seed = seed)
    }

    /// Keeps each cell there as soon as it is finished, for a run that is stopped or fails later.
    pub fn keeping_cells_in(self, finished: &FinishedCells) -> Self {
        Self { finished: Some(finished.clone()), ..self }
    }

    /// The settings.
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    /// Runs every trial, in parallel.
    pub fn run(&self, log: &mut Log) -> Result<AuditReport> {
        self.count(Shard::WHOLE, Merging::No, log, |_, _| {})
    }

    /// Runs part `index` of `count`, counting from 1. Saved as JSON, the parts are for [`merge`](super::merge).
    pub fn shard(&self, index: u64, count: u64, log: &mut Log) -> Result<ShardReport> {
        let mut tallies = BTreeMap::new();
        let keep = |cell, tally| drop(tallies.insert(cell, tally));
        let so_far = self.count(Shard::new(index, count)?, Merging::Later, log, keep)?;
        let (version, settings) = (env!("CARGO_PKG_VERSION").to_owned(), self.settings.clone());
        let tallies = tallies.into_values().collect();
        Ok(ShardReport { so_far, data: ShardData { index, count, version, settings, tallies } })
    }

    /// Runs one trial again, counting from 0, and returns its misses with their data.
    pub fn replay(&self, trial: u64) -> Result<Replays> {
        let trials = |own: &Setting| own.table().map_or(0, |table| table.trials);
        let (mut replays, most) = (Vec::new(), self.settings.iter().map(trials).max());
        for (cell, setting) in self.settings.iter().enumerate() {
            // Settings may differ in their numbers of trials. The longest refuses one that none has.
            if trial < trials(setting) || Some(trials(setting)) == most {
                let named = |replay| Replayed { setting: setting.name.clone(), replay };
                let plans = self.plans(&[cell], &Log::default())?;
                replays.extend(plans[0].replay_unconfirmed(trial)?.into_iter().map(named));
            }
        }
        confirm_answers(&self.bounds)?;
        Ok(Replays { header: Kind::Replay.header(), seed: self.settings[0].seed(), trial, replays })
    }

    /// Sets one `key` throughout, which then is swept no more.
    fn with(mut self, key: &str, change: impl Fn(&mut AuditTable)) -> Self {
        if let Some(first) = self.settings[0].sweep.get(key).cloned() {
            self.sweep.0.retain(|own| own.0 != key);
            self.settings.retain_mut(|own| own.sweep.shift_remove(key).as_ref() == Some(&first));
            self.settings.iter_mut().for_each(Setting::rename);
        }
        self.settings.iter_mut().filter_map(|own| own.study.audit.as_mut()).for_each(change);
        self
    }

    /// `keep` gets each tally, with the position of its setting.
    fn count(
        &self,
        shard: Shard,
        merging: Merging,
        log: &Log,
        mut keep: impl FnMut(usize, Tally),
    ) -> Result<AuditReport> {
        let finished = self.finished.clone().unwrap_or_default();
        finished.start(self.settings.len());
        let families = self.families();
        // All are planned before any is run. A sweep's plans may not fit in memory, so they are made twice.
        let mut ready = Vec::new();
        for family in &families {
            let plans = self.plans(family, log)?;
            ready.push((ready.is_empty() || self.sweep.0.is_empty()).then_some(plans));
        }
        let work = |setting: &Setting| {
            let trials = shard.trials(setting.table()?.trials);
            Ok((trials.end - trials.start) * setting.bound_names().len() as u64)
        };
        let meter = Meter::new(log, self.settings.iter().map(work).sum::<Result<u64>>()?);
        let advance = |trials| {
            meter.advance(trials);
            meter.go_on()
        };
        for (family, plans) in families.into_iter().zip(ready) {
            let plans = plans.map_or_else(|| self.plans(&family, log), Ok)?;
            let mut siblings = Siblings::new(&plans, shard, merging);
            for (index, cell) in family.into_iter().enumerate() {
                let setting = &self.settings[cell];
                let tally = self.naming(setting, siblings.tally(index, &advance))?;
                let audited = Audited {
                    setting: setting.clone(),
                    findings: plans[index].findings_so_far(&tally)?,
                    bounds: setting.bounds(&self.bounds)?,
                    can_run: true,
                };
                finished.insert(cell, audited);
                keep(cell, tally);
            }
        }
        match confirm_answers(&self.bounds) {
            Ok(()) => Ok(AuditReport::new(finished.take())),
            Err(Error::Stopped) => Err(Error::Stopped.into()),
            Err(out_of_step) => {
                // Any cell may rest on answers to other calls.
                finished.take();
                Err(out_of_step.into())
            }
        }
    }

    /// The positions of the settings, in groups that differ in δ alone.
    fn families(&self) -> Vec<Vec<usize>> {
        let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (cell, Setting { name, sweep, .. }) in self.settings.iter().enumerate() {
            let others = assignments(sweep.iter().filter(|own| own.0 != "delta"));
            groups
                .entry(if sweep.is_empty() { name.clone() } else { others })
                .or_default()
                .push(cell);
        }
        // The narrowest intervals come first, since what they cover, the others do too.
        let delta = |cell: &usize| self.settings[*cell].study.delta;
        groups.values_mut().for_each(|own| own.sort_by(|a, b| delta(b).total_cmp(&delta(a))));
        let chunks = groups.values().flat_map(|own| own.chunks(MOST_TOGETHER));
        let mut families = Vec::from_iter(chunks.map(<[usize]>::to_vec));
        families.sort();
        families
    }

    /// Says in which of several settings a failure happened.
    fn naming<T>(
        &self,
        setting: &Setting,
        result: std::result::Result<T, impl Into<Failure>>,
    ) -> Result<T> {
        let is_named = self.file.is_none() || !setting.sweep.is_empty();
        if is_named { result.within(&setting.name) } else { result.map_err(Into::into) }
    }

    /// For the settings at these positions, which differ in δ alone.
    fn plans(&self, family: &[usize], log: &Log) -> Result<Vec<Plan>> {
        let mut plans = Vec::new();
        for setting in family.iter().map(|&cell| &self.settings[cell]) {
            let plan = setting.audit(&self.bounds, log).and_then(|audit| {
                let plan = audit.plan_beside(plans.first())?;
                Ok(if setting.sweep.is_empty() { plan } else { plan.rehearse().map(|()| plan)? })
            });
            let plan = self.naming(setting, plan);
            plans.push(self.file.iter().fold(plan, |plan, file| plan.within(file.display()))?);
        }
        Ok(plans)
    }
}
