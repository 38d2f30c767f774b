//! Writes a term as a formula that people, and the checker, can read.
//!
//! A *term* is a formula in normal form: a sum of fractions times products of powers of *atoms*
//! (`checker/term.rs`). An atom is what cannot be multiplied out, such as a symbol or a logarithm.
//! That form splits logarithms and roots apart, and this file joins them again.
//! The checker reads this very text, so a mistake here can only lose a proof.

use num_rational::{BigRational, Rational64};
use num_traits::{One, Signed, ToPrimitive};

use super::checker::knowledge::Knowledge;
use super::checker::reading::number;
use super::checker::term::{Atom, Function, Product, Term, power, raised};
use super::parts::is_logarithm;
use crate::base::digits::shown;

const HALF: Rational64 = Rational64::new_raw(1, 2);
/// As in the paper, these symbols end a product. The summands that hold them come in this order.
const WRITTEN_LAST: [&str; 3] = ["b", "sd_gp", "sd_wk"];
/// The length of a term that is one atom: one for the summand, and one for the atom.
const LENGTH_OF_ONE_ATOM: usize = 2;

/// In the plain spelling, such as `b + sqrt(2*ln(2/delta))*sd_wk`.
pub(super) fn formula_text(term: &Term, known: &Knowledge) -> String {
    let term = with_logarithms_joined(term, known).unwrap_or_else(|| term.clone());
    if term.is_zero() {
        return "0".to_owned();
    }
    let mut summands = Vec::from_iter(term.summands);
    // What is subtracted comes last, and a plain number comes last on its side.
    summands.sort_by_key(|(product, coefficient)| {
        let latest_atom = product.keys().map(|atom| position_at_end(atom)).max();
        (coefficient.is_negative(), product.is_empty(), latest_atom, product.len())
    });
    let texts = summands.iter().map(|(product, scale)| summand_text(product, scale, known));
    Vec::from_iter(texts).join(" + ").replace(" + -", " - ")
}

/// ln 2 + ln N + L reads better as ln(2·N/δ), where L = ln(1/δ). Only logarithms of one atom are
/// joined. It is `None` if there is nothing to join.
fn with_logarithms_joined(term: &Term, known: &Knowledge) -> Option<Term> {
    let has_short_argument =
        |atom: &Atom| atom.arguments().iter().all(|inside| inside.length() <= LENGTH_OF_ONE_ATOM);
    let logarithms = term.only(|product| {
        is_logarithm(product) && product.keys().all(|atom| has_short_argument(atom))
    });
    if logarithms.summands.len() <= 1 {
        return None;
    }
    // The sum is scale·ln(exp(sum/scale)).
    let scale = logarithms.summands.values().map(Signed::abs).min()?;
    let argument = known.exp(&logarithms.over_summand(&Product::new(), &scale)?).ok()?;
    let mut joined = term.minus(&logarithms);
    joined.add_summand(power(Atom::Call(Function::Ln, vec![argument]), 1), scale);
    Some(joined)
}

/// `None` for all the atoms that come before those of [`WRITTEN_LAST`].
fn position_at_end(atom: &Atom) -> Option<usize> {
    WRITTEN_LAST.iter().position(|name| *atom == Atom::Symbol(name))
}

fn summand_text(product: &Product, coefficient: &BigRational, known: &Knowledge) -> String {
    let mut quotient = Quotient::of_number(coefficient.abs());
    let mut powers = Vec::from_iter(with_roots_joined(product));
    powers.sort_by_key(|(atom, _)| position_at_end(atom));
    for (atom, exponent) in powers {
        let base = atom_text(&atom, known);
        // The checker holds δ as exp(−L).
        if base == "exp(L)" {
            quotient.multiply_by("delta", -exponent);
        } else {
            quotient.multiply_by(&base, exponent);
        }
    }
    let sign = if coefficient.is_negative() { "-" } else { "" };
    format!("{sign}{}", quotient.text())
}

/// The square roots of numbers go under one sign: with the root of one sum if there is any, and
/// otherwise with the roots of symbols.
fn with_roots_joined(product: &Product) -> Product {
    let sum_under_root = product
        .keys()
        .find(|&atom| product[atom] == HALF && matches!(**atom, Atom::Call(Function::Brackets, _)));
    let (roots, mut rest): (Product, Product) =
        product.clone().into_iter().partition(|(atom, exponent)| match **atom {
            Atom::Whole(_) => *exponent == HALF,
            Atom::Symbol(_) => *exponent == HALF && sum_under_root.is_none(),
            _ => sum_under_root == Some(atom),
        });
    // The square of their product is what stands under the one sign.
    if !roots.is_empty()
        && let Some(radicand) = Term::of_product(&raised(&roots, 2))
    {
        rest.insert(Atom::Call(Function::Brackets, vec![radicand]).into(), HALF);
    }
    rest
}

fn atom_text(atom: &Atom, known: &Knowledge) -> String {
    match atom {
        Atom::Whole(number) => number.to_string(),
        Atom::Pi => "pi".to_owned(),
        Atom::Symbol(name) => name.to_string(),
        Atom::Call(function, arguments) => {
            let arguments = arguments.iter().map(|argument| formula_text(argument, known));
            format!("{}({})", function_name(*function), Vec::from_iter(arguments).join(", "))
        }
    }
}

fn function_name(function: Function) -> &'static str {
    match function {
        Function::Brackets => "",
        Function::Exp => "exp",
        Function::Ln => "ln",
        Function::Quantile => "z",
        Function::Min => "min",
        Function::Max => "max",
    }
}

/// The texts of the factors above and below a fraction bar. No factor is 1.
struct Quotient {
    above: Vec<String>,
    below: Vec<String>,
}

impl Quotient {
    /// A positive number, as in 1/2, 2/3 and 1.96.
    fn of_number(size: BigRational) -> Self {
        let unless_one = |text: String| if text == "1" { Vec::new() } else { vec![text] };
        let is_exact = |decimal: &str| number(decimal) == Some(Term::constant(size.clone()));
        // 1/n stays a fraction. Any other number is a decimal, if that is exact as it is printed.
        if !size.numer().is_one()
            && let Some(decimal) = size.to_f64().map(shown)
            && is_exact(&decimal)
        {
            return Self { above: unless_one(decimal), below: Vec::new() };
        }
        Self {
            above: unless_one(size.numer().to_string()),
            below: unless_one(size.denom().to_string()),
        }
    }

    fn multiply_by(&mut self, base: &str, exponent: Rational64) {
        let factor = power_text(base, exponent.abs());
        if exponent.is_positive() { self.above.push(factor) } else { self.below.push(factor) }
    }

    fn text(&self) -> String {
        let above = if self.above.is_empty() { "1".to_owned() } else { self.above.join("*") };
        // A product with a sum would be multiplied out when it is read. So if a divisor holds a
        // blank, as each sum does, the divisors are divided by one at a time.
        let has_sum = self.below.iter().any(|factor| factor.contains(' '));
        match self.below.len() {
            0 => above,
            2.. if !has_sum => format!("{above}/({})", self.below.join("*")),
            _ => format!("{above}/{}", self.below.join("/")),
        }
    }
}

/// For a positive exponent.
fn power_text(base: &str, exponent: Rational64) -> String {
    if exponent.is_one() {
        base.to_owned()
    } else if exponent == HALF && base.starts_with('(') {
        format!("sqrt{base}")
    } else if exponent == HALF {
        format!("sqrt({base})")
    } else if exponent.is_integer() {
        format!("{base}^{exponent}")
    } else {
        format!("{base}^({exponent})")
    }
}
