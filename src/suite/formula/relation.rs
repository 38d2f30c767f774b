//! One side condition, such as `lambda >= R^2`, and whether given numbers meet it.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::balance::balanced;
use super::careful::Careful;
use super::enclosure::Enclosure;
use super::exact::Exact;
use super::expression::Expression;
use super::nearby::{MOVABLE, Nearby, SHARES};
use super::parse::Parser;
use super::quantities::Quantities;
use super::ridge::Ridge;
use super::symbols::{CODE_SYMBOLS, SYMBOLS, Symbol};
use super::syntax::Syntax;
use crate::base::error::shown;
use crate::core::regression::Model;
use crate::{Error, Result};

/// A search aims this far inside the edge of an inequality, so that rounding does not undo it.
const INSIDE: f64 = 2.5e-13;
/// A quick value is blurred by this share at most, so two that differ by the second are in that order.
const QUICK_BLUR: f64 = 5e-14;
const CLEARLY_APART: f64 = 1.5e-13;
/// The last digits of the symbols close no gap of this share between the sides of an equation.
const FAR_APART: f64 = 1e-9;
/// Past this logarithm a number is out of the range of doubles.
const FAR_LOGARITHM: f64 = 700.0;
/// A δ that is worked out from L has an error of this share, times 1 + L.
const ERROR_OF_DELTA: f64 = 4.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    AtMost,
    Below,
    Equal,
}

/// Each with whether its larger side stands first.
const SIGNS: [(&str, (Kind, bool)); 5] = [
    ("<=", (Kind::AtMost, false)),
    (">=", (Kind::AtMost, true)),
    ("<", (Kind::Below, false)),
    (">", (Kind::Below, true)),
    ("=", (Kind::Equal, false)),
];

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Relation {
    /// In the plain spelling.
    pub text: String,
    kind: Kind,
    is_reversed: bool,
    /// As they were typed, the smaller one first.
    sides: [Expression; 2],
    /// The same, [`balanced`].
    balanced: [Expression; 2],
    exact: [Exact; 2],
}

impl Relation {
    /// One for each sign in the text, as `0.5 <= R <= 1` has two. It may read `further` symbols.
    pub fn parse<'a>(text: &'a str, further: &[(&'a str, Symbol)]) -> Result<Vec<Self>> {
        let mut parser = Parser::new(text)?.knowing(further);
        let mut left = parser.whole_sum()?;
        let mut all = Vec::new();
        while let Some((sign, (kind, is_reversed))) = parser.take_any(&SIGNS) {
            let right = parser.whole_sum()?;
            let sides = if is_reversed { [&right, &left] } else { [&left, &right] };
            let balanced = balanced(sides);
            all.push(Self {
                text: format!("{left} {sign} {right}"),
                kind,
                is_reversed,
                sides: sides.map(Syntax::expression),
                balanced: balanced.each_ref().map(Syntax::expression),
                exact: balanced.each_ref().map(Exact::new),
            });
            left = right;
        }
        if all.is_empty() {
            return Err(parser.unexpected("one of `<=`, `>=`, `<`, `>` and `=`"));
        }
        parser.finish()?;
        let is_used = |symbol: Symbol| all.iter().any(|relation| relation.reads(symbol));
        if SYMBOLS.iter().any(|&(_, symbol)| is_used(symbol) && !may_be_assumed(symbol)) {
            let requirement =
                "a condition on `B`, `R`, `lambda`, `delta`, `L`, `D`, `N` and `k_max` alone";
            return Err(Error::parameter("assume", format!("{text:?}"), requirement));
        }
        Ok(all)
    }

    pub fn reads(&self, symbol: Symbol) -> bool {
        self.sides.iter().any(|side| side.reads(symbol))
    }

    /// The same as `reads`, where L counts as δ.
    pub(super) fn depends_on(&self, symbol: Symbol) -> bool {
        self.reads(symbol) || (symbol == Symbol::Delta && self.reads(Symbol::LogInverseDelta))
    }

    pub fn reads_only(&self, symbols: &[Symbol]) -> bool {
        let mut all = SYMBOLS.iter().chain(&CODE_SYMBOLS);
        all.all(|(_, symbol)| symbols.contains(symbol) || !self.reads(*symbol))
    }

    pub fn is_equation(&self) -> bool {
        self.kind == Kind::Equal
    }

    /// Whether it holds wherever that equation does, since it has the same sides.
    pub(super) fn follows_from(&self, equation: &Self) -> bool {
        let [first, second] = &equation.exact;
        let is_swapped = self.exact[0] == *second && self.exact[1] == *first;
        self.kind != Kind::Below && (self.exact == equation.exact || is_swapped)
    }

    /// The names of the other symbols in it, if it reads D.
    pub fn symbols_beside_time(&self) -> impl Iterator<Item = &'static str> {
        let time = Symbol::Observations;
        let is_beside = move |symbol| symbol != time && self.reads(time) && self.reads(symbol);
        let all = SYMBOLS.iter().chain(&CODE_SYMBOLS);
        all.filter(move |(_, symbol)| is_beside(*symbol)).map(|&(name, _)| name)
    }

