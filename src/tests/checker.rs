//! The checker of proofs, held to precise arithmetic. Nothing here uses the search.

use std::collections::BTreeMap;

use num_rational::BigRational;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::suite::check::proof::checker::knowledge::Sign;
use crate::suite::check::proof::checker::rules::{FACTS, RULES, Rule, VARIABLES};
use crate::suite::check::proof::checker::term::{Atom, Function, Term};
use crate::suite::check::proof::checker::{Case, Goal, Inference, replay, start};
use crate::suite::formula::Enclosure;
use crate::tests::depth::depth;
use crate::tests::precise::{self, Lack, Value, Values, exactly, value, whole};
use crate::tests::random::{Regression, random_formula, regressions};
use crate::tests::tree::Tree;

fn stream() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(2411)
}

fn holds(inequality: &str, names: &Values) -> Result<bool, Lack> {
    // Each relation, with the signs of left − right that meet it.
    let relations: [(_, &[_]); 4] =
        [(" >= ", &[0, 1]), (" > ", &[1]), (" < ", &[-1]), (" = ", &[0])];
    let (relation, signs) =
        relations.iter().find(|(relation, _)| inequality.contains(relation)).unwrap();
    let (left, right) = inequality.split_once(relation).unwrap();
    let [left, right] = [left, right].map(|side| value(&Tree::parse(side), names));
    Ok(signs.contains(&left?.minus(&right?).sign()))
}

struct Trials {
    /// The cases in which a rule's premises hold.
    applied: usize,
    /// Those among them in which its conclusion fails.
    failed: usize,
}

fn trials(rule: &str) -> Trials {
    let (premises, conclusion) = rule.split_once("=>").unwrap();
    let stream = &mut stream();
    let mut applied = 0;
    let mut failed = 0;
    for _ in 0..600 * depth() {
        let mut last = 1.0;
        // Rules are tight at round numbers, and where two values are nearly equal.
        let mut draw = || {
            last = match stream.random_range(0..8) {
                0 | 1 => *[0.0, 0.5, 1.0, 2.0, -1.0, -2.0].choose(stream).unwrap(),
                2 => last * *[1.0, 0.999, 1.001, 2.0].choose(stream).unwrap(),
                3 | 4 => stream.random_range(0.0..1.0),
                5 => stream.random_range(-3.0..3.0),
                _ => 10f64.powf(stream.random_range(-10.0..2.0)),
            };
            exactly(last)
        };
        let names = Values::from(VARIABLES.map(|name| (name, draw())));
        let mut premises = premises.split(';').filter(|premise| !premise.is_empty());
        if premises.all(|premise| holds(premise, &names) == Ok(true)) {
            let result = holds(conclusion, &names);
            applied += usize::from(result.is_ok());
            failed += usize::from(result == Ok(false));
        }
    }
    Trials { applied, failed }
}

#[test]
fn each_rule_holds_in_precise_arithmetic() {
    for (rule, name, text) in RULES {
        let Trials { applied, failed } = trials(text);
        assert!(applied >= 30 && failed == 0, "{name} fails in {failed} of {applied} cases");
        // A premise that the checker could not parse would be left out.
        assert_eq!(rule.statement().premises.len() + 1, text.matches(" >").count(), "{name}");
    }
}

#[test]
fn a_rule_that_is_slightly_wrong_does_not() {
    for wrong in [
        "x >= y; y >= w => x > w",
        "x >= y; y >= 0 => x > 0",
        "x >= y => w*x >= w*y",
        "x^2 >= y^2; y >= 0 => x >= y",
        "x >= y; w >= 0 => x^w >= y^w",
        "x >= y; y >= 0 => x^w >= y^w",
        "t + w*x^v >= 0 => t + w*min(x, y)^v >= 0",
        "w >= 0 => max(x, y) >= w*x + (1 - w)*y",
        "=> exp(x) >= 1 + 1.01*x",
        "=> x - 1.0001 >= ln(x)",
        "x > 0 => x + y^2/x/4.01 >= y",
        "0.51 >= x => z(x) >= 0",
        "1/2 >= x => sqrt(1.7*ln(1/(2*x))) >= z(x)",
        "=> sqrt(0.165/x) >= z(x)",
        "=> (0.37/x)^(1/4) >= z(x)",
    ] {
        assert!(trials(wrong).failed > 0, "{wrong}");
    }
}

