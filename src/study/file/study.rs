//! A study file, as the user wrote it. `docs/reference/files.md` describes each key.
//!
//! Its methods check and build one part each. `loaded.rs` puts those together into a `Study`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::audit::AuditTable;
use super::input::{InputTable, Scale};
use super::output::OutputTable;
use super::{document, is_default};
use crate::Points;
use crate::audit::suite::Scenario;
use crate::bound::{self, Bound};
use crate::optimize::{Output, Strategy};
use crate::study::failure::{Result, Within, nearest, refuse};
use crate::study::log::{Concern, Log};
use crate::study::selection::Selection;
use crate::study::words::rounded;

/// From this δ on, intervals may fail as often as they hold. So a confidence was probably meant.
const SUSPICIOUS_DELTA: f64 = 0.5;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StudyFile {
    #[serde(default, skip_serializing)]
    format_version: Option<u32>,
    /// The probability with which the intervals may fail.
    pub delta: f64,
    /// The name of a built-in bound, or the path of a bound file.
    #[serde(default = "default_bound")]
    pub bound: String,
    /// The action when nothing can be certified, with a value for each input's name.
    safe_action: Option<BTreeMap<String, f64>>,
    #[serde(default)]
    pub strategy: Strategy,
    /// A table of points, which stands in for the grid over the inputs.
    pub candidates: Option<PathBuf>,
    /// Which rows of the data the study is about, as in `where = { solvent = "water" }`.
    #[serde(default, rename = "where", skip_serializing_if = "is_default")]
    pub selection: Selection,
    /// Whether the model was fitted to the data, which voids the guarantee.
    #[serde(default, skip_serializing_if = "is_default")]
    pub estimated: bool,
    input: Vec<InputTable>,
    pub output: Vec<OutputTable>,
    pub audit: Option<AuditTable>,
}

fn default_bound() -> String {
    bound::Mixture.name().to_owned()
}

impl StudyFile {
    pub fn parse(text: &str) -> Result<Self> {
        document::parse(text)
    }

    /// The audit file that audits these `bounds` in a `scenario`, a ready-made setting of the
    /// built-in suite. It has one input, from −`edge` to `edge`, with the safe action in the middle.
    pub fn of(scenario: &Scenario, bounds: &[String]) -> Self {
        let input = InputTable {
            name: "x".to_owned(),
            min: Some(-scenario.edge),
            max: Some(scenario.edge),
            points: Some(scenario.points),
            scale: Scale::Linear,
        };
        Self {
            delta: scenario.delta,
            bound: default_bound(),
            safe_action: Some(BTreeMap::from([(input.name.clone(), 0.0)])),
            input: vec![input],
            output: vec![OutputTable::of(scenario)],
            audit: Some(AuditTable::of(scenario, bounds)),
            ..Self::default()
        }
    }

    /// Warns if a confidence seems to have been typed in the place of δ.
    pub fn warn_of_delta(&self, log: &mut Log) {
        let delta = self.delta;
        if delta >= SUSPICIOUS_DELTA {
            let meant = rounded(1.0 - delta, 1);
            let warning = format!(
                "`delta` is {delta}, so the intervals may fail that often; it is no confidence, and {meant} may be meant"
            );
            log.warn(Concern::Setting, warning);
        }
    }

    pub fn input_names(&self) -> Vec<&str> {
        self.input.iter().map(|input| input.name.as_str()).collect()
    }

    pub fn output_names(&self) -> Vec<&str> {
        self.output.iter().map(|output| output.name.as_str()).collect()
    }

    /// Refuses a study that lacks inputs or outputs, or whose names could not find their columns.
    pub(super) fn check_names(&self) -> Result<()> {
        let names = [self.input_names(), self.output_names()].concat();
        if self.input.is_empty() || self.output.is_empty() {
            refuse!("a study needs at least one `[[input]]` and one `[[output]]`");
        }
        for (index, name) in names.iter().enumerate() {
            if name.trim().is_empty() || names[..index].contains(name) {
                refuse!("`name` is {name:?}, but must be neither blank nor used twice");
            }
        }
        Ok(())
    }

    /// For each input, whether its scale is logarithmic.
    pub fn logarithmic(&self) -> Vec<bool> {
        self.input.iter().map(|input| input.scale == Scale::Log).collect()
    }

    /// Refuses a point that is not positive in a logarithmic input.
    pub(super) fn check_scales(&self, point: &[f64]) -> Result<()> {
        for (input, &x) in self.input.iter().zip(point) {
            input.check_scale(x)?;
        }
        Ok(())
    }

    /// Each input's `min` and `max`, or else those of the `candidates`.
    pub fn ranges(&self, candidates: &Points) -> Vec<(f64, f64)> {
        let mut ranges = Vec::new();
        for (input, (lowest, highest)) in self.input.iter().zip(candidates.ranges()) {
            ranges.push((input.min.unwrap_or(lowest), input.max.unwrap_or(highest)));
        }
        ranges
    }

    /// The name and the value of the first input in which a point is out of range.
    pub fn out_of_range(&self, point: &[f64]) -> Option<(&str, f64)> {
        let (input, &x) =
            self.input.iter().zip(point).find(|&(input, &x)| input.is_out_of_range(x))?;
        Some((&input.name, x))
    }

    pub fn outputs(&self) -> Result<Vec<Output>> {
        self.check_names()?;
        let logarithmic = self.logarithmic();
        let mut outputs = Vec::new();
        for table in &self.output {
            outputs
                .push(table.build(&logarithmic).within(format_args!("output `{}`", table.name))?);
        }
        Ok(outputs)
    }

    /// The points that are `listed` in the file of candidates, or else the grid.
    /// A range that is given beside such a file is a limit that none of its points may pass.
    pub fn candidates(&self, listed: Option<Points>) -> Result<Points> {
        let Some(points) = listed else { return self.grid() };
        if let Some((name, x)) = points.iter().find_map(|point| self.out_of_range(point)) {
            refuse!(
                "`candidates` has `{name}` = {x}, outside that input's `min` and `max`; change or remove those"
            );
        }
        Ok(points)
    }

    fn grid(&self) -> Result<Points> {
        let mut axes = Vec::new();
        for input in &self.input {
            axes.push(input.axis().within(format_args!("input `{}`", input.name))?);
        }
        Ok(Points::grid(&axes)?)
    }

    /// The safe action as a point, in the order of the inputs.
    pub fn safe_action(&self) -> Result<Option<Vec<f64>>> {
        let Some(action) = &self.safe_action else { return Ok(None) };
        let names = self.input_names();
        if let Some(key) = action.keys().find(|key| !names.contains(&key.as_str())) {
            refuse!("`safe_action` has the unknown input `{key}`{}", nearest(key, names));
        }
        let mut point = Vec::new();
        for name in names {
            let Some(&value) = action.get(name) else {
                refuse!("`safe_action` has no value for the input `{name}`");
            };
            if !value.is_finite() {
                refuse!("`safe_action` has `{name}` = {value}, but it must be a finite number");
            }
            point.push(value);
        }
        self.check_scales(&point).within("`safe_action`")?;
        Ok(Some(point))
    }
}
