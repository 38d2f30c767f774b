//! Whether given numbers meet a side condition, such as `lambda >= R^2`.
//!
//! A condition has a *small* side and a *large* one, here R² and λ. Its *edge* is where the two are
//! equal. Near the edge, rounding splits the question into three:
//!
//! - [`may_hold`](Relation::may_hold): *may* it be met? A search for a flaw must try all such values.
//! - [`is_surely_met`](Relation::is_surely_met): is it met exactly? A counterexample needs that.
//! - [`is_met_in_use`](Relation::is_met_in_use): is it met, or missed by next to nothing? A user's
//!   model needs no more.
//!
//! There are three ways to compare the sides:
//!
//! - *Quick values* come from plain interval arithmetic. They serve far from the edge.
//! - *By intervals* is the slower arithmetic of `careful.rs`. In it, each symbol except the
//!   counts stands for all values within its rounding. So it cannot decide on the edge.
//! - *As printed*, each symbol is exactly the decimal that is printed for it, so 0.1 is a tenth.
//!   Fractions can then decide on the edge too, unless a side is irrational.
//!
//! All three work on the condition's `balanced` sides, in which whatever was subtracted has changed
//! sides, so that no digits cancel (`balance.rs`). Its `exact` sides are those same two formulas,
//! with their numbers kept as fractions (`exact.rs`).
//!
//! A *share* is a relative difference. A symbol can be uncertain by two sizes of share:
//!
//! - Its *rounding* is about 1e-15. Intervals always allow for that.
//! - A *move* is a further range, by one of the `SHARES` of `nearby.rs`, from 4e-15 to 1e-12. It is
//!   given on purpose, to reach an edge that no double is on, such as that of `delta = 1/3`.
//!
//! A `Nearby` is a value for each symbol, of which a few may have been moved. The `MOVABLE` symbols
//! are those that need not be whole numbers, with δ standing for L = ln(1/δ) too. The *counts* are
//! the number D of readings and the number N of candidates.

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
/// The rounding of the symbols closes no gap of this share between the sides of an equation.
const FAR_APART: f64 = 1e-9;
/// δ = exp(−L) has an error of this share, times 1 + L: `exp` rounds, and an error in L of some
/// share moves δ by L times that share.
const ERROR_OF_DELTA: f64 = 4.0 * f64::EPSILON;

