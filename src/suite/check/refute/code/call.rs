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

impl Call {
    /// The code's answer, if it is one. An [`Error::Code`] says why not.
    pub(crate) fn put_to(&self, code: &mut dyn Implementation) -> Result<Vec<Interval>> {
        let reason = match code.intervals(&self.x, &self.y, &self.at, &self.model) {
            Err(error) if error.downcast_ref() == Some(&Error::Stopped) => {
                return Err(Error::Stopped);
            }
            Err(error) => error.to_string(),
            Ok(all) if all.len() != self.at.len() => {
                format!("it gave {} intervals for {} points", all.len(), self.at.len())
            }
            Ok(all) => match all.iter().position(|ends| ends.lower.is_nan() || ends.upper.is_nan())
            {
                Some(point) => format!("it answered NaN at the point {:?}", &self.at[point]),
                None => return Ok(all),
            },
        };
        Err(Error::Code { reason, call: self.to_string() })
    }
}

/// Every call passes here, to be counted and to have its answer checked.
pub(crate) struct Caller<'a> {
    pub code: &'a mut dyn Implementation,
    pub calls: u64,
    /// The calls so far, with large ones counted several times. A clock would break determinism.
    pub work: f64,
}

impl Caller<'_> {
    pub fn ask(&mut self, call: &Call) -> Result<Vec<Interval>> {
        let (readings, points) = (call.x.len() as f64, call.at.len() as f64);
        self.calls += 1;
        self.work += 1.0 + (readings + points).powi(2) * (10.0 + call.x.inputs() as f64) / 50_000.0;
        call.put_to(self.code)
    }
}
