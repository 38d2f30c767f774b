//! A half-width that was typed as a formula, and its value.
//!
//! The value is an *enclosure*: two numbers with the true value between them. It covers all symbols
//! within a *leeway* of the given ones, which is how far those may be from meeting the side
//! conditions exactly (`nearby.rs`).

use std::sync::OnceLock;

use super::careful::Careful;
use super::enclosure::Enclosure;
use super::expression::Expression;
use super::nearby::Leeway;
use super::quantities::Quantities;
use super::reach::Reach;
use super::symbols::Symbol;
use super::wide::Wide;

#[derive(Clone)]
pub(super) struct Typed {
    pub expression: Expression,
    /// Finding it takes thousands of evaluations, so that is done once and on demand.
    reach: OnceLock<Reach>,
}

impl Typed {
    pub fn new(expression: Expression) -> Self {
        Self { expression, reach: OnceLock::new() }
    }

    /// Whether it needs data or weights to have a value.
    pub fn reach(&self) -> Reach {
        *self.reach.get_or_init(|| Reach::of(&self.expression))
    }

    /// The half-width for all symbols within rounding of those in `at`, and within the `leeway`.
    pub fn value_at(&self, at: &Quantities, leeway: Leeway) -> Enclosure {
        self.careful_value(&|symbol| at.wide(symbol), leeway)
    }

    /// The `quick` value in plain interval arithmetic, or a better one if that has lost its digits.
    pub fn sharpened(
        &self,
        quick: Enclosure,
        value_of: &impl Fn(Symbol) -> Option<Enclosure>,
        leeway: Leeway,
    ) -> Enclosure {
        let wide_value_of = |symbol| Wide::plain(value_of(symbol).unwrap_or(Enclosure::UNDEFINED));
        if quick.is_sharp() && leeway == Leeway::NONE {
            return quick;
        }
        let value = self.careful_value(&wide_value_of, leeway);
        if !value.is_undefined() {
            return value;
        }
        // A user's model may miss a side condition by a share of up to 1e-12. A root that the
        // condition guards, such as √(λ − R²), is then undefined by that little. So the symbols get
        // that much leeway in a last try.
        let loose = self.careful_value(&wide_value_of, Leeway::IN_USE);
        if loose.high.is_finite() { loose } else { Enclosure::UNDEFINED }
    }

    /// The value over the `leeway`, in the slower arithmetic of `careful.rs`, which survives
    /// overflow and cancellation.
    fn careful_value(&self, value_of: &impl Fn(Symbol) -> Wide, leeway: Leeway) -> Enclosure {
        let with_leeway = |symbol| Careful::of_wide(leeway.around(symbol, value_of(symbol)));
        self.expression.careful_value(&with_leeway).value()
    }
}
