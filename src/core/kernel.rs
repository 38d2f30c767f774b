//! Covariance functions.

use std::fmt;

use crate::base::numeric::compensated_dot;
use crate::base::require::{positive, require, same_count};
use crate::{Error, Points, Result};

/// A symmetric, positive semi-definite function k(a, b).
///
/// ```
/// use wiener_kernel::kernel::Kernel;
///
/// /// Brownian motion on t ≥ 0.
/// struct Brownian;
///
/// impl Kernel for Brownian {
///     fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
///         a[0].min(b[0])
///     }
/// }
/// # assert_eq!(Brownian.covariance(&[2.0], &[3.0]), 2.0);
/// ```
pub trait Kernel: Send + Sync {
    /// k(a, b).
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64;

    /// Refuses a number of inputs that the kernel was not made for.
    fn check_inputs(&self, _inputs: usize) -> Result<()> {
        Ok(())
    }

    /// How far `covariance` may be off, relative to √(k(a,a)·k(b,b)). Intervals widen with it.
    fn rounding_error(&self) -> f64 {
        2.0 * f64::EPSILON
    }

    /// Whether it measures this input by its logarithm. Even designs then do too.
    fn is_logarithmic(&self, _input: usize) -> bool {
        false
    }

    /// The shape, sd and lengthscale by which running code can be told of it. No shape means sd²·a·b.
    #[doc(hidden)]
    fn parameters(&self) -> Option<(Option<Shape>, f64, f64)> {
        None
    }

    /// Writes k(a, b) for each b of `points`. Override it only for speed.
    fn covariances(&self, a: &[f64], points: &Points, row: &mut [f64]) {
        for (entry, b) in row.iter_mut().zip(points.iter()) {
            *entry = self.covariance(a, b);
        }
    }
}

impl fmt::Debug for dyn Kernel + '_ {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Kernel").finish_non_exhaustive()
    }
}

impl<K: Kernel + ?Sized> Kernel for std::sync::Arc<K> {
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        (**self).covariance(a, b)
    }
    fn check_inputs(&self, inputs: usize) -> Result<()> {
        (**self).check_inputs(inputs)
    }
    fn rounding_error(&self) -> f64 {
        (**self).rounding_error()
    }
    fn is_logarithmic(&self, input: usize) -> bool {
        (**self).is_logarithmic(input)
    }
    fn parameters(&self) -> Option<(Option<Shape>, f64, f64)> {
        (**self).parameters()
    }
    fn covariances(&self, a: &[f64], points: &Points, row: &mut [f64]) {
        (**self).covariances(a, points, row);
    }
}

/// How a [`Stationary`] kernel falls with the scaled distance r.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// exp(−r²/2)
    SquaredExponential,
    /// exp(−r)
    Matern12,
    /// (1 + √3·r)·exp(−√3·r)
    Matern32,
    /// (1 + √5·r + 5r²/3)·exp(−√5·r)
    Matern52,
}

impl Shape {
    #[inline]
    pub(crate) fn at(self, r_squared: f64) -> f64 {
        match self {
            Self::SquaredExponential => (-0.5 * r_squared).exp(),
            Self::Matern12 => (-r_squared.sqrt()).exp(),
            Self::Matern32 => {
                let s = (3.0 * r_squared).sqrt();
                (1.0 + s) * (-s).exp()
            }
            Self::Matern52 => {
                let s = (5.0 * r_squared).sqrt();
                (1.0 + s + s * s / 3.0) * (-s).exp()
            }
        }
    }
}

/// sd²·shape(r), with r the Euclidean distance after dividing each input by its lengthscale.
#[derive(Debug, Clone, PartialEq)]
pub struct Stationary {
    shape: Shape,
    variance: f64,
    lengthscales: Vec<f64>,
    isotropic: bool,
}

impl Stationary {
    /// One lengthscale for all inputs.
    pub fn new(shape: Shape, sd: f64, lengthscale: f64) -> Result<Self> {
        Ok(Self { isotropic: true, ..Self::with_lengthscales(shape, sd, &[lengthscale])? })
    }

    /// One lengthscale for each input.
    pub fn with_lengthscales(shape: Shape, sd: f64, lengthscales: &[f64]) -> Result<Self> {
        let variance = positive("sd", sd)?.powi(2);
        let lengthscales = lengthscales.iter().map(|&scale| positive("lengthscale", scale));
        Ok(Self {
            shape,
            variance,
            lengthscales: lengthscales.collect::<Result<_>>()?,
            isotropic: false,
        })
    }
}

