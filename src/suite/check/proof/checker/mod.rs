//! All that must be right for a proof to be true: the replay of its steps.
//!
//! The *goal* is that a bound's half-width is at least a theorem's. The checker starts from the
//! facts and the side conditions. Each step applies a rule: its premises must be known, and its
//! conclusion is then learnt. In the end the goal must be known.
//!
//! The checker takes text alone, so no mistake of the search can reach it.
//!
//! - `rules`: the facts and the rules. `docs/auditing/proofs.md` has each in one line.
//! - `term`: a formula's normal form, in exact algebra. `reading`: from text to that form.
//! - `knowledge`: the signs of terms. An inequality is known if its *gap*, which is its larger
//!   side less its smaller, is known not to be negative.
//!
//! *Facts* hold in every regression, and *side conditions* are what the user's claim assumes. To
//! *read* a formula is to put it into normal form, which fails unless it is known to be defined.

pub(crate) mod knowledge;
pub(crate) mod reading;
pub(crate) mod rules;
pub(crate) mod term;

use crate::suite::formula::SYMBOLS;
use knowledge::{Knowledge, Sign};
use reading::{Read, Variables};
use rules::{FACTS, Inequality, Rule};
use term::Term;

/// The regressions that one proof is for, by the weights q = (K + λI)⁻¹k(X,x) of their readings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    /// q ≠ 0. Then no symbol is 0.
    Weights,
    /// q = 0, with or without readings.
    NoWeights,
}

impl Case {
    /// What holds in this case, beside the facts.
    fn assumptions(self) -> [&'static str; 2] {
        match self {
            Self::Weights => ["D >= 1", "ln(D) >= 0"],
            Self::NoWeights => ["sd_wk = 0", "b = B*sd_gp"],
        }
    }

    fn positive_symbols(self) -> Vec<&'static str> {
        match self {
            Self::Weights => SYMBOLS.map(|(name, _)| name).to_vec(),
            Self::NoWeights => vec!["B", "R", "lambda", "L", "N"],
        }
    }
}

/// That two formulas are defined, and that `width` ≥ `theorem`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub width: &'a str,
    pub theorem: &'a str,
}

/// One step of a proof: a rule, with a formula for each of its variables.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Inference {
    pub rule: Rule,
    pub values: Vec<String>,
}

/// What a proof starts from.
pub(crate) struct Start {
    pub known: Knowledge,
    /// The inequalities that went into `known`.
    pub given: Vec<Given>,
}

/// A fact or a side condition.
pub(crate) struct Given {
    pub text: String,
    pub gap: Term,
}

/// It succeeds if the steps show the goal, wherever the side `conditions` hold.
pub(crate) fn replay(
    case: Case,
    conditions: &[&str],
    steps: &[Inference],
    goal: Goal<'_>,
) -> Read<()> {
    let mut known = start(case, conditions).known;
    for step in steps {
        let values = step.values.iter().map(|text| known.read_text(text));
        let values = values.collect::<Read<Vec<Term>>>()?;
        let statement = step.rule.statement();
        for premise in &statement.premises {
            known.require(&premise.gap(&known, &values)?, premise.sign)?;
        }
        let conclusion = &statement.conclusion;
        known.learn(&conclusion.gap(&known, &values)?, conclusion.sign);
    }
    let width = known.read_text(goal.width)?;
    let theorem = known.read_text(goal.theorem)?;
    known.require(&width.minus(&theorem), Sign::NotNegative)
}

/// What is known before the first step. The `conditions` are in the *plain spelling*, the ASCII
/// form in which the parser writes them back, such as `delta <= 0.1`. Whatever cannot be read is
/// left out, which only makes a proof harder.
pub(crate) fn start(case: Case, conditions: &[&str]) -> Start {
    let mut known = Knowledge::with_positive(case.positive_symbols());
    let assumed = [conditions, &case.assumptions()].concat();

    // δ is read as exp(−L), so that only one of the two is free.
    replace_symbols(&mut known, &["delta = exp(-L)"]);
    // The second round passes each replacement on to the equations before it.
    replace_symbols(&mut known, &assumed);
    replace_symbols(&mut known, &assumed);
    // If a condition has replaced δ, then L must follow. ‖q‖ is always read by way of σ_WK.
    replace_symbols(&mut known, &["L = ln(1/delta)", "q_norm = sd_wk/R"]);

    let mut given = Vec::new();
    for text in assumed.into_iter().chain(FACTS) {
        for inequality in Inequality::parse(text) {
            let Ok(gap) = inequality.gap(&known, &[]) else { continue };
            // Conditions that agree only to rounding contradict each other, and would imply anything.
            let is_known_false = known.sign(&gap.negated()) == Sign::Positive;
            if !is_known_false {
                known.learn(&gap, inequality.sign);
                given.push(Given { text: text.to_owned(), gap });
            }
        }
    }
    Start { known, given }
}

/// For each equation with a symbol alone on one side, that symbol is read as the other side from
/// now on. Any other text is passed over.
fn replace_symbols(known: &mut Knowledge, texts: &[&str]) {
    for text in texts {
        // An equation is parsed as two inequalities, one each way.
        let both_ways = Inequality::parse(text);
        if both_ways.len() != 2 {
            continue;
        }
        for way in both_ways {
            let left = way.large.to_string();
            if let Some(&(symbol, _)) = SYMBOLS.iter().find(|(name, _)| *name == left)
                && let Ok(value) = known.read(&way.small, &Variables::new())
            {
                known.replace(symbol, value);
                break;
            }
        }
    }
}
