//! Proofs that a typed half-width is never below a theorem's.
//!
//! The weights q = (K + λI)⁻¹k(X,x) say how much each reading counts in μ, and σ_WK = R·‖q‖. A
//! proof has two cases. Where q ≠ 0, the half-width must be at least a theorem's. Where q = 0, no
//! noise reaches the estimate, and the half-width must be at least the bias b.
//!
//! This file says what must be shown, and `checker/` replays the steps. The rest is not trusted:
//!
//! - `targets` chooses the theorems to aim at.
//! - `search` builds a `lemma` from the `moves` and `limits`, which take terms apart with `parts`.
//! - `derivation` is the result. `writer` puts it into lines, with `grounds` and `notation`.

pub(crate) mod checker;
pub(super) mod derivation;
mod grounds;
mod lemma;
mod limits;
mod moves;
mod notation;
mod parts;
mod search;
mod targets;
mod writer;

use super::Check;
use super::compare::theorems::{self, Theorem};
use crate::Result;
use crate::core::bound::{Coverage, Guarantee};
use crate::suite::formula::{Formula, Quantities, Reach};
use checker::{Case, Goal};
use derivation::{Proof, Replayed};
use grounds::Grounds;
use search::{Found, Search};
use targets::{closest_targets, upper_value};

/// So many of the theorems' formulas are tried, the closest first. Each failure costs a whole budget.
const MOST_TARGETS: usize = 4;
/// The total length of the terms that one search may work on, at an effort of 1.
const BUDGET: usize = 20_000;
/// A search cannot be interrupted, so it stays short.
const MOST_EFFORT: u64 = 20;
/// The search drops an inequality that fails at one of so many random values of the symbols.
const PROBES: usize = 100;

impl Check {
    /// Looks for a proof of the claim, and attacks nothing. Only a typed formula can have one.
    /// [`run`](Self::run) does this too.
    pub fn prove(&self) -> Result<Option<Proof>> {
        let claim = self.claim()?;
        let theorems = theorems::backing(claim, &self.conditions);
        self.refuse_unmet_conditions()?;
        let Some(formula) = Formula::behind(&*self.bound) else { return Ok(None) };

        let ridge = self.ridge.as_ref().or(formula.ridge.as_ref());
        let mut conditions = Vec::from_iter(ridge.map(|ridge| ridge.condition.as_str()));
        conditions.extend(self.conditions.assumptions());
        let prover = Prover {
            formula,
            conditions,
            probes: self.probes(PROBES),
            budget: BUDGET * self.effort.min(MOST_EFFORT) as usize,
        };
        let Some(proof) = prover.prove_with_weights(&theorems) else { return Ok(None) };
        if !prover.covers_bias_without_weights() {
            return Ok(None);
        }
        Ok(Some(Proof { fixed: self.symbols_fixed_in_time(claim), ..proof }))
    }

    /// The symbols in a side condition that limits the number D of readings. Under a claim for all
    /// times, they must not change with D.
    fn symbols_fixed_in_time(&self, claim: Guarantee) -> Vec<&'static str> {
        let mut names = Vec::new();
        if claim.coverage.includes(Coverage::AllCandidatesAllTimes) {
            let relations = self.conditions.relations.iter();
            for name in relations.flat_map(|relation| relation.symbols_beside_time()) {
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        names
    }
}

/// What the proofs of both cases start from.
struct Prover<'a> {
    formula: &'a Formula,
    /// The ridge and the side conditions, as ASCII text such as `lambda = R^2`.
    conditions: Vec<&'a str>,
    /// Random values of the symbols that meet the side conditions.
    probes: Vec<Quantities>,
    budget: usize,
}

impl Prover<'_> {
    /// The case q ≠ 0, which is the one that is printed.
    fn prove_with_weights(&self, theorems: &[Theorem]) -> Option<Proof> {
        let probes = Vec::from_iter(self.probes.iter().copied().filter(|probe| probe.sd_wk > 0.0));
        for target in closest_targets(self.formula, theorems, &probes).iter().take(MOST_TARGETS) {
            let goal = Goal { width: self.formula.understood(), theorem: target.formula };
            let mut search = Search::new(Case::Weights, &self.conditions, &probes, self.budget);
            if let Some(Found { lemma, steps }) = search.prove(goal)
                && checker::replay(Case::Weights, &self.conditions, &steps, goal).is_ok()
            {
                return Some(Proof {
                    theorem: target.theorem.to_owned(),
                    only_where: self.formula.reach().only_where(),
                    lines: writer::lines(goal, &lemma, &Grounds::new(&search, &self.conditions)),
                    fixed: Vec::new(),
                    replayed: Replayed { steps, theorem_formula: target.formula.to_owned() },
                });
            }
        }
        None
    }

    /// The case q = 0. It leaves out only the regressions for which the formula is refused in use.
    fn covers_bias_without_weights(&self) -> bool {
        let mut conditions = self.conditions.clone();
        // The reach says where the formula is a bound. One that needs σ_WK > 0 has no such case.
        match self.formula.reach() {
            Reach::WithWeights => return true,
            Reach::WithData => conditions.push("D >= 1"),
            Reach::Everywhere => {}
        }
        // A probe at which the formula has no finite value for σ_WK = 0 says nothing of this case.
        let mut probes = self.probes.clone();
        probes.retain(|&probe| {
            upper_value(self.formula, &Quantities { sd_wk: 0.0, ..probe }).is_finite()
        });
        let goal = Goal { width: self.formula.understood(), theorem: "b" };
        let mut search = Search::new(Case::NoWeights, &conditions, &probes, self.budget);
        let Some(found) = search.prove(goal) else { return false };
        checker::replay(Case::NoWeights, &conditions, &found.steps, goal).is_ok()
    }
}
