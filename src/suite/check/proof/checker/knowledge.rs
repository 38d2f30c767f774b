//! What is known of signs, and with that the reading of a formula into its normal form.
//!
//! A formula is read only if it is known to be defined. So each `Term` stands for a real number.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::{BigRational, Rational64};
use num_traits::{One, Signed, Zero};

use super::term::Function::{self, *};
use super::term::{Atom, Product, Term, raised};
use crate::suite::formula::{Binary, Enclosure, SYMBOLS, Syntax, parse_with};

/// Numbers are split into factors below this, so that √8 and 2·√2 are one term.
const LARGEST_DIVISOR: u32 = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    Unknown,
    NotNegative,
    Positive,
}

/// Why a formula was not read: the sign that it needs of a term, or else `None`.
pub(crate) type Read<T = Term> = Result<T, Option<(Term, Sign)>>;

/// The terms that some names stand for.
pub(crate) type Names<'a> = BTreeMap<&'static str, &'a Term>;

#[derive(Default)]
pub(crate) struct Knowledge {
    /// No other symbol is negative.
    pub(super) positive: Vec<&'static str>,
    pub(super) equal: BTreeMap<&'static str, Term>,
    /// Each without its positive factors.
    pub(super) signs: BTreeMap<Term, Sign>,
}

impl Knowledge {
    pub fn learn(&mut self, term: &Term, sign: Sign) {
        let sign = sign.max(self.sign(term));
        self.signs.extend(self.split(term).map(|(_, _, rest)| (rest, sign)));
    }

    /// The same, with no sign learnt.
    pub fn without_signs(&self) -> Self {
        Self { positive: self.positive.clone(), equal: self.equal.clone(), ..Self::default() }
    }

    pub fn sign(&self, term: &Term) -> Sign {
        let plain = self.plain_sign(term);
        let rest = (plain < Sign::Positive).then(|| self.split(term)).flatten();
        rest.map_or(plain, |(_, _, rest)| plain.max(self.plain_sign(&rest)))
    }

    pub fn require(&self, term: &Term, sign: Sign) -> Read<()> {
        if self.sign(term) >= sign { Ok(()) } else { Err(Some((term.clone(), sign))) }
    }

    fn learnt(&self, term: &Term) -> Sign {
        self.signs.get(term).copied().unwrap_or(Sign::Unknown)
    }

    /// As it was learnt, or by its summands. Those that differ only in constants are added up first,
    /// with outward rounding.
    fn plain_sign(&self, term: &Term) -> Sign {
        let (no_symbols, mut alike) = (|_: &str| Enclosure::UNDEFINED, BTreeMap::new());
        for (product, by) in &term.0 {
            let (constant, varying): (Product, Product) =
                product.clone().into_iter().partition(|own| own.0.is_constant());
            alike.entry(varying).or_insert_with(Term::default).0.insert(constant, by.clone());
        }
        let signs = alike.iter().map(|(varying, constant)| {
            let is_positive = constant.value(&no_symbols).low > 0.0;
            // Only an odd, positive exponent can stand on a negative atom and keep its sign.
            let of_power = |(atom, exponent): (&Rc<Atom>, &Rational64)| match exponent % 2 {
                rest if rest.is_one() => self.sign_of(atom),
                _ => self.sign_of(atom).max(Sign::NotNegative),
            };
            let first = if is_positive { Sign::Positive } else { Sign::Unknown };
            varying.iter().map(of_power).fold(first, Sign::min)
        });
        let either = |a: Sign, b: Sign| if a.min(b) == Sign::Unknown { a.min(b) } else { a.max(b) };
        signs.fold(Sign::NotNegative, either).max(self.learnt(term))
    }

    fn sign_of(&self, atom: &Rc<Atom>) -> Sign {
        let arguments = atom.arguments().iter().map(|own| self.plain_sign(own));
        let plain = match **atom {
            _ if self.is_always_positive(atom) => return Sign::Positive,
            Atom::Symbol(_) => Some(Sign::NotNegative),
            Atom::Call(Sum | Min, _) => arguments.min(),
            Atom::Call(Max, _) => arguments.max(),
            _ => Some(Sign::Positive).filter(|_| atom.value(&|_| Enclosure::UNDEFINED).low > 0.0),
        };
        let alone = Term([([(atom.clone(), 1.into())].into(), One::one())].into());
        self.learnt(&alone).max(plain.unwrap_or(Sign::Unknown))
    }

    fn is_always_positive(&self, atom: &Atom) -> bool {
        matches!(atom, Atom::Whole(_) | Atom::Pi | Atom::Call(Exp, _))
            || matches!(atom, Atom::Symbol(name) if self.positive.contains(name))
    }

    /// A positive fraction, a positive product, and the rest. The three multiply to the term.
    pub fn split(&self, term: &Term) -> Option<(BigRational, Product, Term)> {
        let common =
            term.common(|atom, least| least.is_negative() || self.is_always_positive(atom));
        let scale = term.0.values().map(Signed::abs).min()?;
        let rest = term.times_one(&raised(&common, (-1).into()), &scale.recip())?;
        Some((scale, common, rest))
    }

