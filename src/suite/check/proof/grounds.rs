//! What a line of a proof rests on where it takes no rule: the signs and the equations that it needs.

use super::checker::knowledge::{Knowledge, Sign};
use super::checker::term::Term;
use super::checker::{self, Case};
use super::search::{Lemma, Reason, Search};
use crate::suite::formula::SYMBOLS;

/// The steps that it may take to show that a formula is defined.
const BUDGET_TO_READ: usize = 2000;

/// Where the sign of a term comes from.
#[derive(Clone, Copy)]
pub(super) enum Ground<'a> {
    /// A fact or a side condition.
    Given(&'a str),
    Aside(&'a Lemma),
}

/// Why the difference of two sides is not negative.
pub(super) enum Basis<'a> {
    Equality,
    /// It is a positive multiple of that.
    Multiple(Ground<'a>),
    /// No term of it is negative, given these signs. None of them can be spared.
    Terms(Vec<Ground<'a>>),
}

struct Learnt<'a> {
    term: &'a Term,
    sign: Sign,
    ground: Ground<'a>,
}

/// For a search that has succeeded where some reading has a weight.
pub(super) struct Grounds<'a> {
    search: &'a Search,
    conditions: &'a [&'a str],
    /// The symbols that the checker replaces, each with an equation that it takes for that.
    replaced: Vec<(&'static str, &'a str)>,
}

impl<'a> Grounds<'a> {
    pub fn new(search: &'a Search, conditions: &'a [&'a str]) -> Self {
        let readings = |conditions: &[&str]| {
            let (known, _) = checker::given(Case::Weights, conditions);
            SYMBOLS.map(|(name, _)| known.read_text(name).ok())
        };
        let with_all = SYMBOLS.map(|(name, _)| search.known.read_text(name).ok());
        let mut kept = conditions.to_vec();
        let mut replaced = Vec::new();
        for (index, &equation) in
            conditions.iter().enumerate().filter(|(_, text)| is_equation(text))
        {
            kept[index] = "";
            let without = readings(&kept);
            let changed = (0..SYMBOLS.len()).filter(|&symbol| without[symbol] != with_all[symbol]);
            replaced.extend(changed.map(|symbol| (SYMBOLS[symbol].0, equation)));
            // Of two equations that say the same, the second is needed once the first is gone.
            if without != with_all {
                kept[index] = equation;
            }
        }
        Self { search, conditions, replaced }
    }

    pub fn known(&self) -> &Knowledge {
        &self.search.known
    }

    /// The other equations by which a symbol in this text is replaced.
    pub fn equations_in(&self, text: &str) -> Vec<&'a str> {
        let words = Vec::from_iter(text.split(|sign: char| !sign.is_alphanumeric() && sign != '_'));
        let used = self.replaced.iter().filter(|(name, _)| words.contains(name));
        used.map(|&(_, equation)| equation).filter(|&equation| equation != text).collect()
    }

    /// Whether two formulas are the same, whatever symbols are replaced in both.
    pub fn are_alike_without_equations(&self, texts: [&str; 2]) -> bool {
        if self.replaced.is_empty() {
            return false;
        }
        let others =
            Vec::from_iter(self.conditions.iter().copied().filter(|text| !is_equation(text)));
        let mut search = Search::new(Case::Weights, &others, &[], BUDGET_TO_READ);
        let [first, second] = texts.map(|text| search.defined(|known| known.read_text(text)));
        first.is_some() && first == second
    }

    /// For a lemma whose reason is no rule.
    pub fn basis(&self, lemma: &Lemma) -> Basis<'a> {
        let gap = lemma.gap();
        if gap.length() == 0 {
            return Basis::Equality;
        }
        if self.follows(&gap, &[]) {
            return Basis::Terms(Vec::new());
        }
        let mut needed = self.learnt_before(lemma);
        let rest = |term: &Term| self.known().split(term).map(|(_, _, rest)| rest);
        let rest_of_gap = rest(&gap);
        if let Some(learnt) = needed.iter().find(|learnt| rest(learnt.term) == rest_of_gap) {
            return Basis::Multiple(learnt.ground);
        }
        for index in (0..needed.len()).rev() {
            let spared = needed.remove(index);
            if !self.follows(&gap, &needed) {
                needed.insert(index, spared);
            }
        }
        Basis::Terms(needed.iter().map(|learnt| learnt.ground).collect())
    }

    fn learnt_before(&self, lemma: &Lemma) -> Vec<Learnt<'a>> {
        let count = if let Reason::Known(asides) = lemma.reason { asides } else { 0 };
        let mut all = Vec::new();
        for (text, term) in &self.search.given {
            all.push(Learnt { term, sign: Sign::NotNegative, ground: Ground::Given(text) });
        }
        for aside in &self.search.asides[..count] {
            let ground = Ground::Aside(&aside.lemma);
            all.push(Learnt { term: &aside.term, sign: aside.sign, ground });
        }
        all
    }

    fn follows(&self, gap: &Term, signs: &[Learnt<'_>]) -> bool {
        let mut known = self.known().without_signs();
        for learnt in signs {
            known.learn(learnt.term, learnt.sign);
        }
        known.sign(gap) > Sign::Unknown
    }
}

fn is_equation(condition: &str) -> bool {
    condition.contains(" = ")
}
