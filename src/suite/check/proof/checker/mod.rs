//! All that must be right for a proof to be true: the facts, the rules, and their replay.
//!
//! It takes text alone. `term` is the exact algebra under it, and `knowledge` the signs.
//! `docs/auditing/proofs.md` has each fact and rule in one line.

pub(crate) mod knowledge;
pub(crate) mod term;

use std::sync::LazyLock;

use crate::suite::formula::{SYMBOLS, Syntax, parse_with};
use knowledge::{Knowledge, Names, Read, Sign};
use term::Term;

/// These hold in every regression.
pub(crate) const FACTS: [&str; 13] = [
    "delta < 1",
    "N >= 1",
    "ln(N) >= 0",
    "B*sd_gp >= b",
    "R*sd_gp/sqrt(lambda) >= sd_wk",
    "b^2/B^2 + lambda*sd_wk^2/R^2 = sd_gp^2",
    "k_xx >= sd_gp^2",
    "k_xx - sd_gp^2 >= lambda*sd_wk^2/R^2",
    "R*sqrt(k_xx/lambda)/2 >= sd_wk",
    "k_max >= k_xx",
    "2*gamma >= log_det",
    "D*ln(1 + k_max/lambda) >= log_det",
    "D*k_max/lambda >= log_det",
];

/// They stand for any real numbers for which a rule's formulas are defined.
pub(crate) const VARIABLES: [&str; 5] = ["x", "y", "w", "t", "v"];

/// Each with its name. The premises come before `=>`.
pub(crate) const RULES: [(&str, &str); 21] = [
    ("chain", "x >= y; y >= w => x >= w"),
    ("positive", "x >= y; y > 0 => x > 0"),
    ("scale", "x >= y; w >= 0 => w*x >= w*y"),
    ("squares", "x^2 >= y^2; x >= 0 => x >= y"),
    ("exponentials", "exp(x) >= exp(y) => x >= y"),
    ("power", "x >= y; y >= 0; w >= 0 => x^w >= y^w"),
    ("inverse power", "x >= y; y > 0; w >= 0 => y^-w >= x^-w"),
    ("ln", "x >= y => ln(x) >= ln(y)"),
    ("exp", "x >= y => exp(x) >= exp(y)"),
    ("z", "x >= y => z(y) >= z(x)"),
    ("cases of min", "t + w*x^v >= 0; t + w*y^v >= 0 => t + w*min(x, y)^v >= 0"),
    ("cases of max", "t + w*x^v >= 0; t + w*y^v >= 0 => t + w*max(x, y)^v >= 0"),
    ("the definition of min", "w >= 0; 1 >= w => w*x + (1 - w)*y >= min(x, y)"),
    ("the definition of max", "w >= 0; 1 >= w => max(x, y) >= w*x + (1 - w)*y"),
    ("the tangent of exp", "=> exp(x) >= 1 + x"),
    ("the tangent of ln", "=> x - 1 >= ln(x)"),
    ("the AM–GM inequality", "x > 0 => x + y^2/x/4 >= y"),
    ("the normal median", "1/2 >= x => z(x) >= 0"),
    ("Chernoff's bound on the normal tail", "1/2 >= x => sqrt(2*ln(1/(2*x))) >= z(x)"),
    ("Gauss's inequality", "=> sqrt(2/(9*x)) >= z(x)"),
    ("the normal fourth moment", "=> (3/(2*x))^(1/4) >= z(x)"),
];

/// The regressions that one proof is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    /// q ≠ 0. Then no symbol is 0.
    Weights,
    /// q = 0, with or without readings.
    NoWeights,
}

/// A rule by its position, with a formula for each of its variables.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Step {
    pub rule: usize,
    pub values: Vec<String>,
}

pub(crate) struct Inequality<'a> {
    large: Syntax<'a>,
    small: Syntax<'a>,
    /// Of their difference.
    pub sign: Sign,
}

