//! Writes a proof down for people, as chains of inequalities.
//!
//! ```text
//!     the half-width
//!   ≥ a formula   its reason
//!   ≥ the theorem   by (1)
//! (1) a formula
//!   ≥ a formula   its reason
//! ```
//!
//! The search gives a tree of lemmas. The main chain runs from the half-width to the theorem, and
//! each of its *links* is one line. A link whose reason takes lines of its own cites a numbered
//! chain, which follows below.
//!
//! A *lemma* is an inequality `large` ≥ `small`, with its reason (`lemma.rs`). That is a rule of
//! `checker/rules.rs`, or else `grounds.rs` finds what it rests on: a fact or side condition that is
//! *given*, or an *aside*, which is a sign that was shown separately. `in_signs` turns ASCII such as
//! `sqrt(lambda)` into the paper's signs.

use super::checker::Goal;
use super::checker::rules::Rule;
use super::checker::term::Term;
use super::grounds::{Basis, Ground, Grounds};
use super::lemma::{Lemma, Reason};
use super::notation::formula_text;
use crate::suite::formula::in_signs;

/// The lines for a lemma that shows the goal.
pub(super) fn lines(goal: Goal<'_>, main: &Lemma, grounds: &Grounds<'_>) -> Vec<String> {
    let mut writer = Writer {
        goal,
        theorem: &main.small,
        goal_needs_equations: !grounds.holds_without_equations(goal),
        grounds,
        chains: vec![main.clone()],
        equations: Vec::new(),
    };
    let mut lines = Vec::new();
    // Writing a chain may cite further ones, which adds them to the list.
    let mut number = 0;
    while let Some(chain) = writer.chains.get(number).cloned() {
        lines.push(writer.first_line(number, &chain));
        let rows = Vec::from_iter(links(&chain).into_iter().map(|link| writer.row(link)));
        lines.extend(aligned(&rows));
        number += 1;
    }
    lines
}

/// The text of one link: its smaller side, and why that is no more than the line above.
struct Row {
    formula: String,
    reason: String,
}

fn aligned(rows: &[Row]) -> impl Iterator<Item = String> {
    let longest = rows.iter().map(|row| row.formula.chars().count()).max().unwrap_or(0);
    rows.iter().map(move |Row { formula, reason }| format!("  ≥ {formula:longest$}   {reason}"))
}

/// The lemma as a run of inequalities, each starting where the one before it ends.
fn links(lemma: &Lemma) -> Vec<&Lemma> {
    if ends_of_chain(lemma) == Some([&lemma.large, &lemma.small]) {
        lemma.premises.iter().flat_map(links).collect()
    } else {
        vec![lemma]
    }
}

/// The x and w of x ≥ y ≥ w, if that is how the lemma was shown. Its own sides may differ from
/// those by a common summand.
fn ends_of_chain(lemma: &Lemma) -> Option<[&Term; 2]> {
    let Reason::Rule { rule: Rule::Chain, values } = &lemma.reason else { return None };
    let [first, _middle, last] = &values[..] else { return None };
    Some([first, last])
}

struct Writer<'a> {
    goal: Goal<'a>,
    /// The normal form of the goal's theorem.
    theorem: &'a Term,
    /// Whether the assumed equations play a part in the goal's two formulas.
    goal_needs_equations: bool,
    grounds: &'a Grounds<'a>,
    /// The main chain, and those that have been cited. A chain's number is its position.
    chains: Vec<Lemma>,
    /// The assumed equations that the line in hand uses, and must name.
    equations: Vec<&'a str>,
}

