//! What code is asked, and what it must answer.

use std::fmt;

use serde::{Deserialize, Serialize};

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

    /// The linear kernel has none.
    pub(crate) fn shape(self) -> Option<Shape> {
        let shapes = [Shape::SquaredExponential, Shape::Matern12, Shape::Matern32, Shape::Matern52];
        shapes.get(self as usize).copied()
    }

    /// Its name in calls and flags.
    pub fn name(self) -> &'static str {
        ["squared-exponential", "matern-1/2", "matern-3/2", "matern-5/2", "linear"][self as usize]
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
            None => Model::new(Polynomial::new(sd, 0.0, 1)?, noise_sd, norm_bound),
        };
        model?.with_ridge(self.ridge)
    }
}

/// The arguments of one call. `to_string` gives the line of JSON that a program reads.
/// The closest call of a search is a [`check::Call`](crate::check::Call).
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
        let Given { norm_bound, noise_sd, ridge, delta, candidates, sd, lengthscale, .. } =
            self.model;
        let [x, at] = [&self.x, &self.at].map(|points| Vec::from_iter(points.iter()));
        let (y, kernel) = (&self.y, self.model.kernel_type.name());
        write!(
            formatter,
            "{{\"x\": {x:?}, \"y\": {y:?}, \"at\": {at:?}, \"model\": {{\"B\": {norm_bound:?}, \
             \"R\": {noise_sd:?}, \"lambda\": {ridge:?}, \"delta\": {delta:?}, \"N\": {candidates}, \
             \"kernel_type\": {kernel:?}, \"sd\": {sd:?}, \"lengthscale\": {lengthscale:?}}}}}"
        )
    }
}

/// Why code can answer no further call, as a program that has ended or is out of step cannot.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Ended(pub String);

impl Call {
    /// The code's answer, or why it failed at this call. It is an error if it cannot go on.
    pub(crate) fn put_to(
        &self,
        code: &mut dyn Implementation,
    ) -> Result<Result<Vec<Interval>, String>> {
        let is_nan = |ends: &Interval| ends.lower.is_nan() || ends.upper.is_nan();
        match code.intervals(&self.x, &self.y, &self.at, &self.model) {
            Err(error) if error.downcast_ref() == Some(&Error::Stopped) => Err(Error::Stopped),
            Err(error) if error.is::<Ended>() => Err(self.failure(error.to_string())),
            Err(error) => Ok(Err(error.to_string())),
            Ok(all) if all.len() != self.at.len() => Err(self.failure(format!(
                "it gave {} intervals for {} points",
                all.len(),
                self.at.len()
            ))),
            Ok(all) => Ok(match all.iter().position(is_nan) {
                Some(point) => Err(format!("it answered NaN at the point {:?}", &self.at[point])),
                None => Ok(all),
            }),
        }
    }

    pub(crate) fn failure(&self, reason: String) -> Error {
        Error::Code { reason, call: self.to_string() }
    }
}
