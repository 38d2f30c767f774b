//! What a formula means: a tree of operations on numbers and symbols.
//!
//! Its value is an [`Enclosure`], two doubles with the true value between them.

use super::enclosure::Enclosure;
use super::symbols::Symbol;
use crate::base::digits::significant;

/// A constant is rounded to so many digits, so that rounding errors do not hide a whole number.
const DIGITS_OF_CONSTANT: i32 = 14;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Sqrt,
    Ln,
    Exp,
    Abs,
    /// z(p), which a standard normal exceeds with probability p.
    NormalQuantile,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Expression {
    Number(Enclosure),
    Symbol(Symbol),
    Unary(Unary, Box<Self>),
    Binary(Binary, Box<[Self; 2]>),
}

impl Unary {
    fn apply(self, x: Enclosure) -> Enclosure {
        match self {
            Self::Negate => x.negated(),
            Self::Sqrt => x.sqrt(),
            Self::Ln => x.ln(),
            Self::Exp => x.exp(),
            Self::Abs => x.abs(),
            Self::NormalQuantile => x.normal_quantile(),
        }
    }
}

impl Binary {
    fn apply(self, a: Enclosure, b: Enclosure) -> Enclosure {
        match self {
            Self::Add => a.plus(b),
            Self::Subtract => a.plus(b.negated()),
            Self::Multiply => a.times(b),
            Self::Divide => a.times(b.reciprocal()),
            Self::Power => a.power(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }
}

impl Expression {
    pub fn reads(&self, symbol: Symbol) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Symbol(read) => *read == symbol,
            Self::Unary(_, inner) => inner.reads(symbol),
            Self::Binary(_, operands) => operands.iter().any(|operand| operand.reads(symbol)),
        }
    }

    pub fn value(&self, value_of: &impl Fn(Symbol) -> Enclosure) -> Enclosure {
        match self {
            Self::Number(number) => *number,
            Self::Symbol(symbol) => value_of(*symbol),
            Self::Unary(operation, inner) => operation.apply(inner.value(value_of)),
            Self::Binary(operation, operands) => {
                let [left, right] = &**operands;
                operation.apply(left.value(value_of), right.value(value_of))
            }
        }
    }

    /// The absolute value of each part that has no symbol, such as 700, 1000 and 700000 for
    /// `700*1000`. Zeros are left out.
    pub fn constants(&self) -> Vec<f64> {
        let parts = match self {
            Self::Number(_) | Self::Symbol(_) => &[][..],
            Self::Unary(_, inner) => std::slice::from_ref(&**inner),
            Self::Binary(_, operands) => &operands[..],
        };
        let mut constants = Vec::from_iter(parts.iter().flat_map(Self::constants));
        // If it has a symbol itself, this is NaN.
        let value = self.value(&|_| Enclosure::UNDEFINED).middle();
        let size = significant(value.abs(), DIGITS_OF_CONSTANT);
        if size.is_normal() {
            constants.push(size);
        }
        constants
    }

    /// The same with one `min` or `max` replaced by one of its arguments, in every way.
    pub fn branches(&self) -> Vec<Self> {
        match self {
            Self::Number(_) | Self::Symbol(_) => Vec::new(),
            Self::Unary(operation, inner) => {
                let around = |branch| Self::Unary(*operation, Box::new(branch));
                inner.branches().into_iter().map(around).collect()
            }
            Self::Binary(operation, operands) => {
                let is_choice = matches!(operation, Binary::Min | Binary::Max);
                let mut all = if is_choice { operands.to_vec() } else { Vec::new() };
                let [left, right] = &**operands;
                for branch in left.branches() {
                    all.push(Self::Binary(*operation, Box::new([branch, right.clone()])));
                }
                for branch in right.branches() {
                    all.push(Self::Binary(*operation, Box::new([left.clone(), branch])));
                }
                all
            }
        }
    }

    /// The same, with every part worked out whose symbols are `known`.
    pub fn given(&self, known: &impl Fn(Symbol) -> Option<Enclosure>) -> Self {
        match self {
            Self::Number(_) => self.clone(),
            Self::Symbol(symbol) => known(*symbol).map_or(self.clone(), Self::Number),
            Self::Unary(operation, inner) => match inner.given(known) {
                Self::Number(x) => Self::Number(operation.apply(x)),
                open => Self::Unary(*operation, Box::new(open)),
            },
            Self::Binary(operation, operands) => {
                match operands.each_ref().map(|operand| operand.given(known)) {
                    [Self::Number(a), Self::Number(b)] => Self::Number(operation.apply(a, b)),
                    open => Self::Binary(*operation, Box::new(open)),
                }
            }
        }
    }
}
