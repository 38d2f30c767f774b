//! An audit's `design`: where the readings of a trial are taken.
//!
//! A fixed design has a `size` or a `path`. An adaptive one chooses each input from the readings so
//! far, and has `steps`.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::Points;
use crate::optimize::Strategy;
use crate::simulate::Design;
use crate::study::failure::{Result, refuse};
use crate::study::words::name_of;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { type = \"even\", size = 50 }")]
pub struct DesignTable {
    pub r#type: DesignType,
    pub size: Option<usize>,
    pub steps: Option<usize>,
    /// Whether a random design is drawn anew in each trial.
    #[serde(default, skip_serializing_if = "is_default")]
    pub redraw: bool,
    /// A table of points, for the type `file`. Saved results hold the points and not this path.
    #[serde(default, skip_serializing)]
    pub path: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DesignType {
    /// An even grid over the candidates' range.
    Even,
    /// Candidates that are drawn with replacement.
    Random,
    File,
    /// This and the next two are optimizers that use the audited bound. This is Algorithm 1.
    SafeUcb,
    Safeopt,
    SafeGreedy,
    /// An adversary that sees the noise, and chooses inputs to make the bound miss.
    Adversarial,
}

impl DesignTable {
    /// The table that describes a `design`.
    pub(super) fn of(design: &Design) -> Self {
        let bare = |r#type| Self { r#type, size: None, steps: None, redraw: false, path: None };
        let fixed = |r#type, size| Self { size: Some(size), ..bare(r#type) };
        let adaptive = |r#type, steps| Self { steps: Some(steps), ..bare(r#type) };
        match *design {
            Design::Even(size) => fixed(DesignType::Even, size),
            Design::Random(size) => fixed(DesignType::Random, size),
            Design::Redrawn(size) => Self { redraw: true, ..fixed(DesignType::Random, size) },
            Design::Points(_) => bare(DesignType::File),
            Design::Optimizer(Strategy::SafeUcb, steps) => adaptive(DesignType::SafeUcb, steps),
            Design::Optimizer(Strategy::SafeOpt, steps) => adaptive(DesignType::Safeopt, steps),
            Design::Optimizer(Strategy::SafeGreedy, steps) => {
                adaptive(DesignType::SafeGreedy, steps)
            }
            Design::Adversarial(steps) => adaptive(DesignType::Adversarial, steps),
        }
    }

    /// `listed` has the points of the file at `path`, if there is one.
    pub fn build(&self, listed: Option<&[Vec<f64>]>) -> Result<Design> {
        if self.redraw && self.r#type != DesignType::Random {
            refuse!("in `design`, `redraw` goes with the type `random` alone");
        }
        Ok(match (self.r#type, self.size, self.steps, listed) {
            (DesignType::Even, Some(size), None, None) => Design::Even(size),
            (DesignType::Random, Some(size), None, None) if self.redraw => Design::Redrawn(size),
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
            _ => refuse!(
                "a `design` of type `{}` needs `{}`, and takes no other of `size`, `steps` and `path`",
                name_of(self.r#type),
                self.r#type.needed_key()
            ),
        })
    }
}

impl DesignType {
    fn needed_key(self) -> &'static str {
        match self {
            Self::Even | Self::Random => "size",
            Self::File => "path",
            Self::SafeUcb | Self::Safeopt | Self::SafeGreedy | Self::Adversarial => "steps",
        }
    }
}
