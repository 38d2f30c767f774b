//! The fine print of a theorem: what it assumes, and whether it is for one end at a time.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::nearby::{Leeway, MOVABLE, Nearby};
use super::quantities::Quantities;
use super::relation::Relation;
use super::symbols::{CODE_SYMBOLS, SYMBOLS, Symbol};
use crate::base::numeric::bisect;
use crate::core::bound::{Bound, Coverage, Guarantee, Posterior};
use crate::engine::predict::Wrapped;
use crate::{Error, Result};

/// Which misses count against δ.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Sides {
    /// Each end holds with probability 1 − δ by itself.
    One,
    /// Both ends hold together.
    #[default]
    Two,
}

/// The side conditions of a claim. By default there are none.
///
/// ```
/// use std::sync::Arc;
/// use wiener_kernel::formula::{Conditions, Formula, Sides};
///
/// let conditions = Conditions::default().with_assumption("R <= 1")?.with_sides(Sides::One);
/// let bound = conditions.imposed_on(Arc::new(Formula::new("mine", "b + sqrt(2*L)*q_norm")?));
/// # Ok::<(), wiener_kernel::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Conditions {
    pub(crate) relations: Vec<Relation>,
    sides: Sides,
}

impl Conditions {
    /// Adds `<=`, `>=`, `<`, `>` or `=` between formulas in `B`, `R`, `lambda`, `delta`, `L`, `D`, `N`
    /// and `k_max`.
    pub fn with_assumption(mut self, assumption: &str) -> Result<Self> {
        self.relations.extend(Relation::parse(assumption, &[])?);
        Ok(self)
    }

    /// The same for running code, whose conditions may also read the kernel and the points.
    pub(crate) fn with_assumption_on_code(mut self, assumption: &str) -> Result<Self> {
        self.relations.extend(Relation::parse(assumption, &CODE_SYMBOLS)?);
        Ok(self)
    }

    /// Those that read nothing but these `symbols`.
    pub(crate) fn on(&self, symbols: &[Symbol]) -> Self {
        let relations = self.relations.iter().filter(|own| own.reads_only(symbols)).cloned();
        Self { relations: relations.collect(), sides: self.sides }
    }

    /// Sets which misses count.
    pub fn with_sides(self, sides: Sides) -> Self {
        Self { sides, ..self }
    }

    /// Each as it was understood.
    pub fn assumptions(&self) -> Vec<&str> {
        self.relations.iter().map(|relation| relation.text.as_str()).collect()
    }

    /// Which misses count.
    pub fn sides(&self) -> Sides {
        self.sides
    }

    /// The bound made fit for use. It refuses whatever breaks an assumption, and if it is one-sided
    /// it gets δ/2 for each end.
    ///
    /// To check the claim itself, give the plain bound and these to
    /// [`Check::with_conditions`](crate::check::Check::with_conditions).
    pub fn imposed_on(&self, bound: Arc<dyn Bound>) -> Arc<dyn Bound> {
        if *self == Self::default() {
            return bound;
        }
        let conditions = self.clone();
        Arc::new(Wrapped::new(&bound, move |bound, posterior| {
            let share = if conditions.sides == Sides::One { 0.5 } else { 1.0 };
            let posterior = Posterior { delta: share * posterior.delta, ..*posterior };
            conditions.admit(bound.name(), &posterior)?;
            bound.intervals(&posterior)
        }))
    }

    fn admit(&self, name: &str, posterior: &Posterior<'_>) -> Result<()> {
        let shared = Quantities::of(posterior);
        let own = posterior.estimates().iter().map(|x| x.prior_variance());
        let larger = own.filter(|&variance| variance > shared.largest_variance);
        for largest_variance in [shared.largest_variance].into_iter().chain(larger) {
            let at = Quantities { largest_variance, ..shared };
            if let Some(broken) = self.relations.iter().find(|one| !one.is_met_in_use(&at)) {
                return Err(Error::assumption(name, &broken.text, &broken.symbols_at(&at)));
            }
        }
        Ok(())
    }

    /// The first that surely fails. A comparison must try all values at which there is none.
    pub(crate) fn broken_at(&self, at: &Quantities) -> Option<&Relation> {
        self.relations.iter().find(|relation| !relation.holds(at))
    }

