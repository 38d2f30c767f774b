//! A formula as it was written, with its definitions written out.
//!
//! It prints in the *plain spelling*, which has `delta` for δ, `*` for · and so on (`spelling.rs`).
//! Unlike an [`Expression`], it keeps its brackets and the digits of its numbers.

use std::fmt;

use super::expression::{Binary, Expression, Unary};

/// Each text is a token in the plain spelling, so a number keeps its digits as they were typed.
#[derive(Clone)]
pub(crate) enum Syntax<'a> {
    /// A number or a symbol: its text, and its meaning.
    Leaf(&'a str, Expression),
    Brackets(Box<Self>),
    /// A sign or a function: its text, its operation and its argument. `+` has no operation. Nor
    /// have `min` and `max`, since `min(a, b)` is held as `min` before the brackets `(a, b)`.
    Prefix(&'a str, Option<Unary>, Box<Self>),
    /// An operator: its text, its operation and its two operands. The commas in `min` and `max`
    /// are operators too, and they do the work.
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
            Self::Infix(_, operation, operands) => {
                Expression::Binary(*operation, Box::new(operands.each_ref().map(Self::expression)))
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
            Self::Infix(sign, _, operands) => match (*sign, &**operands) {
                ("+" | "-", [left, right]) => write!(formatter, "{left} {sign} {right}"),
                (",", [left, right]) => write!(formatter, "{left}, {right}"),
                (_, [left, right]) => write!(formatter, "{left}{sign}{right}"),
            },
        }
    }
}
