//! An audit that can stand alone.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::Points;
use crate::audit::{Audit, Method, Scope};
use crate::bound::{Guarantee, Interval};
use crate::check::code::{CodeBound, Given};
use crate::study::data::Source;
use crate::study::failure::{Failure, Result, Within, refuse};
use crate::study::file::{
    AuditTable, BoundFile, DesignType, KernelTable, OutputTable, StudyFile, TruthType, folder_of,
};
use crate::study::given::GivenBound;
use crate::study::loaded::Study;
use crate::study::log::Log;
use crate::study::progress::stoppable;
use crate::study::words::{assignments, exact, name_of};

/// An audit with the files that it names read in, so that a saved result can stand alone.
/// An attack has a [`check::Setting`](crate::check::Setting).
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    /// Its scope, its name in the suite, or its values in a sweep.
    pub name: String,
    /// The value of each key that is swept.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub sweep: Map<String, Value>,
    pub(in crate::study) study: StudyFile,
    pub(super) candidate_points: Option<Vec<Vec<f64>>>,
    pub(super) design_points: Option<Vec<Vec<f64>>>,
    /// The coordinates of its points, one point after another, and the value at each point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) truth_table: Option<(Vec<f64>, Vec<f64>)>,
    /// The bound files, by the path that names each.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(in crate::study) formulas: BTreeMap<String, BoundFile>,
    /// The name and the claim of each bound that is running code.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) code: BTreeMap<String, (String, Option<Guarantee>)>,
}

impl Setting {
    pub(in crate::study) fn load(text: &str, path: &Path, log: &mut Log) -> Result<Self> {
        let study = StudyFile::parse(text).within(path.display())?;
        let mut setting = Self::of(study, "", BTreeMap::new());
        setting.table().within(path.display())?;
        setting.rename();
        setting.study.warn_of_delta(log);
        setting.read_files(path, log).map(|()| setting)
    }

    /// Takes in the files that it names, which are relative to the folder of the audit at `path`.
    pub(super) fn read_files(&mut self, path: &Path, log: &mut Log) -> Result<()> {
        for name in [self.bound_names(), vec![self.study.bound.clone()]].concat() {
            if !self.formulas.contains_key(&name) {
                let file = BoundFile::named(log, folder_of(path), &name).within(path.display())?;
                self.formulas.extend(file.map(|file| (name, file)));
            }
        }
        let rows = |points: Points| Some(points.iter().map(<[f64]>::to_vec).collect());
        if let Some(file) = self.study.candidates.take() {
            self.candidate_points = rows(self.study.read_beside(log, path, &file)?);
        }
        if let Some(file) = self.table_mut()?.design.path.take() {
            self.design_points = rows(self.study.read_beside(log, path, &file)?);
        }
        if let Some(file) = self.table_mut()?.truth.path.take() {
            let (file, outputs) = (folder_of(path).join(file), self.study.output_names());
            let (x, values) =
                self.study.read_table(log, Source::File(&file), &outputs)?.measured(0)?;
            self.truth_table = Some((x.iter().flatten().copied().collect(), values));
        }
        Ok(())
    }

    /// The file behind the bound that results call `name`, if there is one.
    pub(in crate::study) fn formula_of(&self, name: &str) -> Option<&BoundFile> {
        let listed = self.bound_names();
        listed.iter().filter_map(|given| self.formulas.get(given)).find(|file| file.name == name)
    }

    pub(super) fn of(study: StudyFile, name: &str, formulas: BTreeMap<String, BoundFile>) -> Self {
        Self { name: name.to_owned(), study, formulas, ..Self::default() }
    }

    pub(super) fn rename(&mut self) {
        self.name = match self.table() {
            Ok(table) if self.sweep.is_empty() => name_of(table.scope),
            _ => assignments(&self.sweep),
        };
    }

    pub(in crate::study) fn table(&self) -> Result<&AuditTable> {
        self.study.audit.as_ref().ok_or_else(no_table)
    }

    pub(in crate::study) fn table_mut(&mut self) -> Result<&mut AuditTable> {
        self.study.audit.as_mut().ok_or_else(no_table)
    }

    pub(in crate::study) fn bound_names(&self) -> Vec<String> {
        let listed = self.study.audit.as_ref().and_then(|table| table.bounds.clone());
        listed.unwrap_or(vec![self.study.bound.clone()])
    }

