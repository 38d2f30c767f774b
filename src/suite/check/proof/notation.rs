//! From the normal form back to a formula in the plain spelling. The checker reads this very text.

use num_rational::{BigRational, Rational64};
use num_traits::{One, Signed, ToPrimitive};

use super::checker::knowledge::{Knowledge, number};
use super::checker::term::Function::*;
use super::checker::term::{Atom, Product, Term, raised};
use crate::base::error::shown;

/// Of each `Function`.
const NAMES: [&str; 6] = ["", "exp", "ln", "z", "min", "max"];

pub(super) fn text(term: &Term, known: &Knowledge) -> String {
    // ln 2 + ln N + L reads better as one logarithm.
    let is_simple = |atom: &Atom| atom.arguments().iter().all(|own| own.length() <= 2);
    let logarithms = term.only(|own| is_logarithm(own) && own.keys().all(|own| is_simple(own)));
    let least = logarithms.0.values().map(Signed::abs).min().filter(|_| logarithms.0.len() > 1);
    let merged = least.and_then(|by| {
        let inside = known.exp(&logarithms.times_one(&Product::new(), &by.recip())?).ok()?;
        let one = [(Atom::Call(Ln, vec![inside]).into(), 1.into())];
        Some(term.minus(&logarithms).plus_one(one.into(), by))
    });
    let mut all = Vec::from_iter(merged.unwrap_or(term.clone()).0);
    all.sort_by_key(|(own, by)| {
        (by.is_negative(), own.is_empty(), own.keys().map(|own| rank(own)).max(), own.len())
    });
    let sum = Vec::from_iter(all.iter().map(|(own, by)| product(own, by, known))).join(" + ");
    if sum.is_empty() { "0".to_owned() } else { sum.replace(" + -", " - ") }
}

pub(super) fn is_logarithm(product: &Product) -> bool {
    let is_one = |atom: &Atom| matches!(atom, Atom::Call(Ln, _) | Atom::Symbol("L"));
    product.len() == 1 && product.iter().all(|own| own.1.is_one() && is_one(own.0))
}

/// As in the paper, these end a product, and the summands are in their order.
fn rank(atom: &Atom) -> Option<usize> {
    ["b", "sd_gp", "sd_wk"].iter().position(|name| *atom == Atom::Symbol(name))
}

fn product(factors: &Product, by: &BigRational, known: &Knowledge) -> String {
    let half = Rational64::new(1, 2);
    // The roots of numbers go under one sign, with that of one sum, or else with those of symbols.
    let sum = factors.iter().find(|own| *own.1 == half && matches!(**own.0, Atom::Call(Sum, _)));
    let (radicand, mut rest): (Product, Product) =
        factors.clone().into_iter().partition(|(atom, own)| match **atom {
            Atom::Whole(_) => *own == half,
            Atom::Symbol(_) => *own == half && sum.is_none(),
            _ => sum.is_some_and(|sum| sum.0 == atom),
        });
    let root = Term::of_product(&raised(&radicand, 2.into())).filter(|_| !radicand.is_empty());
    rest.extend(root.map(|own| (Atom::Call(Sum, vec![own]).into(), half)));

    let [mut above, mut below] =
        ends(by.abs()).map(|own| Vec::from_iter((own != "1").then_some(own)));
    let mut rest = Vec::from_iter(rest);
    rest.sort_by_key(|own| rank(&own.0));
    for (atom, exponent) in &rest {
        let inside = Vec::from_iter(atom.arguments().iter().map(|own| text(own, known))).join(", ");
        let (base, exponent) = match &**atom {
            Atom::Whole(number) => (number.to_string(), *exponent),
            Atom::Pi => ("pi".to_owned(), *exponent),
            Atom::Symbol(name) => (name.to_string(), *exponent),
            Atom::Call(Exp, _) if inside == "L" => ("delta".to_owned(), -exponent),
            Atom::Call(own, _) => (format!("{}({inside})", NAMES[*own as usize]), *exponent),
        };
        (if exponent.is_positive() { &mut above } else { &mut below }).push(match exponent.abs() {
            own if own.is_one() => base,
            own if own == half && base.starts_with('(') => format!("sqrt{base}"),
            own if own == half => format!("sqrt({base})"),
            own if own.is_integer() => format!("{base}^{own}"),
            own => format!("{base}^({own})"),
        });
    }
    // A product with a sum would be multiplied out when it is read.
    if below.len() > 1 && !below.concat().contains(' ') {
        below = vec![format!("({})", below.join("*"))];
    }
    let sign = if by.is_negative() { "-" } else { "" };
    below.insert(0, if above.is_empty() { "1".to_owned() } else { above.join("*") });
    format!("{sign}{}", below.join("/"))
}

/// A numerator and a denominator, as in 1/2, 2/3 and 1.96/1.
fn ends(size: BigRational) -> [String; 2] {
    let decimal = size.to_f64().map(shown).filter(|_| !size.numer().is_one());
    match decimal.filter(|own| number(own).is_some_and(|own| own.0.values().eq([&size]))) {
        Some(decimal) => [decimal, "1".to_owned()],
        None => [size.numer().to_string(), size.denom().to_string()],
    }
}
