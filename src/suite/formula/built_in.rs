//! One of the project's own formulas, such as a theorem's half-width, and its value.
//!
//! The comparison shares δ among so many events that a share can underflow. So these formulas take
//! δ from the *level* L = ln(1/δ), and never from the double that stands for δ.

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

    /// It errs upwards if rounding blurs it. Otherwise rounding moves both ends of the enclosure
    /// alike, so their middle is far nearer still, even where 1 − δ has few digits.
    pub fn value(&self, at: &Quantities) -> f64 {
        let value_of = |symbol| match symbol {
            Symbol::Delta | Symbol::LogInverseDelta => at.by_level(symbol),
            _ => at.wide(symbol),
        };
        let mut value = self.expression.value(&|symbol| value_of(symbol).value);
        if !value.is_sharp() {
            value =
                self.expression.careful_value(&|symbol| Careful::of_wide(value_of(symbol))).value();
        }
        if value.is_undefined() {
            f64::INFINITY
        } else if value.is_sharp() {
            value.middle()
        } else {
            value.high
        }
    }
}
