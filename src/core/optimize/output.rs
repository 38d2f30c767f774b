//! One measured quantity, and what is wanted of it.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::base::digits::shown;
use crate::base::require::{finite, require};
use crate::core::bound::Interval;
use crate::core::regression::Model;

/// The direction in which an output is to go.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Goal {
    /// As large as possible.
    Maximize,
    /// As small as possible.
    Minimize,
}

impl Goal {
    /// The interval, turned so that larger is better.
    #[inline]
    pub(crate) fn oriented(self, interval: Interval) -> Interval {
        match self {
            Self::Maximize => interval,
            Self::Minimize => Interval { lower: -interval.upper, upper: -interval.lower },
        }
    }
}

/// A model with a goal, limits, both or neither.
#[derive(Debug, Clone)]
pub struct Output {
    pub(crate) model: Model,
    pub(crate) goal: Option<Goal>,
    /// The safe values. An end without a limit is infinite.
    pub(crate) allowed: Interval,
}

impl Output {
    /// An output that is only observed.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            goal: None,
            allowed: Interval { lower: f64::NEG_INFINITY, upper: f64::INFINITY },
        }
    }

    /// Makes it the objective.
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal: Some(goal), ..self }
    }

    /// Makes values below `limit` unsafe.
    pub fn at_least(self, limit: f64) -> Result<Self> {
        let lower = finite("at_least", limit)?;
        Self { allowed: Interval { lower, ..self.allowed }, ..self }.ordered()
    }

    /// Makes values above `limit` unsafe.
    pub fn at_most(self, limit: f64) -> Result<Self> {
        let upper = finite("at_most", limit)?;
        Self { allowed: Interval { upper, ..self.allowed }, ..self }.ordered()
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    fn ordered(self) -> Result<Self> {
        let Interval { lower, upper } = self.allowed;
        require(
            "at_most",
            upper,
            lower < upper,
            &format!("above `at_least`, which is {}", shown(lower)),
        )?;
        Ok(self)
    }

    pub(crate) fn is_constraint(&self) -> bool {
        self.allowed.lower.is_finite() || self.allowed.upper.is_finite()
    }

    /// Whether no value of `interval` is safe.
    pub(crate) fn excludes(&self, interval: Interval) -> bool {
        !self.allowed.meets(&interval)
    }
}