    /// The setting in one line.
    pub fn describe(&self) -> String {
        let Ok(AuditTable { scope, design, truth, noise, trials, .. }) = self.table() else {
            return String::new();
        };
        let size =
            design.size.or(design.steps).or(self.design_points.as_ref().map(Vec::len)).unwrap_or(0);
        let redrawn = if design.redraw { " in each trial" } else { "" };
        let count = truth.count.map(|count| format!(" ({count})")).unwrap_or_default();
        let norm = truth.norm.map(|norm| format!(" of norm {norm}")).unwrap_or_default();
        let off =
            truth.allowance.map(|allowance| format!(" off by {allowance}")).unwrap_or_default();
        let scale = truth.noise_sd.map(|sd| format!(" of sd {sd}")).unwrap_or_default();
        let kernel = if truth.kernel.is_some() { " from its own kernel" } else { "" };
        format!(
            "{}, {} design of {size}{redrawn}, {} truth{count}{norm}{kernel}{off}, {noise} noise{scale}, δ = {}, {trials} trials",
            name_of(scope),
            name_of(design.r#type),
            name_of(truth.r#type),
            exact(self.study.delta)
        )
    }

    /// Whether the seed picks the design or the truths, and not only the noise.
    pub(in crate::study) fn is_drawn_from_seed(&self) -> bool {
        let Ok(AuditTable { scope, design, truth, .. }) = self.table() else { return false };
        let has_pilot_trials = *scope == Scope::Safety && !self.is_adaptive();
        (design.r#type == DesignType::Random && !design.redraw)
            || truth.r#type == TruthType::Random
            || (truth.r#type == TruthType::WorstCase && has_pilot_trials)
    }

    /// Whether the inputs depend on the readings, and so on the bound.
    pub(in crate::study) fn is_adaptive(&self) -> bool {
        self.table().is_ok_and(|table| table.design.steps.is_some())
    }

    /// Whether its truths are random functions.
    pub fn has_random_truths(&self) -> bool {
        self.table().is_ok_and(|table| table.truth.r#type == TruthType::Random)
    }

    /// Whether an optimizer chooses the inputs, so that its findings have a regret.
    pub fn has_regret(&self) -> bool {
        let is_attacked = |table: &AuditTable| table.design.r#type == DesignType::Adversarial;
        self.is_adaptive() && !self.table().is_ok_and(is_attacked)
    }

    /// The claim of the running code that results call `name`, if there is such code.
    pub(in crate::study) fn claim_of_code(&self, name: &str) -> Option<Option<Guarantee>> {
        self.code.values().find(|(own, _)| own == name).map(|(_, claim)| *claim)
    }

    /// The same in one spelling, for comparing settings.
    pub(in crate::study) fn plain(&self) -> Self {
        let (mut setting, bounds) = (self.clone(), self.bound_names());
        setting.study.output = self.study.output.iter().map(OutputTable::plain).collect();
        setting.study.bound.clear();
        if let Some(AuditTable { bounds: listed, truth, .. }) = &mut setting.study.audit {
            let is_own = |kernel: &KernelTable| {
                setting.study.output.first().is_some_and(|output| output.kernel == *kernel)
            };
            *listed = Some(bounds);
            truth.kernel =
                truth.kernel.as_ref().map(KernelTable::plain).filter(|kernel| !is_own(kernel));
            truth.count = truth.count.filter(|&count| count != 1);
        }
        setting
    }

    /// Without what may differ between two samples of the same setting.
    pub(in crate::study) fn without_sampling(&self) -> Result<Self> {
        let mut setting = self.plain();
        setting.formulas.clear();
        setting.code.clear();
        let table = setting.table_mut()?;
        (table.bounds, table.trials, table.seed, table.method) = (None, 0, 0, Method::Auto);
        Ok(setting)
    }

    /// The study that is audited.
    pub fn study(&self) -> Result<Study> {
        let listed = self.candidate_points.as_deref().map(Points::from_rows).transpose()?;
        Study::new(self.study.clone(), listed, self.bound(&self.study.bound)?)
    }

    /// The seed of its trials.
    pub fn seed(&self) -> u64 {
        self.study.audit.as_ref().map_or(0, |table| table.seed)
    }

    fn bound(&self, given: &str) -> Result<GivenBound> {
        let Some((name, claim)) = self.code.get(given) else {
            return GivenBound::new(given, self.formulas.get(given).cloned());
        };
        // Saved counts need only the name and the claim of the code that gave them.
        let absent = |_: &Points, _: &[f64], at: &Points, _: &Given| {
            Ok(vec![Interval::around(0.0, 0.0); at.len()])
        };
        Ok(claim.iter().copied().fold(CodeBound::new(name, absent), CodeBound::with_claim).into())
    }

    /// Its bounds, in order. Those among `given` are not looked up.
    pub(super) fn bounds(&self, given: &[GivenBound]) -> Result<Vec<GivenBound>> {
        let bound = |name: &String| match given.iter().find(|known| known.given == *name) {
            Some(known) => Ok(known.clone()),
            None => self.bound(name),
        };
        self.bound_names().iter().map(bound).collect()
    }

    /// The bounds among `given` are not looked up.
    pub(super) fn audit(&self, given: &[GivenBound], log: &Log) -> Result<Audit> {
        let (table, study) = (self.table()?, self.study()?);
        let [output] = &study.outputs[..] else {
            refuse!("an audit has exactly one `[[output]]`, but this has {}", study.outputs.len())
        };
        let bounds = self.bounds(given)?.iter().map(|own| stoppable(&own.bound, log)).collect();
        let mut audit =
            Audit::new(output.clone(), study.candidates.clone(), bounds, self.study.delta)
                .with_scope(table.scope)
                .with_design(table.design.build(self.design_points.as_deref())?)
                .with_truth(table.truth.build(self.truth_table.is_some())?)
                .with_noise(table.noise.law)
                .with_noise_correlation(table.noise.rho.unwrap_or(0.0))
                .with_method(table.method)
                .with_trials(table.trials)
                .with_seed(table.seed);
        if let Some((x, values)) = self.truth_table.clone() {
            audit = audit.with_truth_table(Points::new(study.candidates.inputs(), x)?, values);
        }
        audit = table.truth.norm.into_iter().fold(audit, Audit::with_truth_norm);
        audit = table.truth.allowance.into_iter().fold(audit, Audit::with_truth_allowance);
        audit = table.truth.noise_sd.into_iter().fold(audit, Audit::with_truth_noise_sd);
        audit = study.safe_action.as_deref().into_iter().fold(audit, Audit::with_safe_action);
        // The model's own kernel, written out again, misspecifies nothing.
        let differs = |kernel: &&KernelTable| kernel.plain() != self.study.output[0].kernel.plain();
        if let Some(kernel) = table.truth.kernel.as_ref().filter(differs) {
            let kernel = kernel.build(&self.study.logarithmic()).within("`truth`")?;
            audit = audit.with_truth_kernel(kernel);
        }
        Ok(audit)
    }
}

fn no_table() -> Failure {
    Failure::new("there is no `[audit]` table, so this is a study and not an audit")
}
