//! The `[audit]` table, which makes a study with one output an audit: a simulation that counts how often
//! each bound misses a known function. `docs/auditing/audits.md` describes each key.

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::design::DesignTable;
use super::noise::NoiseTable;
use super::truth::TruthTable;
use crate::audit::suite::Scenario;
use crate::audit::{Method, Scope};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AuditTable {
    /// Names of built-in bounds, or paths of bound files. Without it, the study's `bound` is audited.
    pub bounds: Option<Vec<String>>,
    /// Where and when an interval must hold for a trial to count as no miss.
    pub scope: Scope,
    /// Where the readings are taken.
    pub design: DesignTable,
    /// The true function that is read.
    pub truth: TruthTable,
    #[serde(default)]
    pub noise: NoiseTable,
    /// How the miss rate is estimated.
    #[serde(default)]
    pub method: Method,
    #[serde(default = "default_trials")]
    pub trials: u64,
    #[serde(default = "default_seed")]
    pub seed: u64,
    /// The value of `[audit.sweep]` is ignored here, and the field only keeps the key from being
    /// refused. `study/audit/sweep.rs` reads that table, since the order of its keys matters.
    #[serde(default, skip_serializing)]
    sweep: Option<IgnoredAny>,
}

/// Enough to give a miss rate of 5% a standard error of 0.2%.
fn default_trials() -> u64 {
    10_000
}

fn default_seed() -> u64 {
    1
}

impl AuditTable {
    /// The table that audits these `bounds` in a `scenario`, which is one of the ready-made
    /// settings of the built-in suite of audits.
    pub(super) fn of(scenario: &Scenario, bounds: &[String]) -> Self {
        Self {
            bounds: Some(bounds.to_vec()),
            scope: scenario.scope,
            design: DesignTable::of(&scenario.design),
            truth: TruthTable::of(&scenario.truth, scenario.truth_norm),
            noise: NoiseTable { law: scenario.noise, rho: None },
            method: Method::default(),
            trials: scenario.trials,
            seed: default_seed(),
            sweep: None,
        }
    }
}
