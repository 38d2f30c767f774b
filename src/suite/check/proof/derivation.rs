//! A proof as people read it: chains of inequalities, each with its reason.

use std::fmt;

use serde::{Serialize, Serializer};

use super::checker::knowledge::Knowledge;
use super::checker::term::Term;
use super::checker::{RULES, Step};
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
    /// `D ≥ 1` or `σ_WK > 0`, if the half-width has no finite value elsewhere.
    pub only_where: Option<&'static str>,
    /// A chain from the half-width to the theorem, and then the numbered chains that it cites.
    pub lines: Vec<String>,
    /// What was replayed where some reading has a weight, and the formula that it led to.
    pub(crate) replayed: (Vec<Step>, String),
}

impl Proof {
    pub(super) fn new(
        name: &str,
        [width, theorem]: [&str; 2],
        main: &Lemma,
        known: &Knowledge,
        steps: Vec<Step>,
    ) -> Self {
        let written = |term: &Term| in_signs(&text(term, known));
        // A theorem reads best as it was typed, unless a share stands in it.
        let is_typed = |term: &Term| *term == main.small && !theorem.contains("(delta/(");
        let side = |term: &Term| if is_typed(term) { in_signs(theorem) } else { written(term) };
        let (mut chains, mut lines) = (vec![main], vec![format!("    {}", in_signs(width))]);
        let mut number = 0;
        while let Some(&chain) = chains.get(number) {
            lines.extend((number > 0).then(|| format!("({number}) {}", written(&chain.large))));
            let links = Vec::from_iter(links(chain).into_iter().map(|own| (side(&own.small), own)));
            let longest = links.iter().map(|own| own.0.chars().count()).max().unwrap_or(0);
            for (formula, link) in links {
                lines.push(format!(
                    "  ≥ {formula:longest$}   {}",
                    reason(link, &mut chains, &written)
                ));
            }
            number += 1;
        }
        Self { theorem: name.into(), only_where: None, lines, replayed: (steps, theorem.into()) }
    }
}

fn links(lemma: &Lemma) -> Vec<&Lemma> {
    let is_chain = matches!(lemma.reason, Reason::Rule(rule, _) if RULES[rule].0 == "chain");
    if is_chain { lemma.premises.iter().flat_map(links).collect() } else { vec![lemma] }
}

/// It passes over steps that only scale, or apply a monotone function. A lemma that takes several
/// lines joins the `chains`.
fn reason<'a>(
    lemma: &'a Lemma,
    chains: &mut Vec<&'a Lemma>,
    show: &dyn Fn(&Term) -> String,
) -> String {
    let rule = match &lemma.reason {
        Reason::Evident if lemma.large == lemma.small => return "with equality".to_owned(),
        Reason::Evident => return "term by term".to_owned(),
        Reason::Given(text) => return format!("since {}", in_signs(text)),
        Reason::Rule(rule, _) => RULES[*rule].0,
    };
    let mut cite = |chain: &'a Lemma| {
        chains.push(chain);
        chains.len() - 1
    };
    match (rule, &lemma.premises[..]) {
        ("chain", _) => format!("by ({})", cite(lemma)),
        (_, [one, other]) => format!("by the {rule}, ({}) and ({})", cite(one), cite(other)),
        ("squares" | "exponentials", [inner]) if !matches!(inner.reason, Reason::Given(_)) => {
            format!("for their {rule}, {}", reason(inner, chains, show))
        }
        (_, [Lemma { large, small, reason: Reason::Evident, .. }]) => {
            format!("since {} ≥ {}", show(large), show(small))
        }
        (_, [inner]) => reason(inner, chains, show),
        _ => format!("by {rule}"),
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
        )
    }
}

/// The lines that it prints.
impl Serialize for Proof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.to_string().lines())
    }
}
