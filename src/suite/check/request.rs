//! What is to be checked.

use std::sync::Arc;

use super::refute::attacks;
use super::refute::setting::JUDGED_END;
use super::refute::setting::Key;
use super::refute::target::{Subject, ridge_by_rule};
use super::{Attack, Parameter, Setting, Target};
use crate::base::error::require;
use crate::core::bound::{Bound, Guarantee};
use crate::core::regression::Model;
use crate::suite::formula::{Conditions, Quantities, Ridge, Sides, Symbol};
use crate::{Error, Result};

/// A search for a counterexample to one claim about one bound, and for a theorem that backs it.
#[derive(Clone)]
pub struct Check {
    pub(crate) bound: Arc<dyn Bound>,
    claim: Option<Guarantee>,
    ridge: Option<Ridge>,
    pub(crate) conditions: Conditions,
    /// The bound for regressions of an attack's own, which refuses what breaks an assumption.
    guarded: Arc<dyn Bound>,
    pub(crate) allowance: f64,
    pub(crate) seed: u64,
    pub(crate) effort: u64,
    pub(crate) attacks: Vec<Arc<dyn Attack>>,
}

impl Check {
    /// The bound's own guarantee against the built-in attacks, at any ridge that it accepts, from seed 1.
    pub fn new(bound: Arc<dyn Bound>) -> Self {
        let claim = bound.guarantee();
        Self {
            guarded: bound.clone(),
            conditions: Conditions::default(),
            bound,
            claim,
            ridge: None,
            allowance: 0.0,
            seed: 1,
            effort: 1,
            attacks: attacks::all(),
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
        if (self.conditions.sides(), conditions.sides()) == (Sides::Two, Sides::One) {
            self.attacks.push(attacks::lopsided());
        }
        let guarded = conditions.clone().with_sides(Sides::Two).imposed_on(self.bound.clone());
        Self { conditions, guarded, ..self }
    }

    /// Gives every model this allowance. The attacks on independent points then use it up.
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
        self.attacks.push(Arc::new(attack));
        self
    }

    /// Leaves out the attacks of every other name.
    pub fn with_only(mut self, names: &[&str]) -> Self {
        self.attacks.retain(|attack| names.contains(&attack.name()));
        self
    }

    /// The bound in one setting of an attack, with its half-width times `factor`.
    pub(crate) fn target<'a>(
        &'a self,
        attack: &dyn Attack,
        setting: &'a Setting,
        factor: f64,
    ) -> Result<Target<'a>> {
        let horizon = attack.observations(setting).max(1.0) as usize;
        let (rule, drawn) = (setting[Key::RidgeRule], setting[Key::Ridge]);
        let by_rule = |model: &Model| ridge_by_rule(rule, drawn, model, horizon);
        let ridge = |model: &Model| self.required_ridge(model, horizon).unwrap_or(by_rule(model));
        let (plain, guarded, conditions) = (&self.bound, &self.guarded, &self.conditions);
        let subject = Subject { plain, guarded, conditions, allowance: self.allowance };
        Target::new(subject, &ridge, setting, factor)
    }

    /// Where a search of this attack starts.
    pub(crate) fn usual(&self, attack: &dyn Attack, claim: Guarantee) -> Setting {
        let end =
            (self.conditions.sides() == Sides::One).then(|| Parameter::count(JUDGED_END, 1, 2));
        Setting::new(claim, |claim| attack.parameters(claim), end)
    }

    /// Those at the end of a trial. N and k_max take a look at a scene, and are NaN unless `all` are wanted.
    pub(crate) fn quantities(
        &self,
        attack: &dyn Attack,
        setting: &Setting,
        all: bool,
    ) -> Option<Quantities> {
        let needs_scene = [Symbol::Candidates, Symbol::LargestVariance]
            .map(|symbol| self.conditions.reads(symbol));
        let target = self.target(attack, setting, 1.0).ok()?;
        let at = target.quantities(|target| {
            if all || needs_scene.contains(&true) {
                drop(attack.rate(target));
            }
        });
        Some(Quantities { observations: attack.observations(setting), ..at })
    }

    /// Whether the setting meets the assumptions.
    pub(crate) fn admits(&self, attack: &dyn Attack, setting: &Setting) -> bool {
        self.conditions.relations.is_empty()
            || self
                .quantities(attack, setting, false)
                .is_some_and(|at| self.conditions.broken_at(&at).is_none())
    }

    pub(crate) fn claim(&self) -> Result<Guarantee> {
        let none = || Error::condition(self.bound.name(), "makes no claim that could be checked");
        self.claim.ok_or_else(none)
    }

    /// The one ridge at which the claim is made, if there is one.
    pub(crate) fn required_ridge(&self, model: &Model, horizon: usize) -> Option<f64> {
        let given = self.ridge.as_ref().map(|ridge| ridge.of(model));
        let assumed =
            || self.conditions.relations.iter().find_map(|relation| relation.ridge(model));
        given.or_else(|| self.bound.required_ridge(model, horizon)).or_else(assumed)
    }
}
