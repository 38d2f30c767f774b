//! The `kernel` table of a study or of an audit's truth.
//!
//! A stationary kernel has a `lengthscale`. A polynomial one has an `offset` and a `degree` instead.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::audit::suite::Prior;
use crate::kernel::{Kernel, Logarithmic, Polynomial, Shape, Stationary};
use crate::study::failure::{Result, refuse};
use crate::study::words::name_of;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a table such as { type = \"matern-5/2\", sd = 1.0, lengthscale = 1.0 }"
)]
pub struct KernelTable {
    r#type: KernelType,
    /// The kernel's scale. A stationary kernel has k(x,x) = `sd`².
    sd: f64,
    lengthscale: Option<Lengthscale>,
    offset: Option<f64>,
    degree: Option<u32>,
}

/// A kernel's `type`. A check of code has [its own list](crate::check::code::KernelType).
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "`Shape` and `Polynomial` have the formulas")]
pub enum KernelType {
    SquaredExponential,
    #[serde(rename = "matern-1/2")]
    Matern12,
    #[serde(rename = "matern-3/2")]
    Matern32,
    #[serde(rename = "matern-5/2")]
    Matern52,
    Polynomial,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "`lengthscale` must be a number, or a list with one for each input")]
enum Lengthscale {
    Shared(f64),
    Each(Vec<f64>),
}

impl KernelType {
    /// The shape of a stationary kernel. The polynomial one has none.
    pub(crate) fn shape(self) -> Option<Shape> {
        match self {
            Self::SquaredExponential => Some(Shape::SquaredExponential),
            Self::Matern12 => Some(Shape::Matern12),
            Self::Matern32 => Some(Shape::Matern32),
            Self::Matern52 => Some(Shape::Matern52),
            Self::Polynomial => None,
        }
    }
}

impl KernelTable {
    /// The table for the kernel of a `Prior`, which is the model of one built-in audit.
    pub(super) fn of(Prior { shape, sd, lengthscale, .. }: Prior) -> Self {
        let r#type = match shape {
            Shape::SquaredExponential => KernelType::SquaredExponential,
            Shape::Matern12 => KernelType::Matern12,
            Shape::Matern32 => KernelType::Matern32,
            Shape::Matern52 => KernelType::Matern52,
        };
        let lengthscale = Some(Lengthscale::Shared(lengthscale));
        Self { r#type, sd, lengthscale, offset: None, degree: None }
    }

    /// The same with equal lengthscales written once, so that equal kernels compare as equal.
    pub fn plain(&self) -> Self {
        let lengthscale = match &self.lengthscale {
            Some(Lengthscale::Each(scales)) if scales.array_windows().all(|[a, b]| a == b) => {
                scales.first().copied().map(Lengthscale::Shared)
            }
            as_written => as_written.clone(),
        };
        Self { lengthscale, ..self.clone() }
    }

    /// `logarithmic` says for each input whether the kernel sees its logarithm.
    pub fn build(&self, logarithmic: &[bool]) -> Result<Arc<dyn Kernel>> {
        let kernel = self.on_linear_scales()?;
        kernel.check_inputs(logarithmic.len())?;
        if logarithmic.contains(&true) {
            return Ok(Arc::new(Logarithmic::new(kernel, logarithmic)));
        }
        Ok(kernel)
    }

    fn on_linear_scales(&self) -> Result<Arc<dyn Kernel>> {
        Ok(match (self.r#type.shape(), &self.lengthscale, self.offset, self.degree) {
            (Some(shape), Some(Lengthscale::Shared(scale)), None, None) => {
                Arc::new(Stationary::new(shape, self.sd, *scale)?)
            }
            (Some(shape), Some(Lengthscale::Each(scales)), None, None) => {
                Arc::new(Stationary::with_lengthscales(shape, self.sd, scales)?)
            }
            (None, None, Some(offset), Some(degree)) => {
                Arc::new(Polynomial::new(self.sd, offset, degree)?)
            }
            (Some(_), ..) => refuse!(
                "a `{}` kernel needs `lengthscale`, and takes no `offset` or `degree`",
                name_of(self.r#type)
            ),
            (None, ..) => refuse!(
                "a `polynomial` kernel needs `offset` and `degree`, and takes no `lengthscale`"
            ),
        })
    }
}