impl Relation {
    /// Whether it *may* hold. It is false only if the condition surely fails, or a side is undefined.
    pub fn may_hold(&self, at: &Quantities) -> bool {
        let clearly_apart = if self.is_equation() { FAR_APART } else { CLEARLY_APART };
        if let Some(BothSides { small, large }) = self.quick_values(at)
            && (small / large - 1.0).abs() > clearly_apart
        {
            return self.accepts(small.total_cmp(&large));
        }

        // No decimal meets `delta = 1/3`, so such an equation is not judged as printed.
        let is_movable_equation = self.is_equation() && self.movable_symbols().next().is_some();
        let nearby =
            if is_movable_equation { with_error_of_delta(at) } else { Nearby::unmoved(at) };
        let order = if is_movable_equation {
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

    /// Whether the values meet it exactly as they are printed. If it reads a symbol that has moved,
    /// it must be met over that symbol's whole range.
    ///
    /// A strict inequality is never taken as printed here, but must hold whatever the rounding is.
    /// `lambda > R^2` rules out the ridge R². But at R = 0.1 that ridge is 0.010000000000000002 in
    /// doubles, which as printed is above 0.01. A counterexample there would refute the claim in
    /// the very case that it leaves out.
    pub(super) fn is_surely_met(&self, nearby: &Nearby<'_>) -> bool {
        let has_range = |symbol: Symbol| nearby.has_moved(symbol) && self.depends_on(symbol);
        let order = if self.is_strict() || MOVABLE.into_iter().any(has_range) {
            self.order_by_intervals(nearby)
        } else {
            self.order_as_printed(nearby.at)
        };
        order.is_some_and(|order| self.accepts(order))
    }

    /// Whether a model meets it but for rounding. An equation may even be off by a move.
    ///
    /// Any of four reasons will do. They overlap, and their order changes only the time taken: the
    /// first settles the usual case, and the last two may need fractions.
    pub(super) fn is_met_in_use(&self, at: &Quantities) -> bool {
        let here = Nearby::unmoved(at);
        let order = self.order_by_intervals(&here);
        let is_clearly_met = order.is_some_and(|order| self.accepts(order));
        is_clearly_met
            || self.is_met_but_for_last_digits(&here, order)
            || self.is_surely_met(&here)
            || self.is_met_by_count_on_edge(&here, order)
    }

    /// Whether a move of one movable symbol reaches its edge. An inequality must also be so near
    /// the edge that rounding hides the `order` of its sides, which is what intervals tell of them.
    /// So R² in doubles is a ridge that meets `lambda >= R^2`, even if it was rounded down.
    fn is_met_but_for_last_digits(&self, here: &Nearby<'_>, order: Option<Ordering>) -> bool {
        // An equation may be off by the largest of `SHARES`, even if intervals tell its sides apart.
        (self.may_be_met_on_edge(order) || self.is_equation())
            && MOVABLE.into_iter().any(|symbol| self.crossing(here, symbol).is_some())
    }

    /// Whether a count stands on its edge, where not even fractions can tell. N = 8 meets
    /// `ln(N) <= 3*ln(2)` like this.
    ///
    /// A count is not movable, since a counterexample needs a whole number. It is moved here only as
    /// a test: if the sides change their order within a tiny share of N, then N is taken as the edge.
    fn is_met_by_count_on_edge(&self, here: &Nearby<'_>, order: Option<Ordering>) -> bool {
        let counts = [Symbol::Observations, Symbol::Candidates];
        self.may_be_met_on_edge(order)
            && self.order_as_printed(here.at).is_none()
            && counts.into_iter().any(|count| self.crossing(here, count).is_some())
    }

    /// Whether intervals have left the `order` of the sides open, and equal sides would meet it.
    fn may_be_met_on_edge(&self, order: Option<Ordering>) -> bool {
        !self.is_strict() && order.is_none()
    }

    /// Whether its sign is `<` or `>`.
    fn is_strict(&self) -> bool {
        self.kind == Kind::Below
    }

    /// The symbols in it that may be moved to meet an equation.
    pub(super) fn movable_symbols(&self) -> impl Iterator<Item = Symbol> {
        MOVABLE.into_iter().filter(|&symbol| self.depends_on(symbol))
    }

    /// The same values with a range for `symbol`, within which the two sides surely are equal
    /// somewhere. That holds wherever the other symbols are in their ranges.
    pub(super) fn crossing<'a>(&self, nearby: &Nearby<'a>, symbol: Symbol) -> Option<Nearby<'a>> {
        if !self.depends_on(symbol) {
            return None;
        }
        // Where the sides change their order, they are equal in between, if they are continuous.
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
        // A lone number or symbol on each side, as in `R <= 1`, needs no arithmetic.
        if let Some(small) = small.as_double(&printed)
            && let Some(large) = large.as_double(&printed)
        {
            return small.partial_cmp(&large);
        }
        // Fractions are slow, so they decide only what intervals leave open.
        self.order_by_intervals(&Nearby::unmoved(at)).or_else(|| small.order(large, &printed))
    }

    /// How they compare at all of these values, if interval arithmetic can tell.
    fn order_by_intervals(&self, nearby: &Nearby<'_>) -> Option<Ordering> {
        let BothSides { small, large } = self.careful_values(nearby);
        let order = small.order(large)?;
        // An infinite N stands for all that are large enough. Sides that are equal in that limit,
        // as 1/N and 0 are, need not be equal at any N.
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

    /// The two sides over the ranges of these values, in the arithmetic of `careful.rs`.
    pub(super) fn careful_values(&self, nearby: &Nearby<'_>) -> BothSides<Careful> {
        self.balanced.map(|side| side.careful_value(&|symbol| nearby.value(symbol)))
    }
}

/// The values, with δ widened by the error that it has if it was worked out as exp(−L). A search
/// that moves L gets δ that way, so it can meet an equation in δ no more closely.
fn with_error_of_delta(at: &Quantities) -> Nearby<'_> {
    let nearby = Nearby::unmoved(at);
    if !at.has_digits_of_delta() {
        // A δ near underflow is not read. It is enclosed from L, which allows for L's rounding.
        return nearby;
    }
    let share = ERROR_OF_DELTA * (1.0 + at.level);
    nearby.moved(Symbol::Delta, -share, share)
}
