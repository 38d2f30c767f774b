//! The value of one of the project's own formulas, even where δ underflows.

use super::careful::Careful;
use super::expression::Expression;
use super::parse::parse;
use super::quantities::Quantities;
use super::symbols::Symbol;

pub(crate) struct BuiltInFormula {
    /// With its definitions written out.
    pub understood: String,
    expression: Expression,
}

impl BuiltInFormula {
    pub fn new(text: &str) -> Self {
        let syntax = parse(text).expect("no text of a user comes here");
        Self { understood: syntax.to_string(), expression: syntax.expression() }
    }

    /// It takes δ from the level, and errs upwards if rounding blurs it. Otherwise rounding moves both
    /// ends alike, so their middle is far nearer still, even where 1 − δ has few digits.
    pub fn value(&self, at: &Quantities) -> f64 {
        let symbol = |symbol| match symbol {
            Symbol::Delta | Symbol::LogInverseDelta => at.by_level(symbol),
            _ => at.wide(symbol),
        };
        let mut value = self.expression.value(&|name| symbol(name).value);
        if !value.is_sharp() {
            value = self.expression.careful_value(&|name| Careful::of_wide(symbol(name))).value();
        }
        match value {
            _ if value.is_undefined() => f64::INFINITY,
            _ if value.is_sharp() => value.middle(),
            _ => value.high,
        }
    }
}
