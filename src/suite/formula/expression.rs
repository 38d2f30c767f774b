//! A parsed formula, and its value.

use super::enclosure::Enclosure;
use super::symbols::Symbol;
use crate::base::error::significant;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Sqrt,
    Ln,
    Exp,
    Abs,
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
            Self::Symbol(own) => *own == symbol,
            Self::Unary(_, inner) => inner.reads(symbol),
            Self::Binary(_, sides) => sides.iter().any(|side| side.reads(symbol)),
        }
    }

    pub fn value(&self, of: &impl Fn(Symbol) -> Enclosure) -> Enclosure {
        match self {
            Self::Number(number) => *number,
            Self::Symbol(symbol) => of(*symbol),
            Self::Unary(operation, inner) => operation.apply(inner.value(of)),
            Self::Binary(operation, sides) => {
                operation.apply(sides[0].value(of), sides[1].value(of))
            }
        }
    }

    /// The value of each part that has no symbol, such as 700, 1000 and 700000 for `700*1000`.
    pub fn constants(&self) -> Vec<f64> {
        let parts = match self {
            Self::Number(_) | Self::Symbol(_) => &[][..],
            Self::Unary(_, inner) => std::slice::from_ref(&**inner),
            Self::Binary(_, sides) => &sides[..],
        };
        let Enclosure { low, high } = self.value(&|_| Enclosure::UNDEFINED);
        // Rounding must not hide that it is a whole number.
        let whole =
            Some(significant(low.midpoint(high).abs(), 14)).filter(|value| value.is_normal());
        parts.iter().flat_map(Self::constants).chain(whole).collect()
    }

    /// The same with one `min` or `max` replaced by one of its arguments, in every way.
    pub fn branches(&self) -> Vec<Self> {
        match self {
            Self::Number(_) | Self::Symbol(_) => Vec::new(),
            Self::Unary(operation, inner) => {
                let around = |branch| Self::Unary(*operation, Box::new(branch));
                inner.branches().into_iter().map(around).collect()
            }
            Self::Binary(operation, sides) => {
                let is_choice = matches!(operation, Binary::Min | Binary::Max);
                let mut all = if is_choice { sides.to_vec() } else { Vec::new() };
                for side in 0..2 {
                    all.extend(sides[side].branches().into_iter().map(|branch| {
                        let mut sides = sides.clone();
                        sides[side] = branch;
                        Self::Binary(*operation, sides)
                    }));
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
            Self::Binary(operation, sides) => {
                match sides.each_ref().map(|side| side.given(known)) {
                    [Self::Number(a), Self::Number(b)] => Self::Number(operation.apply(a, b)),
                    open => Self::Binary(*operation, Box::new(open)),
                }
            }
        }
    }
}
