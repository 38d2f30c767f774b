//! Reading a setting from an audit file, with all the files that it names.

use std::collections::BTreeMap;
use std::path::Path;

use super::{AuditSetting, TruthValues, rows_of};
use crate::study::data::Source;
use crate::study::failure::{Result, Within};
use crate::study::file::{BoundFile, StudyFile, folder_of};
use crate::study::log::Log;

impl AuditSetting {
    /// From the `text` of the audit file at `path`, leaving its sweep aside.
    pub(in crate::study::audit) fn load(text: &str, path: &Path, log: &mut Log) -> Result<Self> {
        let study = StudyFile::parse(text).within(path.display())?;
        // It starts with no name and no bound files.
        let mut setting = Self::new(study, "", BTreeMap::new());
        // A study without the table `[audit]` is refused here. `within` puts the path into the error.
        setting.table().within(path.display())?;
        // This names it after the audit's scope.
        setting.rename();
        setting.study.warn_of_delta(log);
        setting.read_files(path, log)?;
        Ok(setting)
    }

    /// Takes in the files that it names, which are relative to the folder of the audit at `path`.
    /// The content of each data file replaces its path, so a second call reads only what is new.
    pub(in crate::study::audit) fn read_files(&mut self, path: &Path, log: &mut Log) -> Result<()> {
        self.read_bound_files(path, log)?;
        if let Some(file) = self.study.candidates.take() {
            self.candidate_points = Some(rows_of(&self.study.read_beside(log, path, &file)?));
        }
        if let Some(file) = self.table_mut()?.design.path.take() {
            self.design_points = Some(rows_of(&self.study.read_beside(log, path, &file)?));
        }
        if let Some(file) = self.table_mut()?.truth.path.take() {
            self.truth_table = Some(self.read_truth(&folder_of(path).join(file), log)?);
        }
        Ok(())
    }

    fn read_bound_files(&mut self, path: &Path, log: &mut Log) -> Result<()> {
        let mut names = self.bound_names();
        // Building the study looks up its own bound too, even if the audit does not list it.
        names.push(self.study.bound.clone());
        for name in names {
            if self.formulas.contains_key(&name) {
                continue;
            }
            // A built-in bound has no file.
            let file = BoundFile::named(log, folder_of(path), &name).within(path.display())?;
            if let Some(file) = file {
                self.formulas.insert(name, file);
            }
        }
        Ok(())
    }

    fn read_truth(&self, file: &Path, log: &mut Log) -> Result<TruthValues> {
        let data = self.study.read_table(log, Source::File(file), &self.study.output_names())?;
        // An audit has one output.
        let (points, values) = data.measured(0)?;
        Ok(TruthValues { coordinates: points.iter().flatten().copied().collect(), values })
    }
}