impl Kernel for Stationary {
    #[inline]
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        // Subtracting before scaling keeps the digits of inputs far from zero, such as timestamps.
        let gaps = a.iter().zip(b).zip(self.lengthscales.iter().cycle());
        let r_squared: f64 = gaps.map(|((a, b), scale)| ((a - b) / scale).powi(2)).sum();
        self.variance * self.shape.at(r_squared)
    }

    fn parameters(&self) -> Option<(Option<Shape>, f64, f64)> {
        let first = *self.lengthscales.first()?;
        let is_shared = self.lengthscales.iter().all(|&scale| scale == first);
        is_shared.then(|| (Some(self.shape), self.variance.sqrt(), first))
    }

    fn check_inputs(&self, inputs: usize) -> Result<()> {
        if self.isotropic {
            return Ok(());
        }
        same_count("lengthscale", self.lengthscales.len(), inputs, "input").map_err(|_| {
            let requirement = format!("a number, or a list of {inputs}, one for each input");
            Error::parameter("lengthscale", format!("{:?}", self.lengthscales), requirement)
        })
    }
}

/// sd²·(a·b + offset)^degree.
#[derive(Debug, Clone, PartialEq)]
pub struct Polynomial {
    variance: f64,
    offset: f64,
    degree: i32,
}

impl Polynomial {
    /// A negative offset would not give a covariance function, and is refused.
    pub fn new(sd: f64, offset: f64, degree: u32) -> Result<Self> {
        require("degree", degree.into(), (1..=100).contains(&degree), "from 1 to 100")?;
        require("offset", offset, (0.0..=1e50).contains(&offset), "from 0 to 1e50")?;
        Ok(Self { variance: positive("sd", sd)?.powi(2), offset, degree: degree as i32 })
    }
}

impl Kernel for Polynomial {
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        self.variance * compensated_dot(self.offset, a, b).powi(self.degree)
    }

    fn rounding_error(&self) -> f64 {
        f64::from(1 + self.degree) * f64::EPSILON
    }

    fn parameters(&self) -> Option<(Option<Shape>, f64, f64)> {
        (self.degree == 1 && self.offset == 0.0).then(|| (None, self.variance.sqrt(), 1.0))
    }
}

/// The kernel φ(a)ᵀφ(b) of a feature map φ.
#[derive(Debug, Clone)]
pub struct Features<F>(F);

impl<F: Fn(&[f64]) -> Vec<f64> + Send + Sync> Features<F> {
    /// `map` must return equally many features at every point.
    pub fn new(map: F) -> Self {
        Self(map)
    }
}

impl<F: Fn(&[f64]) -> Vec<f64> + Send + Sync> Kernel for Features<F> {
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        compensated_dot(0.0, &self.0(a), &self.0(b))
    }
}

/// Another kernel on log₁₀ of some of the inputs, which must be positive.
#[derive(Debug, Clone)]
pub struct Logarithmic<K> {
    inner: K,
    inputs: Vec<bool>,
}

impl<K: Kernel> Logarithmic<K> {
    /// `inputs` says for each input whether its logarithm is taken.
    pub fn new(inner: K, inputs: &[bool]) -> Self {
        Self { inner, inputs: inputs.to_vec() }
    }

    fn mapped<'a>(&'a self, x: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        x.iter().zip(&self.inputs).map(|(&x, &is_log)| if is_log { x.log10() } else { x })
    }
}

impl<K: Kernel> Kernel for Logarithmic<K> {
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        let both: Vec<f64> = self.mapped(a).chain(self.mapped(b)).collect();
        let (a, b) = both.split_at(both.len() / 2);
        self.inner.covariance(a, b)
    }

    fn check_inputs(&self, inputs: usize) -> Result<()> {
        same_count("inputs", self.inputs.len(), inputs, "input")?;
        self.inner.check_inputs(inputs)
    }

    fn rounding_error(&self) -> f64 {
        self.inner.rounding_error()
    }

    fn is_logarithmic(&self, input: usize) -> bool {
        self.inputs.get(input) == Some(&true)
    }

    fn covariances(&self, a: &[f64], points: &Points, row: &mut [f64]) {
        let (a, mut mapped): (Vec<f64>, _) = (self.mapped(a).collect(), Vec::new());
        for (entry, b) in row.iter_mut().zip(points.iter()) {
            mapped.clear();
            mapped.extend(self.mapped(b));
            *entry = self.inner.covariance(&a, &mapped);
        }
    }
}
