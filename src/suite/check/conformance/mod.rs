//! The checks that any bound should pass, in one call.
//!
//! - `invariants`: properties that need no simulation, such as that the same data give the same
//!   intervals.
//! - `audits`: simulations of the miss rate in the built-in settings.
//! - Last comes a [`Check`], which searches for a counterexample to the bound's guarantee.
//!
//! The first two need finite intervals, so `finite` replaces each infinite end by a huge number.

mod audits;
mod failure;
mod finite;
mod invariants;

use std::sync::Arc;

use super::{Check, Outcome};
use crate::core::bound::Bound;
use crate::suite::audit::Finding;
pub use failure::Nonconformance;

/// Puts a bound through the invariants, audits it in each built-in setting that its guarantee
/// covers (those of bare `wkr audit` among them), and then runs every attack of a [`Check`] on it.
/// Returns the findings of the audits.
///
/// It writes the claim's standing to standard error, which `cargo test -- --nocapture` shows.
/// [`Conformance::of`] returns it instead.
///
/// It is seeded. Over seeds, a valid bound would fail with probability 1e-4 at most, even if it is
/// tight. Passing is evidence, not proof. Models that the bound refuses by [`Error::Condition`](crate::Error::Condition) are
/// left out, and an end of an interval may be infinite.
///
/// ```
/// wiener_kernel::audit::conformance(wiener_kernel::bound::Wiener).unwrap();
/// ```
pub fn conformance(bound: impl Bound + 'static) -> Result<Vec<Finding>, Nonconformance> {
    let Conformance { findings, outcome } = Conformance::of(bound)?;
    if let Some(outcome) = outcome {
        eprintln!("`{}` is {}", outcome.bound, outcome.comparison);
    }
    Ok(findings)
}

/// What [`conformance`] found of a bound that passed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Conformance {
    /// Those of the audits.
    pub findings: Vec<Finding>,
    /// The check of its claim, which is backed or open. A heuristic has none.
    pub outcome: Option<Outcome>,
}

impl Conformance {
    /// Runs [`conformance`], and prints nothing.
    pub fn of(bound: impl Bound + 'static) -> Result<Self, Nonconformance> {
        let bound: Arc<dyn Bound> = Arc::new(bound);
        let check = Check::new(bound.clone());
        // This fails if the bound says that it does not read σ_WK or the worst bias, and yet does.
        check.confirm_weights_unread()?;
        let findings = audits::with_invariants(&bound)?;
        if bound.guarantee().is_none() {
            return Ok(Self { findings, outcome: None });
        }
        let outcome = check.run()?;
        if let Some(counterexample) = outcome.counterexample {
            return Err(Nonconformance::Refuted(Box::new(counterexample)));
        }
        Ok(Self { findings, outcome: Some(outcome) })
    }
}
