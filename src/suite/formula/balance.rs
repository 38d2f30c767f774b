//! Rearranges the two sides of a side condition, so that they keep their digits.
//!
//! In doubles, `1 - delta = 1 - 1/N` holds for any tiny δ and any huge N. So all that is subtracted
//! moves to the other side, and a number or symbol that stands on both is dropped. That gives
//! `1/N = delta`, whose sides keep their digits for any N.

use super::enclosure::Enclosure;
use super::expression::{Binary, Expression, Unary};
use super::syntax::Syntax;

const ZERO: Expression = Expression::Number(Enclosure::exactly(0.0));

/// The two sides of `small <= large`. Those of an equation are in the order in which they were typed.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct BothSides<T> {
    pub small: T,
    pub large: T,
}

impl<T> BothSides<T> {
    pub fn map<U>(&self, function: impl Fn(&T) -> U) -> BothSides<U> {
        BothSides { small: function(&self.small), large: function(&self.large) }
    }
}

/// The `sides` with nothing subtracted, and without what cancels. Their difference stays the same.
pub(super) fn balanced<'a>(sides: &BothSides<Syntax<'a>>) -> BothSides<Syntax<'a>> {
    let mut small = Vec::new();
    let mut large = Vec::new();
    // What one side subtracts goes into the list of the other.
    sort_summands(&sides.small, &mut small, &mut large);
    sort_summands(&sides.large, &mut large, &mut small);

    let mut rest_of_small = Vec::new();
    for summand in small {
        match large.iter().position(|other| cancel(&summand, other)) {
            Some(twin) => drop(large.remove(twin)),
            None => rest_of_small.push(summand),
        }
    }
    BothSides { small: sum(rest_of_small), large: sum(large) }
}

/// Only a number or a symbol cancels. Anything else may be undefined, and the condition then fails.
fn cancel(left: &Syntax<'_>, right: &Syntax<'_>) -> bool {
    matches!((left, right), (Syntax::Leaf(left, _), Syntax::Leaf(right, _)) if left == right)
}

/// Takes a sum apart into what it adds and what it subtracts.
fn sort_summands<'a>(
    syntax: &Syntax<'a>,
    added: &mut Vec<Syntax<'a>>,
    subtracted: &mut Vec<Syntax<'a>>,
) {
    match syntax {
        Syntax::Leaf(_, leaf) if *leaf == ZERO => {}
        Syntax::Brackets(inner) | Syntax::Prefix("+", _, inner) => {
            sort_summands(inner, added, subtracted);
        }
        Syntax::Prefix(_, Some(Unary::Negate), inner) => sort_summands(inner, subtracted, added),
        Syntax::Infix(_, Binary::Add, operands) => {
            let [left, right] = &**operands;
            sort_summands(left, added, subtracted);
            sort_summands(right, added, subtracted);
        }
        Syntax::Infix(_, Binary::Subtract, operands) => {
            let [left, right] = &**operands;
            sort_summands(left, added, subtracted);
            sort_summands(right, subtracted, added);
        }
        summand => added.push(summand.clone()),
    }
}

fn sum(summands: Vec<Syntax<'_>>) -> Syntax<'_> {
    let add = |sum, next| Syntax::Infix("+", Binary::Add, Box::new([sum, next]));
    summands.into_iter().reduce(add).unwrap_or(Syntax::Leaf("0", ZERO))
}
