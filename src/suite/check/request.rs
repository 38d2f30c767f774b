//! What is to be checked: a bound, a claim about it, and the attacks to try. `run.rs` runs the check.

use std::sync::Arc;

use super::Attack;
use super::refute::attacks;
use crate::Result;
use crate::base::require::require;
use crate::core::bound::{Bound, Guarantee};
use crate::suite::formula::{Conditions, Ridge, Sides};

/// A search for a counterexample to one claim about one bound, and for a theorem that backs it.
#[derive(Debug, Clone)]
pub struct Check {
    pub(crate) bound: Arc<dyn Bound>,
    pub(crate) claim: Option<Guarantee>,
    /// The one ridge λ at which the claim is tested, if the user has set one.
    pub(crate) ridge: Option<Ridge>,
    /// The side conditions: what the claim assumes, and whether it is for each end by itself.
    pub(crate) conditions: Conditions,
    /// `bound`, wrapped so that it refuses data that break an assumption. An attack that fits a
    /// regression of its own calls this one.
    pub(crate) guarded: Arc<dyn Bound>,
    /// How far the truth may be from a function of norm B.
    pub(crate) allowance: f64,
    pub(crate) seed: u64,
    pub(crate) effort: u64,
    pub(crate) attacks: Vec<Arc<dyn Attack>>,
    /// An attack whose spikes of noise all point at one end. It joins the others once the claim is one-sided.
    lopsided: Option<Arc<dyn Attack>>,
}

impl Check {
    /// The bound's own guarantee against the built-in attacks, at any ridge that it accepts, from seed 1.
    pub fn new(bound: Arc<dyn Bound>) -> Self {
        Self {
            guarded: bound.clone(),
            conditions: Conditions::default(),
            claim: bound.guarantee(),
            bound,
            ridge: None,
            allowance: 0.0,
            seed: 1,
            effort: 1,
            attacks: attacks::all(),
            lopsided: Some(attacks::lopsided()),
        }
    }

    /// Tests this claim in place of the bound's own.
    pub fn with_claim(self, claim: Guarantee) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Tests the claim at this ridge only, a formula of `B` and `R`.
    pub fn with_ridge(self, ridge: &str) -> Result<Self> {
        Ok(Self { ridge: Some(Ridge::parse(ridge)?), ..self })
    }

    /// Tests the claim only where this holds; see [`Conditions::with_assumption`].
    pub fn with_assumption(self, assumption: &str) -> Result<Self> {
        let conditions = self.conditions.clone().with_assumption(assumption)?;
        Ok(self.with_conditions(conditions))
    }

    /// Says whether the claim is for each end by itself.
    pub fn with_sides(self, sides: Sides) -> Self {
        let conditions = self.conditions.clone().with_sides(sides);
        self.with_conditions(conditions)
    }

    /// Sets the assumptions and the sides at once.
    pub fn with_conditions(mut self, conditions: Conditions) -> Self {
        if conditions.sides() == Sides::One
            && let Some(lopsided) = self.lopsided.take()
        {
            self.add(lopsided);
        }
        // With `Sides::One` the wrapper would halve δ, but a check tests the bound at δ itself.
        let guarded = conditions.clone().with_sides(Sides::Two).imposed_on(self.bound.clone());
        Self { conditions, guarded, ..self }
    }

    /// The same check of another bound.
    pub(super) fn with_bound(self, bound: Arc<dyn Bound>) -> Self {
        let conditions = self.conditions.clone();
        Self { bound, ..self }.with_conditions(conditions)
    }

    /// Lets the truth be this far from a function of norm B, in every model. The attacks on
    /// independent points then use all of that distance.
    pub fn with_allowance(self, allowance: f64) -> Result<Self> {
        require("allowance", allowance, (0.0..=1e50).contains(&allowance), "from 0 to 1e50")?;
        Ok(Self { allowance, ..self })
    }

    /// Sets the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Tries so many times as many settings and trials.
    pub fn with_effort(self, effort: u64) -> Result<Self> {
        require("effort", effort as f64, (1..=1000).contains(&effort), "from 1 to 1000")?;
        Ok(Self { effort, ..self })
    }

    /// Adds an attack of your own.
    pub fn with_attack(mut self, attack: impl Attack + 'static) -> Self {
        self.add(Arc::new(attack));
        self
    }

    /// An attack's position in the list picks its random streams, and saved seeds rest on those.
    /// The new one goes before the attacks that read inputs other than candidates, which stay last.
    fn add(&mut self, attack: Arc<dyn Attack>) {
        let place = self.attacks.iter().position(|known| known.leaves_the_candidates());
        self.attacks.insert(place.unwrap_or(self.attacks.len()), attack);
    }

    /// Leaves out the attacks of every other name.
    pub fn with_only(mut self, names: &[&str]) -> Self {
        self.attacks.retain(|attack| names.contains(&attack.name()));
        self.lopsided.take_if(|attack| !names.contains(&attack.name()));
        self
    }
}
