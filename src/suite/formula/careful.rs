//! A formula's value where plain interval arithmetic loses it.
//!
//! Plain arithmetic gives an [`Enclosure`], two doubles with the true value between them. A
//! [`Careful`] number is slower, and adds three things:
//!
//! - A number past the range of doubles keeps its logarithm. That is a [`Wide`].
//! - A number near a whole one is also kept *split*, as that whole number and a small rest. So
//!   1 − (1 − δ)^(1/N) keeps its digits, though the power is 1 in doubles: the power is held as
//!   1 + rest, and the two 1s cancel exactly.
//! - A value is *doubtful* if rounding hides whether some part of the formula is defined. √(x − y) is,
//!   where the enclosures of x and y overlap. Whatever is worked out from it is doubtful too.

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
    /// The same number again, if a sum or an exponential has put it near a whole one other than 0.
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
        // A number that has only overflowed still has a finite logarithm.
        let is_finite =
            self.value().abs().high.is_finite() || self.number.log_size().high.is_finite();
        is_finite && !self.is_doubtful
    }

    /// How it compares with the other, if that is sure. It goes by their difference, so that two split
    /// numbers with the same whole part are compared by their rests.
    pub fn order(self, other: Self) -> Option<Ordering> {
        let difference = self.binary(Binary::Subtract, other);
        if difference.is_doubtful {
            None
        } else if difference.number.is_positive() {
            Some(Ordering::Greater)
        } else if difference.number.negated().is_positive() {
            Some(Ordering::Less)
        } else if difference.number.is_zero() {
            Some(Ordering::Equal)
        } else {
            None
        }
    }

    fn unary(self, operation: Unary) -> Self {
        let result = match operation {
            Unary::Negate => self.negated(),
            Unary::Abs => Self::of_wide(self.number.abs()),
            Unary::Exp => Self::exp(self.number),
            Unary::Ln => Self::of_wide(self.ln()),
            // As a power, √(1 + rest) stays split.
            Unary::Sqrt if self.offset_from_one().is_some() => {
                self.power(Self::of(Enclosure::exactly(0.5)))
            }
            Unary::Sqrt => Self::of_wide(self.number.sqrt()),
            Unary::NormalQuantile => Self::of_wide(match self.offset_from_one() {
                // z(p) = −z(1 − p), and 1 − p is −rest.
                Some(rest) => rest.negated().normal_quantile().negated(),
                None => self.number.normal_quantile(),
            }),
        };
        let adds_doubt = match operation {
            Unary::Negate | Unary::Abs | Unary::Exp => false,
            Unary::Ln | Unary::Sqrt => self.is_blurred_at_zero(),
            // z(p) is finite only for 0 < p < 1.
            Unary::NormalQuantile => !result.value().abs().high.is_finite(),
        };
        Self { is_doubtful: self.is_doubtful || adds_doubt, ..result }
    }

    fn binary(self, operation: Binary, other: Self) -> Self {
        let result = match operation {
            Binary::Add => self.plus(other),
            Binary::Subtract => self.plus(other.negated()),
            Binary::Multiply => Self::of_wide(self.number.times(other.number)),
            Binary::Divide => Self::of_wide(self.number.times(other.number.reciprocal())),
            Binary::Power => self.power(other),
            Binary::Min => Self::of_wide(self.number.min(other.number)),
            // max(x, y) = −min(−x, −y).
            Binary::Max => {
                Self::of_wide(self.number.negated().min(other.number.negated()).negated())
            }
        };
        let adds_doubt = match operation {
            Binary::Divide => other.is_blurred_at_zero(),
            Binary::Power => {
                // A whole power that is not negative is defined for every base.
                let is_product = other.value().small_whole().is_some_and(|whole| whole >= 0.0);
                !is_product && self.is_blurred_at_zero()
            }
            _ => false,
        };
        Self { is_doubtful: self.is_doubtful || other.is_doubtful || adds_doubt, ..result }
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

    /// x − 1, of either sign, if this number x is split as 1 + rest.
    fn offset_from_one(self) -> Option<Wide> {
        self.split.filter(|split| split.whole == 1.0).map(|split| split.rest)
    }

    fn plus(self, other: Self) -> Self {
        let first = self.as_split();
        let second = other.as_split();
        let whole = first.whole + second.whole;
        let rest = first.rest.plus(second.rest);
        // The whole parts cancel or there are none, so the rest is the sum, with all its digits.
        if whole == 0.0 {
            return Self::of_wide(rest);
        }
        let split = if is_small(rest) { Some(Split { whole, rest }) } else { None };
        Self { split, ..Self::of_wide(self.number.plus(other.number)) }
    }

    /// Near 1 it is ln(1 + rest), which keeps the digits of the rest.
    fn ln(self) -> Wide {
        match self.offset_from_one() {
            Some(rest) => rest.ln_1p(),
            None => self.number.ln(),
        }
    }

    /// For a small x, exp(x) is split as 1 + (exp(x) − 1).
    fn exp(exponent: Wide) -> Self {
        if exponent.is_zero() {
            return Self::of(Enclosure::exactly(1.0));
        }
        let split = is_small(exponent).then(|| Split { whole: 1.0, rest: exponent.exp_m1() });
        Self { split, ..Self::of_wide(exponent.exp()) }
    }

    fn power(self, exponent: Self) -> Self {
        let direct = self.number.power(exponent.value());
        let is_near_one = (direct.value.high - 1.0).abs() < NEAR && self.number.is_positive();
        let is_exact = direct.value.small_whole().is_some();
        // If the power or its base is near 1, x^y is taken as exp(y·ln x). Both keep a small rest.
        if !is_exact && (is_near_one || self.offset_from_one().is_some()) {
            Self::exp(self.ln().times(exponent.number))
        } else {
            Self::of_wide(direct)
        }
    }
}

/// Whether it is worth keeping as the rest of a split number.
fn is_small(number: Wide) -> bool {
    !number.is_zero() && number.value.abs().high < NEAR
}
