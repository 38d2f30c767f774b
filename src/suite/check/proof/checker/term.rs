//! The normal form of a formula, in exact algebra.
//!
//! - A [`Term`] is a sum. Each *summand* is a fraction, its *coefficient*, times a product.
//! - A [`Product`] is some atoms, each raised to a fraction.
//! - An [`Atom`] is what cannot be multiplied out, such as a symbol or a logarithm.
//!
//! So `(b + 3)*sqrt(8)` is the term 2·2^½·b + 6·2^½, whose atoms are 2 and b. Terms that are equal
//! as data are equal as numbers.
//!
//! A negative power stands only on a positive atom, and a fractional one only on an atom that is
//! not negative. `reading.rs` sees to that. So exponents may be added, even where a symbol is 0.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::{BigRational, Rational64};
use num_traits::{One, ToPrimitive, Zero};

use crate::suite::formula::Enclosure;

// An operation whose result would pass one of these limits gives `None`. They keep each step
// cheap, and each fraction within the range of doubles.
const MOST_SUMMANDS: usize = 40;
const MOST_ATOMS: usize = 300;
const MOST_BITS_OF_COEFFICIENT: u64 = 400;
const LARGEST_EXPONENT: u64 = 1000;
const LARGEST_DENOMINATOR_OF_EXPONENT: i64 = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Function {
    /// Its argument unchanged. It makes an atom of a sum that stands under a root or a divisor.
    Brackets,
    Exp,
    Ln,
    /// z(p), which a standard normal exceeds with probability p.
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
    /// `Min` and `Max` have two arguments, and the others one.
    Call(Function, Vec<Term>),
}

/// Each atom with its exponent, which is not 0. The empty product is 1.
pub(crate) type Product = BTreeMap<Rc<Atom>, Rational64>;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term {
    /// Each product with its coefficient, which is not 0. The empty sum is 0.
    pub summands: BTreeMap<Product, BigRational>,
}

impl Atom {
    pub fn arguments(&self) -> &[Term] {
        if let Self::Call(_, arguments) = self { arguments } else { &[] }
    }

    /// Whether no symbol occurs in it.
    pub fn is_constant(&self) -> bool {
        if matches!(self, Self::Symbol(_)) {
            return false;
        }
        let products = self.arguments().iter().flat_map(Term::products);
        products.flat_map(Product::keys).all(|atom| atom.is_constant())
    }

    /// In interval arithmetic, given the value of each symbol by its name.
    pub fn value(&self, symbols: &impl Fn(&str) -> Enclosure) -> Enclosure {
        let argument = |index: usize| self.arguments()[index].value(symbols);
        match self {
            Self::Whole(number) => enclosed(number),
            Self::Pi => enclosed(&std::f64::consts::PI),
            Self::Symbol(name) => symbols(name),
            Self::Call(Function::Brackets, _) => argument(0),
            Self::Call(Function::Exp, _) => argument(0).exp(),
            Self::Call(Function::Ln, _) => argument(0).ln(),
            Self::Call(Function::Quantile, _) => argument(0).normal_quantile(),
            Self::Call(Function::Min, _) => argument(0).min(argument(1)),
            Self::Call(Function::Max, _) => argument(0).max(argument(1)),
        }
    }
}

impl Term {
    pub const ZERO: Self = Self { summands: BTreeMap::new() };

    pub fn one() -> Self {
        Self::constant(BigRational::one())
    }

    pub fn constant(number: BigRational) -> Self {
        Self::summand(Product::new(), number)
    }

    pub fn of_exponent(exponent: Rational64) -> Self {
        let (numerator, denominator) = exponent.into_raw();
        Self::constant(BigRational::new(numerator.into(), denominator.into()))
    }

    /// One summand as it stands, with nothing multiplied out.
    pub fn summand(product: Product, coefficient: BigRational) -> Self {
        let mut term = Self::ZERO;
        term.add_summand(product, coefficient);
        term
    }

    pub fn of_atom(atom: Atom) -> Option<Self> {
        Self::of_product(&power(atom, 1))
    }

    pub fn of_product(product: &Product) -> Option<Self> {
        Self::one().times_product(product)
    }

    pub fn is_zero(&self) -> bool {
        self.summands.is_empty()
    }

    pub fn products(&self) -> impl Iterator<Item = &Product> {
        self.summands.keys()
    }