#[test]
fn each_fact_holds_in_real_regressions() {
    let all = regressions(300 * depth(), &mut stream());
    let always = |fact: &str| all.iter().all(|real| holds(fact, &real.values) == Ok(true));
    for fact in FACTS {
        assert!(always(fact), "{fact}");
    }
    for wrong in [
        "0.999*B*sd_gp >= b",
        "R*sqrt(k_xx/lambda)/2.01 >= sd_wk",
        "D*ln(1 + k_xx/lambda) >= log_det",
    ] {
        assert!(!always(wrong), "{wrong}");
    }
    for case in [Case::Weights, Case::NoWeights] {
        let given = start(case, &[]).given;
        assert!(FACTS.iter().all(|fact| given.iter().any(|read| read.text == *fact)), "{case:?}");
    }
}

#[test]
fn the_manual_has_each_fact_and_rule() {
    let manual = include_str!("../../docs/auditing/proofs.md");
    let rules = RULES.map(|(_, name, text)| format!("| {name} | `{text}` |"));
    for line in FACTS.map(|fact| format!("| `{fact}` |")).iter().chain(&rules) {
        assert!(manual.contains(line), "{line}");
    }
    assert_eq!(manual.matches("=> ").count(), RULES.len());
}

fn value_of(term: &Term, names: &Values) -> Value {
    let of_atom = |atom: &Atom| {
        let argument = |index: usize| value_of(&atom.arguments()[index], names);
        match atom {
            Atom::Whole(number) => Ok(whole(number.clone())),
            Atom::Pi => Ok(precise::PI.clone()),
            Atom::Symbol(name) => Ok(names[name].clone()),
            Atom::Call(Function::Brackets, _) => argument(0),
            Atom::Call(Function::Exp, _) => argument(0)?.exp(),
            Atom::Call(Function::Ln, _) => argument(0)?.ln(),
            Atom::Call(Function::Quantile, _) => argument(0)?.quantile(),
            Atom::Call(Function::Min, _) => Ok(argument(0)?.min(argument(1)?)),
            Atom::Call(Function::Max, _) => Ok(argument(0)?.max(argument(1)?)),
        }
    };
    let mut sum = whole(0);
    for (product, coefficient) in &term.summands {
        let mut summand = precise::fraction(coefficient);
        for (atom, exponent) in product {
            let exponent = BigRational::new((*exponent.numer()).into(), (*exponent.denom()).into());
            summand = summand.times(&of_atom(atom)?.power(&precise::fraction(&exponent))?);
        }
        sum = sum.plus(&summand);
    }
    Ok(sum)
}

/// The least of −1, 0 and 1 that a number with this sign may have.
fn least_signum(sign: Sign) -> i32 {
    match sign {
        Sign::Unknown => -1,
        Sign::NotNegative => 0,
        Sign::Positive => 1,
    }
}

/// So what the checker reads is defined, equals its normal form, and has the sign that it is given.
#[test]
fn a_normal_form_has_the_value_and_the_sign_of_its_formula() {
    let all = regressions(60, &mut stream());
    let stream = &mut stream();
    let mut compared =
        BTreeMap::from([Sign::Unknown, Sign::NotNegative, Sign::Positive].map(|sign| (sign, 0)));
    for (case, conditions) in
        [(Case::Weights, &[][..]), (Case::NoWeights, &[]), (Case::NoWeights, &["D >= 1"])]
    {
        let known = start(case, conditions).known;
        let is_met = |real: &&Regression| {
            real.case == case && conditions.iter().all(|text| holds(text, &real.values).unwrap())
        };
        let places = Vec::from_iter(all.iter().filter(is_met));
        for _ in 0..1200 * depth() {
            let text = random_formula(stream.random_range(1..4), stream);
            let Ok(term) = known.read_text(&text) else { continue };
            let tree = Tree::parse(&text);
            let sign = known.sign(&term);
            for Regression { values: names, .. } in places.sample(stream, 3) {
                let (typed, normal) = match (value(&tree, names), value_of(&term, names)) {
                    (Ok(typed), Ok(normal)) => (typed, normal),
                    (Err(Lack::OutOfRange), _) | (_, Err(Lack::OutOfRange)) => continue,
                    _ => panic!("{text} is undefined at {names:?}"),
                };
                assert!(typed.minus(&normal).rounded().abs() < 1e-30, "{text} in {case:?}");
                assert!(typed.sign() >= least_signum(sign), "{text} is not {sign:?} in {case:?}");
                let near =
                    |name: &str| Enclosure::near(names[name].rounded(), names[name].rounded());
                let Enclosure { low, high } = term.value(&near);
                assert!(
                    !(low > typed.rounded() + 1e-30 || high < typed.rounded() - 1e-30),
                    "{text}"
                );
                *compared.entry(sign).or_default() += 1;
            }
        }
    }
    assert!(compared.values().all(|&count| count > 300), "{compared:?}");
}

