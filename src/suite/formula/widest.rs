//! Widens a typed bound, for side conditions that are met only to within a tiny share.
//!
//! No double meets `delta = 1/3`. The *leeway* says how far the symbols at hand may be from values
//! that do (`nearby.rs`). A counterexample must refute the bound at those values, which are not
//! known. So it must refute the widest interval that the formula gives anywhere within the leeway.

use super::bound::Formula;
use super::nearby::Leeway;
use crate::core::bound::{Bound, Guarantee, Interval, Posterior};
use crate::engine::predict::intervals_with_allowance;
use crate::{Error, Result};

/// The intervals that a bound gave, made wide enough for all values within the `leeway`. Only a
/// typed formula can be asked for them all.
pub(crate) fn widened(
    as_given: Result<Vec<Interval>>,
    bound: &dyn Bound,
    posterior: &Posterior<'_>,
    leeway: Leeway,
) -> Result<Vec<Interval>> {
    if leeway == Leeway::NONE {
        return as_given;
    }
    let Some(formula) = Formula::behind(bound) else { return as_given };
    let widest = intervals_with_allowance(&Widest { formula, leeway }, posterior);
    // The bound may wrap its formula, and so be wider or refuse more.
    match as_given {
        Ok(given) => {
            Ok(given.into_iter().zip(widest?).map(|(given, widest)| given.hull(widest)).collect())
        }
        // The half-width may be undefined at the given values, and yet defined within the leeway.
        Err(Error::Width { .. }) => widest,
        refusal => refusal,
    }
}

/// The formula at its widest, as a bound, so that `intervals_with_allowance` can widen it further
/// by the model's allowance, as it does any bound.
struct Widest<'a> {
    formula: &'a Formula,
    leeway: Leeway,
}

impl Bound for Widest<'_> {
    fn name(&self) -> &str {
        self.formula.name()
    }

    fn guarantee(&self) -> Option<Guarantee> {
        self.formula.guarantee()
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        self.formula.intervals_within(posterior, self.leeway)
    }

    fn is_linear(&self) -> bool {
        true
    }
}
