//! The same formula with the logarithm of each product taken apart.
//!
//! `ln(2/delta)` is then ln 2 + L, which keeps its value where δ underflows. The result is undefined
//! if a factor is negative, so it only ever stands beside the formula as it was typed.

use super::enclosure::Enclosure;
use super::expression::{Binary, Expression, Unary};
use super::symbols::Symbol;

fn unary(operation: Unary, inner: Expression) -> Expression {
    Expression::Unary(operation, Box::new(inner))
}

fn binary(operation: Binary, sides: [Expression; 2]) -> Expression {
    Expression::Binary(operation, Box::new(sides))
}

impl Expression {
    pub fn with_logarithms_apart(&self) -> Self {
        match self {
            Self::Number(_) | Self::Symbol(_) => self.clone(),
            Self::Unary(Unary::Ln, inner) => inner.logarithm(),
            Self::Unary(Unary::NormalQuantile, inner) => {
                unary(Unary::QuantileOfLevel, unary(Unary::Negate, inner.logarithm()))
            }
            Self::Unary(operation, inner) => unary(*operation, inner.with_logarithms_apart()),
            Self::Binary(operation, sides) => {
                binary(*operation, sides.each_ref().map(Self::with_logarithms_apart))
            }
        }
    }

    pub fn logarithm(&self) -> Self {
        let of_both =
            |operation, sides: &[Self; 2]| binary(operation, sides.each_ref().map(Self::logarithm));
        let times =
            |factor: Self, base: &Self| binary(Binary::Multiply, [factor, base.logarithm()]);
        match self {
            Self::Symbol(Symbol::Delta) => {
                unary(Unary::Negate, Self::Symbol(Symbol::LogInverseDelta))
            }
            Self::Unary(Unary::Exp, inner) => inner.with_logarithms_apart(),
            Self::Unary(Unary::Sqrt, inner) => times(Self::Number(Enclosure::exactly(0.5)), inner),
            Self::Binary(Binary::Multiply, sides) => of_both(Binary::Add, sides),
            Self::Binary(Binary::Divide, sides) => of_both(Binary::Subtract, sides),
            Self::Binary(Binary::Add, sides) => of_both(Binary::LogOfSum, sides),
            Self::Binary(choice @ (Binary::Min | Binary::Max), sides) => of_both(*choice, sides),
            Self::Binary(Binary::Power, sides) => {
                times(sides[1].with_logarithms_apart(), &sides[0])
            }
            _ => unary(Unary::Ln, self.with_logarithms_apart()),
        }
    }
}
