//! The search for a proof. A *gap* is the larger side of an inequality less the smaller.
//!
//! A move that shortens the gap is free. Any other is a *detour*, and each round allows one more.

use std::collections::BTreeMap;

use super::checker::knowledge::{Knowledge, Read, Sign};
use super::checker::term::Term;
use super::checker::{self, Case, RULES, STATEMENTS, Step};
use super::notation::text;
use crate::suite::formula::Quantities;

/// For the claim, and for a premise on the side, such as a sign. One that serves another has fewer.
const ROUNDS: usize = 6;
const ROUNDS_ASIDE: usize = 3;
/// A gap with more summands and atoms leads nowhere.
const LONGEST_GAP: usize = 150;
/// Trying a gap at all probes takes as long as so many steps of its length.
const COST_OF_PROBING: usize = 5;

/// `large` ≥ `small`.
#[derive(Clone, Default)]
pub(super) struct Lemma {
    pub large: Term,
    pub small: Term,
    pub reason: Reason,
    /// The first premises of its rule. Any others are shown on the side.
    pub premises: Vec<Lemma>,
}

#[derive(Clone, Default)]
pub(super) enum Reason {
    #[default]
    StillToShow,
    /// Its sign takes no step, given the facts, the conditions and so many of the first asides.
    Known(usize),
    Rule(usize, Vec<Term>),
}

/// A sign that was shown on the side.
pub(super) struct Aside {
    pub term: Term,
    pub sign: Sign,
    pub lemma: Lemma,
}

impl Lemma {
    pub fn new(large: &Term, small: &Term) -> Self {
        Self::default().between(large, small)
    }

    /// The same but for a common summand or a positive factor.
    pub fn between(self, large: &Term, small: &Term) -> Self {
        Self { large: large.clone(), small: small.clone(), ..self }
    }

    pub fn gap(&self) -> Term {
        self.large.minus(&self.small)
    }

    fn steps(&self, known: &Knowledge) -> Vec<Step> {
        let Reason::Rule(rule, values) = &self.reason else { return Vec::new() };
        let values = values.iter().map(|own| text(own, known)).collect();
        let before = self.premises.iter().flat_map(|own| own.steps(known));
        before.chain([Step { rule: *rule, values }]).collect()
    }
}

#[derive(Default)]
pub(super) struct Search {
    pub known: Knowledge,
    /// The gaps of the facts and conditions, each with its text.
    pub given: Vec<(String, Term)>,
    probes: Vec<Quantities>,
    /// A step costs its length.
    budget: usize,
    /// How many premises on the side are being shown, one for another.
    nesting: usize,
    pub asides: Vec<Aside>,
    plausible: BTreeMap<Term, bool>,
    /// The detours with which each gap was tried in vain, or is being tried.
    tried: BTreeMap<Term, usize>,
}

impl Search {
    pub fn new(case: Case, conditions: &[&str], probes: &[Quantities], budget: usize) -> Self {
        let (known, given) = checker::given(case, conditions);
        Self { known, given, probes: probes.to_vec(), budget, ..Self::default() }
    }

    /// That the first is at least the second, with the steps for the checker.
    pub fn prove(&mut self, [width, theorem]: [&str; 2]) -> Option<(Lemma, Vec<Step>)> {
        let large = self.defined(|known| known.read_text(width))?;
        let small = self.defined(|known| known.read_text(theorem))?;
        let lemma = (0..ROUNDS).find_map(|detours| self.show(&large, &small, detours))?;
        let all = self.asides.iter().map(|aside| &aside.lemma).chain([&lemma]);
        Some((lemma.clone(), all.flat_map(|own| own.steps(&self.known)).collect()))
    }

    /// Shows whatever signs the `reading` needs.
    pub fn defined<T>(&mut self, reading: impl Fn(&Knowledge) -> Read<T>) -> Option<T> {
        loop {
            match reading(&self.known) {
                Ok(read) => return Some(read),
                Err(needed) => needed.and_then(|(term, sign)| self.establish(&term, sign))?,
            }
        }
    }

