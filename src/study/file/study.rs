//! Study files. `docs/reference/files.md` describes each key.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::audit::AuditTable;
use super::document;
use super::kernel::KernelTable;
use crate::audit::suite::Scenario;
use crate::bound::{self, Bound};
use crate::optimize::{Goal, Output, Strategy};
use crate::regression::Model;
use crate::study::data::{Data, Part, Source};
use crate::study::failure::{Result, Within, nearest, refuse};
use crate::study::log::{Concern, Log};
use crate::study::selection::Selection;
use crate::study::words::rounded;
use crate::{Axis, Points};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StudyFile {
    #[serde(default, skip_serializing)]
    format_version: Option<u32>,
    pub delta: f64,
    #[serde(default = "default_bound")]
    pub bound: String,
    safe_action: Option<BTreeMap<String, f64>>,
    #[serde(default)]
    pub strategy: Strategy,
    pub candidates: Option<PathBuf>,
    #[serde(default, rename = "where", skip_serializing_if = "is_default")]
    pub selection: Selection,
    #[serde(default, skip_serializing_if = "is_default")]
    pub estimated: bool,
    input: Vec<InputTable>,
    pub output: Vec<OutputTable>,
    pub audit: Option<AuditTable>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn default_bound() -> String {
    bound::Mixture.name().to_owned()
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct InputTable {
    name: String,
    min: Option<f64>,
    max: Option<f64>,
    points: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    scale: Scale,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Scale {
    #[default]
    Linear,
    Log,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OutputTable {
    pub name: String,
    pub kernel: KernelTable,
    noise_sd: f64,
    norm_bound: f64,
    ridge: Option<f64>,
    #[serde(default)]
    prior_mean: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    allowance: f64,
    goal: Option<Goal>,
    pub at_least: Option<f64>,
    pub at_most: Option<f64>,
}

impl OutputTable {
    /// The same without a ridge that is the default, up to the rounding of typed numbers.
    pub fn plain(&self) -> Self {
        let ridge =
            self.ridge.filter(|ridge| (ridge - self.noise_sd.powi(2)).abs() > 1e-12 * ridge);
        Self { ridge, kernel: self.kernel.plain(), ..self.clone() }
    }

    fn build(&self, logarithmic: &[bool]) -> Result<Output> {
        let model = Model::new(self.kernel.build(logarithmic)?, self.noise_sd, self.norm_bound)?
            .with_prior_mean(self.prior_mean)?
            .with_allowance(self.allowance)?;
        let output = Output::new(self.ridge.into_iter().try_fold(model, Model::with_ridge)?);
        let output = self.goal.into_iter().fold(output, Output::with_goal);
        let output = self.at_least.into_iter().try_fold(output, Output::at_least)?;
        Ok(self.at_most.into_iter().try_fold(output, Output::at_most)?)
    }
}

impl StudyFile {
    pub fn parse(text: &str) -> Result<Self> {
        document::parse(text)
    }

    /// The audit file that a `column` of the built-in suite stands for.
    pub fn of(column: &Scenario, bounds: &[String]) -> Self {
        let Scenario { delta, edge, points, prior, at_most, .. } = *column;
        let (min, max, points) = (Some(-edge), Some(edge), Some(points));
        let output = OutputTable {
            name: "y".to_owned(),
            kernel: KernelTable::of(prior),
            noise_sd: prior.noise_sd,
            norm_bound: prior.norm_bound,
            ridge: prior.ridge,
            prior_mean: 0.0,
            allowance: 0.0,
            goal: None,
            at_least: None,
            at_most,
        };
        let input = InputTable { name: "x".to_owned(), min, max, points, scale: Scale::Linear };
        Self {
            delta,
            bound: default_bound(),
            safe_action: Some([("x".to_owned(), 0.0)].into()),
            input: vec![input],
            output: vec![output],
            audit: Some(AuditTable::of(column, bounds)),
            ..Self::default()
        }
    }

    /// A confidence is easily typed in the place of δ.
    pub fn warn_of_delta(&self, log: &mut Log) {
        if self.delta >= 0.5 {
            let (delta, meant) = (self.delta, rounded(1.0 - self.delta, 1));
            log.warn(Concern::Setting, format!("`delta` is {delta}, so the intervals may fail that often; it is no confidence, and {meant} may be meant"));
        }
    }

    pub fn input_names(&self) -> Vec<&str> {
        self.input.iter().map(|input| input.name.as_str()).collect()
    }

    /// Each input's `min` and `max`, or else those of the `candidates`.
    pub fn ranges(&self, candidates: &Points) -> Vec<(f64, f64)> {
        let each = self.input.iter().zip(candidates.ranges());
        each.map(|(input, (min, max))| (input.min.unwrap_or(min), input.max.unwrap_or(max)))
            .collect()
    }

    /// For each input, whether its scale is logarithmic.
    pub fn logarithmic(&self) -> Vec<bool> {
        self.input.iter().map(|input| input.scale == Scale::Log).collect()
    }

    /// A table with the study's inputs and these `outputs`.
    pub fn read_table(&self, log: &mut Log, source: Source<'_>, outputs: &[&str]) -> Result<Data> {
        let part = Part { inputs: &self.input_names(), outputs, selection: &self.selection };
        let data = match source {
            Source::File(path) => {
                log.read(path).and_then(|text| Data::parse(log, source, &text, part))?
            }
            Source::Csv(_, text) => Data::parse(log, source, text, part)?,
            Source::Lists(name, lists) => Data::from_lists(log, name, lists, &[], part)?,
            Source::Labelled(name, lists, labels) => {
                Data::from_lists(log, name, lists, labels, part)?
            }
        };
        for (point, line) in data.x.iter().zip(&data.lines) {
            self.admit(point).within(format_args!("{source}: row {line}"))?;
        }
        Ok(data)
    }

    /// A table of one or more points.
    pub fn read_points(&self, log: &mut Log, source: Source<'_>) -> Result<Points> {
        self.check_names()?;
        let points = self.read_table(log, source, &[])?.x;
        if points.is_empty() {
            let place = if matches!(source, Source::File(_)) { " below the header" } else { "" };
            refuse!("{source}: there are no points{place}");
        }
        Ok(points)
    }

    fn admit(&self, point: &[f64]) -> Result<()> {
        for (InputTable { name, scale, .. }, &x) in self.input.iter().zip(point) {
            if *scale == Scale::Log && x <= 0.0 {
                refuse!("`{name}` is {x}, but must be positive, since its `scale` is \"log\"");
            }
        }
        Ok(())
    }

    /// The first input whose `min` or `max` the point passes by more than rounding, even in single precision.
    pub fn out_of_range(&self, point: &[f64]) -> Option<(&str, f64)> {
        let outside = |(input, x): &(&InputTable, &f64)| {
            let span = input.max.zip(input.min).map(|(max, min)| max - min);
            let near_zero =
                span.filter(|_| input.scale == Scale::Linear).map_or(0.0, |span| 1e-14 * span);
            let play = |end: f64| {
                (1e-7 * end.abs()).min(1e-6 * span.unwrap_or(0.0)).max(1e-15 * end.abs())
                    + near_zero
            };
            input.min.is_some_and(|min| **x < min - play(min))
                || input.max.is_some_and(|max| **x > max + play(max))
        };
        self.input.iter().zip(point).find(outside).map(|(input, &x)| (input.name.as_str(), x))
    }

    pub fn output_names(&self) -> Vec<&str> {
        self.output.iter().map(|output| output.name.as_str()).collect()
    }

    /// The points of a file that the study at `path` names.
    pub fn read_beside(&self, log: &mut Log, path: &Path, file: &Path) -> Result<Points> {
        let file = folder_of(path).join(file);
        let source = Source::File(&file);
        self.read_points(log, source).or_else(|failure| {
            // It may be the table of experiments, in which a run that is still due can lack an input.
            let data = self.read_table(&mut log.silent(), source, &self.output_names());
            let Ok(data) = data else { return Err(failure) };
            let mut x = data.x.clone();
            data.without_result(|_| true).for_each(|run| x.push(&run.x));
            if x.is_empty() { Err(failure) } else { Ok(x) }
        })
    }

    pub fn outputs(&self) -> Result<Vec<Output>> {
        self.check_names()?;
        let output = |table: &OutputTable| {
            table.build(&self.logarithmic()).within(format_args!("output `{}`", table.name))
        };
        self.output.iter().map(output).collect()
    }

    fn check_names(&self) -> Result<()> {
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

    fn grid(&self) -> Result<Points> {
        let axis = |input: &InputTable| match (input.min, input.max, input.points) {
            (Some(min), Some(max), Some(points)) if input.scale == Scale::Log => {
                Ok(Axis::logarithmic(min, max, points)?)
            }
            (Some(min), Some(max), Some(points)) => Ok(Axis::new(min, max, points)?),
            _ => refuse!(
                "`min`, `max` and `points` are all needed, unless `candidates` names a file"
            ),
        };
        let axes = self
            .input
            .iter()
            .map(|input| axis(input).within(format_args!("input `{}`", input.name)));
        Ok(Points::grid(&axes.collect::<Result<Vec<_>>>()?)?)
    }

    /// `listed` are from the file that `candidates` names.
    /// A range that is given beside a file of candidates is a limit that none of them may pass.
    pub fn candidates(&self, listed: Option<Points>) -> Result<Points> {
        let Some(points) = listed else { return self.grid() };
        if let Some((name, x)) = points.iter().find_map(|point| self.out_of_range(point)) {
            refuse!(
                "`candidates` has `{name}` = {x}, outside that input's `min` and `max`; change or remove those"
            );
        }
        Ok(points)
    }

    pub fn safe_action(&self) -> Result<Option<Vec<f64>>> {
        let Some(action) = &self.safe_action else { return Ok(None) };
        let names = self.input_names();
        if let Some(key) = action.keys().find(|key| !names.contains(&key.as_str())) {
            refuse!("`safe_action` has the unknown input `{key}`{}", nearest(key, names));
        }
        let value = |name: &&str| match action.get(*name) {
            Some(value) if value.is_finite() => Ok(*value),
            Some(value) => {
                refuse!("`safe_action` has `{name}` = {value}, but it must be a finite number")
            }
            None => refuse!("`safe_action` has no value for the input `{name}`"),
        };
        let point = names.iter().map(value).collect::<Result<Vec<f64>>>()?;
        self.admit(&point).within("`safe_action`").map(|()| Some(point))
    }
}

/// Paths in a file are relative to this.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}
