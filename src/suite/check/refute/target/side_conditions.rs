//! Keeps the side conditions of a claim, such as `D >= 10`, between an attack and the bound.
//!
//! A side condition is a relation between [`Quantities`]. A claim says nothing where one is broken.
//! An equation among them can hardly hold to the last digit in floating point. The [`Leeway`] says
//! how far the quantities may be from values at which it holds exactly.
//!
//! A *scene* is the data that an attack shows to the bound. A *probe* is a target that only notes
//! the quantities of its first scene, and then stops the attack. `mod.rs` has the other roles.

use std::sync::OnceLock;

use super::{FirstScene, Role, Target};
use crate::core::bound::{Interval, Posterior};
use crate::engine::predict::intervals_with_allowance;
use crate::suite::formula::{Leeway, Quantities, widened};
use crate::{Error, Result};

impl Target<'_> {
    /// The intervals that the claim stands for.
    ///
    /// Outside its side conditions, that is the whole line. So under `D >= 10`, a trial cannot miss
    /// at its first nine readings.
    pub(super) fn claimed_intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        if let Role::Probe(seen) = &self.role {
            seen.get_or_init(|| Quantities::of(posterior));
            return Err(Error::Stopped);
        }
        let Some(leeway) = self.leeway(posterior) else {
            return Ok(vec![Interval::around(0.0, f64::INFINITY)]);
        };
        let bound = &**self.subject.plain;
        // This calls the bound, and widens its intervals by the error that the model allows for.
        let as_given = intervals_with_allowance(bound, posterior);

        // Neither a refutation nor the charge of an improper width may rest on the last digits of
        // an equation. So for those the bound gets its widest interval within the leeway. Only a
        // typed formula can be widened so, and any other bound stays as given.
        let is_for_verdict = matches!(self.role, Role::Verdict);
        let is_improper = matches!(as_given, Err(Error::Width { .. }));
        if is_for_verdict || is_improper {
            widened(as_given, bound, posterior, leeway)
        } else {
            as_given
        }
    }

    /// `None` if the posterior breaks a side condition.
    fn leeway(&self, posterior: &Posterior<'_>) -> Option<Leeway> {
        let conditions = self.subject.conditions;
        if conditions.relations.is_empty() {
            return Some(Leeway::NONE);
        }
        let quantities = Quantities::of(posterior);
        let first = self
            .first_scene
            .get_or_init(|| FirstScene { quantities, leeway: conditions.leeway(&quantities) });
        // Working out a leeway is slow. The first scene's serves if the conditions read the same
        // values.
        if conditions.see_alike(&first.quantities, &quantities) {
            first.leeway
        } else {
            conditions.leeway(&quantities)
        }
    }

    /// The quantities that are known without any data: B, R, λ and δ. Those that need a scene, such
    /// as D, are NaN.
    pub(crate) fn quantities_of_model(&self) -> Quantities {
        Quantities::of_model(&self.model, self.delta())
    }

    /// The quantities of the first scene that `attack` shows to this target, which then stops it.
    /// If it shows none, they are those of the model.
    pub(crate) fn quantities_of_first_scene<T>(
        self,
        attack: impl FnOnce(&Self) -> Result<T>,
    ) -> Quantities {
        let probe = Self { role: Role::Probe(OnceLock::new()), ..self };
        // The attack's result is only the error with which the probe stopped it.
        let _ = attack(&probe);
        let seen = match &probe.role {
            Role::Probe(seen) => seen.get().copied(),
            Role::Search | Role::Verdict => None,
        };
        seen.unwrap_or_else(|| probe.quantities_of_model())
    }
}
