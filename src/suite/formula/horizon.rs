//! Side conditions on the *time*, which is the number D of observations.
//!
//! A condition such as `D <= 100` gives a *horizon*, the last D that is allowed. A theorem for one D
//! then holds at all times by a union bound, with δ shared equally among them.
//!
//! A [`Relation`] is one condition, with a *small* side and a *large* one. [`Conditions`] are all
//! those of a claim.
//!
//! k_max is the largest k(x,x) among the inputs, the candidates and the point that is asked for. It
//! can grow with each reading.

use super::balance::BothSides;
use super::careful::Careful;
use super::conditions::Conditions;
use super::enclosure::Enclosure;
use super::expression::Expression;
use super::quantities::Quantities;
use super::relation::{Kind, Relation};
use super::symbols::{CODE_SYMBOLS, SYMBOLS, Symbol};
use crate::base::numeric::bisect;
use crate::core::bound::{Coverage, Guarantee};
use crate::{Error, Result};

const TIME: Symbol = Symbol::Observations;
/// A horizon is searched for up to here, which is past every D that `check/compare` tries.
const LATEST_SEARCHED: f64 = 1e120;
/// That search ends once it has the horizon to this share, which is nearly all its digits.
const PRECISION: f64 = 1e-14;

impl Conditions {
    /// The logarithm of a D past which they surely fail, or infinity if none is found. The other
    /// symbols stay as they are in `at`.
    pub(crate) fn log_horizon(&self, at: &Quantities) -> f64 {
        let fail_after =
            |last: f64| self.relations.iter().any(|relation| relation.fails_from(last + 1.0, at));
        if !self.reads(TIME) || !fail_after(LATEST_SEARCHED) {
            // The search would find nothing. But `D <= limit` may name a horizon past its end.
            let limits =
                self.relations.iter().filter_map(|relation| relation.log_of_time_limit(at));
            return limits.fold(f64::INFINITY, f64::min);
        }
        // The bisection keeps an upper end after which they fail, and that is the horizon. The lower
        // end starts below 1, so that D = 1 can be the horizon.
        let [_, horizon] = bisect([0.5, LATEST_SEARCHED], whole_between, |last| !fail_after(last));
        horizon.ln()
    }

    /// Fails if a claim for all times has a condition by which another symbol would follow D.
    ///
    /// Such a claim fixes every symbol but D. So `lambda >= 0.1*D` would act as a limit on the time,
    /// although its author means a ridge that grows.
    pub(crate) fn refuse_ties_to_time(&self, claim: Guarantee) -> Result<()> {
        if claim.coverage.includes(Coverage::AllCandidatesAllTimes)
            && let Some(tied) = self.relations.iter().find(|relation| relation.is_tied_to_time())
        {
            let text = &tied.text;
            return Err(Error::combination(format!(
                "`{text}` makes a constant change with D, but a claim for all times needs it fixed \
                 before any noise is drawn; check a claim for one D, or limit the time with D alone \
                 on the left, as in `D <= 10*lambda`"
            )));
        }
        Ok(())
    }
}

/// The D that the bisection tries next: a whole number below `high`, near the geometric mean, since
/// the range spans many decades. It is `None` once the two are as good as equal.
fn whole_between(low: f64, high: f64) -> Option<f64> {
    let are_apart = high - low > PRECISION * low;
    if are_apart { Some((low * high).sqrt().ceil().min(high - 1.0)) } else { None }
}

impl Relation {
    /// The names of the other symbols in it, if it reads D.
    pub fn symbols_beside_time(&self) -> impl Iterator<Item = &'static str> {
        let is_beside = move |symbol| symbol != TIME && self.reads(TIME) && self.reads(symbol);
        let all = SYMBOLS.iter().chain(&CODE_SYMBOLS);
        all.filter(move |(_, symbol)| is_beside(*symbol)).map(|&(name, _)| name)
    }

    /// Whether it reads as a rule by which another symbol follows D. Any condition on both does,
    /// except an inequality whose subject is D.
    fn is_tied_to_time(&self) -> bool {
        let reads_both = self.symbols_beside_time().next().is_some();
        reads_both && (self.is_equation() || !self.has_time_as_subject())
    }

    /// Whether it was typed as a statement about D. `D <= lambda` and `10*lambda >= D` are, but
    /// `lambda >= D` speaks of λ, and `lambda >= 0.1*D` has no side that is D alone.
    fn has_time_as_subject(&self) -> bool {
        let time = Expression::Symbol(TIME);
        let [left, right] = self.as_typed();
        *left == time || (*right == time && !matches!(left, Expression::Symbol(_)))
    }

    /// Whether it surely fails for every D from `first` on, whatever k_max has become by then.
    fn fails_from(&self, first: f64, at: &Quantities) -> bool {
        // One evaluation in interval arithmetic covers all those D and k_max.
        let value_of = |symbol| match symbol {
            TIME => Enclosure { low: first, high: f64::INFINITY },
            Symbol::LargestVariance => Enclosure { low: 0.0, high: f64::INFINITY },
            _ => at.enclosure(symbol),
        };
        // The `balanced` sides are rearranged to keep their digits, with the same difference.
        let BothSides { small, large } = self.balanced.map(|side| side.value(&value_of));
        match self.kind {
            Kind::AtMost => small.low > large.high,
            Kind::Below => small.low >= large.high,
            Kind::Equal => small.low > large.high || large.low > small.high,
        }
    }

    /// The text of the limit in `D <= limit`, if that is fixed before any data. k_max is not, since
    /// it counts the inputs. `D < limit` and `D = limit` have such a limit too.
    pub fn time_limit(&self) -> Option<&str> {
        let BothSides { small, large: limit } = &self.sides;
        let is_fixed = !limit.reads(TIME) && !limit.reads(Symbol::LargestVariance);
        if *small != Expression::Symbol(TIME) || !is_fixed {
            return None;
        }
        // It may stand on either side of the sign. Splitting at `<=` also leaves an empty piece.
        self.text.split(['<', '>', '=']).find(|side| !side.is_empty() && !side.contains('D'))
    }

    /// The logarithm of that limit, rounded up, even if the limit is too large for a double.
    fn log_of_time_limit(&self, at: &Quantities) -> Option<f64> {
        self.time_limit()?;
        let limit = self.sides.large.careful_value(&|symbol| Careful::of_wide(at.wide(symbol)));
        Some(limit.wide().ln().value.high)
    }
}
