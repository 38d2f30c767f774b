//! Whether data can have come from the model. Each of the two tests errs with probability δ/2.

use std::fmt;

use super::Fiedler;
use crate::regression::{Estimates, Model, Replicates};

/// Evidence at level δ that `norm_bound`, `noise_sd` or `prior_mean` is wrong.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Contradiction {
    /// Readings at the same input differ by more than the noise allows.
    #[non_exhaustive]
    Replicates {
        /// Their pooled standard deviation.
        observed_sd: f64,
    },
    /// No function within the norm bound comes close enough to the readings.
    #[non_exhaustive]
    Norm {
        /// The least norm that this test would let pass.
        needed_norm: f64,
    },
}

impl Contradiction {
    pub(super) fn find(
        model: &Model,
        delta: f64,
        data: &Replicates,
        fit: &Estimates,
    ) -> Option<Self> {
        // The sum of n squared noise terms passes R²·β₂(n)² with probability δ/2 at most.
        let noise_energy =
            |terms: usize| (model.noise_sd() * Fiedler::beta(terms, delta / 2.0)).powi(2);
        let repeats = fit.observations() - data.groups.len();
        if data.scatter() > noise_energy(repeats) {
            return Some(Self::Replicates {
                observed_sd: (data.scatter() / repeats as f64).sqrt(),
            });
        }
        // The data fit is the least value of ‖g‖² + ‖y − g(x)‖²/λ, and the true function is one g.
        let noise = noise_energy(fit.observations());
        let allowance = if noise > 0.0 { noise / model.ridge() } else { 0.0 };
        let needed_norm = (fit.data_fit().0 - allowance).sqrt();
        (needed_norm > model.norm_bound()).then_some(Self::Norm { needed_norm })
    }
}

impl fmt::Display for Contradiction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "the data contradict `norm_bound` and `noise_sd`, so the intervals may be too narrow: "
        )?;
        match self {
            Self::Replicates { observed_sd } => write!(
                formatter,
                "replicates scatter with a standard deviation of {observed_sd:.3e}; raise `noise_sd`"
            ),
            Self::Norm { needed_norm } => write!(
                formatter,
                "they need a norm of at least {needed_norm:.3e}; move `prior_mean` to the level of \
                 the readings, or raise `norm_bound`, `noise_sd` or the kernel's `sd`"
            ),
        }
    }
}
