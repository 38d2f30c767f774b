//! The one ridge λ at which a claim is made, such as `R^2`.

use super::careful::Careful;
use super::enclosure::Enclosure;
use super::exact::Exact;
use super::expression::Expression;
use super::fraction::Fraction;
use super::parse::parse;
use super::symbols::{SYMBOLS, Symbol};
use crate::core::regression::Model;
use crate::{Error, Result};

/// Rounding may leave a ridge uncertain by this share at most. With more, a counterexample could be
/// due to the rounding alone.
const MOST_BLUR: f64 = 1e-12;

/// A ridge as a formula of B and R.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Ridge {
    /// As an equation in the plain spelling.
    pub condition: String,
    /// For interval arithmetic.
    expression: Expression,
    /// The same formula for fractions, which take over where rounding blurs the value.
    exact: Exact,
}

impl Ridge {
    pub fn parse(text: &str) -> Result<Self> {
        let syntax = parse(text)?;
        let expression = syntax.expression();
        let may_vary = |symbol: Symbol| !matches!(symbol, Symbol::NormBound | Symbol::NoiseSd);
        if SYMBOLS.iter().any(|&(_, symbol)| may_vary(symbol) && expression.reads(symbol)) {
            let requirement = "a formula of `B` and `R` alone, since it is fixed before the data";
            return Err(Error::parameter("ridge", format!("{text:?}"), requirement));
        }
        Ok(Self { condition: format!("lambda = {syntax}"), expression, exact: Exact::new(&syntax) })
    }

    /// Its value at the model's B and R.
    pub fn of(&self, model: &Model) -> f64 {
        Self::value(&self.expression, &self.exact, model)
    }

    /// The value of one formula, which is given in both forms. It is NaN if the formula reads more
    /// than B and R, or if neither form can give its value.
    pub(super) fn value(expression: &Expression, exact: &Exact, model: &Model) -> f64 {
        let value_of = |symbol| match symbol {
            Symbol::NormBound => model.norm_bound(),
            Symbol::NoiseSd => model.noise_sd(),
            _ => f64::NAN,
        };
        let value =
            expression.careful_value(&|symbol| Careful::of(Enclosure::exactly(value_of(symbol))));
        // The true value lies between these. If they are far apart or overflow, fractions decide.
        let Enclosure { low, high } = value.value();
        if high - low > MOST_BLUR * high.abs() || high.is_infinite() {
            return exact.value(&value_of).and_then(Fraction::rounded).unwrap_or(f64::NAN);
        }
        low.midpoint(high)
    }
}
