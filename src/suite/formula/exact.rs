//! A formula's value as a fraction, for when two operands are too near for doubles to tell them apart.
//!
//! Each symbol stands for the decimal that a result prints for it, so 0.1 is a tenth.

use std::cmp::Ordering;

use super::expression::{Binary, Expression, Unary};
use super::fraction::Fraction;
use super::symbols::Symbol;
use super::syntax::Syntax;

/// A formula whose numbers are kept exactly as they were typed.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Exact {
    /// Its exact value, and the double that is printed as this very number, if there is one.
    Number(Fraction, Option<f64>),
    /// π or e, by its text.
    Irrational(String),
    Symbol(Symbol),
    Unary(Unary, Box<Self>),
    Binary(Binary, Box<[Self; 2]>),
}

impl Exact {
    pub fn new(syntax: &Syntax<'_>) -> Self {
        match syntax {
            Syntax::Leaf(_, Expression::Symbol(symbol)) => Self::Symbol(*symbol),
            Syntax::Leaf(text, _) => Self::of_literal(text),
            // A prefix without an operation is `+`, or a `min` or `max`, whose commas do the work.
            Syntax::Brackets(inner) | Syntax::Prefix(_, None, inner) => Self::new(inner),
            Syntax::Prefix(_, Some(operation), inner) => {
                Self::Unary(*operation, Box::new(Self::new(inner)))
            }
            Syntax::Infix(_, operation, operands) => {
                Self::Binary(*operation, Box::new(operands.each_ref().map(Self::new)))
            }
        }
    }

    fn of_literal(text: &str) -> Self {
        let Some(number) = Fraction::of_decimal(text) else {
            return Self::Irrational(text.to_owned());
        };
        let is_same = |&double: &f64| {
            Fraction::printed(double).is_some_and(|printed| printed.order(&number).is_eq())
        };
        let double = text.parse().ok().filter(is_same);
        Self::Number(number, double)
    }

    /// How it compares with the other, if fractions can tell.
    pub fn order(&self, other: &Self, value_of: &impl Fn(Symbol) -> f64) -> Option<Ordering> {
        // ln(N) and ln(3) are no fractions, but a rising function keeps the order of N and 3.
        if let Self::Unary(function @ (Unary::Sqrt | Unary::Ln | Unary::Exp), left) = self
            && let Self::Unary(other_function, right) = other
            && function == other_function
        {
            let left = left.value(value_of)?;
            let right = right.value(value_of)?;
            let is_defined = *function == Unary::Exp || (left.is_positive() && right.is_positive());
            if is_defined {
                return Some(left.order(&right));
            }
        }
        Some(self.value(value_of)?.order(&other.value(value_of)?))
    }

    /// The double that stands for it, if it is one number or one symbol. Two of these compare as
    /// their decimals do, and far faster.
    pub fn as_double(&self, value_of: &impl Fn(Symbol) -> f64) -> Option<f64> {
        match self {
            Self::Number(_, double) => *double,
            Self::Symbol(symbol) => Some(value_of(*symbol)).filter(|value| value.is_finite()),
            _ => None,
        }
    }

    /// It is `None` unless each part is a fraction, and short enough to compute with quickly.
    pub fn value(&self, value_of: &impl Fn(Symbol) -> f64) -> Option<Fraction> {
        let value = match self {
            Self::Number(number, _) => number.clone(),
            Self::Irrational(_) => return None,
            Self::Symbol(symbol) => Fraction::printed(value_of(*symbol))?,
            Self::Unary(operation, inner) => unary(*operation, inner.value(value_of)?)?,
            Self::Binary(operation, operands) => {
                let [left, right] = &**operands;
                binary(*operation, left.value(value_of)?, right.value(value_of)?)?
            }
        };
        value.if_short()
    }
}

/// Of ln, exp and z, only ln(1) = 0, exp(0) = 1 and z(½) = 0 are taken as fractions.
fn unary(operation: Unary, x: Fraction) -> Option<Fraction> {
    let equals = |x: Fraction, whole: i32| x.order(&Fraction::whole(whole)).is_eq();
    match operation {
        Unary::Negate => Some(x.negated()),
        Unary::Abs => Some(x.abs()),
        Unary::Sqrt => x.root(2),
        Unary::Ln => equals(x, 1).then(|| Fraction::whole(0)),
        Unary::Exp => equals(x, 0).then(|| Fraction::whole(1)),
        Unary::NormalQuantile => equals(x.reciprocal()?, 2).then(|| Fraction::whole(0)),
    }
}

fn binary(operation: Binary, x: Fraction, y: Fraction) -> Option<Fraction> {
    match operation {
        Binary::Add => Some(x.plus(y)),
        Binary::Subtract => Some(x.plus(y.negated())),
        Binary::Multiply => Some(x.times(y)),
        Binary::Divide => Some(x.times(y.reciprocal()?)),
        Binary::Power => x.power(y),
        Binary::Min => Some(std::cmp::min_by(x, y, Fraction::order)),
        Binary::Max => Some(std::cmp::max_by(x, y, Fraction::order)),
    }
}