impl Writer<'_> {
    fn first_line(&mut self, number: usize, chain: &Lemma) -> String {
        if number == 0 {
            format!("    {}", self.as_typed(self.goal.width))
        } else {
            format!("({number}) {}", self.written(&chain.large))
        }
    }

    fn row(&mut self, link: &Lemma) -> Row {
        // A theorem reads best as it was typed, unless a share of δ was pasted into it.
        let has_share = self.goal.theorem.contains("(delta/(");
        let formula = if link.small == *self.theorem && !has_share {
            self.as_typed(self.goal.theorem)
        } else {
            self.written(&link.small)
        };
        let mut reason = self.reason(link);
        if !self.equations.is_empty() {
            let equations = Vec::from_iter(self.equations.drain(..).map(in_signs));
            reason += &format!(", given {}", equations.join(" and "));
        }
        Row { formula, reason }
    }

    /// One of the goal's two formulas.
    fn as_typed(&mut self, text: &str) -> String {
        if self.goal_needs_equations {
            self.note_equations_in(text);
        }
        in_signs(text)
    }

    fn written(&self, term: &Term) -> String {
        in_signs(&formula_text(term, self.grounds.known()))
    }

    /// Notes the equations that this text relies on, for the line in hand to name. The checker
    /// reads the text with some symbols replaced by what they are assumed to equal.
    fn note_equations_in(&mut self, text: &str) {
        for equation in self.grounds.equations_in(text) {
            if !self.equations.contains(&equation) {
                self.equations.push(equation);
            }
        }
    }

    fn reason(&mut self, lemma: &Lemma) -> String {
        let Reason::Rule { rule, .. } = lemma.reason else {
            return self.reason_without_rule(lemma);
        };
        match &lemma.premises[..] {
            _ if rule == Rule::Chain => format!("by {}", self.cite(lemma)),
            // Beside the chain, only the cases of a `min` or `max` have two lemmas as premises.
            [first_case, second_case] => {
                let first = self.cite(first_case);
                let second = self.cite(second_case);
                format!("by the {}, {first} and {second}", rule.name())
            }
            [premise] => self.reason_from_premise(rule, premise),
            _ => format!("by {}", rule.name()),
        }
    }

    fn reason_without_rule(&mut self, lemma: &Lemma) -> String {
        match self.grounds.basis(lemma) {
            Basis::Equality => "with equality".to_owned(),
            Basis::Multiple(ground @ Ground::Given(_)) => format!("since {}", self.named(ground)),
            Basis::Multiple(ground) => format!("by {}", self.named(ground)),
            Basis::Terms(signs) => format!("term by term{}", self.with_signs(signs)),
        }
    }

    /// A rule that only scales its premise, or applies a monotone function, goes without saying.
    fn reason_from_premise(&mut self, rule: Rule, premise: &Lemma) -> String {
        let basis = match premise.reason {
            Reason::Known { .. } => Some(self.grounds.basis(premise)),
            _ => None,
        };
        match basis {
            Some(Basis::Multiple(Ground::Given(_))) => self.reason(premise),
            _ if matches!(rule, Rule::Squares | Rule::Exponentials) => {
                format!("for their {}, {}", rule.name(), self.reason(premise))
            }
            Some(Basis::Terms(signs)) => {
                let large = self.written(&premise.large);
                let small = self.written(&premise.small);
                format!("since {large} ≥ {small}{}", self.with_signs(signs))
            }
            _ => self.reason(premise),
        }
    }

    fn with_signs(&mut self, signs: Vec<Ground<'_>>) -> String {
        let named = Vec::from_iter(signs.into_iter().map(|ground| self.named(ground)));
        if named.is_empty() { String::new() } else { format!(", with {}", named.join(" and ")) }
    }

    fn named(&mut self, ground: Ground<'_>) -> String {
        match ground {
            Ground::Given(text) => {
                self.note_equations_in(text);
                in_signs(text)
            }
            Ground::Aside(lemma) => self.cite(lemma),
        }
    }

    /// Gives the lemma a chain of its own, and returns the number of that in brackets.
    fn cite(&mut self, lemma: &Lemma) -> String {
        let [large, small] = ends_of_chain(lemma).unwrap_or([&lemma.large, &lemma.small]);
        self.chains.push(lemma.clone().with_sides(large, small));
        format!("({})", self.chains.len() - 1)
    }
}