    /// Powers that multiply to a term with that sign, of which none is negative.
    fn factors(&self, term: &Term, sign: Sign) -> Read<Vec<(Rc<Atom>, Rational64)>> {
        self.require(term, sign)?;
        let (scale, common, rest) = self.split(term).ok_or(None)?;
        let mut all = Vec::from_iter(common);
        for (mut number, exponent) in [(scale.numer().clone(), 1), (scale.denom().clone(), -1)] {
            let mut divisor = 2;
            while !number.is_one() {
                let base = if divisor < LARGEST_DIVISOR { divisor.into() } else { number.clone() };
                if (&number % &base).is_zero() {
                    number /= &base;
                    all.push((Rc::new(Atom::Whole(base)), exponent.into()));
                } else {
                    divisor += 1;
                }
            }
        }
        let is_plain = |own: &Product| own.keys().all(|atom| self.sign_of(atom) > Sign::Unknown);
        match Vec::from_iter(&rest.0)[..] {
            [(only, by)] if by.is_one() && is_plain(only) => all.extend(only.clone()),
            _ => all.push((Rc::new(Atom::Call(Sum, vec![rest])), 1.into())),
        }
        Ok(all)
    }

    /// `term`·`base`^`exponent`.
    pub fn times_power(&self, term: Term, base: &Term, exponent: Rational64) -> Read {
        if exponent.is_integer() && !exponent.is_negative() {
            return (0..exponent.to_integer()).try_fold(term, |all, _| all.times(base)).ok_or(None);
        } else if base.0.is_empty() && exponent.is_positive() {
            return Ok(Term::default());
        }
        let sign = if exponent.is_negative() { Sign::Positive } else { Sign::NotNegative };
        let times =
            |all: Term, (atom, own)| all.times_one(&[(atom, own * exponent)].into(), &One::one());
        self.factors(base, sign)?.into_iter().try_fold(term, times).ok_or(None)
    }

    fn ln(&self, term: &Term) -> Read {
        let add = |sum: Term, (atom, exponent): (Rc<Atom>, Rational64)| {
            let logarithm = match &*atom {
                Atom::Call(Exp, inside) => inside[0].clone(),
                other => Term::of(Atom::Call(Ln, vec![Term::of(other.clone())?]))?,
            };
            Some(sum.plus(&logarithm.times(&Term::fraction(exponent))?))
        };
        self.factors(term, Sign::Positive)?.into_iter().try_fold(Term::default(), add).ok_or(None)
    }

    pub fn exp(&self, term: &Term) -> Read {
        term.0.iter().try_fold(Term::whole(1), |all, (product, by)| {
            let exponent = Term::default().plus_one(Product::new(), by.clone()).as_exponent();
            let base = match Vec::from_iter(product)[..] {
                [(atom, own)] if own.is_one() && matches!(**atom, Atom::Call(Ln, _)) => {
                    atom.arguments()[0].clone()
                }
                _ => call(Exp, vec![Term::default().plus_one(product.clone(), One::one())])?,
            };
            self.times_power(all, &base, exponent.ok_or(None)?)
        })
    }

    pub fn read_text(&self, text: &str) -> Read {
        self.read(&parse_with(text, &[]).map_err(|_| None)?, &Names::new())
    }

    pub fn read(&self, syntax: &Syntax<'_>, variables: &Names<'_>) -> Read {
        let zero = Term::default();
        match syntax {
            Syntax::Leaf(text, _) => {
                let symbol =
                    SYMBOLS.iter().find(|own| own.0 == *text).map(|own| Atom::Symbol(own.0));
                let atom = symbol.or((*text == "pi").then_some(Atom::Pi));
                let named = variables.get(text).copied().or(self.equal.get(text)).cloned();
                named.or_else(|| atom.map_or_else(|| number(text), Term::of)).ok_or(None)
            }
            Syntax::Brackets(inner) => self.read(inner, variables),
            Syntax::Prefix(name, _, inner) => match (*name, self.read(inner, variables)?) {
                ("+" | "min" | "max", x) => Ok(x),
                ("-", x) => Ok(zero.minus(&x)),
                ("sqrt", x) => self.times_power(Term::whole(1), &x, Rational64::new(1, 2)),
                ("ln", x) => self.ln(&x),
                ("exp", x) => self.exp(&x),
                ("abs", x) => call(Max, vec![zero.minus(&x), x]),
                ("z", x) => {
                    self.require(&x, Sign::Positive)?;
                    self.require(&Term::whole(1).minus(&x), Sign::Positive)?;
                    call(Quantile, vec![x])
                }
                _ => Err(None),
            },
            Syntax::Infix(_, operation, sides) => {
                let (x, y) = (self.read(&sides[0], variables)?, self.read(&sides[1], variables)?);
                match (operation, y.as_exponent()) {
                    (Binary::Add, _) => Ok(x.plus(&y)),
                    (Binary::Subtract, _) => Ok(x.minus(&y)),
                    (Binary::Multiply, _) => x.times(&y).ok_or(None),
                    (Binary::Divide, _) => self.times_power(x, &y, (-1).into()),
                    (Binary::Power, Some(fixed)) => self.times_power(Term::whole(1), &x, fixed),
                    (Binary::Power, None) => self.exp(&self.ln(&x)?.times(&y).ok_or(None)?),
                    (Binary::Min, _) => call(Min, vec![x, y]),
                    (Binary::Max, _) => call(Max, vec![x, y]),
                }
            }
        }
    }
}

/// The order of the arguments matters to no function here.
fn call(function: Function, mut arguments: Vec<Term>) -> Read {
    arguments.sort();
    if matches!(function, Min | Max) && arguments.iter().all(|own| own.0.is_empty()) {
        return Ok(Term::default());
    }
    Term::of(Atom::Call(function, arguments)).ok_or(None)
}

/// The exact value of a decimal.
pub(crate) fn number(text: &str) -> Option<Term> {
    let (digits, decades) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let digits: BigInt = format!("{whole}{decimals}").parse().ok()?;
    let decades = i64::from(decades.parse::<i16>().ok()?) - decimals.len() as i64;
    let ten = [(Rc::new(Atom::Whole(10.into())), decades.into())];
    Term::whole(1).times_one(&ten.into(), &digits.into())
}
