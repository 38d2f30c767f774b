//! Reads a formula into its normal form, a [`Term`]: a sum of products of powers (`term.rs`).
//!
//! A formula is read only if it is known to be defined. A root needs an argument that is known not
//! to be negative, and a logarithm or a divisor needs a positive one. So each term stands for a
//! real number. If a sign is missing, the error says which, and the search can try to show it.
//!
//! The powers are of *atoms*, which cannot be multiplied out: whole numbers under a root, π,
//! symbols and calls of functions. A sum under a root or a divisor is a call of `Brackets`.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::{BigRational, Rational64};
use num_traits::{One, Signed, Zero};

use super::knowledge::{Factored, Knowledge, Sign};
use super::term::{Atom, Function, Product, Term, power};
use crate::suite::formula::{Binary, Decimal, SYMBOLS, Syntax, Unary, parse_with};
use Obstacle::Unsupported;

/// Numbers are split into prime factors below this, so that √8 and 2·√2 are one term. A higher
/// limit would take longer.
const LARGEST_DIVISOR: u32 = 1000;

/// Why a formula was not read, or an inequality not accepted.
#[derive(Debug)]
pub(crate) enum Obstacle {
    /// This term is not known to have this sign.
    NeedsSign(Term, Sign),
    /// The text is no formula, or its normal form is too large.
    Unsupported,
}

pub(crate) type Read<T = Term> = Result<T, Obstacle>;

/// The terms that a rule's variables stand for.
pub(crate) type Variables<'a> = BTreeMap<&'static str, &'a Term>;

/// An atom with its exponent.
pub(crate) type Power = (Rc<Atom>, Rational64);

impl Knowledge {
    /// Fails unless the term is known to have this sign, or a stricter one.
    pub fn require(&self, term: &Term, sign: Sign) -> Read<()> {
        if self.sign(term) >= sign { Ok(()) } else { Err(Obstacle::NeedsSign(term.clone(), sign)) }
    }

    pub fn read_text(&self, text: &str) -> Read {
        let syntax = parse_with(text, &[]).map_err(|_| Unsupported)?;
        self.read(&syntax, &Variables::new())
    }

    pub fn read(&self, syntax: &Syntax<'_>, variables: &Variables<'_>) -> Read {
        match syntax {
            Syntax::Leaf(text, _) => self.read_leaf(text, variables).ok_or(Unsupported),
            // A prefix without an operation is `+`, or the name before the brackets of `min` or
            // `max`. Their operation is the comma inside, an `Infix`.
            Syntax::Brackets(inner) | Syntax::Prefix(_, None, inner) => self.read(inner, variables),
            Syntax::Prefix(_, Some(operation), inner) => {
                self.unary(*operation, self.read(inner, variables)?)
            }
            Syntax::Infix(_, operation, operands) => {
                let [left, right] = &**operands;
                self.binary(*operation, self.read(left, variables)?, self.read(right, variables)?)
            }
        }
    }

    fn read_leaf(&self, text: &str, variables: &Variables<'_>) -> Option<Term> {
        // A symbol has a replacement if an assumed equation says what it equals.
        if let Some(value) = variables.get(text).copied().or(self.replacement(text)) {
            Some(value.clone())
        } else if let Some((name, _)) = SYMBOLS.iter().find(|(name, _)| *name == text) {
            Term::of_atom(Atom::Symbol(name))
        } else if text == "pi" {
            Term::of_atom(Atom::Pi)
        } else {
            number(text)
        }
    }

    fn unary(&self, operation: Unary, x: Term) -> Read {
        match operation {
            Unary::Negate => Ok(x.negated()),
            Unary::Sqrt => self.times_power(Term::one(), &x, Rational64::new(1, 2)),
            Unary::Ln => self.ln(&x),
            Unary::Exp => self.exp(&x),
            Unary::Abs => call(Function::Max, vec![x.negated(), x]),
            Unary::NormalQuantile => {
                self.require(&x, Sign::Positive)?;
                self.require(&Term::one().minus(&x), Sign::Positive)?;
                call(Function::Quantile, vec![x])
            }
        }
    }

    fn binary(&self, operation: Binary, x: Term, y: Term) -> Read {
        match operation {
            Binary::Add => Ok(x.plus(&y)),
            Binary::Subtract => Ok(x.minus(&y)),
            Binary::Multiply => x.times(&y).ok_or(Unsupported),
            Binary::Divide => self.times_power(x, &y, (-1).into()),
            Binary::Power => match y.as_exponent() {
                Some(exponent) => self.times_power(Term::one(), &x, exponent),
                // x^y = exp(y·ln x).
                None => self.exp(&self.ln(&x)?.times(&y).ok_or(Unsupported)?),
            },
            Binary::Min => call(Function::Min, vec![x, y]),
            Binary::Max => call(Function::Max, vec![x, y]),
        }
    }

