//! The two sides of a condition, with nothing subtracted and no number or symbol added to both.
//!
//! `1 - delta = 1 - 1/N` becomes `1/N = delta`, whose sides keep their digits for any N.

use super::enclosure::Enclosure;
use super::expression::{Binary, Expression, Unary};
use super::syntax::Syntax;

const ZERO: Expression = Expression::Number(Enclosure::exactly(0.0));

/// The difference of the two is the same as before.
pub(super) fn balanced<'a>([first, second]: [&Syntax<'a>; 2]) -> [Syntax<'a>; 2] {
    let mut left = Vec::new();
    let mut right = Vec::new();
    sort_summands(first, &mut left, &mut right);
    sort_summands(second, &mut right, &mut left);
    // Anything but a leaf may be undefined, and the condition then fails.
    left.retain(|summand| {
        let Syntax::Leaf(text, _) = summand else { return true };
        let is_same = |other: &Syntax<'_>| matches!(other, Syntax::Leaf(same, _) if same == text);
        right.iter().position(is_same).map(|twin| right.remove(twin)).is_none()
    });
    [left, right].map(sum)
}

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
        Syntax::Infix(_, Binary::Add, sides) => {
            sort_summands(&sides[0], added, subtracted);
            sort_summands(&sides[1], added, subtracted);
        }
        Syntax::Infix(_, Binary::Subtract, sides) => {
            sort_summands(&sides[0], added, subtracted);
            sort_summands(&sides[1], subtracted, added);
        }
        summand => added.push(summand.clone()),
    }
}

fn sum(summands: Vec<Syntax<'_>>) -> Syntax<'_> {
    let add = |sum, next| Syntax::Infix("+", Binary::Add, Box::new([sum, next]));
    summands.into_iter().reduce(add).unwrap_or(Syntax::Leaf("0", ZERO))
}