impl<'a> Inequality<'a> {
    /// An equation gives two.
    fn parse(text: &'a str) -> Vec<Self> {
        let (weak, strict) = (Sign::NotNegative, Sign::Positive);
        let forms = [(" >= ", 0, weak), (" > ", 0, strict), (" <= ", 1, weak), (" < ", 1, strict)];
        let parsed = |(relation, larger, sign): (&str, usize, Sign)| {
            let sides: [&str; 2] = text.split_once(relation)?.into();
            let side = |index: usize| parse_with(sides[index], &VARIABLES).ok();
            Some(Self { large: side(larger)?, small: side(1 - larger)?, sign })
        };
        forms.into_iter().chain([(" = ", 0, weak), (" = ", 1, weak)]).filter_map(parsed).collect()
    }

    /// The larger side and the smaller.
    pub fn read(&self, known: &Knowledge, values: &[Term]) -> Read<(Term, Term)> {
        let values: &Names<'_> = &VARIABLES.into_iter().zip(values).collect();
        Ok((known.read(&self.large, values)?, known.read(&self.small, values)?))
    }

    fn gap(&self, known: &Knowledge, values: &[Term]) -> Option<Term> {
        self.read(known, values).ok().map(|(large, small)| large.minus(&small))
    }
}

/// The premises of each rule, and then its conclusion.
pub(crate) static STATEMENTS: LazyLock<Vec<Vec<Inequality<'static>>>> = LazyLock::new(|| {
    let parts = |text: &'static str| text.split("=>").flat_map(|own| own.split(';'));
    RULES.iter().map(|own| parts(own.1).flat_map(Inequality::parse).collect()).collect()
});

/// What is known at the start, and the text and gap of each inequality in that. The `conditions` are
/// in the plain spelling. Whatever cannot be read is left out, which only makes a proof harder.
pub(crate) fn given(case: Case, conditions: &[&str]) -> (Knowledge, Vec<(String, Term)>) {
    let (of_case, positive) = match case {
        Case::Weights => (["D >= 1", "ln(D) >= 0"], SYMBOLS.map(|own| own.0).to_vec()),
        Case::NoWeights => (["sd_wk = 0", "b = B*sd_gp"], vec!["B", "R", "lambda", "L", "N"]),
    };
    let mut known = Knowledge { positive, ..Knowledge::default() };
    let assumed = [conditions, &of_case].concat();
    // A symbol is replaced by what it equals. The second round passes that on to earlier equations.
    let (first, last) = (["delta = exp(-L)"], ["L = ln(1/delta)", "q_norm = sd_wk/R"]);
    for text in [&first[..], &assumed, &assumed, &last].concat() {
        let replacement = |way: &Inequality<'_>| {
            let (name, _) = SYMBOLS.iter().find(|own| own.0 == way.large.to_string())?;
            Some((*name, known.read(&way.small, &Names::new()).ok()?))
        };
        let both_ways = Inequality::parse(text);
        known.equal.extend(both_ways.iter().filter(|_| both_ways.len() == 2).find_map(replacement));
    }
    let mut all = Vec::new();
    for text in assumed.into_iter().chain(FACTS) {
        for inequality in Inequality::parse(text) {
            let Some(gap) = inequality.gap(&known, &[]) else { continue };
            // Conditions that agree only to rounding would otherwise imply anything.
            if known.sign(&Term::default().minus(&gap)) < Sign::Positive {
                known.learn(&gap, inequality.sign);
                all.push((text.to_owned(), gap));
            }
        }
    }
    (known, all)
}

/// It succeeds if the steps show that both of the last two are defined, and that the first is no less.
pub(crate) fn replay(
    case: Case,
    conditions: &[&str],
    steps: &[Step],
    [width, theorem]: [&str; 2],
) -> Option<()> {
    let (mut known, _) = given(case, conditions);
    for Step { rule, values } in steps {
        let values =
            values.iter().map(|own| known.read_text(own)).collect::<Read<Vec<_>>>().ok()?;
        let (conclusion, premises) = STATEMENTS.get(*rule)?.split_last()?;
        for premise in premises {
            known.require(&premise.gap(&known, &values)?, premise.sign).ok()?;
        }
        known.learn(&conclusion.gap(&known, &values)?, conclusion.sign);
    }
    let gap = known.read_text(width).ok()?.minus(&known.read_text(theorem).ok()?);
    known.require(&gap, Sign::NotNegative).ok()
}
