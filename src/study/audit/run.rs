//! Running the audits of a file or of the suite.

use std::path::Path;

use serde::Serialize;

use super::report::{AuditReport, Audited};
use super::setting::Setting;
use super::shard::{ShardData, ShardReport};
use super::suite;
use crate::audit::{Plan, Replay, Shard};
use crate::study::data::Source;
use crate::study::failure::{Result, Within};
use crate::study::file::AuditTable;
use crate::study::given::GivenBound;
use crate::study::log::Log;
use crate::study::progress::Meter;
use crate::study::result::{Header, Kind};

/// One or more settings, with the bounds to put through each.
#[derive(Debug, Clone)]
pub struct Audits {
    settings: Vec<Setting>,
    /// The file, for messages.
    place: Option<String>,
    bounds: Vec<GivenBound>,
}

/// The result of [`Audits::replay`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Replays {
    #[serde(flatten)]
    header: Header,
    /// The seed.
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
        Ok(Self { settings: suite::settings()?, place: None, bounds: Vec::new() })
    }

    /// Reads an audit file, and the files that it names.
    pub fn read(path: &Path, log: &mut Log) -> Result<Self> {
        Self::parse(&log.read(path)?, path, log)
    }

    /// The same for the `text` of a file at `path`, which need not exist.
    pub fn parse(text: &str, path: &Path, log: &mut Log) -> Result<Self> {
        let (settings, place) = (vec![Setting::load(text, path, log)?], path.display().to_string());
        Ok(Self { settings, place: Some(place), bounds: Vec::new() })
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
        self.settings.iter_mut().for_each(|setting| setting.formulas.extend(files.clone()));
        let names: Vec<String> = bounds.iter().map(|own| own.given.clone()).collect();
        Self { bounds, ..self }.with(|table| table.bounds = Some(names.clone()))
    }

    /// Replaces the number of trials.
    pub fn with_trials(self, trials: u64) -> Self {
        self.with(|table| table.trials = trials)
    }

    /// Replaces the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        self.with(|table| table.seed = seed)
    }

    /// The settings.
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    /// Runs every trial, in parallel.
    pub fn run(&self, log: &mut Log) -> Result<AuditReport> {
        Ok(self.shard(1, 1, log)?.so_far)
    }

    /// Runs part `index` of `count`, counting from 1. Saved as JSON, the parts are for [`merge`](super::merge).
    pub fn shard(&self, index: u64, count: u64, log: &mut Log) -> Result<ShardReport> {
        let (shard, plans) = (Shard::new(index, count)?, self.plans(log)?);
        let work = |setting: &Setting| {
            let trials = shard.trials(setting.table()?.trials);
            Ok((trials.end - trials.start) * setting.bound_names().len() as u64)
        };
        let meter = Meter::new(log, self.settings.iter().map(work).sum::<Result<u64>>()?);
        let (mut audited, mut tallies) = (Vec::new(), Vec::new());
        for (setting, plan) in self.settings.iter().zip(&plans) {
            let tally = Plan::tally_together(std::slice::from_ref(plan), shard, |trials| {
                meter.advance(trials);
                meter.go_on()
            })?
            .remove(0);
            let findings = plan.findings_so_far(&tally)?;
            audited.push(Audited { setting: setting.clone(), findings });
            tallies.push(tally);
        }
        let (version, settings) = (env!("CARGO_PKG_VERSION").to_owned(), self.settings.clone());
        Ok(ShardReport {
            so_far: AuditReport { audited },
            data: ShardData { index, count, version, settings, tallies },
        })
    }

    /// Runs one trial again, counting from 0, and returns its misses with their data.
    pub fn replay(&self, trial: u64) -> Result<Replays> {
        let mut replays = Vec::new();
        for (setting, plan) in self.settings.iter().zip(self.plans(&Log::default())?) {
            // The suite's settings differ in their numbers of trials.
            if self.settings.len() == 1 || trial < setting.table()?.trials {
                let named = |replay| Replayed { setting: setting.name.clone(), replay };
                replays.extend(plan.replay(trial)?.into_iter().map(named));
            }
        }
        Ok(Replays { header: Kind::Replay.header(), seed: self.settings[0].seed(), trial, replays })
    }

    fn with(mut self, change: impl Fn(&mut AuditTable)) -> Self {
        self.settings
            .iter_mut()
            .filter_map(|setting| setting.study.audit.as_mut())
            .for_each(change);
        self
    }

    fn plans(&self, log: &Log) -> Result<Vec<Plan>> {
        let plan = |setting: &Setting| {
            setting.plan(&self.bounds, log).within(self.place.as_ref().unwrap_or(&setting.name))
        };
        self.settings.iter().map(plan).collect()
    }
}