    pub fn add_summand(&mut self, product: Product, mut coefficient: BigRational) {
        if let Some(earlier) = self.summands.remove(&product) {
            coefficient += earlier;
        }
        if !coefficient.is_zero() {
            self.summands.insert(product, coefficient);
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        for (product, coefficient) in &other.summands {
            sum.add_summand(product.clone(), coefficient.clone());
        }
        sum
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        for (product, coefficient) in &other.summands {
            difference.add_summand(product.clone(), -coefficient);
        }
        difference
    }

    pub fn negated(&self) -> Self {
        Self::ZERO.minus(self)
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut sum = Self::ZERO;
        for (product, coefficient) in &other.summands {
            sum = sum.plus(&self.times_summand(product, coefficient)?).if_small()?;
        }
        Some(sum)
    }

    pub fn times_product(&self, product: &Product) -> Option<Self> {
        self.times_summand(product, &BigRational::one())
    }

    pub fn over_product(&self, product: &Product) -> Option<Self> {
        self.times_product(&raised(product, -1))
    }

    pub fn over_summand(&self, product: &Product, coefficient: &BigRational) -> Option<Self> {
        self.times_summand(&raised(product, -1), &coefficient.recip())
    }

    pub fn times_summand(&self, factors: &Product, scale: &BigRational) -> Option<Self> {
        let mut sum = Self::ZERO;
        for (product, coefficient) in &self.summands {
            let multiplied = multiply_out(coefficient * scale, product.clone(), factors)?;
            for (product, coefficient) in multiplied.summands {
                sum.add_summand(product, coefficient);
            }
        }
        sum.if_small()
    }

    fn if_small(self) -> Option<Self> {
        let is_short = |coefficient: &BigRational| {
            coefficient.numer().bits().max(coefficient.denom().bits()) <= MOST_BITS_OF_COEFFICIENT
        };
        let is_small = self.summands.len() <= MOST_SUMMANDS
            && self.atoms().len() <= MOST_ATOMS
            && self.summands.values().all(is_short);
        if is_small { Some(self) } else { None }
    }

    /// Each occurrence of an atom, after those in its arguments.
    pub fn atoms(&self) -> Vec<&Rc<Atom>> {
        let mut all = Vec::new();
        for atom in self.products().flat_map(Product::keys) {
            all.extend(atom.arguments().iter().flat_map(Self::atoms));
            all.push(atom);
        }
        all
    }

    /// The term as a fraction, if it has no atom and is small enough to be an exponent.
    pub fn as_exponent(&self) -> Option<Rational64> {
        if !self.products().all(Product::is_empty) {
            return None;
        }
        let value = self.summands.get(&Product::new()).cloned().unwrap_or_default();
        if_small_exponent(Rational64::new_raw(value.numer().to_i64()?, value.denom().to_i64()?))
    }

    /// Each atom with its least exponent in any summand, where a summand without it counts as 0.
    /// So b²/R + b gives b/R. Only the powers that `is_taken` accepts are kept.
    pub fn common_factor(&self, is_taken: impl Fn(&Atom, Rational64) -> bool) -> Product {
        // This lists every atom. The exponents are then lowered in place.
        let mut common: Product = self.products().flat_map(Product::clone).collect();
        common.retain(|atom, least| {
            for product in self.products() {
                *least = product.get(atom).copied().unwrap_or_default().min(*least);
            }
            !least.is_zero() && is_taken(atom, *least)
        });
        common
    }

    /// In interval arithmetic, given the value of each symbol by its name.
    pub fn value(&self, symbols: &impl Fn(&str) -> Enclosure) -> Enclosure {
        let mut sum = Enclosure::exactly(0.0);
        for (product, coefficient) in &self.summands {
            let mut summand = enclosed(coefficient);
            for (atom, exponent) in product {
                summand = summand.times(value_of_power(atom.value(symbols), exponent));
            }
            sum = sum.plus(summand);
        }
        sum
    }
}

/// The product that is one atom to this power.
pub(crate) fn power(atom: impl Into<Rc<Atom>>, exponent: impl Into<Rational64>) -> Product {
    Product::from([(atom.into(), exponent.into())])
}

/// The product to a whole power.
pub(crate) fn raised(product: &Product, whole: i64) -> Product {
    product.iter().map(|(atom, exponent)| (atom.clone(), exponent * whole)).collect()
}

/// `coefficient`·`product`·`factors` in the normal form. The whole part of an exponent does not stay
/// on a number or on brackets: 2^(3/2) becomes 2·2^½, and (a + b)^(3/2) becomes a·(a + b)^½ + b·(a + b)^½.
fn multiply_out(
    mut coefficient: BigRational,
    mut product: Product,
    factors: &Product,
) -> Option<Term> {
    let mut opened_brackets: Vec<&Term> = Vec::new();
    for (atom, &added) in factors {
        let earlier = product.remove(atom).unwrap_or_default();
        let mut exponent = if_small_exponent(earlier + if_small_exponent(added)?)?;
        let whole = exponent.floor().to_integer();
        match &**atom {
            Atom::Whole(base) => {
                coefficient *= BigRational::from(base.clone()).pow(whole as i32);
                exponent -= whole;
            }
            Atom::Call(Function::Brackets, inside) if whole >= 1 => {
                opened_brackets.extend(std::iter::repeat_n(&inside[0], whole as usize));
                exponent -= whole;
            }
            _ => {}
        }
        if !exponent.is_zero() {
            product.insert(atom.clone(), exponent);
        }
    }
    let mut result = Term::summand(product, coefficient);
    for sum in opened_brackets {
        result = result.times(sum)?;
    }
    Some(result)
}

fn if_small_exponent(exponent: Rational64) -> Option<Rational64> {
    let is_small = *exponent.denom() <= LARGEST_DENOMINATOR_OF_EXPONENT
        && exponent.to_integer().unsigned_abs() <= LARGEST_EXPONENT;
    if is_small { Some(exponent) } else { None }
}

fn value_of_power(base: Enclosure, exponent: &Rational64) -> Enclosure {
    match exponent.into_raw() {
        (1, 1) => base,
        (1, 2) => base.sqrt(),
        (whole, 1) => base.power(Enclosure::exactly(whole as f64)),
        _ => base.power(enclosed(exponent)),
    }
}

/// Two doubles with this number between them. The number must not be 0.
fn enclosed(number: &impl ToPrimitive) -> Enclosure {
    match number.to_f64() {
        Some(nearest) if nearest.is_normal() => Enclosure::near(nearest, nearest),
        _ => Enclosure::UNDEFINED,
    }
}
