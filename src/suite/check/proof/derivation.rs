//! A proof as people read it: chains of inequalities, each with its reason.

use std::fmt;

use serde::{Serialize, Serializer};

use super::checker::term::Term;
use super::checker::{RULES, Step};
use super::grounds::{Basis, Ground, Grounds};
use super::notation::text;
use super::search::{Lemma, Reason};
use crate::suite::formula::in_signs;

/// That a half-width is at least a theorem's, wherever the side conditions hold. A checker has
/// replayed it. The theorem itself is derived in the manual, and not by machine.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Proof {
    /// The theorem's name.
    pub theorem: String,
    /// `D ≥ 1` or `σ_WK > 0`, if the half-width has no finite value elsewhere. The bound is refused there.
    pub only_where: Option<&'static str>,
    /// A chain from the half-width to the theorem, and then the numbered chains that it cites.
    pub lines: Vec<String>,
    /// The symbols in a limit on D under a claim for all times. They do not change with D.
    pub(crate) fixed: Vec<&'static str>,
    /// What was replayed where some reading has a weight, and the formula that it led to.
    pub(crate) replayed: (Vec<Step>, String),
}

impl Proof {
    pub(super) fn new(
        name: &str,
        [width, theorem]: [&str; 2],
        main: &Lemma,
        grounds: &Grounds<'_>,
        steps: Vec<Step>,
    ) -> Self {
        let mut writer = Writer { grounds, chains: vec![main.clone()], equations: Vec::new() };
        // A theorem reads best as it was typed, unless a share stands in it.
        let is_typed = |term: &Term| *term == main.small && !theorem.contains("(delta/(");
        let needs_equations = !grounds.are_alike_without_equations([width, theorem]);
        let mut lines = vec![format!("    {}", in_signs(width))];
        let mut number = 0;
        while let Some(chain) = writer.chains.get(number).cloned() {
            if number > 0 {
                lines.push(format!("({number}) {}", writer.written(&chain.large)));
            } else if needs_equations {
                writer.note_equations_in(width);
            }
            let mut rows = Vec::new();
            for link in links(&chain) {
                let mut formula = writer.written(&link.small);
                if is_typed(&link.small) {
                    formula = in_signs(theorem);
                    if needs_equations {
                        writer.note_equations_in(theorem);
                    }
                }
                rows.push((formula, writer.whole_reason(link)));
            }
            let longest =
                rows.iter().map(|(formula, _)| formula.chars().count()).max().unwrap_or(0);
            lines.extend(
                rows.iter().map(|(formula, reason)| format!("  ≥ {formula:longest$}   {reason}")),
            );
            number += 1;
        }
        let replayed = (steps, theorem.into());
        Self { theorem: name.into(), only_where: None, lines, fixed: Vec::new(), replayed }
    }
}

/// The two ends of the premises, if the lemma is a chain of them. Its own sides may differ from
/// those by a common summand.
fn ends_of_chain(lemma: &Lemma) -> Option<[&Term; 2]> {
    let Reason::Rule(rule, values) = &lemma.reason else { return None };
    (RULES[*rule].0 == "chain").then(|| [&values[0], &values[2]])
}

fn links(lemma: &Lemma) -> Vec<&Lemma> {
    if ends_of_chain(lemma) == Some([&lemma.large, &lemma.small]) {
        lemma.premises.iter().flat_map(links).collect()
    } else {
        vec![lemma]
    }
}

struct Writer<'a> {
    grounds: &'a Grounds<'a>,
    /// The main one, and those that have been cited.
    chains: Vec<Lemma>,
    /// The assumed equations that the line in hand uses.
    equations: Vec<&'a str>,
}

impl Writer<'_> {
    fn written(&self, term: &Term) -> String {
        in_signs(&text(term, self.grounds.known()))
    }

    /// The checker reads that text with some symbols replaced by what they are assumed to equal.
    fn note_equations_in(&mut self, text: &str) {
        for equation in self.grounds.equations_in(text) {
            if !self.equations.contains(&equation) {
                self.equations.push(equation);
            }
        }
    }

    fn whole_reason(&mut self, lemma: &Lemma) -> String {
        let reason = self.reason(lemma);
        let equations = Vec::from_iter(self.equations.drain(..).map(in_signs)).join(" and ");
        if equations.is_empty() { reason } else { format!("{reason}, given {equations}") }
    }

    /// It passes over steps that only scale, or apply a monotone function.
    fn reason(&mut self, lemma: &Lemma) -> String {
        let Reason::Rule(rule, _) = &lemma.reason else {
            return match self.grounds.basis(lemma) {
                Basis::Equality => "with equality".to_owned(),
                Basis::Multiple(ground @ Ground::Given(_)) => {
                    format!("since {}", self.named(ground))
                }
                Basis::Multiple(ground) => format!("by {}", self.named(ground)),
                Basis::Terms(signs) => format!("term by term{}", self.with_signs(signs)),
            };
        };
        let rule = RULES[*rule].0;
        match (rule, &lemma.premises[..]) {
            ("chain", _) => format!("by {}", self.cite(lemma)),
            (_, [one, other]) => {
                format!("by the {rule}, {} and {}", self.cite(one), self.cite(other))
            }
            (_, [inner]) => {
                let is_known = matches!(inner.reason, Reason::Known(_));
                match (rule, is_known.then(|| self.grounds.basis(inner))) {
                    (_, Some(Basis::Multiple(Ground::Given(_)))) => self.reason(inner),
                    ("squares" | "exponentials", _) => {
                        format!("for their {rule}, {}", self.reason(inner))
                    }
                    (_, Some(Basis::Terms(signs))) => {
                        let [large, small] =
                            [&inner.large, &inner.small].map(|side| self.written(side));
                        format!("since {large} ≥ {small}{}", self.with_signs(signs))
                    }
                    _ => self.reason(inner),
                }
            }
            _ => format!("by {rule}"),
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

    /// The number of a lemma that takes lines of its own.
    fn cite(&mut self, lemma: &Lemma) -> String {
        let [large, small] = ends_of_chain(lemma).unwrap_or([&lemma.large, &lemma.small]);
        self.chains.push(lemma.clone().between(large, small));
        format!("({})", self.chains.len() - 1)
    }
}

/// It starts with PROVED.
impl fmt::Display for Proof {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let only_where = self.only_where.map(|own| format!(" with {own}")).unwrap_or_default();
        let (theorem, lines) = (&self.theorem, self.lines.join("\n"));
        write!(
            formatter,
            "PROVED from {theorem}, for all values of the symbols{only_where}:\n{lines}"
        )?;
        if self.only_where.is_some() {
            formatter
                .write_str("\nElsewhere the bound is refused, unless its interval is infinite.")?;
        }
        if !self.fixed.is_empty() {
            let names = in_signs(&self.fixed.join(" and "));
            let verb = if self.fixed.len() == 1 { "is" } else { "are" };
            write!(
                formatter,
                "\nHere {names} {verb} fixed before any noise is drawn, and only D changes."
            )?;
        }
        Ok(())
    }
}

/// The lines that it prints.
impl Serialize for Proof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.to_string().lines())
    }
}
