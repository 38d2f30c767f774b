//! The checker of proofs, held to precise arithmetic. Nothing here uses the search.

use num_rational::BigRational;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::suite::check::proof::checker::term::{Atom, Function, Term};
use crate::suite::check::proof::checker::{
    Case, FACTS, RULES, STATEMENTS, Step, VARIABLES, given, replay,
};
use crate::suite::formula::Enclosure;
use crate::tests::depth::depth;
use crate::tests::precise::{self, Lack, Precise, Value, Values, exactly, value, whole};
use crate::tests::tree::Tree;

fn stream() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(2411)
}

fn holds(inequality: &str, names: &Values) -> Result<bool, Lack> {
    let relations: [(_, &[_]); 4] =
        [(" >= ", &[0, 1]), (" > ", &[1]), (" < ", &[-1]), (" = ", &[0])];
    let (relation, signs) = relations.iter().find(|own| inequality.contains(own.0)).unwrap();
    let (left, right) = inequality.split_once(relation).unwrap();
    let [left, right] = [left, right].map(|own| value(&Tree::parse(own), names));
    Ok(signs.contains(&left?.minus(&right?).sign()))
}

/// The cases in which the premises hold, and those among them in which the conclusion fails.
fn trials(rule: &str) -> (usize, usize) {
    let (premises, conclusion) = rule.split_once("=>").unwrap();
    let (stream, mut applied, mut failed) = (&mut stream(), 0, 0);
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
        let mut premises = premises.split(';').filter(|own| !own.is_empty());
        if premises.all(|own| holds(own, &names) == Ok(true)) {
            let result = holds(conclusion, &names);
            applied += usize::from(result.is_ok());
            failed += usize::from(result == Ok(false));
        }
    }
    (applied, failed)
}

#[test]
fn each_rule_holds_in_precise_arithmetic() {
    for ((name, rule), statement) in RULES.iter().zip(STATEMENTS.iter()) {
        let (applied, failed) = trials(rule);
        assert!(applied >= 30 && failed == 0, "{name} fails in {failed} of {applied} cases");
        // A premise that the checker could not parse would be left out.
        assert_eq!(statement.len(), rule.matches(" >").count(), "{name}");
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
        assert!(trials(wrong).1 > 0, "{wrong}");
    }
}

/// The symbols of a regression with two features, by explicit inversion. In a third of them q = 0.
fn regression(stream: &mut ChaCha8Rng) -> (Case, Values) {
    let count: usize = stream.random_range(0..4);
    let mut feature = || exactly(*[0.0, 0.0, 1.0, -0.5, 0.125, 3.0].choose(stream).unwrap());
    let mut points = Vec::from_iter((0..=count).map(|_| [feature(), feature()]));
    let dot = |a: &[Precise; 2], b: &[Precise; 2]| a[0].times(&b[0]).plus(&a[1].times(&b[1]));
    let largest = points.iter().map(|own| dot(own, own)).max().unwrap();
    let x = points.pop().unwrap();
    let mut scale = || exactly(*[1.0, 0.01, 0.3, 2.0, 50.0].choose(stream).unwrap());
    let [norm_bound, noise_sd, ridge] = [scale(), scale(), scale()];

    let sum = |first: &Precise, of: &dyn Fn(&[Precise; 2]) -> Precise| {
        points.iter().fold(first.clone(), |sum, own| sum.plus(&of(own)))
    };
    let zero = whole(0);
    let [first, second] = [0, 1].map(|axis| sum(&ridge, &|own| own[axis].times(&own[axis])));
    let cross = sum(&zero, &|own| own[0].times(&own[1]));
    let determinant = first.times(&second).minus(&cross.times(&cross));
    let solved = [
        second.times(&x[0]).minus(&cross.times(&x[1])),
        first.times(&x[1]).minus(&cross.times(&x[0])),
    ]
    .map(|own| own.over(&determinant).unwrap());
    let root = |square: Precise| square.power(&exactly(0.5)).unwrap();
    let weight_norm = root(sum(&zero, &|own| dot(own, &solved).times(&dot(own, &solved))));
    let residual =
        [0, 1].map(|axis| x[axis].minus(&sum(&zero, &|own| dot(own, &solved).times(&own[axis]))));
    let log_det = determinant.over(&ridge.times(&ridge)).unwrap().ln().unwrap();
    let delta = exactly(*[0.05, 0.5, 0.999, 1e-6].choose(stream).unwrap());
    let case = if weight_norm.sign() > 0 { Case::Weights } else { Case::NoWeights };
    let values = [
        ("b", norm_bound.times(&root(dot(&residual, &residual)))),
        ("sd_gp", root(ridge.times(&dot(&x, &solved)))),
        ("sd_wk", noise_sd.times(&weight_norm)),
        ("q_norm", weight_norm),
        ("gamma", log_det.times(&exactly(*[0.5, 0.7].choose(stream).unwrap()))),
        ("log_det", log_det),
        ("L", zero.minus(&delta.ln().unwrap())),
        ("delta", delta),
        ("D", whole(count)),
        ("N", whole(stream.random_range(1..4))),
        ("k_xx", dot(&x, &x)),
        ("k_max", largest),
        ("B", norm_bound),
        ("R", noise_sd),
        ("lambda", ridge),
    ];
    (case, values.into())
}