/// Whether the checker accepts it without any step.
fn is_evident(case: Case, conditions: &[&str], inequality: &str) -> bool {
    let (width, theorem) = inequality.split_once(" >= ").unwrap();
    replay(case, conditions, &[], Goal { width, theorem }).is_ok()
}

#[test]
fn what_needs_no_step_is_accepted() {
    for equation in [
        "sqrt(8) = 2*sqrt(2)",
        "ln(997*991/4) = ln(997) + ln(991) - 2*ln(2)",
        "sqrt(1009*R^2) = sqrt(1009)*R",
        "1.25e-1 + 0.5E1 = 41/8",
        "ln(2*N/delta) = ln(2) + ln(N) + L",
        "exp(2*ln(D + 1)) = D^2 + 2*D + 1",
        "ln(2^D) = D*ln(2)",
        "sqrt(D + 1)^3 = (D + 1)*sqrt(D + 1)",
        "sqrt(4*D*R^2 + 4*R^2) = 2*R*sqrt(D + 1)",
        "sqrt(ln(N)/ln(2)) = sqrt(ln(N))/sqrt(ln(2))",
        "sqrt(ln(2)^2) = ln(2)",
        "min(B, R) + abs(B - R) = min(R, B) + max(B - R, R - B)",
        "R*q_norm + sqrt(0) = +sd_wk",
        "D^1000*R^(1/1000000) = R^1e-6*D^1e3",
        "(D + 1)^39 + 0*2^399 = (1 + D)^39",
    ] {
        let (left, right) = equation.split_once(" = ").unwrap();
        for [width, theorem] in [[left, right], [right, left]] {
            assert!(replay(Case::Weights, &[], &[], Goal { width, theorem }).is_ok(), "{equation}");
        }
    }
    for inequality in [
        "1.96 >= z(0.025)",
        "ln(4)*D >= ln(pi^2/3)*D",
        "1/ln(3)*min(B, R) + 1/max(ln(R), B) + ln(R)^2 >= 0",
        "1/sqrt(1 - delta) >= 0",
        "-ln(ln(2))^3 >= 0.0492",
        "max(2, 3) + 2^(1/3) + 2^-2 + 1/sqrt(1 + sqrt(2)) + exp(1) >= 7.87",
        "B*sd_gp*sqrt(N) >= b*sqrt(N)",
        "1/(D + 1)*(N - 1) >= 0",
    ] {
        assert!(is_evident(Case::Weights, &[], inequality), "{inequality}");
    }
    assert!(is_evident(Case::Weights, &["lambda = R^2", "2 = R"], "lambda >= 4"));
    assert!(is_evident(Case::Weights, &["delta = 0.05"], "ln(20) >= L"));
    assert!(is_evident(
        Case::Weights,
        &["R < 2", "B <= 1", "R <= 2"],
        "1/(2 - R) + sqrt(1 - B) >= 0"
    ));
    assert!(is_evident(Case::NoWeights, &[], "sqrt(b^2 + sd_wk^2) + D >= B*sd_gp"));
}

