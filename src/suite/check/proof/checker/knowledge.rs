//! What the checker knows of the signs of terms.
//!
//! An *atom* is what cannot be multiplied out, such as a symbol or a logarithm.
//! A *term* is a formula in normal form: a sum of products of powers of atoms (`term.rs`).
//! Its sign is known in one of two ways:
//!
//! - It is a positive multiple of a term whose sign was learnt.
//! - No summand of it is negative, judging by the signs of their atoms.
//!
//! An inequality x ≥ y is held as the sign of x − y, so this is all that a proof knows.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_rational::{BigRational, Rational64};
use num_traits::{One, Signed};

use super::term::{Atom, Function, Product, Term, power};
use crate::suite::formula::Enclosure;

/// What is known of a number's sign. A later variant says more, so `max` combines two things that
/// are known of the same number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    Unknown,
    NotNegative,
    Positive,
}

impl Sign {
    /// That of a sum.
    fn plus(self, other: Self) -> Self {
        if self == Self::Unknown || other == Self::Unknown {
            Self::Unknown
        } else {
            self.max(other)
        }
    }

    /// That of a product.
    fn times(self, other: Self) -> Self {
        self.min(other)
    }

    /// That of a constant, from its value in interval arithmetic.
    fn of_value(value: Enclosure) -> Self {
        if value.low > 0.0 { Self::Positive } else { Self::Unknown }
    }
}

/// A term as `scale`·`common`·`rest`. The first two are positive, so the rest has the term's sign.
pub(crate) struct Factored {
    pub scale: BigRational,
    pub common: Product,
    pub rest: Term,
}

pub(crate) struct Knowledge {
    /// The symbols that are positive. The others are at least 0.
    positive: Vec<&'static str>,
    /// The symbols that an equation replaces, each with what it equals.
    replacements: BTreeMap<&'static str, Term>,
    /// The signs that were learnt, each under its term's [`Factored::rest`].
    learnt: BTreeMap<Term, Sign>,
}

impl Knowledge {
    pub(super) fn with_positive(symbols: Vec<&'static str>) -> Self {
        Self { positive: symbols, replacements: BTreeMap::new(), learnt: BTreeMap::new() }
    }

    /// The same, with no sign learnt.
    pub fn without_signs(&self) -> Self {
        Self {
            replacements: self.replacements.clone(),
            ..Self::with_positive(self.positive.clone())
        }
    }

    pub(super) fn replace(&mut self, symbol: &'static str, value: Term) {
        self.replacements.insert(symbol, value);
    }

    pub(super) fn replacement(&self, name: &str) -> Option<&Term> {
        self.replacements.get(name)
    }

    pub fn learn(&mut self, term: &Term, sign: Sign) {
        let sign = sign.max(self.sign(term));
        if let Some(factored) = self.factor(term) {
            self.learnt.insert(factored.rest, sign);
        }
    }

    pub fn sign(&self, term: &Term) -> Sign {
        let sign = self.sign_without_factoring(term);
        if sign < Sign::Positive
            && let Some(factored) = self.factor(term)
        {
            return sign.max(self.sign_without_factoring(&factored.rest));
        }
        sign
    }

    /// Takes out all that is known to be positive, so that positive multiples have the same rest.
    /// It is `None` for 0, and if the rest is too large.
    pub fn factor(&self, term: &Term) -> Option<Factored> {
        // `least` is the atom's least exponent. Only a positive atom can have a negative one.
        let common =
            term.common_factor(|atom, least| least.is_negative() || self.is_always_positive(atom));
        let scale = term.summands.values().map(Signed::abs).min()?;
        let rest = term.over_summand(&common, &scale)?;
        Some(Factored { scale, common, rest })
    }

    fn sign_without_factoring(&self, term: &Term) -> Sign {
        self.sign_by_summands(term).max(self.learnt_sign(term))
    }

    fn learnt_sign(&self, term: &Term) -> Sign {
        self.learnt.get(term).copied().unwrap_or(Sign::Unknown)
    }

    /// Summands that differ only in constants are added up first, with outward rounding. That shows
    /// the sign of 2·D − ln(2)·D.
    fn sign_by_summands(&self, term: &Term) -> Sign {
        let mut sum = Sign::NotNegative;
        for (varying, constant) in constants_by_varying_part(term) {
            let mut summand = Sign::of_value(constant.value(&no_symbols));
            for (atom, exponent) in &varying {
                summand = summand.times(self.sign_of_power(atom, exponent));
            }
            sum = sum.plus(summand);
        }
        sum
    }

    fn sign_of_power(&self, atom: &Rc<Atom>, exponent: &Rational64) -> Sign {
        // A negative atom can only have a positive whole exponent, and an even one undoes its sign.
        let is_odd_and_positive = (exponent % 2).is_one();
        let of_atom = self.sign_of_atom(atom);
        if is_odd_and_positive { of_atom } else { of_atom.max(Sign::NotNegative) }
    }

    pub(super) fn sign_of_atom(&self, atom: &Rc<Atom>) -> Sign {
        if self.is_always_positive(atom) {
            return Sign::Positive;
        }
        let of_arguments = atom.arguments().iter().map(|term| self.sign_without_factoring(term));
        let by_form = match **atom {
            Atom::Symbol(_) => Sign::NotNegative,
            Atom::Call(Function::Brackets | Function::Min, _) => {
                of_arguments.min().unwrap_or(Sign::Unknown)
            }
            Atom::Call(Function::Max, _) => of_arguments.max().unwrap_or(Sign::Unknown),
            // Any other atom has a sign by its form only if it is a constant, such as ln(2).
            _ => Sign::of_value(atom.value(&no_symbols)),
        };
        let atom_alone = Term::summand(power(atom.clone(), 1), BigRational::one());
        by_form.max(self.learnt_sign(&atom_alone))
    }

    fn is_always_positive(&self, atom: &Atom) -> bool {
        match atom {
            Atom::Whole(_) | Atom::Pi | Atom::Call(Function::Exp, _) => true,
            Atom::Symbol(name) => self.positive.contains(name),
            Atom::Call(..) => false,
        }
    }
}

/// The term as a sum of products that hold symbols, each with the constant that it is multiplied by.
fn constants_by_varying_part(term: &Term) -> BTreeMap<Product, Term> {
    let mut constants = BTreeMap::new();
    for (product, coefficient) in &term.summands {
        let (constant, varying): (Product, Product) =
            product.clone().into_iter().partition(|(atom, _)| atom.is_constant());
        constants.entry(varying).or_insert(Term::ZERO).add_summand(constant, coefficient.clone());
    }
    constants
}

/// With these values for the symbols, only a constant has a value.
fn no_symbols(_name: &str) -> Enclosure {
    Enclosure::UNDEFINED
}