fn regressions(count: u64) -> Vec<(Case, Values)> {
    let stream = &mut stream();
    (0..count).map(|_| regression(stream)).collect()
}

#[test]
fn each_fact_holds_in_real_regressions() {
    let all = regressions(300 * depth());
    let always = |fact: &str| all.iter().all(|(_, names)| holds(fact, names) == Ok(true));
    FACTS.iter().for_each(|fact| assert!(always(fact), "{fact}"));
    for wrong in [
        "0.999*B*sd_gp >= b",
        "R*sqrt(k_xx/lambda)/2.01 >= sd_wk",
        "D*ln(1 + k_xx/lambda) >= log_det",
    ] {
        assert!(!always(wrong), "{wrong}");
    }
    for case in [Case::Weights, Case::NoWeights] {
        let (_, read) = given(case, &[]);
        assert!(FACTS.iter().all(|fact| read.iter().any(|own| own.0 == *fact)), "{case:?}");
    }
}

#[test]
fn the_manual_has_each_fact_and_rule() {
    let manual = include_str!("../../docs/auditing/proofs.md");
    let rules = RULES.map(|(name, rule)| format!("| {name} | `{rule}` |"));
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
            Atom::Call(Function::Sum, _) => argument(0),
            Atom::Call(Function::Exp, _) => argument(0)?.exp(),
            Atom::Call(Function::Ln, _) => argument(0)?.ln(),
            Atom::Call(Function::Quantile, _) => argument(0)?.quantile(),
            Atom::Call(Function::Min, _) => Ok(argument(0)?.min(argument(1)?)),
            Atom::Call(Function::Max, _) => Ok(argument(0)?.max(argument(1)?)),
        }
    };
    term.0.iter().try_fold(whole(0), |sum, (product, by)| {
        let summand = product.iter().try_fold(precise::fraction(by), |all, (atom, exponent)| {
            let exponent = BigRational::new((*exponent.numer()).into(), (*exponent.denom()).into());
            Ok(all.times(&of_atom(atom)?.power(&precise::fraction(&exponent))?))
        });
        Ok(sum.plus(&summand?))
    })
}

pub fn random_formula(levels: u32, stream: &mut ChaCha8Rng) -> String {
    const LEAVES: &str = "B R lambda delta L D N log_det gamma k_xx k_max sd_gp sd_wk q_norm b pi \
        0 1 1 2 3 0.5 0.08 1.2e1 1009 ln(N) ln(R) (D-1) (1-delta) (B-R) z(delta/2) ln(0.5)";
    const SHAPES: &str = "(X+Y) (X+Y) (X-Y) (X*Y) (X*Y) (X/Y) (X/Y) (X^Y) (-X) (X^2) (X^3) (X^-2) (X^1.5) \
        (X^(-1/3)) sqrt(X) sqrt(X) ln(X) exp(X) abs(X) z(X) min(X,Y) max(X,Y) (X-X*Y) sqrt(X^2) (X/X)";
    let is_leaf = levels == 0 || stream.random_bool(0.15);
    let all = Vec::from_iter((if is_leaf { LEAVES } else { SHAPES }).split(' '));
    let shape = *all.choose(stream).unwrap();
    if is_leaf {
        return shape.to_owned();
    }
    shape
        .replace('X', &random_formula(levels - 1, stream))
        .replace('Y', &random_formula(levels - 1, stream))
}