#[test]
fn what_is_false_or_undefined_or_too_large_is_not() {
    let many = |count: usize| format!("min({}) >= 0", vec!["B"; count].join(", "));
    assert!(is_evident(Case::Weights, &[], &many(150)));
    for inequality in [
        "1.959963 >= z(0.025)",
        "3.1415926535897932 >= pi",
        "sqrt(2) >= 1.41421356237309505",
        "ln(R) >= 0",
        "z(delta) >= 0",
        "1/ln(N) >= 0",
        "0*z(1) >= 0",
        "0*ln(0) >= 0",
        "0/0 >= 0",
        "(ln(2) + ln(3) - ln(6))^-1 >= 0",
        "0*(1/min(0, 1)) >= 0",
        "sqrt((B - R)^2) >= B - R",
        "ln(ln(2)) >= sqrt(ln(ln(2))^2)",
        "D^1001 >= 0",
        "D^(1/1000001) >= 0",
        "2^400 >= 0",
        "(D + 1)^40 >= 0",
        "x >= 0",
        &many(151),
    ] {
        assert!(!is_evident(Case::Weights, &[], inequality), "{inequality}");
    }
    for symbol in ["D", "b", "sd_gp", "sd_wk", "log_det", "gamma", "k_xx", "k_max"] {
        let inequality = format!("{symbol}/{symbol} >= 1");
        assert!(
            is_evident(Case::Weights, &[], &inequality)
                && !is_evident(Case::NoWeights, &[], &inequality)
        );
    }
    assert!(!is_evident(Case::Weights, &["R <= 2"], "1/(2 - R) >= 0"));
    assert!(!is_evident(Case::Weights, &["R <= 2"], "R >= 2"));
    assert!(!is_evident(Case::Weights, &["R >= 2"], "2 >= R"));
    // A check takes both of each pair as met.
    for conditions in
        [["R = 1/3", "R^2 = 0.11111111111111"], ["B = R", "B^2 >= 1.0000000000000001*R^2"]]
    {
        assert!(!is_evident(Case::Weights, &conditions, "0 >= 1"));
    }
}

/// It has nothing to spare at δ = 0.05 and λ = 1, so no value can be changed.
#[test]
fn a_proof_with_one_step_altered_or_dropped_is_rejected() {
    let steps = [
        (Rule::Positive, "1 - delta/2; (1 - delta)/2"),
        (Rule::QuantileFalls, "delta/2; 0.025"),
        (Rule::Chain, "1.96; z(0.025); z(delta/2)"),
        (Rule::Power, "lambda; 1; 1/2"),
        (Rule::Chain, "R*sd_gp; R*sd_gp/sqrt(lambda); sd_wk"),
        (Rule::Chain, "1.96*R*sd_gp; 1.96*sd_wk; z(delta/2)*sd_wk"),
        (Rule::Chain, "(B + 1.96*R)*sd_gp; b + 1.96*R*sd_gp; b + z(delta/2)*sd_wk"),
    ];
    let steps = steps.map(|(rule, values)| Inference {
        rule,
        values: values.split("; ").map(String::from).collect(),
    });
    let goal = Goal { width: "(B + 1.96*R)*sd_gp", theorem: "b + z(delta/2)*sd_wk" };
    let conditions = ["delta >= 0.05", "lambda >= 1"];
    let accepts = |steps: &[Inference]| replay(Case::Weights, &conditions, steps, goal).is_ok();
    assert!(accepts(&steps));
    assert!(replay(Case::Weights, &conditions[1..], &steps, goal).is_err());
    let narrower = Goal { width: "(B + 1.95*R)*sd_gp", ..goal };
    assert!(replay(Case::Weights, &conditions, &steps, narrower).is_err());
    for (index, step) in steps.iter().enumerate() {
        let with = |other: &[Inference]| [&steps[..index], other, &steps[index + 1..]].concat();
        assert!(!accepts(&with(&[])), "without {step:?}");
        for (rule, name, _) in RULES {
            // 1 ≥ 1/√λ says the same as √λ ≥ 1.
            let says_the_same = step.rule == Rule::Power && rule == Rule::InversePower;
            if rule != step.rule && !says_the_same {
                assert!(
                    !accepts(&with(&[Inference { rule, ..step.clone() }])),
                    "{step:?} by {name}"
                );
            }
        }
        for place in 0..step.values.len() {
            let mut altered = step.clone();
            altered.values[place] = format!("1.01*({}) + 0.01", step.values[place]);
            assert!(!accepts(&with(&[altered])), "{step:?} at {place}");
        }
    }
}
