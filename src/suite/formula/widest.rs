//! A typed formula at its widest, among values of which one meets the side conditions exactly.

use super::Formula;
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
    let Some(formula) = Formula::behind(bound).filter(|_| leeway != Leeway::NONE) else {
        return as_given;
    };
    let widest = intervals_with_allowance(&Widest { formula, leeway }, posterior);
    // The bound may wrap its formula, and so be wider or refuse more.
    match as_given {
        Ok(given) => {
            Ok(given.into_iter().zip(widest?).map(|(one, other)| one.hull(other)).collect())
        }
        Err(Error::Width { .. }) => widest,
        refusal => refusal,
    }
}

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
