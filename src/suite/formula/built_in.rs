//! One of the project's own formulas, such as a theorem's half-width, and its value.
//!
//! The comparison shares δ among so many events that a share can underflow. So these formulas take
//! δ from the *level* L = ln(1/δ), and never from the double that stands for δ.
//!
//! A value is worked out as an *enclosure*, two doubles with the true value between them. That is
//! *sharp* if they are close, and otherwise rounding has *blurred* it.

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

    /// The value as one double: the upper end of a blurred enclosure, and infinity for an undefined
    /// one. Of a sharp one it is the middle. Rounding moves both ends alike, so the middle is far
    /// nearer than either, even where 1 − δ has few digits.
    pub fn value(&self, at: &Quantities) -> f64 {
        // `by_level` works δ out from L. `wide` encloses any other symbol as it stands.
        let value_of = |symbol| match symbol {
            Symbol::Delta | Symbol::LogInverseDelta => at.by_level(symbol),
            _ => at.wide(symbol),
        };
        let mut value = self.expression.value(&|symbol| value_of(symbol).value);
        // The slower arithmetic of `careful.rs` survives overflow and cancellation.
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