    /// `term`·`base`^`exponent`.
    pub fn times_power(&self, mut term: Term, base: &Term, exponent: Rational64) -> Read {
        if exponent.is_integer() && !exponent.is_negative() {
            for _ in 0..exponent.to_integer() {
                term = term.times(base).ok_or(Unsupported)?;
            }
            return Ok(term);
        }
        if base.is_zero() && exponent.is_positive() {
            return Ok(Term::ZERO);
        }
        let needed = if exponent.is_negative() { Sign::Positive } else { Sign::NotNegative };
        for (atom, inner_exponent) in self.as_powers(base, needed)? {
            term =
                term.times_product(&power(atom, inner_exponent * exponent)).ok_or(Unsupported)?;
        }
        Ok(term)
    }

    /// ln(aᵖ·bʳ) = p·ln a + r·ln b.
    fn ln(&self, term: &Term) -> Read {
        let mut sum = Term::ZERO;
        for (atom, exponent) in self.as_powers(term, Sign::Positive)? {
            let logarithm = match &*atom {
                Atom::Call(Function::Exp, inside) => inside[0].clone(),
                _ => call(Function::Ln, vec![Term::of_atom((*atom).clone()).ok_or(Unsupported)?])?,
            };
            sum = sum.plus(&logarithm.times(&Term::of_exponent(exponent)).ok_or(Unsupported)?);
        }
        Ok(sum)
    }

    /// exp(p·a + r·b) = exp(a)ᵖ·exp(b)ʳ.
    pub fn exp(&self, term: &Term) -> Read {
        let mut result = Term::one();
        for (product, coefficient) in &term.summands {
            let exponent = Term::constant(coefficient.clone()).as_exponent().ok_or(Unsupported)?;
            result = self.times_power(result, &exp_of_product(product)?, exponent)?;
        }
        Ok(result)
    }

    /// Powers that multiply to the term, none of them on a negative atom. So a root or a logarithm
    /// may be taken of each by itself. The term must have the `needed` sign.
    fn as_powers(&self, term: &Term, needed: Sign) -> Read<Vec<Power>> {
        self.require(term, needed)?;
        // term = scale·common·rest, where the fraction `scale` and the product `common` are
        // positive.
        let Factored { scale, common, rest } = self.factor(term).ok_or(Unsupported)?;
        let mut powers = Vec::from_iter(common);
        for factor in small_prime_factors(scale.numer()) {
            powers.push((Rc::new(Atom::Whole(factor)), 1.into()));
        }
        for factor in small_prime_factors(scale.denom()) {
            powers.push((Rc::new(Atom::Whole(factor)), (-1).into()));
        }
        let has_no_negative_atom =
            |product: &Product| product.keys().all(|atom| self.sign_of_atom(atom) > Sign::Unknown);
        // A rest that is one product of such atoms splits too. Any other stays whole, in brackets.
        if let Some((product, coefficient)) = rest.summands.first_key_value()
            && rest.summands.len() == 1
            && coefficient.is_one()
            && has_no_negative_atom(product)
        {
            powers.extend(product.clone());
        } else {
            powers.push((Rc::new(Atom::Call(Function::Brackets, vec![rest])), 1.into()));
        }
        Ok(powers)
    }
}

/// The exact value of a decimal.
pub(crate) fn number(text: &str) -> Option<Term> {
    let Decimal { digits, decades } = Decimal::parse(text)?;
    let power_of_ten = power(Atom::Whole(10.into()), i64::from(decades));
    Term::one().times_summand(&power_of_ten, &digits.into())
}

/// The arguments are sorted, since their order matters to no function here.
fn call(function: Function, mut arguments: Vec<Term>) -> Read {
    arguments.sort();
    if matches!(function, Function::Min | Function::Max) && arguments.iter().all(Term::is_zero) {
        return Ok(Term::ZERO);
    }
    Term::of_atom(Atom::Call(function, arguments)).ok_or(Unsupported)
}

fn exp_of_product(product: &Product) -> Read {
    // exp(ln x) = x.
    if let Some((atom, exponent)) = product.first_key_value()
        && product.len() == 1
        && exponent.is_one()
        && let Atom::Call(Function::Ln, inside) = &**atom
    {
        return Ok(inside[0].clone());
    }
    call(Function::Exp, vec![Term::summand(product.clone(), BigRational::one())])
}

/// The prime factors below [`LARGEST_DIVISOR`] of a positive number, and then whatever is left of it.
fn small_prime_factors(number: &BigInt) -> Vec<BigInt> {
    let mut factors = Vec::new();
    let mut left = number.clone();
    let mut divisor = 2;
    while !left.is_one() && divisor < LARGEST_DIVISOR {
        if (&left % divisor).is_zero() {
            left /= divisor;
            factors.push(divisor.into());
        } else {
            divisor += 1;
        }
    }
    if !left.is_one() {
        factors.push(left);
    }
    factors
}
