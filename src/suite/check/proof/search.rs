//! The search for a proof. It need not be right, since the checker replays what it finds.
//!
//! The *gap* of an inequality is its larger side less its smaller. The search is done when the
//! checker can see that the gap is not negative. Until then it makes a *move* (`moves.rs`): it
//! shows some lemma, subtracts that lemma's gap, and goes on with what is left.
//!
//! A *term* is a formula in the checker's normal form, and a *lemma* is an inequality between two. Some
//! steps need a sign, such as that of the term under a root. That is shown separately, as an *aside*.
//!
//! A move that shortens the gap is free. Any other is a *detour*. The search is depth first, and
//! runs in rounds that each allow one more detour. It drops a gap that is negative at a *probe*,
//! which is one set of random values for the symbols.
//!
//! A *rule* gives a conclusion from premises, and a *fact* holds in every regression.
//! `checker/rules.rs` lists both.

use std::collections::BTreeMap;

use super::checker::knowledge::{Knowledge, Sign};
use super::checker::reading::{Obstacle, Read};
use super::checker::rules::{Rule, Sides};
use super::checker::term::Term;
use super::checker::{self, Case, Given, Goal, Inference, Start};
use super::lemma::{Lemma, Reason};
use crate::suite::formula::{Enclosure, Quantities, Symbol};

/// The rounds for the goal. More would find longer proofs, but give up later.
const ROUNDS: usize = 6;
/// The rounds for an [`Aside`]. One that serves another aside has one fewer.
const ROUNDS_ASIDE: usize = 3;
/// A gap with more summands and atoms leads nowhere.
const LONGEST_GAP: usize = 150;
/// Trying a gap at all probes takes as long as so many steps of its length.
const COST_OF_PROBING: usize = 5;
/// The probes meet the facts and the side conditions only to rounding, so each symbol is taken as
/// uncertain by this share.
const LOOSENESS_OF_PROBES: f64 = 1e-10;

/// A sign that was shown on the side, such as that of the term under a root.
pub(super) struct Aside {
    pub term: Term,
    pub sign: Sign,
    pub lemma: Lemma,
}

/// A proof that the search has found.
pub(super) struct Found {
    /// For people.
    pub lemma: Lemma,
    /// For the checker. Those of the asides come first.
    pub steps: Vec<Inference>,
}

pub(super) struct Search {
    /// What the checker will know: the start, and the asides so far.
    pub known: Knowledge,
    /// The facts and the side conditions.
    pub given: Vec<Given>,
    pub asides: Vec<Aside>,
    probes: Vec<Quantities>,
    /// What is left to spend. A step costs the length of its terms.
    budget: usize,
    /// How many asides are being shown, one for another.
    nesting: usize,
    /// For each gap that was probed, whether it passed.
    plausible: BTreeMap<Term, bool>,
    /// For each gap that was tried in vain, or is being tried, the detours that were allowed.
    tried: BTreeMap<Term, usize>,
}

impl Search {
    /// The `case` says whether the proof is for regressions in which some reading has a weight in μ,
    /// or for those in which none has.
    pub fn new(case: Case, conditions: &[&str], probes: &[Quantities], budget: usize) -> Self {
        let Start { known, given } = checker::start(case, conditions);
        Self {
            known,
            given,
            asides: Vec::new(),
            probes: probes.to_vec(),
            budget,
            nesting: 0,
            plausible: BTreeMap::new(),
            tried: BTreeMap::new(),
        }
    }

    pub fn prove(&mut self, goal: Goal<'_>) -> Option<Found> {
        let width = self.read_with_asides(|known| known.read_text(goal.width))?;
        let theorem = self.read_with_asides(|known| known.read_text(goal.theorem))?;
        let lemma = (0..ROUNDS).find_map(|detours| self.show(&width, &theorem, detours))?;

        let mut steps = Vec::new();
        for aside in &self.asides {
            steps.extend(aside.lemma.inferences(&self.known));
        }
        steps.extend(lemma.inferences(&self.known));
        Some(Found { lemma, steps })
    }

    /// Shows `large` ≥ `small`, with at most so many detours.
    fn show(&mut self, large: &Term, small: &Term, detours: usize) -> Option<Lemma> {
        let gap = large.minus(small);
        if self.known.sign(&gap) > Sign::Unknown {
            let reason = Reason::Known { asides: self.asides.len() };
            return Some(Lemma { reason, ..Lemma::to_show(large, small) });
        }
        let was_tried = self.tried.get(&gap).is_some_and(|&earlier| earlier >= detours);
        if was_tried || !self.is_plausible(&gap) {
            return None;
        }
        self.tried.insert(gap.clone(), detours);
        for next in self.moves(&gap) {
            if next.is_detour && detours == 0 {
                continue;
            }
            let detours_left = if next.is_detour { detours - 1 } else { detours };
            if let Some(shown) = self.show_through(next.lemma, large, small, detours_left) {
                self.tried.remove(&gap);
                return Some(shown);
            }
        }
        None
    }

    /// Shows `large` ≥ `small` in two links, of which one is this lemma. It either lowers the larger
    /// side or raises the smaller, whichever leaves less to show.
    fn show_through(
        &mut self,
        lemma: Lemma,
        large: &Term,
        small: &Term,
        detours: usize,
    ) -> Option<Lemma> {
        let lowered = large.minus(&lemma.gap());
        let raised = small.plus(&lemma.gap());
        if !self.is_plausible(&lowered.minus(small)) {
            return None;
        }
        let lemma = self.complete(lemma, detours)?;
        // The lemma closes the whole gap, so there is no second link.
        if lowered == *small {
            return Some(lemma.with_sides(large, small));
        }
        let lowering_leaves_less =
            lowered.length() + small.length() <= large.length() + raised.length();
        if lowering_leaves_less {
            let rest = self.show(&lowered, small, detours)?;
            let links = vec![lemma.with_sides(large, &lowered), rest];
            self.apply(Rule::Chain, &[large, &lowered, small], links)
        } else {
            let rest = self.show(large, &raised, detours)?;
            let links = vec![rest, lemma.with_sides(&raised, small)];
            self.apply(Rule::Chain, &[large, &raised, small], links)
        }
    }

