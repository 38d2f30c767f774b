//! The value of one of the project's own formulas, even where δ underflows.

use super::enclosure::Enclosure;
use super::expression::{Expression, Unary};
use super::parse::parse;
use super::quantities::Quantities;

/// Ends this near have lost nothing to an overflow. Rounding moves both alike, so their middle is
/// far nearer still, even where 1 − δ has few digits.
const NEAR: f64 = 1e-5;

pub(crate) struct Far {
    /// With its definitions written out.
    pub understood: String,
    /// As it was typed, and then with more and more of it in logarithms.
    forms: [Expression; 3],
}

impl Far {
    pub fn new(text: &str) -> Self {
        let syntax = parse(text).expect("no text of a user comes here");
        let typed = syntax.expression();
        let in_logarithms = Expression::Unary(Unary::Exp, Box::new(typed.logarithm()));
        let apart = typed.with_logarithms_apart();
        Self { understood: syntax.to_string(), forms: [typed, apart, in_logarithms] }
    }

    /// It takes δ from the level, and errs upwards if no form is sharp.
    pub fn value(&self, at: &Quantities) -> f64 {
        let mut least = f64::INFINITY;
        for form in &self.forms {
            let Enclosure { low, high } = form.value(&|symbol| at.far_enclosure(symbol));
            if high - low <= NEAR * low.abs() {
                return low.midpoint(high);
            }
            least = least.min(high);
        }
        least
    }
}
