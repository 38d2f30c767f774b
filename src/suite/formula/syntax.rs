//! A formula as it was written, with its definitions written out. It prints in the plain spelling.

use std::fmt;

use super::expression::{Binary, Expression, Unary};

/// Each text is a token in the plain spelling, so a number keeps its digits as they were typed.
#[derive(Clone)]
pub(crate) enum Syntax<'a> {
    /// A number or a symbol.
    Leaf(&'a str, Expression),
    Brackets(Box<Self>),
    /// A sign or a function. `+` does nothing, and `min` and `max` leave the work to their commas.
    Prefix(&'a str, Option<Unary>, Box<Self>),
    Infix(&'a str, Binary, Box<[Self; 2]>),
}

impl Syntax<'_> {
    /// What it means, however it was written.
    pub fn expression(&self) -> Expression {
        match self {
            Self::Leaf(_, leaf) => leaf.clone(),
            Self::Brackets(inner) | Self::Prefix(_, None, inner) => inner.expression(),
            Self::Prefix(_, Some(operation), inner) => {
                Expression::Unary(*operation, Box::new(inner.expression()))
            }
            Self::Infix(_, operation, sides) => {
                Expression::Binary(*operation, Box::new(sides.each_ref().map(Self::expression)))
            }
        }
    }
}

impl fmt::Display for Syntax<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(text, _) => write!(formatter, "{text}"),
            Self::Brackets(inner) => write!(formatter, "({inner})"),
            Self::Prefix(text, _, inner) => write!(formatter, "{text}{inner}"),
            Self::Infix(sign, _, sides) => match (*sign, &**sides) {
                ("+" | "-", [left, right]) => write!(formatter, "{left} {sign} {right}"),
                (",", [left, right]) => write!(formatter, "{left}, {right}"),
                (_, [left, right]) => write!(formatter, "{left}{sign}{right}"),
            },
        }
    }
}