    /// Shows all that is still open in a lemma: its premises, and the asides that its rule needs.
    fn complete(&mut self, mut lemma: Lemma, detours: usize) -> Option<Lemma> {
        let Reason::Rule { rule, values } = &lemma.reason else {
            return self.show(&lemma.large, &lemma.small, detours);
        };
        let premises = lemma.premises.into_iter().map(|premise| self.complete(premise, detours));
        lemma.premises = premises.collect::<Option<_>>()?;
        // The rule's further premises have no lemma here, and are shown as asides.
        for premise in &rule.statement().premises[lemma.premises.len()..] {
            let gap = self.read_with_asides(|known| premise.gap(known, values))?;
            self.show_aside(&gap, premise.sign)?;
        }
        Some(lemma)
    }

    /// The conclusion of a rule, with these `values` for its variables x, y, w, t and v. The
    /// `premises` may still be open. It is `None` once the budget is spent.
    pub fn apply(&mut self, rule: Rule, values: &[&Term], premises: Vec<Lemma>) -> Option<Lemma> {
        self.spend(values.iter().map(|value| value.length()).sum());
        if self.budget == 0 {
            return None;
        }
        let values = Vec::from_iter(values.iter().copied().cloned());
        let conclusion = &rule.statement().conclusion;
        let Sides { large, small } =
            self.read_with_asides(|known| conclusion.read(known, &values))?;
        Some(Lemma { large, small, reason: Reason::Rule { rule, values }, premises })
    }

    /// The same for a rule whose first premise is `x >= y`. The `further` values are for w, t and v.
    pub fn apply_to(&mut self, rule: Rule, premise: Lemma, further: &[&Term]) -> Option<Lemma> {
        let x = premise.large.clone();
        let y = premise.small.clone();
        self.apply(rule, &[&[&x, &y], further].concat(), vec![premise])
    }

    /// A `reading` puts a formula into normal form, and fails if it lacks a sign, such as that of
    /// a divisor. This shows each such sign as an aside, and repeats the reading until it succeeds.
    pub fn read_with_asides<T>(&mut self, reading: impl Fn(&Knowledge) -> Read<T>) -> Option<T> {
        loop {
            match reading(&self.known) {
                Ok(read) => return Some(read),
                Err(Obstacle::NeedsSign(term, sign)) => self.show_aside(&term, sign)?,
                Err(Obstacle::Unsupported) => return None,
            }
        }
    }

    /// Shows that the term has this sign, and adds that to what is known. `None` if it cannot.
    fn show_aside(&mut self, term: &Term, sign: Sign) -> Option<()> {
        if self.known.sign(term) < sign {
            let lemma = if sign == Sign::Positive {
                // The search shows no strict inequality, so it takes a small positive floor. The
                // second floor is for a term that nears 0 as δ nears 1.
                let above_floor = self.show_above_a_floor(term, ["0.001", "(1 - delta)/1000"])?;
                self.apply_to(Rule::Positive, above_floor, &[])?
            } else {
                // The second try profits from any sign that the first has learnt.
                self.show_above_a_floor(term, ["0", "0"])?
            };
            self.asides.push(Aside { term: term.clone(), sign, lemma });
            self.known.learn(term, sign);
        }
        self.known.require(term, sign).ok()
    }

    /// Shows that the term is at least one of these two formulas.
    fn show_above_a_floor(&mut self, term: &Term, floors: [&str; 2]) -> Option<Lemma> {
        let floors = Vec::from_iter(floors.iter().flat_map(|text| self.known.read_text(text)));
        let rounds = ROUNDS_ASIDE.checked_sub(self.nesting)?;
        self.nesting += 1;
        let lemma = (0..rounds)
            .find_map(|detours| floors.iter().find_map(|floor| self.show(term, floor, detours)));
        self.nesting -= 1;
        lemma
    }

    /// Whether a gap is worth working on: it is short, and not negative at any probe.
    fn is_plausible(&mut self, gap: &Term) -> bool {
        if self.budget == 0 || gap.length() > LONGEST_GAP {
            return false;
        }
        if let Some(&is_plausible) = self.plausible.get(gap) {
            return is_plausible;
        }
        let failing = self.probes.iter().position(|probe| is_negative_at(gap, probe));
        if let Some(index) = failing {
            // A probe that undoes one gap is likely to undo the next, so it moves to the front.
            self.probes[..=index].reverse();
            self.spend(gap.length());
        } else {
            self.spend(gap.length() * COST_OF_PROBING);
        }
        self.plausible.insert(gap.clone(), failing.is_none());
        failing.is_none()
    }

    fn spend(&mut self, cost: usize) {
        self.budget = self.budget.saturating_sub(cost);
    }
}

fn is_negative_at(gap: &Term, probe: &Quantities) -> bool {
    let loose_value = |name: &str| {
        let value = Symbol::named(name).map_or(f64::NAN, |symbol| probe.get(symbol));
        Enclosure {
            low: value * (1.0 - LOOSENESS_OF_PROBES),
            high: value * (1.0 + LOOSENESS_OF_PROBES),
        }
    };
    gap.value(&loose_value).high < 0.0
}
