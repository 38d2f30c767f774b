//! What a claim covers: its ridge, its sides and its side conditions, for one setting.

use super::setting::{JUDGED_END, Key};
use super::target::{Subject, ridge_by_rule};
use crate::core::bound::Guarantee;
use crate::core::regression::Model;
use crate::suite::check::{Attack, Check, Parameter, Setting, Target};
use crate::suite::formula::{Quantities, Sides, Symbol};
use crate::{Error, Result};

impl Check {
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
        let meets_all = |at: Quantities| self.conditions.surely_hold(&at);
        self.conditions.relations.is_empty()
            || self.quantities(attack, setting, false).is_some_and(meets_all)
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
