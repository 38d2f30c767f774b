//! The normal form of a formula: a sum of fractions times products of powers.
//!
//! A negative power stands only on a positive atom, and a fractional one only on an atom that is
//! not negative. `knowledge` sees to that. So exponents may be added, even where a symbol is 0.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::{BigRational, Rational64};
use num_traits::{One, ToPrimitive, Zero};

use crate::suite::formula::Enclosure;

/// These keep each step cheap, and each fraction within the range of doubles.
const MOST_SUMMANDS: usize = 40;
const MOST_ATOMS: usize = 300;
const MOST_BITS: u64 = 400;
const LARGEST_EXPONENT: u64 = 1000;
const LARGEST_DENOMINATOR: i64 = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Function {
    /// Brackets around a sum.
    Sum,
    Exp,
    Ln,
    Quantile,
    Min,
    Max,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    /// The base of a root, as in √2.
    Whole(BigInt),
    Pi,
    Symbol(&'static str),
    Call(Function, Vec<Term>),
}

pub(crate) type Product = BTreeMap<Rc<Atom>, Rational64>;

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term(pub BTreeMap<Product, BigRational>);

impl Atom {
    pub fn arguments(&self) -> &[Term] {
        if let Self::Call(_, arguments) = self { arguments } else { &[] }
    }

    pub fn is_constant(&self) -> bool {
        let mut inside = self.arguments().iter().flat_map(|own| own.0.keys()).flatten();
        !matches!(self, Self::Symbol(_)) && inside.all(|own| own.0.is_constant())
    }

    pub fn value(&self, symbols: &impl Fn(&str) -> Enclosure) -> Enclosure {
        let argument = |index: usize| self.arguments()[index].value(symbols);
        match self {
            Self::Whole(number) => enclosed(number),
            Self::Pi => enclosed(&std::f64::consts::PI),
            Self::Symbol(name) => symbols(name),
            Self::Call(Function::Sum, _) => argument(0),
            Self::Call(Function::Exp, _) => argument(0).exp(),
            Self::Call(Function::Ln, _) => argument(0).ln(),
            Self::Call(Function::Quantile, _) => argument(0).normal_quantile(),
            Self::Call(Function::Min, _) => argument(0).min(argument(1)),
            Self::Call(Function::Max, _) => {
                argument(0).negated().min(argument(1).negated()).negated()
            }
        }
    }
}

/// A result that is too large is `None`.
impl Term {
    pub fn whole(number: i64) -> Self {
        Self::fraction(number.into())
    }

    pub fn fraction(number: Rational64) -> Self {
        let (above, below) = number.into_raw();
        Self::default().plus_one(Product::new(), (above.into(), below.into()).into())
    }

    pub fn of(atom: Atom) -> Option<Self> {
        Self::of_product(&[(Rc::new(atom), 1.into())].into())
    }

    pub fn of_product(product: &Product) -> Option<Self> {
        Self::whole(1).times_one(product, &One::one())
    }

    pub fn plus_one(mut self, product: Product, coefficient: BigRational) -> Self {
        let sum = self.0.remove(&product).into_iter().fold(coefficient, |a, b| a + b);
        self.0.extend((!sum.is_zero()).then_some((product, sum)));
        self
    }

    pub fn plus(&self, other: &Self) -> Self {
        other.0.clone().into_iter().fold(self.clone(), |sum, (own, by)| sum.plus_one(own, by))
    }

    pub fn minus(&self, other: &Self) -> Self {
        other.0.clone().into_iter().fold(self.clone(), |sum, (own, by)| sum.plus_one(own, -by))
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let add = |sum: Self, (own, by)| sum.plus(&self.times_one(own, by)?).if_small();
        other.0.iter().try_fold(Self::default(), add)
    }

    /// Whole powers of a number or of a bracket are multiplied out.
    pub fn times_one(&self, factors: &Product, coefficient: &BigRational) -> Option<Self> {
        let mut sum = Self::default();
        for (own, by) in &self.0 {
            let (mut product, mut by, mut brackets) = (own.clone(), by * coefficient, Vec::new());
            for (atom, &added) in factors {
                let mut exponent = small(product.remove(atom).unwrap_or_default() + small(added)?)?;
                let whole = exponent.floor().to_integer();
                if let Atom::Whole(base) = &**atom {
                    by *= BigRational::from(base.clone()).pow(whole as i32);
                    exponent -= whole;
                } else if let (Atom::Call(Function::Sum, inside), 1..) = (&**atom, whole) {
                    brackets.extend(std::iter::repeat_n(&inside[0], whole as usize));
                    exponent -= whole;
                }
                product.extend((!exponent.is_zero()).then(|| (atom.clone(), exponent)));
            }
            let one = Self::default().plus_one(product, by);
            let all = brackets.into_iter().try_fold(one, |all, inside| all.times(inside))?;
            sum = all.0.into_iter().fold(sum, |sum, (own, by)| sum.plus_one(own, by));
        }
        sum.if_small()
    }

    fn if_small(self) -> Option<Self> {
        let is_short = |by: &BigRational| by.numer().bits().max(by.denom().bits()) <= MOST_BITS;
        let is_small = self.0.len() <= MOST_SUMMANDS && self.atoms().len() <= MOST_ATOMS;
        (is_small && self.0.values().all(is_short)).then_some(self)
    }

    /// Each occurrence, after those in its arguments.
    pub fn atoms(&self) -> Vec<&Rc<Atom>> {
        let mut all = Vec::new();
        for atom in self.0.keys().flat_map(Product::keys) {
            all.extend(atom.arguments().iter().flat_map(Self::atoms).chain([atom]));
        }
        all
    }

    /// The fraction that it is, if that can be an exponent.
    pub fn as_exponent(&self) -> Option<Rational64> {
        let value = self.0.get(&Product::new()).cloned().unwrap_or_default();
        let exponent = Rational64::new_raw(value.numer().to_i64()?, value.denom().to_i64()?);
        small(exponent).filter(|_| self.0.keys().all(Product::is_empty))
    }

    /// The powers that divide all its summands, of the atoms that `is_taken` accepts with that power.
    pub fn common(&self, is_taken: impl Fn(&Atom, Rational64) -> bool) -> Product {
        let mut least: Product = self.0.keys().flat_map(Product::clone).collect();
        least.retain(|atom, least| {
            let all = self.0.keys().map(|own| own.get(atom).copied().unwrap_or_default());
            *least = all.fold(*least, Ord::min);
            !least.is_zero() && is_taken(atom, *least)
        });
        least
    }

    pub fn value(&self, symbols: &impl Fn(&str) -> Enclosure) -> Enclosure {
        let power = |(atom, exponent): (&Rc<Atom>, &Rational64)| match exponent.into_raw() {
            (1, 1) => atom.value(symbols),
            (1, 2) => atom.value(symbols).sqrt(),
            (whole, 1) => atom.value(symbols).power(Enclosure::exactly(whole as f64)),
            _ => atom.value(symbols).power(enclosed(exponent)),
        };
        let summand = |(own, by): (&Product, &BigRational)| {
            own.iter().map(power).fold(enclosed(by), Enclosure::times)
        };
        self.0.iter().map(summand).fold(Enclosure::exactly(0.0), Enclosure::plus)
    }
}

pub(crate) fn raised(product: &Product, exponent: Rational64) -> Product {
    product.iter().map(|(atom, own)| (atom.clone(), own * exponent)).collect()
}

fn small(exponent: Rational64) -> Option<Rational64> {
    let (above, below) = exponent.into_raw();
    (below <= LARGEST_DENOMINATOR && (above / below).unsigned_abs() <= LARGEST_EXPONENT)
        .then_some(exponent)
}

fn enclosed(number: &impl ToPrimitive) -> Enclosure {
    let nearest = number.to_f64().filter(|x| x.is_normal());
    nearest.map_or(Enclosure::UNDEFINED, |x| Enclosure::near(x, x))
}
