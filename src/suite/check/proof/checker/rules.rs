//! The facts and the rules that a proof may use. The checker takes them on trust.
//!
//! They are written as formulas, in which `z(p)` is the point that a standard normal exceeds with
//! probability p. `docs/auditing/proofs.md` says why each holds, and `src/tests/checker.rs` tries
//! each in precise arithmetic.
//!
//! `b` is the worst bias of Lemma 3, `k_xx` is k(x,x), and `k_max` is its largest value. `log_det`
//! is ln det(I + K/λ), and `gamma` the largest information gain. `D` counts the readings, and `N`
//! the candidates. A `Term` is a formula in normal form (`term.rs`).

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::knowledge::{Knowledge, Sign};
use super::reading::{Read, Variables};
use super::term::Term;
use crate::suite::formula::{Syntax, parse_with};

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

/// The variables stand for any reals for which a rule's formulas are defined. A step of a proof
/// gives their values in this order.
pub(crate) const VARIABLES: [&str; 5] = ["x", "y", "w", "t", "v"];

/// [`RULES`] says what each means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rule {
    Chain,
    Positive,
    Scale,
    Squares,
    Exponentials,
    Power,
    InversePower,
    LnRises,
    ExpRises,
    QuantileFalls,
    CasesOfMin,
    CasesOfMax,
    DefinitionOfMin,
    DefinitionOfMax,
    TangentOfExp,
    TangentOfLn,
    MeanInequality,
    NormalMedian,
    NormalTailByChernoff,
    NormalTailByGauss,
    NormalTailByFourthMoment,
}

/// Each rule with its name and its text. The premises come before `=>`.
#[rustfmt::skip]
pub(crate) const RULES: [(Rule, &str, &str); 21] = [
    (Rule::Chain, "chain", "x >= y; y >= w => x >= w"),
    (Rule::Positive, "positive", "x >= y; y > 0 => x > 0"),
    (Rule::Scale, "scale", "x >= y; w >= 0 => w*x >= w*y"),
    (Rule::Squares, "squares", "x^2 >= y^2; x >= 0 => x >= y"),
    (Rule::Exponentials, "exponentials", "exp(x) >= exp(y) => x >= y"),
    (Rule::Power, "power", "x >= y; y >= 0; w >= 0 => x^w >= y^w"),
    (Rule::InversePower, "inverse power", "x >= y; y > 0; w >= 0 => y^-w >= x^-w"),
    (Rule::LnRises, "ln", "x >= y => ln(x) >= ln(y)"),
    (Rule::ExpRises, "exp", "x >= y => exp(x) >= exp(y)"),
    (Rule::QuantileFalls, "z", "x >= y => z(y) >= z(x)"),
    (Rule::CasesOfMin, "cases of min", "t + w*x^v >= 0; t + w*y^v >= 0 => t + w*min(x, y)^v >= 0"),
    (Rule::CasesOfMax, "cases of max", "t + w*x^v >= 0; t + w*y^v >= 0 => t + w*max(x, y)^v >= 0"),
    (Rule::DefinitionOfMin, "the definition of min",
        "w >= 0; 1 >= w => w*x + (1 - w)*y >= min(x, y)"),
    (Rule::DefinitionOfMax, "the definition of max",
        "w >= 0; 1 >= w => max(x, y) >= w*x + (1 - w)*y"),
    (Rule::TangentOfExp, "the tangent of exp", "=> exp(x) >= 1 + x"),
    (Rule::TangentOfLn, "the tangent of ln", "=> x - 1 >= ln(x)"),
    (Rule::MeanInequality, "the AM–GM inequality", "x > 0 => x + y^2/x/4 >= y"),
    (Rule::NormalMedian, "the normal median", "1/2 >= x => z(x) >= 0"),
    (Rule::NormalTailByChernoff, "Chernoff's bound on the normal tail",
        "1/2 >= x => sqrt(2*ln(1/(2*x))) >= z(x)"),
    (Rule::NormalTailByGauss, "Gauss's inequality", "=> sqrt(2/(9*x)) >= z(x)"),
    (Rule::NormalTailByFourthMoment, "the normal fourth moment", "=> (3/(2*x))^(1/4) >= z(x)"),
];

static STATEMENTS: LazyLock<BTreeMap<Rule, Statement>> =
    LazyLock::new(|| RULES.map(|(rule, name, text)| (rule, Statement::parse(name, text))).into());

impl Rule {
    /// As a printed proof gives it.
    pub fn name(self) -> &'static str {
        self.statement().name
    }

    pub fn statement(self) -> &'static Statement {
        &STATEMENTS[&self]
    }
}

/// A rule, parsed.
pub(crate) struct Statement {
    name: &'static str,
    pub premises: Vec<Inequality<'static>>,
    pub conclusion: Inequality<'static>,
}

impl Statement {
    fn parse(name: &'static str, text: &'static str) -> Self {
        let (premises, conclusion) = text.split_once("=>").expect("each rule has an arrow");
        Self {
            name,
            premises: premises.split(';').flat_map(Inequality::parse).collect(),
            conclusion: Inequality::parse(conclusion).pop().expect("each rule has a conclusion"),
        }
    }
}

/// `large` ≥ `small`, or `large` > `small`.
pub(crate) struct Inequality<'a> {
    pub(super) large: Syntax<'a>,
    pub(super) small: Syntax<'a>,
    /// The sign that it states for its *gap*, which is `large` − `small`.
    pub sign: Sign,
}

/// The two sides of an inequality, in normal form.
pub(crate) struct Sides {
    pub large: Term,
    pub small: Term,
}

impl<'a> Inequality<'a> {
    /// An equation gives two, and a text that cannot be parsed gives none.
    pub(super) fn parse(text: &'a str) -> Vec<Self> {
        let mut all = Vec::new();
        let mut add = |large: &'a str, small: &'a str, sign: Sign| {
            if let Ok(large) = parse_with(large, &VARIABLES)
                && let Ok(small) = parse_with(small, &VARIABLES)
            {
                all.push(Self { large, small, sign });
            }
        };
        if let Some((left, right)) = text.split_once(" >= ") {
            add(left, right, Sign::NotNegative);
        } else if let Some((left, right)) = text.split_once(" > ") {
            add(left, right, Sign::Positive);
        } else if let Some((left, right)) = text.split_once(" <= ") {
            add(right, left, Sign::NotNegative);
        } else if let Some((left, right)) = text.split_once(" < ") {
            add(right, left, Sign::Positive);
        } else if let Some((left, right)) = text.split_once(" = ") {
            add(left, right, Sign::NotNegative);
            add(right, left, Sign::NotNegative);
        }
        all
    }

    /// With these `values` for the [`VARIABLES`].
    pub fn read(&self, known: &Knowledge, values: &[Term]) -> Read<Sides> {
        let variables: Variables<'_> = VARIABLES.into_iter().zip(values).collect();
        Ok(Sides {
            large: known.read(&self.large, &variables)?,
            small: known.read(&self.small, &variables)?,
        })
    }

    pub fn gap(&self, known: &Knowledge, values: &[Term]) -> Read {
        let Sides { large, small } = self.read(known, values)?;
        Ok(large.minus(&small))
    }
}
