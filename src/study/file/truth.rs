//! An audit's `truth`: the function that the simulated readings are of.
//!
//! By default it meets the study's assumptions. Its `norm`, `allowance`, `kernel` and `noise_sd` take
//! the place of the study's, to show what happens when those are wrong.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::kernel::KernelTable;
use crate::simulate::Truth;
use crate::study::failure::{Result, refuse};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { type = \"worst-case\" }")]
pub struct TruthTable {
    pub r#type: TruthType,
    /// How many random functions are drawn.
    pub count: Option<usize>,
    /// The value of a constant function.
    pub value: Option<f64>,
    /// The truth's RKHS norm, if it is not the study's B.
    pub norm: Option<f64>,
    /// How far the truth may be from a function of that norm.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub allowance: Option<f64>,
    pub kernel: Option<KernelTable>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub noise_sd: Option<f64>,
    /// A table, for the type `file`. Saved results hold its rows and not this path.
    #[serde(default, skip_serializing)]
    pub path: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TruthType {
    #[default]
    Zero,
    /// The function of full norm that attains the bound on the regression's bias.
    WorstCase,
    Random,
    Constant,
    File,
}

impl TruthTable {
    /// The table that describes a `truth` of this `norm`.
    pub(super) fn of(truth: &Truth, norm: Option<f64>) -> Self {
        let bare = |r#type| Self { r#type, norm, ..Self::default() };
        match *truth {
            Truth::Zero => bare(TruthType::Zero),
            Truth::WorstCase => bare(TruthType::WorstCase),
            Truth::Random(count) => Self { count: Some(count), ..bare(TruthType::Random) },
            Truth::Constant(value) => Self { value: Some(value), ..bare(TruthType::Constant) },
        }
    }

    /// `has_file` says whether a table was read from `path`. If so, the result is only a placeholder,
    /// and the caller must put that table's rows in its place.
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
