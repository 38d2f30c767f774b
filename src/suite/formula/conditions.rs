//! The fine print of a theorem: what it assumes, and whether it is for one end at a time.
//!
//! Each assumption is a [`Relation`], such as `lambda >= R^2`. `meeting.rs` says what it takes to
//! meet one, and `horizon.rs` has those that limit the number of observations.
//!
//! Because of rounding, a relation has three tests: `is_met_in_use` forgives the last digits,
//! `may_hold` is false only on a sure failure, and `is_surely_met` is exact. An equation may be met
//! by giving a symbol a tiny range, which `nearby.rs` explains.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::nearby::{Leeway, MOVABLE, Nearby};
use super::quantities::Quantities;
use super::relation::Relation;
use super::symbols::{CODE_SYMBOLS, SYMBOLS, Symbol};
use crate::core::bound::{Bound, Posterior};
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
        let relations =
            self.relations.iter().filter(|relation| relation.reads_only(symbols)).cloned();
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

    /// Fails if the posterior breaks an assumption.
    fn admit(&self, name: &str, posterior: &Posterior<'_>) -> Result<()> {
        // The values of the symbols that are the same at all points.
        let shared = Quantities::of(posterior);
        // k_max, the largest k(x,x), also counts the point that is asked for. So it can differ
        // between points.
        let at_points = posterior.estimates().iter().map(|point| point.prior_variance());
        let larger = at_points.filter(|&variance| variance > shared.largest_variance);
        for largest_variance in [shared.largest_variance].into_iter().chain(larger) {
            let at = Quantities { largest_variance, ..shared };
            if let Some(broken) =
                self.relations.iter().find(|relation| !relation.is_met_in_use(&at))
            {
                return Err(Error::assumption(name, &broken.text, &broken.symbols_at(&at)));
            }
        }
        Ok(())
    }

    /// The first assumption that surely fails. A doubt from rounding counts as met, so that a
    /// search leaves out no values that the claim covers.
    pub(crate) fn broken_at(&self, at: &Quantities) -> Option<&Relation> {
        self.relations.iter().find(|relation| !relation.may_hold(at))
    }

    /// Whether these values, or some within a share of 1e-12 of them, meet all conditions exactly.
    /// A counterexample needs this.
    pub(crate) fn surely_hold(&self, at: &Quantities) -> bool {
        self.leeway(at).is_some()
    }

    /// How far these values are from some that meet all conditions exactly. It is `None` unless
    /// moves by a share of up to 1e-12 get there.
    ///
    /// An inequality must be met as it stands. An equation such as `delta = 1/3` may give one symbol
    /// a tiny range, within which it is met somewhere.
    pub(crate) fn leeway(&self, at: &Quantities) -> Option<Leeway> {
        let (mut equations, mut inequalities): (Vec<&Relation>, Vec<&Relation>) =
            self.relations.iter().partition(|relation| relation.is_equation());
        // `delta >= 1/3` needs no test beside `delta = 1/3`, and would fail in half of δ's range.
        inequalities.retain(|inequality| !follows_from_any(inequality, &equations));
        // Each equation is met by moving one symbol that no earlier one reads, since moving such a
        // one would undo that. So those with the fewest movable symbols go first.
        equations.sort_by_key(|equation| equation.movable_symbols().count());

        // `nearby` holds the values, and the range that each symbol has been given so far.
        let mut nearby = Nearby::unmoved(at);
        if !are_all_met(&inequalities, &nearby) {
            return None;
        }
        for (index, equation) in equations.iter().enumerate() {
            let earlier = &equations[..index];
            if !follows_from_any(equation, earlier) && !equation.is_surely_met(&nearby) {
                nearby = move_to_meet(equation, earlier, &inequalities, &nearby)?;
                // The range can be wider than the rounding that `may_hold` allows for. Values that
                // `broken_at` calls broken must not count as met here.
                if !equation.may_hold(at) {
                    return None;
                }
            }
        }
        Some(nearby.leeway())
    }

    /// Whether `first` and `second` agree on each of the `SYMBOLS` that these conditions read.
    pub(crate) fn see_alike(&self, first: &Quantities, second: &Quantities) -> bool {
        let mut symbols = SYMBOLS.iter().map(|&(_, symbol)| symbol);
        symbols.all(|symbol| {
            first.get(symbol).total_cmp(&second.get(symbol)).is_eq() || !self.reads(symbol)
        })
    }

    pub(crate) fn reads(&self, symbol: Symbol) -> bool {
        self.relations.iter().any(|relation| relation.reads(symbol))
    }

    /// For when a search has found no numbers that meet them.
    pub(crate) fn unmet(&self) -> Error {
        let all = self.assumptions().join("` and `");
        Error::combination(format!(
            "no values were found that meet `{all}` exactly, so nothing could be checked"
        ))
    }
}

fn follows_from_any(relation: &Relation, equations: &[&Relation]) -> bool {
    equations.iter().any(|equation| relation.follows_from(equation))
}

fn are_all_met(relations: &[&Relation], nearby: &Nearby<'_>) -> bool {
    relations.iter().all(|relation| relation.is_surely_met(nearby))
}

/// Gives one more symbol a range in which the equation is met. No `earlier` equation may read that
/// symbol, and the inequalities must hold in all of its range.
fn move_to_meet<'a>(
    equation: &Relation,
    earlier: &[&Relation],
    inequalities: &[&Relation],
    nearby: &Nearby<'a>,
) -> Option<Nearby<'a>> {
    for symbol in MOVABLE {
        if !earlier.iter().any(|met| met.depends_on(symbol))
            && let Some(moved) = equation.crossing(nearby, symbol)
            && are_all_met(inequalities, &moved)
        {
            return Some(moved);
        }
    }
    None
}

/// It continues the sentence that states a claim, and is empty if there are none.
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
