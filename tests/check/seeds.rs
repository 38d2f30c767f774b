//! No valid formula of any list is refuted, whatever the seed, typed or as a function.

use rayon::prelude::*;
use statrs::function::erf::erfc_inv;
use wiener_kernel::formula::{Symbol, Symbols};

use super::tree::Tree;
use super::zoo::{Entry, all_lists};
use super::*;

/// In doubles this is another formula, since it loses the bias.
const LOST_TO_ROUNDING: &str = "cancelling-constants";

const SYMBOLS: [(&str, Symbol); 15] = [
    ("B", Symbol::NormBound),
    ("R", Symbol::NoiseSd),
    ("lambda", Symbol::Ridge),
    ("delta", Symbol::Delta),
    ("L", Symbol::LogInverseDelta),
    ("D", Symbol::Observations),
    ("N", Symbol::Candidates),
    ("log_det", Symbol::LogDet),
    ("gamma", Symbol::Gamma),
    ("k_xx", Symbol::PriorVariance),
    ("k_max", Symbol::LargestVariance),
    ("sd_gp", Symbol::SdGp),
    ("sd_wk", Symbol::SdWk),
    ("q_norm", Symbol::WeightNorm),
    ("b", Symbol::WorstBias),
];

type Function = Box<dyn Fn(&Symbols<'_>, usize) -> f64 + Send + Sync>;

/// The x in `1 + x` or `1 - x`.
fn beside_one<'a>(tree: &'a Tree, sign: &str) -> Option<&'a Tree> {
    match &tree.arguments[..] {
        [inner] if tree.head == "(" => beside_one(inner, sign),
        [one, x] if tree.head == sign && one.head == "1" => Some(x),
        _ => None,
    }
}

/// ln(1 + x) and 1 − (1 − x)^y lose a small x in doubles. A function that did so would really miss.
fn with_care(tree: &Tree) -> Option<Function> {
    if tree.head == "ln" {
        let x = compiled(beside_one(&tree.arguments[0], "+")?);
        return Some(Box::new(move |symbols, point| x(symbols, point).ln_1p()));
    }
    let power = beside_one(tree, "-").filter(|own| own.head == "^")?;
    let [x, y] = [beside_one(&power.arguments[0], "-")?, &power.arguments[1]].map(compiled);
    Some(Box::new(move |all, point| -(y(all, point) * (-x(all, point)).ln_1p()).exp_m1()))
}

/// Its value at one of the points, in plain doubles.
fn compiled(tree: &Tree) -> Function {
    if let Some(careful) = with_care(tree) {
        return careful;
    }
    let mut arguments = tree.arguments.iter().map(compiled);
    let Some(first) = arguments.next() else {
        let Some(&(_, symbol)) = SYMBOLS.iter().find(|own| own.0 == tree.head) else {
            let pi = (tree.head == "pi").then_some(std::f64::consts::PI);
            let number = pi.unwrap_or_else(|| tree.head.parse().unwrap());
            return Box::new(move |_, _| number);
        };
        return Box::new(move |symbols, point| {
            symbols.shared(symbol).unwrap().or_else(|| symbols.each(symbol).nth(point)).unwrap()
        });
    };
    let second = arguments.next();
    assert!(arguments.next().is_none());
    let operation: fn(f64, f64) -> f64 = match (tree.head.as_str(), &second) {
        ("(", _) => return first,
        ("-", None) => |x, _| -x,
        ("sqrt", _) => |x, _| x.sqrt(),
        ("ln", _) => |x, _| x.ln(),
        ("exp", _) => |x, _| x.exp(),
        ("abs", _) => |x, _| x.abs(),
        ("z", _) => |x, _| if x <= 1.0 { 2f64.sqrt() * erfc_inv(2.0 * x) } else { f64::NAN },
        ("+", _) => |x, y| x + y,
        ("-", _) => |x, y| x - y,
        ("*", _) => |x, y| x * y,
        ("/", _) => |x, y| x / y,
        ("^", _) => f64::powf,
        ("min", _) => f64::min,
        ("max", _) => f64::max,
        (other, _) => panic!("there is no function {other}"),
    };
    Box::new(move |symbols, point| {
        operation(first(symbols, point), second.as_ref().map_or(0.0, |own| own(symbols, point)))
    })
}

fn as_function(entry: &Entry) -> Check {
    let typed = Formula::new("typed", &entry.half_width).unwrap();
    let at = compiled(&Tree::parse(typed.understood()));
    let half_widths = move |all: &Symbols<'_>| Ok((0..all.points()).map(|x| at(all, x)).collect());
    entry.check_of(Formula::from_fn(&entry.name, half_widths).unwrap())
}

/// At a `WKR_DEPTH` of 100, each formula meets 100 seeds, which takes hours. Below that, each meets
/// one seed of its own, and a plain run samples the formulas. One check errs with probability 1e-6 at most.
#[test]
fn no_valid_formula_is_refuted_on_any_seed() {
    let entries = sampled(all_lists().valid, 70);
    let is_in_full = depth() >= 100;
    let mut faults = Vec::new();
    for round in 0..if is_in_full { 100 } else { 1 } {
        let faults_of = |(number, entry): (usize, &Entry)| {
            let seed = 1 + (round + number as u64) % 100;
            let is_kept = entry.name != LOST_TO_ROUNDING;
            let checks = [Some(entry.check()), is_kept.then(|| as_function(entry))];
            let fault = move |check: Check| match check.with_seed(seed).run() {
                Ok(outcome) if outcome.warnings.concat().contains("at fault") => {
                    Some(outcome.warnings.concat())
                }
                Ok(outcome) => outcome.counterexample.map(|found| found.to_string()),
                Err(refusal) => Some(refusal.to_string()),
            };
            let named = |(check, way): (Option<Check>, &str)| {
                Some(format!("{}, {way}, seed {seed}: {}", entry.name, fault(check?)?))
            };
            Vec::from_iter(checks.into_iter().zip(["typed", "as a function"]).filter_map(named))
        };
        let new: Vec<String> = entries.par_iter().enumerate().flat_map(faults_of).collect();
        println!("round {round}: {} formulas, {new:#?}", entries.len());
        faults.extend(new);
    }
    assert!(faults.is_empty());
}
