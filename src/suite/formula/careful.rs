//! A formula's value where plain interval arithmetic loses it. This is slower, and adds three things:
//!
//! - Numbers past the range of doubles keep their logarithm. `wide.rs` does that.
//! - A number near a whole one is also kept *split*, as that whole number and a small rest. So
//!   1 − (1 − δ)^(1/N) keeps its digits, though the power is 1 in doubles.
//! - It notes whether rounding hides that some part of the formula is undefined.

use std::cmp::Ordering;

use super::enclosure::Enclosure;
use super::expression::{Binary, Expression, Unary};
use super::symbols::Symbol;
use super::wide::Wide;

/// A number this near a whole one keeps its distance from that. Further off, a subtraction costs
/// two digits at most.
const NEAR: f64 = 0.01;

/// A number as `whole` + `rest`, so that the digits of a small rest survive.
#[derive(Debug, Clone, Copy)]
struct Split {
    whole: f64,
    rest: Wide,
}

/// The value of a formula, with what it takes to go on from it without a loss.
#[derive(Debug, Clone, Copy)]
pub(super) struct Careful {
    number: Wide,
    /// The same number again, if it is near a whole one other than 0.
    split: Option<Split>,
    /// Whether rounding hides if some root, logarithm or quotient in it is defined.
    is_doubtful: bool,
}

impl Expression {
    pub(super) fn careful_value(&self, value_of: &impl Fn(Symbol) -> Careful) -> Careful {
        match self {
            Self::Number(number) => Careful::of(*number),
            Self::Symbol(symbol) => value_of(*symbol),
            Self::Unary(operation, inner) => inner.careful_value(value_of).unary(*operation),
            Self::Binary(operation, operands) => {
                let [left, right] = &**operands;
                left.careful_value(value_of).binary(*operation, right.careful_value(value_of))
            }
        }
    }
}

impl Careful {
    pub fn of(value: Enclosure) -> Self {
        Self::of_wide(Wide::plain(value))
    }

    pub fn of_wide(number: Wide) -> Self {
        Self { number, split: None, is_doubtful: false }
    }

    pub fn value(self) -> Enclosure {
        self.number.value
    }

    pub fn wide(self) -> Wide {
        self.number
    }

    /// Whether it is finite, and surely defined for all the values of the symbols that it was given.
    pub fn is_continuous(self) -> bool {
        let is_finite =
            self.value().abs().high.is_finite() || self.number.log_size().high.is_finite();
        is_finite && !self.is_doubtful
    }

    /// How it compares with the other, if that is sure.
    pub fn order(self, other: Self) -> Option<Ordering> {
        let difference = self.binary(Binary::Subtract, other);
        if difference.is_doubtful {
            None
        } else if difference.number.is_positive() {
            Some(Ordering::Greater)
        } else if difference.number.negated().is_positive() {
            Some(Ordering::Less)
        } else {
            difference.number.is_zero().then_some(Ordering::Equal)
        }
    }

    fn unary(self, operation: Unary) -> Self {
        let result = match operation {
            Unary::Negate => self.negated(),
            Unary::Abs => Self::of_wide(self.number.abs()),
            Unary::Exp => Self::exp(self.number),
            Unary::Ln => Self::of_wide(self.ln()),
            Unary::Sqrt if self.rest_above_one().is_some() => {
                self.power(Self::of(Enclosure::exactly(0.5)))
            }
            Unary::Sqrt => Self::of_wide(self.number.sqrt()),
            Unary::NormalQuantile => Self::of_wide(match self.rest_above_one() {
                // z(p) = −z(1 − p).
                Some(rest) => rest.negated().normal_quantile().negated(),
                None => self.number.normal_quantile(),
            }),
        };
        let is_doubtful = match operation {
            Unary::Negate | Unary::Abs | Unary::Exp => false,
            Unary::Ln | Unary::Sqrt => self.is_blurred_at_zero(),
            Unary::NormalQuantile => !result.value().abs().high.is_finite(),
        };
        Self { is_doubtful: self.is_doubtful || is_doubtful, ..result }
    }

    fn binary(self, operation: Binary, other: Self) -> Self {
        let result = match operation {
            Binary::Add => self.plus(other),
            Binary::Subtract => self.plus(other.negated()),
            Binary::Multiply => Self::of_wide(self.number.times(other.number)),
            Binary::Divide => Self::of_wide(self.number.times(other.number.reciprocal())),
            Binary::Power => self.power(other),
            Binary::Min => Self::of_wide(self.number.min(other.number)),
            Binary::Max => {
                Self::of_wide(self.number.negated().min(other.number.negated()).negated())
            }
        };
        let is_doubtful = match operation {
            Binary::Divide => other.is_blurred_at_zero(),
            Binary::Power => {
                // A whole power that is not negative is defined for every base.
                let is_product = other.value().small_whole().is_some_and(|whole| whole >= 0.0);
                !is_product && self.is_blurred_at_zero()
            }
            _ => false,
        };
        Self { is_doubtful: self.is_doubtful || other.is_doubtful || is_doubtful, ..result }
    }

    /// Whether rounding hides if it is 0.
    fn is_blurred_at_zero(self) -> bool {
        self.number.may_be_zero() && !self.number.is_zero()
    }

    fn negated(self) -> Self {
        let negated = |split: Split| Split { whole: -split.whole, rest: split.rest.negated() };
        Self { number: self.number.negated(), split: self.split.map(negated), ..self }
    }

    /// Any number can be split, if need be with 0 as its whole part.
    fn as_split(self) -> Split {
        match (self.split, self.value().small_whole()) {
            (Some(split), _) => split,
            (None, Some(whole)) => Split { whole, rest: Wide::plain(Enclosure::exactly(0.0)) },
            (None, None) => Split { whole: 0.0, rest: self.number },
        }
    }

    /// x − 1, if that is small.
    fn rest_above_one(self) -> Option<Wide> {
        self.split.filter(|split| split.whole == 1.0).map(|split| split.rest)
    }

    fn plus(self, other: Self) -> Self {
        let first = self.as_split();
        let second = other.as_split();
        let whole = first.whole + second.whole;
        let rest = first.rest.plus(second.rest);
        if whole == 0.0 {
            return Self::of_wide(rest);
        }
        let split = if is_small(rest) { Some(Split { whole, rest }) } else { None };
        Self { split, ..Self::of_wide(self.number.plus(other.number)) }
    }

    fn ln(self) -> Wide {
        self.rest_above_one().map_or_else(|| self.number.ln(), Wide::ln_1p)
    }

    fn exp(exponent: Wide) -> Self {
        if exponent.is_zero() {
            return Self::of(Enclosure::exactly(1.0));
        }
        let split = is_small(exponent).then(|| Split { whole: 1.0, rest: exponent.exp_m1() });
        Self { split, ..Self::of_wide(exponent.exp()) }
    }

    fn power(self, exponent: Self) -> Self {
        let plain = self.number.power(exponent.value());
        let is_near_one = (plain.value.high - 1.0).abs() < NEAR && self.number.is_positive();
        let is_exact = plain.value.small_whole().is_some();
        // Near 1 it is exp(y·ln x), since both of those keep a small rest.
        if !is_exact && (is_near_one || self.rest_above_one().is_some()) {
            Self::exp(self.ln().times(exponent.number))
        } else {
            Self::of_wide(plain)
        }
    }
}

fn is_small(number: Wide) -> bool {
    !number.is_zero() && number.value.abs().high < NEAR
}
