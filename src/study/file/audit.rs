//! The `[audit]` table, which makes a study with one output an audit.

use std::path::PathBuf;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::kernel::KernelTable;
use super::noise::NoiseTable;
use crate::Points;
use crate::audit::suite::Scenario;
use crate::audit::{Method, Scope};
use crate::optimize::Strategy;
use crate::simulate::{Design, Truth};
use crate::study::failure::{Result, refuse};
use crate::study::words::name_of;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AuditTable {
    pub bounds: Option<Vec<String>>,
    pub scope: Scope,
    pub design: DesignTable,
    pub truth: TruthTable,
    #[serde(default)]
    pub noise: NoiseTable,
    #[serde(default)]
    pub method: Method,
    #[serde(default = "default_trials")]
    pub trials: u64,
    #[serde(default = "default_seed")]
    pub seed: u64,
    /// It is read apart, since the order of its keys matters.
    #[serde(default, skip_serializing)]
    sweep: Option<IgnoredAny>,
}

fn default_trials() -> u64 {
    10_000
}

fn default_seed() -> u64 {
    1
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { type = \"even\", size = 50 }")]
pub struct DesignTable {
    pub r#type: DesignType,
    pub size: Option<usize>,
    pub steps: Option<usize>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub redraw: bool,
    /// Saved results hold the file's points in its place.
    #[serde(default, skip_serializing)]
    pub path: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DesignType {
    Even,
    Random,
    File,
    SafeUcb,
    Safeopt,
    SafeGreedy,
    Adversarial,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { type = \"worst-case\" }")]
pub struct TruthTable {
    pub r#type: TruthType,
    pub count: Option<usize>,
    pub value: Option<f64>,
    pub norm: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub allowance: Option<f64>,
    pub kernel: Option<KernelTable>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub noise_sd: Option<f64>,
    /// Saved results hold the file's rows in its place.
    #[serde(default, skip_serializing)]
    pub path: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TruthType {
    #[default]
    Zero,
    WorstCase,
    Random,
    Constant,
    File,
}

impl AuditTable {
    pub(super) fn of(column: &Scenario, bounds: &[String]) -> Self {
        let Scenario { scope, noise, trials, truth_norm: norm, .. } = *column;
        let (r#type, size, steps) = match column.design {
            Design::Even(size) => (DesignType::Even, Some(size), None),
            Design::Random(size) | Design::Redrawn(size) => (DesignType::Random, Some(size), None),
            Design::Points(_) => (DesignType::File, None, None),
            Design::Optimizer(Strategy::SafeUcb, steps) => (DesignType::SafeUcb, None, Some(steps)),
            Design::Optimizer(Strategy::SafeOpt, steps) => (DesignType::Safeopt, None, Some(steps)),
            Design::Optimizer(Strategy::SafeGreedy, n) => (DesignType::SafeGreedy, None, Some(n)),
            Design::Adversarial(steps) => (DesignType::Adversarial, None, Some(steps)),
        };
        let redraw = matches!(column.design, Design::Redrawn(_));
        let design = DesignTable { r#type, size, steps, redraw, path: None };
        let (r#type, count, value) = match column.truth {
            Truth::Zero => (TruthType::Zero, None, None),
            Truth::WorstCase => (TruthType::WorstCase, None, None),
            Truth::Random(count) => (TruthType::Random, Some(count), None),
            Truth::Constant(value) => (TruthType::Constant, None, Some(value)),
        };
        let truth = TruthTable { r#type, count, value, norm, ..TruthTable::default() };
        let noise = NoiseTable { law: noise, rho: None };
        let (bounds, method, seed) = (Some(bounds.to_vec()), Method::default(), default_seed());
        Self { bounds, scope, design, truth, noise, method, trials, seed, sweep: None }
    }
}

impl DesignTable {
    pub fn build(&self, listed: Option<&[Vec<f64>]>) -> Result<Design> {
        Ok(match (self.r#type, self.size, self.steps, listed) {
            (DesignType::Random, Some(size), None, None) if self.redraw => Design::Redrawn(size),
            (kind, ..) if self.redraw && kind != DesignType::Random => {
                refuse!("in `design`, `redraw` goes with the type `random` alone")
            }
            (DesignType::Even, Some(size), None, None) => Design::Even(size),
            (DesignType::Random, Some(size), None, None) => Design::Random(size),
            (DesignType::File, None, None, Some(rows)) => Design::Points(Points::from_rows(rows)?),
            (DesignType::SafeUcb, None, Some(steps), None) => {
                Design::Optimizer(Strategy::SafeUcb, steps)
            }
            (DesignType::Safeopt, None, Some(steps), None) => {
                Design::Optimizer(Strategy::SafeOpt, steps)
            }
            (DesignType::SafeGreedy, None, Some(steps), None) => {
                Design::Optimizer(Strategy::SafeGreedy, steps)
            }
            (DesignType::Adversarial, None, Some(steps), None) => Design::Adversarial(steps),
            (kind, ..) => {
                let key = match kind {
                    DesignType::Even | DesignType::Random => "size",
                    DesignType::File => "path",
                    _ => "steps",
                };
                refuse!(
                    "a `design` of type `{}` needs `{key}`, and takes no other of `size`, `steps` and `path`",
                    name_of(kind)
                )
            }
        })
    }
}

impl TruthTable {
    /// For a file, its rows must replace what this gives.
    pub fn build(&self, has_file: bool) -> Result<Truth> {
        if has_file != (self.r#type == TruthType::File) {
            refuse!("in `truth`, `path` goes with the type `file` alone, which needs it");
        }
        Ok(match (self.r#type, self.count, self.value) {
            (TruthType::Zero | TruthType::File, None, None) => Truth::Zero,
            (TruthType::WorstCase, None, None) => Truth::WorstCase,
            (TruthType::Random, count, None) => Truth::Random(count.unwrap_or(1)),
            (TruthType::Constant, None, Some(value)) => Truth::Constant(value),
            _ => refuse!(
                "in `truth`, `count` goes with the type `random` alone, and `value` with `constant`, which needs it"
            ),
        })
    }
}
