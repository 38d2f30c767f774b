//! The ways in which a bound can fail `conformance`.

use std::fmt;

use crate::Error;
use crate::suite::audit::Finding;
use crate::suite::check::Counterexample;

/// Why a bound failed [`conformance`](super::conformance). Its `Debug` form is its message, so `unwrap` reads well.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Nonconformance {
    /// It lacks this property, on this model and these data.
    #[error("the bound breaks an invariant: {0}")]
    Invariant(String),
    /// It misses too often in a setting that its guarantee covers.
    #[error("the bound breaks its guarantee: miss rate {:.4} at δ = {} with {setting}", finding.miss_rate, finding.delta)]
    #[non_exhaustive]
    Violated {
        /// The setting, in words.
        setting: String,
        /// The audit's result.
        finding: Box<Finding>,
    },
    /// The default [`Check`](crate::check::Check) found this counterexample.
    #[error(
        "the bound breaks its guarantee. {0}\n`Check::new(bound).run()` and `wkr check` find this again."
    )]
    Refuted(Box<Counterexample>),
    /// It returned this error where it should have worked.
    #[error(transparent)]
    Failed(#[from] Error),
}

impl fmt::Debug for Nonconformance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
