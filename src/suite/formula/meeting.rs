//! Whether given numbers meet a side condition.
//!
//! Near the edge of a condition, rounding makes that three questions:
//!
//! - [`holds`](Relation::holds): may it be met? A comparison must try all such values.
//! - [`is_surely_met`](Relation::is_surely_met): is it met exactly? A counterexample needs that.
//! - [`is_met_in_use`](Relation::is_met_in_use): is it met but for the last digits? A user's model
//!   needs no more.
//!
//! Each compares the condition's small side with its large one. Plain interval arithmetic is tried
//! first, then the slower kind of `careful.rs`, and last exact fractions. A [`Nearby`] is some
//! values, of which a few may range over their last digits.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::balance::BothSides;
use super::careful::Careful;
use super::enclosure::Enclosure;
use super::expression::Expression;
use super::nearby::{MOVABLE, Nearby, SHARES};
use super::quantities::Quantities;
use super::relation::{Kind, Relation};
use super::symbols::Symbol;

/// A quick value is blurred by this share at most.
const QUICK_BLUR: f64 = 5e-14;
/// So two quick values that differ by this share are in that order.
const CLEARLY_APART: f64 = 1.5e-13;
/// The last digits of the symbols close no gap of this share between the sides of an equation.
const FAR_APART: f64 = 1e-9;
/// A δ that is worked out from L has an error of this share, times 1 + L.
const ERROR_OF_DELTA: f64 = 4.0 * f64::EPSILON;

impl Relation {
    /// Whether it may hold, as far as the arithmetic can tell. For an equation the last digits are open.
    pub fn holds(&self, at: &Quantities) -> bool {
        let clearly_apart = if self.is_equation() { FAR_APART } else { CLEARLY_APART };
        if let Some(BothSides { small, large }) = self.quick_values(at)
            && (small / large - 1.0).abs() > clearly_apart
        {
            return self.accepts(small.total_cmp(&large));
        }

        let mut nearby = Nearby::exactly(at);
        let has_open_digits = self.is_equation() && self.movable_symbols().next().is_some();
        let order = if has_open_digits {
            if at.has_digits_of_delta() {
                let share = ERROR_OF_DELTA * (1.0 + at.level);
                nearby = nearby.moved(Symbol::Delta, -share, share);
            }
            self.order_by_intervals(&nearby)
        } else {
            self.order_as_printed(at)
        };
        if let Some(order) = order {
            return self.accepts(order);
        }
        // The sides cannot be told apart, so it may hold if both are defined.
        let BothSides { small, large } = self.careful_values(&nearby);
        !small.value().is_undefined() && !large.value().is_undefined()
    }

    /// Whether the values meet it exactly as they are printed, or over their whole range if they have one.
    pub(super) fn is_surely_met(&self, nearby: &Nearby<'_>) -> bool {
        let has_range = |symbol: Symbol| nearby.has_moved(symbol) && self.depends_on(symbol);
        // `lambda > R^2` is not met by an R² that was rounded up.
        let order = if self.kind == Kind::Below || MOVABLE.into_iter().any(has_range) {
            self.order_by_intervals(nearby)
        } else {
            self.order_as_printed(nearby.at)
        };
        order.is_some_and(|order| self.accepts(order))
    }

    /// Whether a model meets it but for the last digits of a symbol.
    pub(super) fn is_met_in_use(&self, at: &Quantities) -> bool {
        let here = Nearby::exactly(at);
        let order = self.order_by_intervals(&here);
        if order.is_some_and(|order| self.accepts(order)) {
            return true;
        }
        let may_be_on_edge = self.kind != Kind::Below && order.is_none();
        let has_edge_near = |symbol: Symbol| self.crossing(&here, symbol).is_some();
        // R² in doubles is a ridge that meets `lambda >= R^2`.
        if (may_be_on_edge || self.is_equation()) && MOVABLE.into_iter().any(has_edge_near) {
            return true;
        }
        if self.is_surely_met(&here) {
            return true;
        }
        // N = 8 meets `ln(N) <= 3*ln(2)`, though not even fractions can show it.
        let counts = [Symbol::Observations, Symbol::Candidates];
        may_be_on_edge
            && self.order_as_printed(at).is_none()
            && counts.into_iter().any(has_edge_near)
    }

    /// The symbols in it whose last digits may move to meet an equation.
    pub(super) fn movable_symbols(&self) -> impl Iterator<Item = Symbol> {
        MOVABLE.into_iter().filter(|&symbol| self.depends_on(symbol))
    }

    /// The same values with a range for `symbol`, within which the two sides surely are equal
    /// somewhere. That holds wherever the other symbols are in their ranges.
    pub(super) fn crossing<'a>(&self, nearby: &Nearby<'a>, symbol: Symbol) -> Option<Nearby<'a>> {
        if !self.depends_on(symbol) {
            return None;
        }
        let order_at = |share: f64| self.order_by_intervals(&nearby.moved(symbol, share, share));
        let changes_order = |&share: &f64| {
            matches!(
                (order_at(-share), order_at(share)),
                (Some(Less), Some(Greater)) | (Some(Greater), Some(Less))
            )
        };
        let share = SHARES.into_iter().find(changes_order)?;
        let between = nearby.moved(symbol, -share, share);
        // The order also changes at a pole, where the sides are not equal.
        let BothSides { small, large } = self.careful_values(&between);
        if small.is_continuous() && large.is_continuous() { Some(between) } else { None }
    }

    /// Whether it is met if the small side compares with the large one like this.
    fn accepts(&self, order: Ordering) -> bool {
        match self.kind {
            Kind::AtMost => order != Greater,
            Kind::Below => order == Less,
            Kind::Equal => order == Equal,
        }
    }

    /// How the sides compare, if that is sure. Each value is the decimal that is printed for it.
    fn order_as_printed(&self, at: &Quantities) -> Option<Ordering> {
        let BothSides { small, large } = &self.exact;
        let printed = |symbol| at.printed(symbol);
        if let Some(small) = small.as_double(&printed)
            && let Some(large) = large.as_double(&printed)
        {
            return small.partial_cmp(&large);
        }
        self.order_by_intervals(&Nearby::exactly(at)).or_else(|| small.order(large, &printed))
    }

    /// How they compare at all of these values, if interval arithmetic can tell.
    fn order_by_intervals(&self, nearby: &Nearby<'_>) -> Option<Ordering> {
        let BothSides { small, large } = self.careful_values(nearby);
        let order = small.order(large)?;
        // An infinite N stands for all that are large enough, so there the two sides must stay apart.
        let is_limit = nearby.at.candidates.is_infinite() && self.reads(Symbol::Candidates);
        if is_limit && order == Equal { None } else { Some(order) }
    }

    /// The two sides, if both are positive and plain interval arithmetic keeps their digits. A search
    /// asks for them very often.
    pub(super) fn quick_values(&self, at: &Quantities) -> Option<BothSides<f64>> {
        let value = |side: &Expression| {
            let Enclosure { low, high } = side.value(&|symbol| at.wide(symbol).value);
            if low > 0.0 && high - low < QUICK_BLUR * low { Some(low.midpoint(high)) } else { None }
        };
        Some(BothSides { small: value(&self.balanced.small)?, large: value(&self.balanced.large)? })
    }

    pub(super) fn careful_values(&self, nearby: &Nearby<'_>) -> BothSides<Careful> {
        self.balanced.map(|side| side.careful_value(&|symbol| nearby.value(symbol)))
    }
}
