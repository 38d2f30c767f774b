//! Proofs that a typed half-width is never below a theorem's.
//!
//! This file says what must be shown, and `checker/` replays the steps. The rest is not trusted:
//! `search` finds the steps among the `moves`. `derivation` writes them down, with `grounds` and `notation`.

pub(crate) mod checker;
pub(super) mod derivation;
mod grounds;
mod moves;
mod notation;
mod search;

use super::Check;
use super::compare::theorems::{self, Theorem};
use crate::Result;
use crate::core::bound::Coverage;
use crate::suite::formula::{Formula, Leeway, Quantities, Reach};
use checker::Case;
use derivation::Proof;
use grounds::Grounds;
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
        let claim = self.claim()?;
        let theorems = theorems::backing(claim, &self.conditions);
        self.refuse_unmet_conditions()?;
        let proof =
            Formula::behind(&*self.bound).and_then(|formula| self.proof(formula, &theorems));
        let is_for_all_times = claim.coverage.includes(Coverage::AllCandidatesAllTimes);
        let mut fixed = Vec::new();
        for name in self.conditions.relations.iter().flat_map(|relation| relation.beside_time()) {
            if is_for_all_times && !fixed.contains(&name) {
                fixed.push(name);
            }
        }
        Ok(proof.map(|proof| Proof { fixed, ..proof }))
    }

    fn proof(&self, formula: &Formula, theorems: &[Theorem]) -> Option<Proof> {
        let ridge = self.ridge.as_ref().or(formula.ridge.as_ref());
        let mut conditions = Vec::from_iter(ridge.map(|ridge| &ridge.condition[..]));
        conditions.extend(self.conditions.assumptions());
        let (probes, budget) =
            (self.probes(PROBES), BUDGET * self.effort.min(MOST_EFFORT) as usize);
        let replayed = |case, conditions: &[&str], probes: &[Quantities], theorem: &str| {
            let sides = [formula.understood(), theorem];
            let mut search = Search::new(case, conditions, probes, budget);
            let (lemma, steps) = search.prove(sides)?;
            checker::replay(case, conditions, &steps, sides)?;
            Some((search, lemma, steps))
        };
        let weighted = Vec::from_iter(probes.iter().filter(|x| x.sd_wk > 0.0).copied());
        let mut tried = closest(formula, theorems, &weighted).into_iter().take(THEOREMS);
        let proof = tried.find_map(|[name, theorem]| {
            let (search, lemma, steps) = replayed(Case::Weights, &conditions, &weighted, theorem)?;
            let sides = [formula.understood(), theorem];
            Some(Proof::new(name, sides, &lemma, &Grounds::new(&search, &conditions), steps))
        })?;

        // Without weights every theorem is b. That is left out only where the formula is refused.
        let reach = formula.reach();
        if reach == Reach::WithData {
            conditions.push("D >= 1");
        }
        if reach != Reach::WithWeights {
            let has_value =
                |x: &Quantities| widest(formula, &Quantities { sd_wk: 0.0, ..*x }).is_finite();
            let probes = Vec::from_iter(probes.into_iter().filter(has_value));
            replayed(Case::NoWeights, &conditions, &probes, "b")?;
        }
        Some(Proof { only_where: reach.only_where(), ..proof })
    }
}

fn widest(formula: &Formula, at: &Quantities) -> f64 {
    formula.value_at(at, Leeway::NONE).high
}

/// Names and formulas of the theorems that the width is not below at any probe, the closest first.
fn closest<'a>(formula: &Formula, all: &'a [Theorem], probes: &[Quantities]) -> Vec<[&'a str; 2]> {
    let widths = Vec::from_iter(probes.iter().map(|x| widest(formula, x).max(0.0)));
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
            let own = Formula::new("own", text).ok().and_then(|own| distance(&|x| widest(&own, x)));
            found.extend(own.map(|own| (own, [&theorem.name[..], text])));
        }
    }
    found.sort_by_key(|own| own.0);
    found.into_iter().map(|own| own.1).collect()
}
