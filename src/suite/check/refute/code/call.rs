//! What running code is asked, and what it must answer.
//!
//! A *call* gives the code a model, readings and some points. The code answers with an interval for
//! each point.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::core::bound::Interval;
use crate::core::kernel::{Polynomial, Shape, Stationary};
use crate::core::regression::Model;
use crate::{Error, Points, Result};

/// One interval for each point, or why there are none. An end may be infinite.
pub type Answer = std::result::Result<Vec<Interval>, Box<dyn std::error::Error + Send + Sync>>;

/// Code that gives intervals. It may be nonlinear, off centre or random. Closures are such code.
pub trait Implementation {
    /// The intervals `at` some points, from the readings `y` at `x`.
    fn intervals(&mut self, x: &Points, y: &[f64], at: &Points, model: &Given) -> Answer;

    /// An error if the answers so far may belong to other calls, as those from a pipe can. It is
    /// asked before a result is given, and more calls may follow.
    fn confirm_answers(&mut self) -> Result<()> {
        Ok(())
    }
}

impl<F: FnMut(&Points, &[f64], &Points, &Given) -> Answer> Implementation for F {
    fn intervals(&mut self, x: &Points, y: &[f64], at: &Points, model: &Given) -> Answer {
        self(x, y, at, model)
    }
}

/// A kernel that code may be given. Study files have their own `study::KernelType`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`Shape` has the formulas")]
pub enum KernelType {
    #[serde(rename = "squared-exponential")]
    SquaredExponential,
    #[serde(rename = "matern-1/2")]
    Matern12,
    #[serde(rename = "matern-3/2")]
    Matern32,
    #[serde(rename = "matern-5/2")]
    Matern52,
    /// sd²·x·x′.
    #[serde(rename = "linear")]
    Linear,
}

impl KernelType {
    pub(crate) const ALL: [Self; 5] =
        [Self::SquaredExponential, Self::Matern12, Self::Matern32, Self::Matern52, Self::Linear];

    /// The shape of a stationary kernel. The linear kernel has none.
    pub(crate) fn shape(self) -> Option<Shape> {
        match self {
            Self::SquaredExponential => Some(Shape::SquaredExponential),
            Self::Matern12 => Some(Shape::Matern12),
            Self::Matern32 => Some(Shape::Matern32),
            Self::Matern52 => Some(Shape::Matern52),
            Self::Linear => None,
        }
    }

    /// Its name in calls and flags.
    pub fn name(self) -> &'static str {
        match self {
            Self::SquaredExponential => "squared-exponential",
            Self::Matern12 => "matern-1/2",
            Self::Matern32 => "matern-3/2",
            Self::Matern52 => "matern-5/2",
            Self::Linear => "linear",
        }
    }
}

/// The model that code is told of. The prior mean is 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Given {
    /// B.
    pub norm_bound: f64,
    /// R.
    pub noise_sd: f64,
    /// λ.
    pub ridge: f64,
    /// δ.
    pub delta: f64,
    /// N, which is at least the number of points that are asked for.
    pub candidates: u64,
    /// The kernel.
    pub kernel_type: KernelType,
    /// The kernel is sd² times that of its type.
    pub sd: f64,
    /// One for all inputs. The linear kernel has no use for it.
    pub lengthscale: f64,
}

impl Given {
    /// The same as this library's regression takes it, with the kernel.
    pub fn to_model(&self) -> Result<Model> {
        let Self { norm_bound, noise_sd, sd, lengthscale, .. } = *self;
        let model = match self.kernel_type.shape() {
            Some(shape) => {
                Model::new(Stationary::new(shape, sd, lengthscale)?, noise_sd, norm_bound)
            }
            // The linear kernel is the polynomial one with the offset 0 and the degree 1.
            None => Model::new(Polynomial::new(sd, 0.0, 1)?, noise_sd, norm_bound),
        };
        model?.with_ridge(self.ridge)
    }
}

/// The arguments of one call. `to_string` gives the line of JSON that a program reads.
/// The "closest call" of a check, its nearest approach to a refutation, is another type:
/// [`check::Call`](crate::check::Call).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Call {
    /// The inputs, in order.
    pub x: Points,
    /// The reading at each.
    pub y: Vec<f64>,
    /// The points that are asked for.
    pub at: Points,
    /// The model.
    pub model: Given,
}

impl fmt::Display for Call {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = json!({
            "x": Vec::from_iter(self.x.iter()),
            "y": self.y,
            "at": Vec::from_iter(self.at.iter()),
            "model": {
                "B": self.model.norm_bound,
                "R": self.model.noise_sd,
                "lambda": self.model.ridge,
                "delta": self.model.delta,
                "N": self.model.candidates,
                "kernel_type": self.model.kernel_type,
                "sd": self.model.sd,
                "lengthscale": self.model.lengthscale,
            },
        });
        // The manual shows these spaces, and a shell script may match them. No string in the line
        // holds a comma or a colon.
        formatter.write_str(&line.to_string().replace(',', ", ").replace(':', ": "))
    }
}

/// Why code can answer no further call: a program has ended, say, or its answers are out of step.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Ended(pub String);

/// What came of a call after which the code can go on.
pub(crate) enum Reply {
    /// One interval for each point, and no end is NaN.
    Answered(Vec<Interval>),
    /// It failed at this call, for this reason.
    Failed(String),
}

impl Call {
    /// The same call with other readings.
    pub(crate) fn with_readings(&self, y: Vec<f64>) -> Self {
        Self { x: self.x.clone(), y, at: self.at.clone(), model: self.model }
    }

    /// Calls the code. It is an error if the code cannot go on or gives a wrong number of
    /// intervals, or if the user has stopped the run. Any other failure is a `Reply::Failed`.
    pub(crate) fn put_to(&self, code: &mut dyn Implementation) -> Result<Reply> {
        let intervals = match code.intervals(&self.x, &self.y, &self.at, &self.model) {
            Ok(intervals) => intervals,
            Err(error) if error.downcast_ref() == Some(&Error::Stopped) => {
                return Err(Error::Stopped);
            }
            Err(error) if error.is::<Ended>() => return Err(self.failure(error.to_string())),
            Err(error) => return Ok(Reply::Failed(error.to_string())),
        };
        if intervals.len() != self.at.len() {
            let reason =
                format!("it gave {} intervals for {} points", intervals.len(), self.at.len());
            return Err(self.failure(reason));
        }
        let has_nan = |interval: &Interval| interval.lower.is_nan() || interval.upper.is_nan();
        if let Some(point) = intervals.iter().position(has_nan) {
            let reason = format!("it answered NaN at the point {:?}", &self.at[point]);
            return Ok(Reply::Failed(reason));
        }
        Ok(Reply::Answered(intervals))
    }

    /// The error for code that failed at this call.
    pub(crate) fn failure(&self, reason: String) -> Error {
        Error::Code { reason, call: self.to_string() }
    }
}
