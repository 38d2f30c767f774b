//! Holds an attack to the fine print of a claim: its ridge, its sides and its side conditions.
//!
//! A *setting* gives each parameter of an attack a value. A *side condition*, such as `D >= 10`,
//! limits the settings about which the claim says anything. It is a relation between
//! [`Quantities`] such as B, R, λ, δ, D and N.
//!
//! N is the number of candidates, and k_max the largest k(x,x). The *horizon* is the most readings
//! that a trial takes. The *sides* say whether δ is for both ends of an interval, or for each.

use super::choices::{Choices, JudgedEnds};
use super::model::model_of;
use super::target::Subject;
use crate::core::bound::Guarantee;
use crate::core::regression::Model;
use crate::suite::check::{Attack, Check, Setting, Target};
use crate::suite::formula::{Quantities, Symbol};
use crate::{Error, Result};

impl Check {
    /// The claim that is checked, or an error if there is none.
    pub(crate) fn claim(&self) -> Result<Guarantee> {
        self.claim.ok_or_else(|| {
            Error::condition(self.bound.name(), "makes no claim that could be checked")
        })
    }

    /// The setting with the simplest values, where a search of this attack starts.
    pub(crate) fn usual(&self, attack: &dyn Attack, claim: Guarantee) -> Setting {
        let judged_end = JudgedEnds::parameter(self.conditions.sides());
        Setting::new(claim, |claim| attack.parameters(claim), judged_end)
    }

    /// The bound in one setting of an attack, with its half-width times `factor`.
    pub(crate) fn target<'a>(
        &'a self,
        attack: &dyn Attack,
        setting: &'a Setting,
        factor: f64,
    ) -> Result<Target<'a>> {
        let horizon = attack.observations(setting).max(1.0) as usize;
        let choices = Choices::of(setting, self.conditions.sides());
        let model = model_of(self, setting, choices, horizon)?;
        let subject =
            Subject { plain: &self.bound, guarded: &self.guarded, conditions: &self.conditions };
        Ok(Target::new(subject, setting, choices, model, factor))
    }

    /// The one ridge at which the claim is made, if there is one. The user's word comes first,
    /// then the bound's, and then a side condition that fixes λ.
    pub(crate) fn required_ridge(&self, model: &Model, horizon: usize) -> Option<f64> {
        if let Some(given) = &self.ridge {
            return Some(given.of(model));
        }
        if let Some(required) = self.bound.required_ridge(model, horizon) {
            return Some(required);
        }
        self.conditions.relations.iter().find_map(|relation| relation.ridge(model))
    }

    /// Whether the setting surely meets the side conditions at the end of a trial.
    pub(crate) fn admits(&self, attack: &dyn Attack, setting: &Setting) -> bool {
        if self.conditions.relations.is_empty() {
            return true;
        }
        let wants_all = false;
        self.quantities(attack, setting, wants_all)
            .is_some_and(|quantities| self.conditions.surely_hold(&quantities))
    }

    /// The quantities at the end of a trial, or `None` if the setting has no valid model.
    ///
    /// To learn N and k_max, the attack must be run up to its first call of the bound. So they are
    /// NaN unless a side condition reads them or the caller `wants_all`.
    pub(crate) fn quantities(
        &self,
        attack: &dyn Attack,
        setting: &Setting,
        wants_all: bool,
    ) -> Option<Quantities> {
        let must_start_attack = wants_all
            || self.conditions.reads(Symbol::Candidates)
            || self.conditions.reads(Symbol::LargestVariance);
        // The factor 1 leaves the half-width as it is.
        let target = self.target(attack, setting, 1.0).ok()?;
        let quantities = if must_start_attack {
            target.quantities_of_first_scene(|target| attack.rate(target))
        } else {
            target.quantities_of_model()
        };
        Some(Quantities { observations: attack.observations(setting), ..quantities })
    }
}
