//! All that a bound claims, as a saved result records it.
//!
//! `diff` compares the claims of two results, to see whether a bound now promises less.

use serde::{Deserialize, Serialize};

use super::file::BoundFile;
use crate::bound::Guarantee;
use crate::formula::{Conditions, Formula, Sides};

/// A guarantee, with the restrictions under which it is claimed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Claim {
    #[serde(flatten)]
    guarantee: Guarantee,
    /// The side conditions, such as `delta <= 0.1`, each in the parser's standard spelling.
    assume: Vec<String>,
    /// Whether both ends hold together with 1 − δ, or only each by itself.
    sides: Sides,
    /// The one ridge that it is made for, if any.
    ridge: Option<String>,
}

impl Claim {
    pub fn new(guarantee: Guarantee, conditions: &Conditions, ridge: Option<String>) -> Self {
        let assume = conditions.assumptions().into_iter().map(str::to_owned).collect();
        Self { guarantee, assume, sides: conditions.sides(), ridge }
    }

    /// `None` if the file claims nothing, or its side conditions cannot be read.
    pub fn of_file(file: &BoundFile) -> Option<Self> {
        let guarantee = Guarantee::new(file.coverage?, file.sampling?, file.noise?);
        let conditions = file.conditions().ok()?;
        let ridge = file.ridge.as_ref().map(ToString::to_string);
        Some(Self::new(guarantee, &conditions, ridge))
    }

    /// Whether it claims all that `weaker` does. Conditions are compared only as text or as simple
    /// limits. So the answer is also false where it would take algebra to see that it is true.
    pub fn includes(&self, weaker: &Self) -> bool {
        let assumes_no_more = self.assume.iter().all(|condition| weaker.assumes(condition));
        let has_the_sides = self.sides == Sides::Two || weaker.sides == Sides::One;
        let has_the_ridge = self.ridge.is_none() || self.spelled_ridge() == weaker.spelled_ridge();
        self.guarantee.implies(weaker.guarantee)
            && assumes_no_more
            && has_the_sides
            && has_the_ridge
    }

    /// Whether one of its side conditions implies this `condition`.
    fn assumes(&self, condition: &str) -> bool {
        self.assume.iter().any(|assumed| implies(assumed, condition))
    }

    /// The ridge in the parser's standard spelling, so that spacing makes no difference.
    fn spelled_ridge(&self) -> Option<String> {
        let typed = self.ridge.as_ref()?;
        Some(match Formula::new("ridge", typed) {
            Ok(formula) => formula.understood().to_owned(),
            Err(_) => typed.clone(),
        })
    }
}

impl From<Guarantee> for Claim {
    fn from(guarantee: Guarantee) -> Self {
        Self::new(guarantee, &Conditions::default(), None)
    }
}

/// Whether the `premise` is the `conclusion` itself, or a tighter limit on the same quantity.
fn implies(premise: &str, conclusion: &str) -> bool {
    match (Limit::parse(premise), Limit::parse(conclusion)) {
        (Some(premise), Some(conclusion)) => premise.implies(&conclusion),
        _ => premise == conclusion,
    }
}

/// A condition that compares a quantity with a number, such as `delta <= 0.1` or `1 < B`.
struct Limit<'a> {
    quantity: &'a str,
    number: f64,
    /// Whether the number limits the quantity from above.
    is_upper: bool,
    /// Whether the number itself is excluded.
    is_strict: bool,
}

impl<'a> Limit<'a> {
    fn parse(condition: &'a str) -> Option<Self> {
        let signs = [" <= ", " >= ", " < ", " > "];
        let sign = signs.into_iter().find(|sign| condition.contains(sign))?;
        let (left, right) = condition.split_once(sign)?;
        let left_is_less = sign.contains('<');
        let is_strict = !sign.contains('=');
        if let Ok(number) = right.parse() {
            return Some(Self { quantity: left, number, is_upper: left_is_less, is_strict });
        }
        let number = left.parse().ok()?;
        Some(Self { quantity: right, number, is_upper: !left_is_less, is_strict })
    }

    fn implies(&self, looser: &Self) -> bool {
        if self.quantity != looser.quantity || self.is_upper != looser.is_upper {
            return false;
        }
        if self.number == looser.number {
            return self.is_strict || !looser.is_strict;
        }
        if self.is_upper { self.number < looser.number } else { self.number > looser.number }
    }
}