    /// Whether it reads as a rule by which another symbol follows D. Only a limit on D itself does
    /// not. `D <= lambda` is one, and `lambda >= D` speaks of λ.
    pub fn is_tied_to_time(&self) -> bool {
        let time = Expression::Symbol(Symbol::Observations);
        let first = &self.sides[usize::from(self.is_reversed)];
        let second = &self.sides[usize::from(!self.is_reversed)];
        let speaks_of_time =
            *first == time || (*second == time && !matches!(first, Expression::Symbol(_)));
        self.symbols_beside_time().next().is_some() && (self.is_equation() || !speaks_of_time)
    }

    /// The ridge that an equation such as `lambda = R^2` gives.
    pub fn ridge(&self, model: &Model) -> Option<f64> {
        let is_ridge = |side: &Expression| *side == Expression::Symbol(Symbol::Ridge);
        let other = 1 - self.balanced.iter().position(is_ridge).filter(|_| self.is_equation())?;
        let ridge = Ridge::value(&self.balanced[other], &self.exact[other], model);
        (ridge > 0.0).then_some(ridge)
    }

    /// Whether these values meet it exactly, as they are printed, and all those near them that have moved.
    pub(super) fn is_met(&self, nearby: &Nearby<'_>) -> bool {
        let has_moved = |symbol: Symbol| nearby.has_moved(symbol) && self.depends_on(symbol);
        // `lambda > R^2` is not met by an R² that was rounded up.
        let order = if self.kind == Kind::Below || MOVABLE.into_iter().any(has_moved) {
            self.order_within(nearby)
        } else {
            self.order(nearby.at)
        };
        order.is_some_and(|order| self.accepts(order))
    }

    /// Whether it may hold, as far as the arithmetic can tell. For an equation the last digits are open.
    pub fn holds(&self, at: &Quantities) -> bool {
        let clearly_apart = if self.is_equation() { FAR_APART } else { CLEARLY_APART };
        if let Some([small, large]) = self.quick_values(at)
            && (small / large - 1.0).abs() > clearly_apart
        {
            return self.accepts(small.total_cmp(&large));
        }
        let mut nearby = Nearby::exactly(at);
        let is_open = self.is_equation() && MOVABLE.iter().any(|&symbol| self.depends_on(symbol));
        if is_open && at.has_digits_of_delta() {
            let share = ERROR_OF_DELTA * (1.0 + at.level);
            nearby = nearby.moved(Symbol::Delta, -share, share);
        }
        match if is_open { self.order_within(&nearby) } else { self.order(at) } {
            Some(order) => self.accepts(order),
            None => self.values(&nearby).iter().all(|side| !side.value().is_undefined()),
        }
    }

    /// Whether a model meets it but for the last digits of a symbol. So R² in doubles is a ridge that
    /// meets `lambda >= R^2`, and N = 8 meets `ln(N) <= 3*ln(2)`.
    pub(super) fn is_met_in_use(&self, at: &Quantities) -> bool {
        let here = Nearby::exactly(at);
        let is_edge_near = |symbol: Symbol| self.crossing(&here, symbol).is_some();
        let is_on_edge = self.kind != Kind::Below && self.order_within(&here).is_none();
        let counts = [Symbol::Observations, Symbol::Candidates];
        self.order_within(&here).is_some_and(|order| self.accepts(order))
            || ((is_on_edge || self.is_equation()) && MOVABLE.into_iter().any(is_edge_near))
            || self.is_met(&here)
            || (is_on_edge && self.order(at).is_none() && counts.into_iter().any(is_edge_near))
    }