    /// A counterexample needs this. See [`leeway`](Self::leeway).
    pub(crate) fn surely_hold(&self, at: &Quantities) -> bool {
        self.leeway(at).is_some()
    }

    /// How far these values are from some that meet all conditions exactly, if that is within their
    /// last digits. Only an equation may move a symbol, and each moves one that no earlier one reads.
    pub(crate) fn leeway(&self, at: &Quantities) -> Option<Leeway> {
        let (mut equations, mut inequalities): (Vec<&Relation>, Vec<&Relation>) =
            self.relations.iter().partition(|relation| relation.is_equation());
        inequalities.retain(|one| !equations.iter().any(|equation| one.follows_from(equation)));
        // The one with the least choice goes first.
        equations
            .sort_by_key(|one| MOVABLE.iter().filter(|&&symbol| one.depends_on(symbol)).count());

        let meets_inequalities =
            |nearby: &Nearby<'_>| inequalities.iter().all(|one| one.is_met(nearby));
        let mut nearby = Nearby::exactly(at);
        if !meets_inequalities(&nearby) {
            return None;
        }
        for (index, equation) in equations.iter().enumerate() {
            let earlier = &equations[..index];
            if earlier.iter().any(|one| equation.follows_from(one)) || equation.is_met(&nearby) {
                continue;
            }
            let is_free = |&symbol: &Symbol| !earlier.iter().any(|one| one.depends_on(symbol));
            let free = MOVABLE.into_iter().filter(is_free);
            let mut moved = free.filter_map(|symbol| equation.crossing(&nearby, symbol));
            nearby = moved.find(meets_inequalities).filter(|_| equation.holds(at))?;
        }
        Some(nearby.leeway())
    }

    /// Whether they read the same values in both.
    pub(crate) fn see_alike(&self, one: &Quantities, other: &Quantities) -> bool {
        let mut symbols = SYMBOLS.iter().map(|&(_, symbol)| symbol);
        symbols.all(|symbol| {
            one.get(symbol).total_cmp(&other.get(symbol)).is_eq() || !self.reads(symbol)
        })
    }

    pub(crate) fn reads(&self, symbol: Symbol) -> bool {
        self.relations.iter().any(|relation| relation.reads(symbol))
    }

    /// The logarithm of a D past which they surely fail, or infinity.
    pub(crate) fn log_horizon(&self, at: &Quantities) -> f64 {
        let is_past = |last: f64| self.relations.iter().any(|own| own.fails_from(last + 1.0, at));
        if !self.reads(Symbol::Observations) || !is_past(1e120) {
            let limits =
                self.relations.iter().filter_map(|relation| relation.log_of_time_limit(at));
            return limits.fold(f64::INFINITY, f64::min);
        }
        let whole = |low: f64, high: f64| {
            (high - low > 1e-14 * low).then(|| (low * high).sqrt().ceil().min(high - 1.0))
        };
        bisect([0.5, 1e120], whole, |last| !is_past(last))[1].ln()
    }

    /// All but D is fixed in a claim. So `lambda >= 0.1*D` would limit the time, where its author
    /// means a ridge that grows.
    pub(crate) fn refuse_ties_to_time(&self, claim: Guarantee) -> Result<()> {
        let is_for_all_times = claim.coverage.includes(Coverage::AllCandidatesAllTimes);
        match self.relations.iter().find(|relation| is_for_all_times && relation.is_tied_to_time())
        {
            None => Ok(()),
            Some(Relation { text, .. }) => Err(Error::combination(format!(
                "`{text}` makes a constant change with D, but a claim for all times needs it fixed \
                 before any noise is drawn; check a claim for one D, or limit the time with D alone \
                 on the left, as in `D <= 10*lambda`"
            ))),
        }
    }

    /// For when a search has found no numbers that meet them.
    pub(crate) fn unmet(&self) -> Error {
        let all = self.assumptions().join("` and `");
        Error::combination(format!(
            "no values were found that meet `{all}` exactly, so nothing could be checked"
        ))
    }
}

/// Reads on from a claim, and is empty if there are none.
impl fmt::Display for Conditions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.sides == Sides::One {
            formatter.write_str(", each end by itself")?;
        }
        match self.assumptions().join(" and ") {
            all if all.is_empty() => Ok(()),
            all => write!(formatter, ", if {all}"),
        }
    }
}
