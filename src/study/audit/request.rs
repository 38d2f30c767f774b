//! What to audit: the settings of a file or of the built-in suite, with the caller's changes.
//!
//! A sweep lists values for some keys of the file. Each combination is one setting, called a cell.

use std::path::{Path, PathBuf};

use super::cells::cells_of;
use super::partial::FinishedCells;
use super::setting::{AuditSetting, SavedCode, rows_of};
use super::suite;
use super::sweep::Sweep;
use crate::engine::predict::is_code;
use crate::study::data::Source;
use crate::study::failure::{Result, Within, refuse};
use crate::study::file::AuditTable;
use crate::study::given::GivenBound;
use crate::study::log::Log;

/// One or more settings, with the bounds to put through each.
#[derive(Debug, Clone)]
pub struct Audits {
    /// It is never empty.
    pub(super) settings: Vec<AuditSetting>,
    /// The audit file. The suite has none.
    pub(super) file: Option<PathBuf>,
    pub(super) sweep: Sweep,
    /// The caller's bounds. If there are none, each setting looks up those that it names.
    pub(super) bounds: Vec<GivenBound>,
    /// Where the caller wants the cells kept as they are finished.
    pub(super) finished: Option<FinishedCells>,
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
        let base = AuditSetting::load(text, path, log)?;
        let sweep = Sweep::of_file(text).within(path.display())?;
        Ok(Self {
            settings: cells_of(&sweep, base, path, log)?,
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
        let base = self.settings.swap_remove(0);
        self.settings = cells_of(&self.sweep, base, path, log)?;
        Ok(self)
    }

    /// Takes these candidates in place of the file's.
    pub fn with_candidates(mut self, source: Source<'_>, log: &mut Log) -> Result<Self> {
        for setting in &mut self.settings {
            let points = setting.study.read_points(log, source)?;
            setting.candidate_points = Some(rows_of(&points));
        }
        Ok(self)
    }

    /// Audits these `bounds` in place of the file's. An empty list changes nothing.
    pub fn with_bounds(mut self, bounds: Vec<GivenBound>) -> Self {
        if bounds.is_empty() {
            return self;
        }
        for setting in &mut self.settings {
            record_definitions(setting, &bounds);
        }
        // `given` is the name, path or formula by which the user asked for a bound.
        let names: Vec<String> = bounds.iter().map(|bound| bound.given.clone()).collect();
        self.bounds = bounds;
        self.with_key("bounds", |table| table.bounds = Some(names.clone()))
    }

    /// Replaces the number of trials.
    pub fn with_trials(self, trials: u64) -> Self {
        self.with_key("trials", |table| table.trials = trials)
    }

    /// Replaces the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        self.with_key("seed", |table| table.seed = seed)
    }

    /// Puts each cell into `finished` as soon as it is done, for a run that is stopped or fails later.
    pub fn keeping_cells_in(self, finished: &FinishedCells) -> Self {
        Self { finished: Some(finished.clone()), ..self }
    }

    /// The settings.
    pub fn settings(&self) -> &[AuditSetting] {
        &self.settings
    }

    /// Gives a `key` of the table `[audit]` one value in all settings.
    fn with_key(mut self, key: &str, set_value: impl Fn(&mut AuditTable)) -> Self {
        self.stop_sweeping(key);
        for setting in &mut self.settings {
            if let Some(table) = &mut setting.study.audit {
                set_value(table);
            }
        }
        self
    }

    /// Of the cells that differ in this `key` alone, only the first stays.
    fn stop_sweeping(&mut self, key: &str) {
        let Some(first_value) = self.settings[0].sweep.get(key).cloned() else { return };
        self.sweep.remove(key);
        self.settings.retain(|cell| cell.sweep.get(key) == Some(&first_value));
        for cell in &mut self.settings {
            cell.sweep.shift_remove(key);
            cell.rename();
        }
    }
}

/// Notes in the `setting` what each of the `bounds` is, so that a saved result can stand alone.
fn record_definitions(setting: &mut AuditSetting, bounds: &[GivenBound]) {
    setting.code.clear();
    for GivenBound { given, bound, formula, .. } in bounds {
        if let Some(formula) = formula {
            setting.formulas.insert(given.clone(), formula.clone());
        }
        // A user's program cannot be saved, so only its name and its claim are.
        if is_code(&**bound) {
            let code = SavedCode { name: bound.name().to_owned(), claim: bound.guarantee() };
            setting.code.insert(given.clone(), code);
        }
    }
}
