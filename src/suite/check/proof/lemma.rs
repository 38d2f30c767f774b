//! A proof as the search builds it: a tree of inequalities between terms in normal form.
//!
//! A *term* is a sum of products of powers (`checker/term.rs`). A *rule* gives a conclusion from
//! premises, and a *fact* holds in every regression. `checker/rules.rs` lists both.

use super::checker::Inference;
use super::checker::knowledge::Knowledge;
use super::checker::rules::Rule;
use super::checker::term::Term;
use super::notation::formula_text;

/// `large` ≥ `small`, with the reason for it.
#[derive(Clone)]
pub(super) struct Lemma {
    pub large: Term,
    pub small: Term,
    pub reason: Reason,
    /// The first premises of its rule. Any others, such as the sign of a factor, are *asides*: the
    /// search shows them separately, and the checker has learnt them by the time they are needed.
    pub premises: Vec<Lemma>,
}

#[derive(Clone)]
pub(super) enum Reason {
    StillToShow,
    /// The checker sees it without a rule, from the facts, the side conditions and the asides.
    Known {
        /// How many asides the search had shown by then.
        asides: usize,
    },
    /// It is the conclusion of a rule, with these values for the rule's variables.
    Rule {
        rule: Rule,
        values: Vec<Term>,
    },
}

impl Lemma {
    pub fn to_show(large: &Term, small: &Term) -> Self {
        Self {
            large: large.clone(),
            small: small.clone(),
            reason: Reason::StillToShow,
            premises: Vec::new(),
        }
    }

    /// `gap` ≥ 0, put as: its positive summands outweigh its negative ones.
    pub fn for_gap(gap: &Term) -> Self {
        Self::to_show(&gap.positive_part(), &gap.negative_part())
    }

    /// The same lemma with other sides. They may differ by a common summand or a positive factor.
    pub fn with_sides(self, large: &Term, small: &Term) -> Self {
        Self { large: large.clone(), small: small.clone(), ..self }
    }

    /// The larger side less the smaller.
    pub fn gap(&self) -> Term {
        self.large.minus(&self.small)
    }

    /// Its steps as text for the checker, the premises first.
    pub fn inferences(&self, known: &Knowledge) -> Vec<Inference> {
        let Reason::Rule { rule, values } = &self.reason else { return Vec::new() };
        let mut steps = Vec::new();
        for premise in &self.premises {
            steps.extend(premise.inferences(known));
        }
        let values = values.iter().map(|value| formula_text(value, known)).collect();
        steps.push(Inference { rule: *rule, values });
        steps
    }
}
