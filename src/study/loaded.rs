//! A study whose parts have been checked and built.
//!
//! `file/study.rs` holds a study as the user wrote it. Here it gains its candidates, models and bound.
//! `predict.rs` and `suggest/` add the commands.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};

use super::backing::Backing;
use super::data::{Data, Source};
use super::failure::{Failure, Result, Within};
use super::file::{BoundFile, OutputTable, StudyFile, folder_of};
use super::given::GivenBound;
use super::log::Log;
use crate::base::require::same_count;
use crate::optimize::Output;
use crate::{Error, Points};

/// Inputs, outputs and a bound: all that `predict` and `suggest` need besides data.
#[derive(Debug, Clone)]
pub struct Study {
    /// The keys as they were written.
    pub(super) file: StudyFile,
    /// What messages call the file.
    pub(super) place: String,
    pub(super) candidates: Arc<Points>,
    /// Whether the candidates were listed in a table, and are no grid.
    is_listed: bool,
    /// What supports the bound's claim. Checking that takes long, so it is done once, and clones share it.
    backing: Arc<OnceLock<Backing>>,
    pub(super) outputs: Vec<Output>,
    pub(super) bound: GivenBound,
    pub(super) safe_action: Option<Vec<f64>>,
}

impl Study {
    /// Reads a study file, and the files that it names. A `bound` replaces the one in the file.
    pub fn read(path: &Path, bound: Option<GivenBound>, log: &mut Log) -> Result<Self> {
        Self::parse(&log.read(path)?, path, bound, None, log)
    }

    /// The same for the `text` of a file at `path`, which need not exist. If `candidates` are given,
    /// they replace the file's.
    pub fn parse(
        text: &str,
        path: &Path,
        bound: Option<GivenBound>,
        candidates: Option<Source<'_>>,
        log: &mut Log,
    ) -> Result<Self> {
        let place = path.display();
        let file = StudyFile::parse(text).within(&place)?;
        let listed = match (candidates, &file.candidates) {
            (Some(source), _) => Some(file.read_points(log, source)?),
            (None, Some(table)) => Some(file.read_beside(log, path, table)?),
            (None, None) => None,
        };
        let bound = match bound {
            Some(given) => given,
            None => {
                let bound_file =
                    BoundFile::named(log, folder_of(path), &file.bound).within(&place)?;
                GivenBound::new(&file.bound, bound_file)?
            }
        };
        let mut study = Self::new(file, listed, bound).within(&place)?;
        study.place = place.to_string();
        study.file.warn_of_delta(log);
        Ok(study)
    }

    /// Builds a study whose files have been read. `listed` are its candidates, unless those are a grid.
    pub(super) fn new(file: StudyFile, listed: Option<Points>, bound: GivenBound) -> Result<Self> {
        Ok(Self {
            is_listed: listed.is_some(),
            backing: Arc::default(),
            outputs: file.outputs()?,
            safe_action: file.safe_action()?,
            candidates: Arc::new(file.candidates(listed)?),
            place: String::new(),
            bound,
            file,
        })
    }

    /// Reads a table with a column for each input and each output.
    pub fn read_data(&self, source: Source<'_>, log: &mut Log) -> Result<Data> {
        self.file.read_table(log, source, &self.output_names())
    }

    /// Reads a table of one or more points, with a column for each input.
    pub fn read_points(&self, source: Source<'_>, log: &mut Log) -> Result<Points> {
        self.file.read_points(log, source)
    }

    /// The names of the inputs, in order.
    pub fn input_names(&self) -> Vec<&str> {
        self.file.input_names()
    }

    /// The names of the outputs, in order.
    pub fn output_names(&self) -> Vec<&str> {
        self.file.output_names()
    }

    /// The columns that its key `where` names, each with the cell that a row must have to count.
    pub fn selection(&self) -> Vec<(String, String)> {
        self.file.selection.cells()
    }

    /// Its keys, with the bound and any listed candidates written out, so that they need no other file.
    pub fn to_json(&self) -> Value {
        let mut keys = json!(self.file);
        keys["candidates"] =
            if self.is_listed { json!(self.candidates_by_input()) } else { Value::Null };
        keys["bound"] = match self.bound.formula() {
            Some(bound_file) => json!(bound_file),
            None => json!(self.bound.bound.name()),
        };
        keys
    }

    fn candidates_by_input(&self) -> BTreeMap<&str, Vec<f64>> {
        let names = self.input_names().into_iter().enumerate();
        names.map(|(input, name)| (name, self.candidates.column(input))).collect()
    }

    /// The outputs, in order.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    /// For each output, its `at_least` and its `at_most`, where it has them.
    pub fn limits(&self) -> Vec<Vec<f64>> {
        let limits_of =
            |table: &OutputTable| [table.at_least, table.at_most].into_iter().flatten().collect();
        self.file.output.iter().map(limits_of).collect()
    }

    /// The candidates.
    pub fn candidates(&self) -> &Arc<Points> {
        &self.candidates
    }

    /// The bound.
    pub fn bound(&self) -> &GivenBound {
        &self.bound
    }

    /// The probability with which the intervals may fail.
    pub fn delta(&self) -> f64 {
        self.file.delta
    }

    /// Checks the claim of a bound that is not built in, once for the study. `predict` and `suggest`
    /// do that if nobody has. It fails only if the work is stopped: a refuted claim is no error.
    pub fn check_claim(&self) -> Result<()> {
        self.backing()?;
        Ok(())
    }

    /// Whether `check` backs the bound's claim. The first call runs the check.
    pub(super) fn backing(&self) -> Result<&Backing> {
        if let Some(known) = self.backing.get() {
            return Ok(known);
        }
        let backing = Backing::of(&self.bound)?;
        Ok(self.backing.get_or_init(|| backing))
    }

    /// The `error` with the name of its `output`, and with the rows of the data if some are at fault.
    pub(super) fn blame(&self, data: &Data, output: usize, error: Error) -> Failure {
        // This error has an input `x` whose readings differ although the model has no noise.
        let failure = if let Error::UnequalRepeats { x, .. } = &error {
            let rows = data.place(&self.input_names(), &data.rows_at(x, output));
            Failure::from(error).within(rows)
        } else {
            Failure::from(error)
        };
        failure.within(format_args!("output `{}`", self.file.output[output].name))
    }

    /// Refuses data that were read for another study.
    pub(super) fn admit(&self, data: &Data) -> Result<()> {
        same_count("x", data.x.inputs(), self.candidates.inputs(), "input")?;
        same_count("readings", data.readings.len(), self.outputs.len(), "output")?;
        // `x` and `readings` are public, so a caller may have changed their lengths.
        let row_count = data.lines.len();
        for readings in &data.readings {
            same_count("readings", readings.len(), row_count, "row")?;
        }
        same_count("readings", data.x.len(), row_count, "row")?;
        Ok(())
    }
}
