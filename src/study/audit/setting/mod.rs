//! One setting of an audit: the model, the design, the truth, the noise, δ and the bounds.
//!
//! It holds the content of every file that it names, and is saved with each result. So `merge`
//! and `diff` need no other file. This file has the type, and the questions that it answers.

mod build;
mod describe;
mod load;
mod plain;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::Points;
use crate::audit::Scope;
use crate::bound::Guarantee;
use crate::study::failure::{Failure, Result};
use crate::study::file::{AuditTable, BoundFile, DesignType, StudyFile, TruthType};
use crate::study::words::{assignments, name_of};

/// An audit with the files that it names read in, so that a saved result can stand alone.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct AuditSetting {
    /// Its scope, its name in the suite, or its values in a sweep.
    pub name: String,
    /// The value of each key that is swept.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub sweep: Map<String, Value>,
    /// The audit file itself, which is a study with the further table `[audit]`.
    pub(in crate::study) study: StudyFile,
    /// The candidates, if a file lists them.
    pub(super) candidate_points: Option<Vec<Vec<f64>>>,
    /// The design, if a file lists it.
    pub(super) design_points: Option<Vec<Vec<f64>>>,
    /// The true function, if a file lists its values.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) truth_table: Option<TruthValues>,
    /// The bound files, by the path that names each.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(in crate::study) formulas: BTreeMap<String, BoundFile>,
    /// The bounds that are a user's program, by the name under which each is listed.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) code: BTreeMap<String, SavedCode>,
}

/// A true function that a file gives as a table. In JSON it is a pair.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "(Vec<f64>, Vec<f64>)", into = "(Vec<f64>, Vec<f64>)")]
pub(super) struct TruthValues {
    /// Of its points, one point after another.
    coordinates: Vec<f64>,
    /// One for each point.
    values: Vec<f64>,
}

/// All that a saved result keeps of a bound that is a user's program. In JSON it is a pair.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "(String, Option<Guarantee>)", into = "(String, Option<Guarantee>)")]
pub(in crate::study) struct SavedCode {
    pub name: String,
    pub claim: Option<Guarantee>,
}

impl AuditSetting {
    pub(super) fn new(study: StudyFile, name: &str, formulas: BTreeMap<String, BoundFile>) -> Self {
        Self { name: name.to_owned(), study, formulas, ..Self::default() }
    }

    /// Names it by its swept values, or by its scope if it has none.
    pub(super) fn rename(&mut self) {
        self.name = match self.table() {
            Ok(table) if self.sweep.is_empty() => name_of(table.scope),
            _ => assignments(&self.sweep),
        };
    }

    /// The table `[audit]` of its file.
    pub(super) fn table(&self) -> Result<&AuditTable> {
        self.study.audit.as_ref().ok_or_else(no_table)
    }

    pub(super) fn table_mut(&mut self) -> Result<&mut AuditTable> {
        self.study.audit.as_mut().ok_or_else(no_table)
    }

    /// The seed of its trials.
    pub fn seed(&self) -> u64 {
        self.study.audit.as_ref().map_or(0, |table| table.seed)
    }

    /// Its bounds as it lists them, each a name or a path. Without a list, it has the study's bound.
    pub(super) fn bound_names(&self) -> Vec<String> {
        let listed = self.study.audit.as_ref().and_then(|table| table.bounds.clone());
        listed.unwrap_or(vec![self.study.bound.clone()])
    }

    /// The file behind the bound that results call `name`, if there is one.
    pub(super) fn formula_of(&self, name: &str) -> Option<&BoundFile> {
        let listed = self.bound_names();
        listed.iter().filter_map(|path| self.formulas.get(path)).find(|file| file.name == name)
    }

    /// The program behind the bound that results call `name`, if there is one.
    pub(in crate::study) fn code_of(&self, name: &str) -> Option<&SavedCode> {
        self.code.values().find(|code| code.name == name)
    }

    /// Whether the seed picks the design or the truths, and not only the noise.
    pub(in crate::study) fn is_drawn_from_seed(&self) -> bool {
        let Ok(AuditTable { scope, design, truth, .. }) = self.table() else { return false };
        let is_design_drawn_once = design.r#type == DesignType::Random && !design.redraw;
        // On a fixed design, trials ahead of the audit help to pick the worst truth for safety.
        let has_pilot_trials =
            truth.r#type == TruthType::WorstCase && *scope == Scope::Safety && !self.is_adaptive();
        is_design_drawn_once || self.has_random_truths() || has_pilot_trials
    }

    /// Whether the inputs depend on the readings, and so on the bound.
    pub(in crate::study) fn is_adaptive(&self) -> bool {
        // Only an adaptive design has `steps`. A fixed one has a `size` or a file.
        self.table().is_ok_and(|table| table.design.steps.is_some())
    }

    /// Whether its truths are random functions.
    pub fn has_random_truths(&self) -> bool {
        self.table().is_ok_and(|table| table.truth.r#type == TruthType::Random)
    }

    /// Whether an optimizer chooses the inputs, so that its findings have a regret.
    pub fn has_regret(&self) -> bool {
        // An adversarial design is adaptive too, but it seeks misses and not an optimum.
        let is_adversarial =
            self.table().is_ok_and(|table| table.design.r#type == DesignType::Adversarial);
        self.is_adaptive() && !is_adversarial
    }
}

fn no_table() -> Failure {
    Failure::new("there is no `[audit]` table, so this is a study and not an audit")
}

/// Points in the form in which a setting saves them.
pub(super) fn rows_of(points: &Points) -> Vec<Vec<f64>> {
    points.iter().map(<[f64]>::to_vec).collect()
}

impl From<(Vec<f64>, Vec<f64>)> for TruthValues {
    fn from((coordinates, values): (Vec<f64>, Vec<f64>)) -> Self {
        Self { coordinates, values }
    }
}

impl From<TruthValues> for (Vec<f64>, Vec<f64>) {
    fn from(truth: TruthValues) -> Self {
        (truth.coordinates, truth.values)
    }
}

impl From<(String, Option<Guarantee>)> for SavedCode {
    fn from((name, claim): (String, Option<Guarantee>)) -> Self {
        Self { name, claim }
    }
}

impl From<SavedCode> for (String, Option<Guarantee>) {
    fn from(code: SavedCode) -> Self {
        (code.name, code.claim)
    }
}
