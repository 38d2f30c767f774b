//! All that a bound claims, as a result records it.

use serde::{Deserialize, Serialize};

use super::file::BoundFile;
use crate::bound::Guarantee;
use crate::formula::{Conditions, Formula, Sides};

/// A guarantee with its fine print.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Claim {
    #[serde(flatten)]
    guarantee: Guarantee,
    /// The side conditions, each as it was understood.
    assume: Vec<String>,
    sides: Sides,
    /// The one ridge that it is made for, if any.
    ridge: Option<String>,
}

impl Claim {
    pub fn new(guarantee: Guarantee, conditions: &Conditions, ridge: Option<String>) -> Self {
        let assume = conditions.assumptions().into_iter().map(str::to_owned).collect();
        Self { guarantee, assume, sides: conditions.sides(), ridge }
    }

    pub fn of_file(file: &BoundFile) -> Option<Self> {
        let guarantee = Guarantee::new(file.coverage?, file.sampling?, file.noise?);
        let ridge = file.ridge.as_ref().map(ToString::to_string);
        Some(Self::new(guarantee, &file.conditions().ok()?, ridge))
    }

    /// Whether it plainly claims all that `other` does.
    pub fn includes(&self, other: &Self) -> bool {
        let is_given = |own: &String| other.assume.iter().any(|given| implies(given, own));
        self.guarantee.implies(other.guarantee)
            && self.assume.iter().all(is_given)
            && (self.sides == Sides::Two || other.sides == Sides::One)
            && (self.ridge.is_none() || self.plain_ridge() == other.plain_ridge())
    }

    fn plain_ridge(&self) -> Option<String> {
        let text = self.ridge.as_ref()?;
        let formula = Formula::new("ridge", text);
        Some(formula.map_or(text.clone(), |formula| formula.understood().to_owned()))
    }
}

impl From<Guarantee> for Claim {
    fn from(guarantee: Guarantee) -> Self {
        Self::new(guarantee, &Conditions::default(), None)
    }
}

/// Whether the `given` condition is the `other` one, or a tighter limit on the same quantity.
fn implies(given: &str, other: &str) -> bool {
    let (Some(tight), Some(loose)) = (Limit::parse(given), Limit::parse(other)) else {
        return given == other;
    };
    let is_inside = tight.edge < loose.edge
        || (tight.edge == loose.edge && (tight.is_strict || !loose.is_strict));
    tight.quantity == loose.quantity && tight.is_upper == loose.is_upper && is_inside
}

/// A condition such as `delta <= 0.1`.
struct Limit<'a> {
    quantity: &'a str,
    is_upper: bool,
    is_strict: bool,
    /// The number, negated for a lower limit, so that less is tighter.
    edge: f64,
}

impl<'a> Limit<'a> {
    fn parse(condition: &'a str) -> Option<Self> {
        let signs = [" <= ", " >= ", " < ", " > "];
        let sign = signs.into_iter().find(|sign| condition.contains(sign))?;
        let (left, right) = condition.split_once(sign)?;
        let (quantity, number, is_upper) = match right.parse::<f64>() {
            Ok(number) => (left, number, sign.contains('<')),
            Err(_) => (right, left.parse().ok()?, sign.contains('>')),
        };
        let edge = if is_upper { number } else { -number };
        Some(Self { quantity, is_upper, is_strict: !sign.contains('='), edge })
    }
}