/// So what the checker reads is defined, equals its normal form, and has the sign that it is given.
#[test]
fn a_normal_form_has_the_value_and_the_sign_of_its_formula() {
    let (stream, all) = (&mut stream(), regressions(60));
    let mut compared = [0; 3];
    for (case, conditions) in
        [(Case::Weights, &[][..]), (Case::NoWeights, &[]), (Case::NoWeights, &["D >= 1"])]
    {
        let (known, _) = given(case, conditions);
        let is_met = |own: &&(Case, Values)| {
            own.0 == case && conditions.iter().all(|text| holds(text, &own.1).unwrap())
        };
        let places = Vec::from_iter(all.iter().filter(is_met));
        for _ in 0..1200 * depth() {
            let text = random_formula(stream.random_range(1..4), stream);
            let Ok(term) = known.read_text(&text) else { continue };
            let (tree, sign) = (Tree::parse(&text), known.sign(&term));
            for (_, names) in places.sample(stream, 3) {
                let (typed, normal) = match (value(&tree, names), value_of(&term, names)) {
                    (Ok(typed), Ok(normal)) => (typed, normal),
                    (Err(Lack::OutOfRange), _) | (_, Err(Lack::OutOfRange)) => continue,
                    _ => panic!("{text} is undefined at {names:?}"),
                };
                assert!(typed.minus(&normal).rounded().abs() < 1e-30, "{text} in {case:?}");
                assert!(typed.sign() >= sign as i32 - 1, "{text} is not {sign:?} in {case:?}");
                let near =
                    |name: &str| Enclosure::near(names[name].rounded(), names[name].rounded());
                let Enclosure { low, high } = term.value(&near);
                assert!(
                    !(low > typed.rounded() + 1e-30 || high < typed.rounded() - 1e-30),
                    "{text}"
                );
                compared[sign as usize] += 1;
            }
        }
    }
    assert!(compared.iter().all(|&count| count > 300), "{compared:?}");
}

fn is_evident(case: Case, conditions: &[&str], inequality: &str) -> bool {
    replay(case, conditions, &[], inequality.split_once(" >= ").unwrap().into()).is_some()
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
        for sides in [[left, right], [right, left]] {
            assert!(replay(Case::Weights, &[], &[], sides).is_some(), "{equation}");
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
        ("positive", "1 - delta/2; (1 - delta)/2"),
        ("z", "delta/2; 0.025"),
        ("chain", "1.96; z(0.025); z(delta/2)"),
        ("power", "lambda; 1; 1/2"),
        ("chain", "R*sd_gp; R*sd_gp/sqrt(lambda); sd_wk"),
        ("chain", "1.96*R*sd_gp; 1.96*sd_wk; z(delta/2)*sd_wk"),
        ("chain", "(B + 1.96*R)*sd_gp; b + 1.96*R*sd_gp; b + z(delta/2)*sd_wk"),
    ];
    let steps = steps.map(|(name, values)| Step {
        rule: RULES.iter().position(|own| own.0 == name).unwrap(),
        values: values.split("; ").map(String::from).collect(),
    });
    let (sides, conditions) =
        (["(B + 1.96*R)*sd_gp", "b + z(delta/2)*sd_wk"], ["delta >= 0.05", "lambda >= 1"]);
    let accepts = |steps: &[Step]| replay(Case::Weights, &conditions, steps, sides).is_some();
    assert!(accepts(&steps));
    assert!(replay(Case::Weights, &conditions[1..], &steps, sides).is_none());
    assert!(replay(Case::Weights, &conditions, &steps, ["(B + 1.95*R)*sd_gp", sides[1]]).is_none());
    for (index, step) in steps.iter().enumerate() {
        let with = |other: &[Step]| [&steps[..index], other, &steps[index + 1..]].concat();
        assert!(!accepts(&with(&[])), "without {step:?}");
        // 1 ≥ 1/√λ says the same as √λ ≥ 1.
        let is_other =
            |&rule: &usize| RULES.get(rule).is_none_or(|own| !own.0.ends_with(RULES[step.rule].0));
        for rule in (0..=RULES.len()).filter(is_other) {
            assert!(!accepts(&with(&[Step { rule, ..step.clone() }])), "{step:?} by rule {rule}");
        }
        for place in 0..step.values.len() {
            let mut altered = step.clone();
            altered.values[place] = format!("1.01*({}) + 0.01", step.values[place]);
            assert!(!accepts(&with(&[altered])), "{step:?} at {place}");
        }
    }
}