    fn establish(&mut self, term: &Term, sign: Sign) -> Option<()> {
        if self.known.sign(term) < sign {
            // A positive term is shown to be above a small share of 1, or of 1 − δ.
            let floors =
                if sign == Sign::Positive { ["0.001", "(1 - delta)/1000"] } else { ["0"; 2] };
            let floors = floors.map(|own| self.known.read_text(own).ok());
            let rounds = ROUNDS_ASIDE.checked_sub(self.nesting)?;
            self.nesting += 1;
            let above =
                |detours| floors.iter().flatten().find_map(|own| self.show(term, own, detours));
            let mut lemma = (0..rounds).find_map(above);
            self.nesting -= 1;
            if sign == Sign::Positive {
                lemma = self.under("positive", lemma?, &[]);
            }
            self.asides.push(Aside { term: term.clone(), sign, lemma: lemma? });
            self.known.learn(term, sign);
        }
        self.known.require(term, sign).ok()
    }

    /// The conclusion of a rule, whose premises are still to be shown.
    pub fn by(&mut self, rule: &str, values: &[&Term], premises: Vec<Lemma>) -> Option<Lemma> {
        self.budget = self.budget.saturating_sub(values.iter().map(|own| own.length()).sum());
        let rule = RULES.iter().position(|own| own.0 == rule).filter(|_| self.budget > 0)?;
        let values = Vec::from_iter(values.iter().copied().cloned());
        let conclusion = STATEMENTS[rule].last()?;
        let (large, small) = self.defined(|known| conclusion.read(known, &values))?;
        Some(Lemma { large, small, reason: Reason::Rule(rule, values), premises })
    }

    /// The same for a rule that starts from `x >= y`.
    pub fn under(&mut self, rule: &str, lemma: Lemma, others: &[&Term]) -> Option<Lemma> {
        let sides = [lemma.large.clone(), lemma.small.clone()];
        self.by(rule, &[&sides.each_ref(), others].concat(), vec![lemma])
    }

    fn completed(&mut self, mut lemma: Lemma, detours: usize) -> Option<Lemma> {
        let Reason::Rule(rule, values) = &lemma.reason else {
            return self.show(&lemma.large, &lemma.small, detours);
        };
        let first = lemma.premises.into_iter().map(|own| self.completed(own, detours));
        lemma.premises = first.collect::<Option<_>>()?;
        for premise in &STATEMENTS[*rule].split_last()?.1[lemma.premises.len()..] {
            let (large, small) = self.defined(|known| premise.read(known, values))?;
            self.establish(&large.minus(&small), premise.sign)?;
        }
        Some(lemma)
    }

    fn show(&mut self, large: &Term, small: &Term, detours: usize) -> Option<Lemma> {
        let gap = large.minus(small);
        if self.known.sign(&gap) > Sign::Unknown {
            let reason = Reason::Known(self.asides.len());
            return Some(Lemma { reason, ..Lemma::new(large, small) });
        }
        if self.tried.get(&gap) >= Some(&detours) || !self.is_plausible(&gap) {
            return None;
        }
        self.tried.insert(gap.clone(), detours);
        let lemma = self.moves(&gap).into_iter().find_map(|(is_detour, lemma)| {
            self.after(lemma, large, small, detours.checked_sub(is_detour.into())?)
        })?;
        self.tried.remove(&gap);
        Some(lemma)
    }

    /// Uses a lemma on the side that it leaves shorter, and goes on from there.
    fn after(&mut self, lemma: Lemma, large: &Term, small: &Term, detours: usize) -> Option<Lemma> {
        let (lowered, raised) = (large.minus(&lemma.gap()), small.plus(&lemma.gap()));
        let lemma =
            self.is_plausible(&lowered.minus(small)).then(|| self.completed(lemma, detours))??;
        let links = if lowered == *small {
            return Some(lemma.between(large, small));
        } else if lowered.length() + small.length() <= large.length() + raised.length() {
            vec![lemma.between(large, &lowered), self.show(&lowered, small, detours)?]
        } else {
            vec![self.show(large, &raised, detours)?, lemma.between(&raised, small)]
        };
        self.by("chain", &[large, &links[0].small.clone(), small], links)
    }

    /// Whether it is not negative at any probe.
    fn is_plausible(&mut self, gap: &Term) -> bool {
        let is_worth_it = self.budget > 0 && gap.length() <= LONGEST_GAP;
        let try_all = || {
            let fails = |x: &Quantities| gap.value(&|name| x.loosely(name)).high < 0.0;
            let failing = self.probes.iter().position(fails);
            // A probe that undoes one gap is likely to undo the next.
            self.probes[..failing.map_or(0, |index| index + 1)].reverse();
            self.budget =
                self.budget.saturating_sub(gap.length() * failing.map_or(COST_OF_PROBING, |_| 1));
            failing.is_none()
        };
        is_worth_it && *self.plausible.entry(gap.clone()).or_insert_with(try_all)
    }
}
