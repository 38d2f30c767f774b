//! Reads the tables that go with a study: its data, and lists of points such as its candidates.
//!
//! A *run* is one experiment. It is *due* while its results are still to come.

use std::path::Path;

use super::{StudyFile, folder_of};
use crate::Points;
use crate::study::data::{ColumnNames, Data, Source};
use crate::study::failure::{Result, Within, refuse};
use crate::study::log::Log;

impl StudyFile {
    /// A table with the study's inputs and these `outputs`.
    pub fn read_table(&self, log: &mut Log, source: Source<'_>, outputs: &[&str]) -> Result<Data> {
        let names = ColumnNames { inputs: &self.input_names(), outputs };
        let data = Data::read(log, source, names, &self.selection)?;
        for (point, line) in data.x.iter().zip(&data.lines) {
            self.check_scales(point).within(format_args!("{source}: row {line}"))?;
        }
        Ok(data)
    }

    /// A table of one or more points.
    pub fn read_points(&self, log: &mut Log, source: Source<'_>) -> Result<Points> {
        self.check_names()?;
        // No columns of outputs are asked for.
        let points = self.read_table(log, source, &[])?.x;
        if points.is_empty() {
            let place = if matches!(source, Source::File(_)) { " below the header" } else { "" };
            refuse!("{source}: there are no points{place}");
        }
        Ok(points)
    }

    /// The points in a `file` that the study at `study_path` names.
    pub fn read_beside(&self, log: &mut Log, study_path: &Path, file: &Path) -> Result<Points> {
        let path = folder_of(study_path).join(file);
        let source = Source::File(&path);
        match self.read_points(log, source) {
            Ok(points) => Ok(points),
            // The file may be the table of experiments, in which a run that is due can lack an input.
            // Such a run is passed over only if the outputs are read too, so try that.
            Err(failure) => self.inputs_of_experiments(&mut log.silent(), source).ok_or(failure),
        }
    }

    /// The inputs of all runs that have them, if the source is a table of experiments with such runs.
    fn inputs_of_experiments(&self, log: &mut Log, source: Source<'_>) -> Option<Points> {
        let data = self.read_table(log, source, &self.output_names()).ok()?;
        // `data.x` has only the runs with a result.
        let mut points = data.x.clone();
        for point in data.inputs_without_result() {
            points.push(point);
        }
        if points.is_empty() { None } else { Some(points) }
    }
}
