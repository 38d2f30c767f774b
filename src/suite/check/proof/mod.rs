//! Proofs that a typed half-width is never below a theorem's.
//!
//! This file says what must be shown, and `checker/` replays the steps. The rest is not trusted:
//! `search` finds the steps among the `moves`, and `notation` and `derivation` write them down.

pub(crate) mod checker;
pub(super) mod derivation;
mod moves;
mod notation;
mod search;

use super::Check;
use super::compare::theorems::{self, Theorem};
use crate::Result;
use crate::suite::formula::{Formula, Quantities};
use checker::Case;
use derivation::Proof;
use search::Search;

/// So many theorems are tried, each with steps of this total length at an effort of 1.
const THEOREMS: usize = 4;
const BUDGET: usize = 20_000;
/// A search cannot be interrupted, so it stays short.
const MOST_EFFORT: u64 = 20;
/// The search drops an inequality that fails at one of so many values of the symbols.
const PROBES: usize = 100;
/// Near δ = 1, rounding alone can make a width this share of a theorem's.
const ALMOST_ONE: f64 = 1.0 - 1e-5;
/// The most that the logarithm of one such ratio adds to their distance.
const FAR: f64 = 10.0;

impl Check {
    /// Looks for a proof of the claim, and attacks nothing. Only a typed formula can have one.
    /// [`run`](Self::run) does this too.
    pub fn prove(&self) -> Result<Option<Proof>> {
        let theorems = theorems::backing(self.claim()?, &self.conditions);
        self.refuse_unmet_conditions()?;
        let formula = self.bound.as_typed_formula().and_then(|typed| typed.downcast_ref());
        Ok(formula.and_then(|own| self.proof(own, &theorems)))
    }

    fn proof(&self, formula: &Formula, theorems: &[Theorem]) -> Option<Proof> {
        let ridge = self.ridge.as_ref().or(formula.ridge.as_ref());
        let mut conditions = Vec::from_iter(ridge.map(|ridge| &ridge.condition[..]));
        conditions.extend(self.conditions.assumptions());
        let (probes, budget) =
            (self.probes(PROBES), BUDGET * self.effort.min(MOST_EFFORT) as usize);
        let replayed =
            |case, conditions: &[&str], probes: &[Quantities], [name, theorem]: [&str; 2]| {
                let sides = [formula.understood(), theorem];
                let mut search = Search::new(case, conditions, probes, budget);
                let (lemma, steps) = search.prove(sides)?;
                checker::replay(case, conditions, &steps, sides)?;
                Some(Proof::new(name, sides, &lemma, &search.known, steps))
            };
        let weighted = Vec::from_iter(probes.iter().filter(|x| x.sd_wk > 0.0).copied());
        let mut tried = closest(formula, theorems, &weighted).into_iter().take(THEOREMS);
        let proof = tried.find_map(|own| replayed(Case::Weights, &conditions, &weighted, own))?;

        // Without weights every theorem is b. That is left out only where the width has no value.
        let has_value =
            |x: &Quantities| formula.widest_at(&Quantities { sd_wk: 0.0, ..*x }).is_finite();
        let without_data =
            |x: &Quantities| Quantities { observations: 0.0, log_det: 0.0, gamma: 0.0, ..*x };
        if !probes.iter().any(has_value) {
            return probes.first().map(|_| Proof { only_where: Some("σ_WK > 0"), ..proof });
        }
        let only_where = (!probes.iter().any(|x| has_value(&without_data(x)))).then_some("D ≥ 1");
        conditions.extend(only_where.map(|_| "D >= 1"));
        let probes = Vec::from_iter(probes.into_iter().filter(has_value));
        replayed(Case::NoWeights, &conditions, &probes, ["", "b"])?;
        Some(Proof { only_where, ..proof })
    }
}

/// Names and formulas of the theorems that the width is not below at any probe, the closest first.
fn closest<'a>(formula: &Formula, all: &'a [Theorem], probes: &[Quantities]) -> Vec<[&'a str; 2]> {
    let widths = Vec::from_iter(probes.iter().map(|x| formula.widest_at(x).max(0.0)));
    let distance = |half_width: &dyn Fn(&Quantities) -> f64| {
        let ratios = probes.iter().zip(&widths).map(|(x, width)| width / half_width(x).max(0.0));
        let each = ratios.map(|own| (own.is_nan() || own > ALMOST_ONE).then(|| own.ln().min(FAR)));
        // In whole steps, so that rounding does not order those that are alike.
        each.sum::<Option<f64>>().map(|own| own as usize)
    };
    let (has_min, mut found) = (formula.understood().contains("min("), Vec::new());
    let all = all.iter().filter(|own| has_min || !own.is_compound);
    for theorem in all.filter(|own| distance(&|x| own.half_width(x, x.level)).is_some()) {
        for text in &theorem.formulas {
            let own =
                Formula::new("own", text).ok().and_then(|own| distance(&|x| own.widest_at(x)));
            found.extend(own.map(|own| (own, [&theorem.name[..], text])));
        }
    }
    found.sort_by_key(|own| own.0);
    found.into_iter().map(|own| own.1).collect()
}
