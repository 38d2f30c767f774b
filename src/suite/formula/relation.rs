//! One side condition, such as `lambda >= R^2`, and whether given numbers meet it.

use super::enclosure::Enclosure;
use super::expression::Expression;
use super::parse::Parser;
use super::quantities::Quantities;
use super::symbols::{CODE_SYMBOLS, SYMBOLS, Symbol};
use crate::base::error::shown;
use crate::core::regression::Model;
use crate::{Error, Result};

/// Two sides this near count as equal. Otherwise `delta = 1/N` could seldom be met in doubles.
const EQUAL: f64 = 1e-12;

/// A side below this may have underflowed.
const TINY: f64 = 1e-290;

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
    /// The smaller one first.
    sides: [Expression; 2],
}

impl Relation {
    /// One for each sign in the text, as `0.5 <= R <= 1` has two. It may read `further` symbols.
    pub fn parse<'a>(text: &'a str, further: &[(&'a str, Symbol)]) -> Result<Vec<Self>> {
        let mut parser = Parser::new(text)?.knowing(further);
        let (mut left, mut all) = (parser.whole_sum()?, Vec::new());
        while let Some((sign, (kind, is_reversed))) = parser.take_any(&SIGNS) {
            let right = parser.whole_sum()?;
            let sides = if is_reversed { [&right, &left] } else { [&left, &right] };
            let sides = sides.map(|side| side.expression());
            all.push(Self { text: format!("{left} {sign} {right}"), kind, sides });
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

    pub fn is_equation(&self) -> bool {
        self.kind == Kind::Equal
    }

    /// Whether it is an equation in D and another symbol.
    pub fn is_tied_to_time(&self) -> bool {
        let time = Symbol::Observations;
        self.kind == Kind::Equal && self.reads(time) && !self.reads_only(&[time])
    }

    pub fn reads_only(&self, symbols: &[Symbol]) -> bool {
        SYMBOLS
            .iter()
            .chain(&CODE_SYMBOLS)
            .all(|own| symbols.contains(&own.1) || !self.reads(own.1))
    }

    /// The ridge that an equation such as `lambda = R^2` gives.
    pub fn ridge(&self, model: &Model) -> Option<f64> {
        let own = self.sides.iter().position(|side| *side == Expression::Symbol(Symbol::Ridge))?;
        Some(self.sides[1 - own].of_model(model))
            .filter(|own| self.kind == Kind::Equal && *own > 0.0)
    }

    /// As `holds`, but not by grace of an overflow or an underflow. An infinite N stands for all
    /// that are large enough, so there the two sides must stay apart.
    pub fn surely_holds(&self, at: &Quantities) -> bool {
        let [small, large] = self.values(&|symbol| at.enclosure(symbol));
        let sizes = [small.low, small.high, large.low, large.high].map(f64::abs);
        let largest = sizes.into_iter().fold(0.0, f64::max);
        let is_in_range = largest == 0.0 || (TINY..f64::MAX).contains(&largest);
        let is_limit = at.candidates.is_infinite() && self.reads(Symbol::Candidates);
        self.holds(at) && (small.high < large.low || is_in_range && !is_limit)
    }

    /// Whether it may hold, as far as doubles can tell.
    pub fn holds(&self, at: &Quantities) -> bool {
        let [small, large] = self.values(&|symbol| at.enclosure(symbol));
        match self.kind {
            Kind::AtMost => small.low <= large.high,
            Kind::Below => small.high < large.low,
            Kind::Equal => {
                let slack = (EQUAL * large.high.abs()).min(f64::MAX);
                small.low <= large.high + slack && large.low - slack <= small.high
            }
        }
    }

    /// How far the smaller side is above the larger: a logarithm of their ratio, where there is one.
    /// It is 0 just inside the edge.
    pub fn excess(&self, at: &Quantities) -> f64 {
        let [small, large] =
            self.values(&|symbol| at.enclosure(symbol)).map(|own| own.low.midpoint(own.high));
        let excess = if small > 0.0 && large > 0.0 {
            small.ln() - large.ln()
        } else {
            (small - large).asinh()
        };
        excess + if self.kind == Kind::Equal { 0.0 } else { EQUAL / 4.0 }
    }

    /// Whether it surely fails for every D from `first` on, whatever k_max has become by then.
    pub fn fails_from(&self, first: f64, at: &Quantities) -> bool {
        let [small, large] = self.values(&|symbol| match symbol {
            Symbol::Observations => Enclosure { low: first, high: f64::INFINITY },
            Symbol::LargestVariance => Enclosure { low: 0.0, high: f64::INFINITY },
            _ => at.enclosure(symbol),
        });
        let is_above = |a: Enclosure, b: Enclosure| a.low > b.high + 2.0 * EQUAL * b.high.abs();
        match self.kind {
            Kind::AtMost => small.low > large.high,
            Kind::Below => small.low >= large.high,
            Kind::Equal => is_above(small, large) || is_above(large, small),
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
        let logarithm = self.time_limit().map(|_| self.sides[1].logarithm())?;
        Some(logarithm.value(&|symbol| at.far_enclosure(symbol)).high)
    }

    /// Such as "R = 2, lambda = 1".
    pub fn symbols_at(&self, at: &Quantities) -> String {
        let read = SYMBOLS.iter().filter(|own| self.reads(own.1));
        Vec::from_iter(read.map(|&(name, own)| format!("{name} = {}", shown(at.get(own)))))
            .join(", ")
    }

    fn values(&self, of: &impl Fn(Symbol) -> Enclosure) -> [Enclosure; 2] {
        self.sides.each_ref().map(|side| side.value(of))
    }
}

fn may_be_assumed(symbol: Symbol) -> bool {
    use Symbol::*;
    matches!(symbol, NormBound | NoiseSd | Ridge | Delta | LogInverseDelta)
        || matches!(symbol, Observations | Candidates | LargestVariance)
}
