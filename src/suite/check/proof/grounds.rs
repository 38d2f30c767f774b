//! What a line of a printed proof rests on, where it takes no rule.
//!
//! The checker accepts some inequalities at sight, from the signs that it has learnt. It also
//! replaces symbols by what they are assumed to equal. It does not say which signs or equations it
//! used, but a reader needs to know. This file finds out, by leaving each out in turn.
//!
//! A *term* is a formula in normal form, and a *lemma* is an inequality between two (`lemma.rs`).
//! A *fact* holds in every regression. An *aside* is a sign that the search showed separately.

use super::checker::knowledge::{Knowledge, Sign};
use super::checker::term::Term;
use super::checker::{self, Case, Given, Goal};
use super::lemma::{Lemma, Reason};
use super::search::Search;
use crate::suite::formula::SYMBOLS;

/// What a search may spend on showing that a formula is defined. That is a small part of a proof.
const BUDGET_TO_READ: usize = 2000;

/// Where the sign of a term comes from.
#[derive(Clone, Copy)]
pub(super) enum Ground<'a> {
    /// A fact or a side condition.
    Given(&'a str),
    /// A lemma that the search showed on the side.
    Aside(&'a Lemma),
}

/// Why the *gap* of a lemma, its larger side less its smaller, is not negative.
pub(super) enum Basis<'a> {
    Equality,
    /// The gap is a positive multiple of the term whose sign comes from this ground.
    Multiple(Ground<'a>),
    /// No summand of it is negative, given these signs. None of them can be spared.
    Terms(Vec<Ground<'a>>),
}

/// A sign that the checker has learnt.
struct Learnt<'a> {
    term: &'a Term,
    sign: Sign,
    ground: Ground<'a>,
}

/// A symbol that the checker replaces, and an equation that it takes for that.
struct Replacement<'a> {
    symbol: &'static str,
    equation: &'a str,
}

/// The grounds of a search that has succeeded in `Case::Weights`, which is σ_WK > 0.
pub(super) struct Grounds<'a> {
    search: &'a Search,
    conditions: &'a [&'a str],
    replacements: Vec<Replacement<'a>>,
}

impl<'a> Grounds<'a> {
    pub fn new(search: &'a Search, conditions: &'a [&'a str]) -> Self {
        Self { search, conditions, replacements: replacements(&search.known, conditions) }
    }

    pub fn known(&self) -> &Knowledge {
        &self.search.known
    }

    /// The equations that replace a symbol in this `text`, other than the `text` itself.
    pub fn equations_in(&self, text: &str) -> Vec<&'a str> {
        let words = Vec::from_iter(text.split(|sign: char| !sign.is_alphanumeric() && sign != '_'));
        let mut equations = Vec::new();
        for Replacement { symbol, equation } in &self.replacements {
            if words.contains(symbol) && *equation != text {
                equations.push(*equation);
            }
        }
        equations
    }

    /// Whether the goal's two formulas are the same even with no symbol replaced. It is false if no
    /// symbol is replaced anyway.
    pub fn holds_without_equations(&self, goal: Goal<'_>) -> bool {
        if self.replacements.is_empty() {
            return false;
        }
        let inequalities =
            Vec::from_iter(self.conditions.iter().copied().filter(|text| !is_equation(text)));
        // A fresh search, without the equations, puts both formulas into normal form. It may have
        // to show a sign for that, such as that of a divisor.
        let mut search = Search::new(Case::Weights, &inequalities, &[], BUDGET_TO_READ);
        let width = search.read_with_asides(|known| known.read_text(goal.width));
        let theorem = search.read_with_asides(|known| known.read_text(goal.theorem));
        width.is_some() && width == theorem
    }

    /// For a lemma whose reason is no rule.
    pub fn basis(&self, lemma: &Lemma) -> Basis<'a> {
        let gap = lemma.gap();
        if gap.is_zero() {
            return Basis::Equality;
        }
        if self.follows(&gap, &[]) {
            return Basis::Terms(Vec::new());
        }
        let mut needed = self.learnt_before(lemma);
        // A term's `rest` is what remains without its positive factors. So two terms with the same
        // rest are positive multiples of each other.
        let rest = |term: &Term| self.known().factor(term).map(|factored| factored.rest);
        let rest_of_gap = rest(&gap);
        if let Some(learnt) = needed.iter().find(|learnt| rest(learnt.term) == rest_of_gap) {
            return Basis::Multiple(learnt.ground);
        }
        // Each sign that the gap can do without is dropped, the latest first.
        for index in (0..needed.len()).rev() {
            let spared = needed.remove(index);
            if !self.follows(&gap, &needed) {
                needed.insert(index, spared);
            }
        }
        Basis::Terms(needed.iter().map(|learnt| learnt.ground).collect())
    }

    /// The facts, the side conditions, and the asides that had been shown when the lemma was.
    fn learnt_before(&self, lemma: &Lemma) -> Vec<Learnt<'a>> {
        let count = if let Reason::Known { asides } = lemma.reason { asides } else { 0 };
        let mut all = Vec::new();
        for Given { text, gap: term } in &self.search.given {
            all.push(Learnt { term, sign: Sign::NotNegative, ground: Ground::Given(text) });
        }
        for aside in &self.search.asides[..count] {
            let ground = Ground::Aside(&aside.lemma);
            all.push(Learnt { term: &aside.term, sign: aside.sign, ground });
        }
        all
    }

    /// Whether the checker sees that the `gap` is not negative, if it has learnt only these `signs`.
    fn follows(&self, gap: &Term, signs: &[Learnt<'_>]) -> bool {
        let mut known = self.known().without_signs();
        for learnt in signs {
            known.learn(learnt.term, learnt.sign);
        }
        known.sign(gap) > Sign::Unknown
    }
}

/// Finds which equation replaces which symbol. It leaves out each equation in turn, and sees which
/// symbols then have another normal form.
fn replacements<'a>(known: &Knowledge, conditions: &[&'a str]) -> Vec<Replacement<'a>> {
    let read_symbols = |known: &Knowledge| SYMBOLS.map(|(name, _)| known.read_text(name).ok());
    let with_all = read_symbols(known);
    let mut kept = conditions.to_vec();
    let mut replacements = Vec::new();
    for (index, &equation) in conditions.iter().enumerate() {
        if !is_equation(equation) {
            continue;
        }
        // The checker passes over an empty condition.
        kept[index] = "";
        let without = read_symbols(&checker::start(Case::Weights, &kept).known);
        for (position, &(symbol, _)) in SYMBOLS.iter().enumerate() {
            if without[position] != with_all[position] {
                replacements.push(Replacement { symbol, equation });
            }
        }
        // An idle equation stays out. So of two that say the same, the second is found to be needed.
        if without != with_all {
            kept[index] = equation;
        }
    }
    replacements
}

fn is_equation(condition: &str) -> bool {
    condition.contains(" = ")
}
