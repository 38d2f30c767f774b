//! One side condition, such as `lambda >= R^2`: how it is parsed, and what it speaks of.
//!
//! It is held with a *small* side and a *large* one, here R² and λ, however it was typed. The left
//! side of an equation counts as the small one.
//!
//! `meeting.rs` says whether given numbers meet it, and `excess.rs` how far they are from that.
//! `horizon.rs` has the conditions that limit the number of observations.

use super::balance::{BothSides, balanced};
use super::exact::Exact;
use super::expression::Expression;
use super::parse::Parser;
use super::quantities::Quantities;
use super::ridge::Ridge;
use super::symbols::{CODE_SYMBOLS, SYMBOLS, Symbol};
use super::syntax::Syntax;
use crate::base::digits::shown;
use crate::core::regression::Model;
use crate::{Error, Result};

/// The symbols of a half-width that a condition may read. The others describe the regression.
const ASSUMABLE: [Symbol; 8] = [
    Symbol::NormBound,
    Symbol::NoiseSd,
    Symbol::Ridge,
    Symbol::Delta,
    Symbol::LogInverseDelta,
    Symbol::Observations,
    Symbol::Candidates,
    Symbol::LargestVariance,
];

/// How the small side must compare with the large one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    AtMost,
    Below,
    Equal,
}

/// Which side was typed on the left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Left {
    Small,
    Large,
}

const SIGNS: [(&str, (Kind, Left)); 5] = [
    ("<=", (Kind::AtMost, Left::Small)),
    (">=", (Kind::AtMost, Left::Large)),
    ("<", (Kind::Below, Left::Small)),
    (">", (Kind::Below, Left::Large)),
    ("=", (Kind::Equal, Left::Small)),
];

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Relation {
    /// In the plain spelling, which has `delta` for δ and so on (`spelling.rs`).
    pub text: String,
    pub(super) kind: Kind,
    left: Left,
    /// As they were typed.
    pub(super) sides: BothSides<Expression>,
    /// The sides with all that is subtracted moved across, so that no digits cancel (`balance.rs`).
    /// They are for interval arithmetic.
    pub(super) balanced: BothSides<Expression>,
    /// The balanced sides again, for arithmetic in fractions.
    pub(super) exact: BothSides<Exact>,
}

impl Relation {
    /// One for each sign in the text, as `0.5 <= R <= 1` has two. It may read `further` symbols.
    pub fn parse<'a>(text: &'a str, further: &[(&'a str, Symbol)]) -> Result<Vec<Self>> {
        let mut parser = Parser::new(text)?.knowing(further);
        let mut relations = Vec::new();
        let mut before = parser.whole_sum()?;
        while let Some((sign, (kind, left))) = parser.take_any(&SIGNS) {
            let after = parser.whole_sum()?;
            let text = format!("{before} {sign} {after}");
            let sides = match left {
                Left::Small => BothSides { small: before, large: after.clone() },
                Left::Large => BothSides { small: after.clone(), large: before },
            };
            relations.push(Self::new(text, kind, left, &sides));
            before = after;
        }
        if relations.is_empty() {
            return Err(parser.unexpected("one of `<=`, `>=`, `<`, `>` and `=`"));
        }
        parser.finish()?;
        if !relations.iter().all(Self::may_be_assumed) {
            let requirement =
                "a condition on `B`, `R`, `lambda`, `delta`, `L`, `D`, `N` and `k_max` alone";
            return Err(Error::parameter("assume", format!("{text:?}"), requirement));
        }
        Ok(relations)
    }

    fn new(text: String, kind: Kind, left: Left, sides: &BothSides<Syntax<'_>>) -> Self {
        let balanced = balanced(sides);
        Self {
            text,
            kind,
            left,
            sides: sides.map(Syntax::expression),
            balanced: balanced.map(Syntax::expression),
            exact: balanced.map(Exact::new),
        }
    }

    fn may_be_assumed(&self) -> bool {
        SYMBOLS.iter().all(|(_, symbol)| ASSUMABLE.contains(symbol) || !self.reads(*symbol))
    }

    pub fn is_equation(&self) -> bool {
        self.kind == Kind::Equal
    }

    /// The left side and the right, as they were typed.
    pub(super) fn as_typed(&self) -> [&Expression; 2] {
        match self.left {
            Left::Small => [&self.sides.small, &self.sides.large],
            Left::Large => [&self.sides.large, &self.sides.small],
        }
    }

    pub fn reads(&self, symbol: Symbol) -> bool {
        self.sides.small.reads(symbol) || self.sides.large.reads(symbol)
    }

    /// The same as `reads`, where L = ln(1/δ) counts as δ.
    pub(super) fn depends_on(&self, symbol: Symbol) -> bool {
        self.reads(symbol) || (symbol == Symbol::Delta && self.reads(Symbol::LogInverseDelta))
    }

    pub(super) fn reads_only(&self, symbols: &[Symbol]) -> bool {
        let mut all = SYMBOLS.iter().chain(&CODE_SYMBOLS);
        all.all(|(_, symbol)| symbols.contains(symbol) || !self.reads(*symbol))
    }

    /// Whether it holds wherever the `equation` does, since it has the same sides and is not
    /// strict.
    pub(super) fn follows_from(&self, equation: &Self) -> bool {
        let BothSides { small, large } = &equation.exact;
        let is_swapped = self.exact.small == *large && self.exact.large == *small;
        self.kind != Kind::Below && (self.exact == equation.exact || is_swapped)
    }

    /// The ridge that an equation such as `lambda = R^2` gives in this model.
    pub fn ridge(&self, model: &Model) -> Option<f64> {
        if !self.is_equation() {
            return None;
        }
        let lambda = Expression::Symbol(Symbol::Ridge);
        let ridge = if self.balanced.small == lambda {
            Ridge::value(&self.balanced.large, &self.exact.large, model)
        } else if self.balanced.large == lambda {
            Ridge::value(&self.balanced.small, &self.exact.small, model)
        } else {
            return None;
        };
        // It is NaN if the other side reads more than B and R.
        if ridge > 0.0 { Some(ridge) } else { None }
    }

    /// The symbols that it reads, with their values, as in "R = 2, lambda = 1".
    pub(super) fn symbols_at(&self, at: &Quantities) -> String {
        let read = SYMBOLS.iter().filter(|(_, symbol)| self.reads(*symbol));
        let values = read.map(|&(name, symbol)| format!("{name} = {}", shown(at.get(symbol))));
        Vec::from_iter(values).join(", ")
    }
}