    /// The same values with a range for `symbol`, within which the two sides surely are equal
    /// somewhere. That holds wherever the other symbols are in their ranges.
    pub(super) fn crossing<'a>(&self, nearby: &Nearby<'a>, symbol: Symbol) -> Option<Nearby<'a>> {
        if !self.depends_on(symbol) {
            return None;
        }
        let order = |share: f64| self.order_within(&nearby.moved(symbol, share, share));
        let changes = |&share: &f64| {
            matches!(
                [order(-share), order(share)],
                [Some(Less), Some(Greater)] | [Some(Greater), Some(Less)]
            )
        };
        let share = SHARES.into_iter().find(changes)?;
        let between = nearby.moved(symbol, -share, share);
        // The order also changes at a pole.
        self.values(&between).into_iter().all(Careful::is_continuous).then_some(between)
    }

    /// How far the smaller side is above the larger: a logarithm of their ratio, where there is one.
    /// It is 0 just inside the edge.
    pub fn excess(&self, at: &Quantities) -> f64 {
        let excess = match self.quick_values(at) {
            Some([small, large]) if (small / large).is_normal() => (small / large).ln(),
            _ => self.careful_excess(at),
        };
        excess + if self.is_equation() { 0.0 } else { INSIDE }
    }

    fn careful_excess(&self, at: &Quantities) -> f64 {
        let [small, large] = self.values(&Nearby::exactly(at)).map(Careful::wide);
        let ratio = small.value.middle() / large.value.middle();
        if !small.is_positive() || !large.is_positive() {
            (small.value.middle() - large.value.middle()).asinh()
        } else if ratio.is_normal() && small.value.is_sharp() && large.value.is_sharp() {
            ratio.ln()
        } else {
            difference_of_logarithms(small.log_size().middle(), large.log_size().middle())
        }
    }

    /// The two sides, if both are positive and plain interval arithmetic keeps their digits. A search
    /// asks for them very often.
    fn quick_values(&self, at: &Quantities) -> Option<[f64; 2]> {
        let value = |side: &Expression| {
            let Enclosure { low, high } = side.value(&|symbol| at.wide(symbol).value);
            (low > 0.0 && high - low < QUICK_BLUR * low).then(|| low.midpoint(high))
        };
        Some([value(&self.balanced[0])?, value(&self.balanced[1])?])
    }

    /// Whether it surely fails for every D from `first` on, whatever k_max has become by then.
    pub fn fails_from(&self, first: f64, at: &Quantities) -> bool {
        let symbol = |symbol| match symbol {
            Symbol::Observations => Enclosure { low: first, high: f64::INFINITY },
            Symbol::LargestVariance => Enclosure { low: 0.0, high: f64::INFINITY },
            _ => at.enclosure(symbol),
        };
        let [small, large] = self.balanced.each_ref().map(|side| side.value(&symbol));
        match self.kind {
            Kind::AtMost => small.low > large.high,
            Kind::Below => small.low >= large.high,
            Kind::Equal => small.low > large.high || large.low > small.high,
        }
    }

    /// The text of the limit in `D <= limit`, if that is fixed before any data.
    pub fn time_limit(&self) -> Option<&str> {
        let [small, limit] = &self.sides;
        let is_fixed = !limit.reads(Symbol::Observations) && !limit.reads(Symbol::LargestVariance);
        let is_limit = *small == Expression::Symbol(Symbol::Observations) && is_fixed;
        self.text
            .split(['<', '>', '='])
            .find(|side| is_limit && !side.is_empty() && !side.contains('D'))
    }

    /// Its logarithm, however large that is.
    pub fn log_of_time_limit(&self, at: &Quantities) -> Option<f64> {
        self.time_limit()?;
        let limit = self.sides[1].careful_value(&|symbol| Careful::of_wide(at.wide(symbol)));
        Some(limit.wide().ln().value.high)
    }

    /// Such as "R = 2, lambda = 1".
    pub fn symbols_at(&self, at: &Quantities) -> String {
        let read = SYMBOLS.iter().filter(|(_, symbol)| self.reads(*symbol));
        Vec::from_iter(read.map(|&(name, symbol)| format!("{name} = {}", shown(at.get(symbol)))))
            .join(", ")
    }

    fn accepts(&self, order: Ordering) -> bool {
        match self.kind {
            Kind::AtMost => order != Greater,
            Kind::Below => order == Less,
            Kind::Equal => order == Equal,
        }
    }

    /// How the smaller side compares with the larger at the values as they are printed, if that is sure.
    fn order(&self, at: &Quantities) -> Option<Ordering> {
        let [small, large] = &self.exact;
        let printed = |symbol| at.printed(symbol);
        if let Some(small) = small.as_double(&printed)
            && let Some(large) = large.as_double(&printed)
        {
            return small.partial_cmp(&large);
        }
        self.order_within(&Nearby::exactly(at)).or_else(|| small.order(large, &printed))
    }

    /// The same by interval arithmetic, for all of these values.
    fn order_within(&self, nearby: &Nearby<'_>) -> Option<Ordering> {
        let [small, large] = self.values(nearby);
        // An infinite N stands for all that are large enough, so there the two sides must stay apart.
        let is_limit = nearby.at.candidates.is_infinite() && self.reads(Symbol::Candidates);
        small.order(large).filter(|&order| order != Equal || !is_limit)
    }

    fn values(&self, nearby: &Nearby<'_>) -> [Careful; 2] {
        self.balanced.each_ref().map(|side| side.careful_value(&|symbol| nearby.value(symbol)))
    }
}

/// Two that are both far out are compared by their ratio, since their own last digits are large.
fn difference_of_logarithms(first: f64, second: f64) -> f64 {
    let is_far = first.min(second) > FAR_LOGARITHM || first.max(second) < -FAR_LOGARITHM;
    if is_far { first.signum() * (first / second).ln() } else { first - second }
}

fn may_be_assumed(symbol: Symbol) -> bool {
    use Symbol::*;
    matches!(symbol, NormBound | NoiseSd | Ridge | Delta | LogInverseDelta)
        || matches!(symbol, Observations | Candidates | LargestVariance)
}
