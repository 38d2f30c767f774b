//! Shows that a term is 0. It is multiplied out into words of letters, which need not commute.
//!
//! The only axioms say what a transpose and an inverse are:
//!
//! - A transpose is linear and undoes itself, (XY)ᵀ = YᵀXᵀ, and so (X⁻¹)ᵀ = (Xᵀ)⁻¹.
//! - X·X⁻¹ = I = X⁻¹·X, for each X whose inverse is in the term.
//!
//! Each step adds a multiple of something that is known to be 0. So a term that ends as 0 is 0,
//! whichever steps were chosen. The steps may fail to find a true identity.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::term::{Shape, Size, Term};

/// How often rules are combined into new ones. That need not end by itself; two rounds reach the paper.
const ROUNDS: usize = 2;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Letter {
    Given { name: char, shape: (Size, Size), is_transposed: bool },
    Inverse(Polynomial, Size),
}

/// A word times a power of the ridge. Longer words come later in the order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial {
    length: usize,
    word: Vec<Letter>,
    power: u32,
}

/// The coefficient of each monomial, where it is not 0.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Polynomial(BTreeMap<Monomial, BigInt>);

/// Polynomials that are known to be 0. Each has its last word once, with the coefficient 1.
type Rules = BTreeMap<Vec<Letter>, Polynomial>;

/// The term's shapes must fit.
pub fn is_zero(term: Term) -> bool {
    let (polynomial, mut rules) = (expanded(term, false), Rules::new());
    for inverse in inverses(&polynomial) {
        let Letter::Inverse(matrix, _) = &inverse else { continue };
        let letter = word(std::slice::from_ref(&inverse));
        learn(matrix * &letter - word(&[]), &mut rules);
        learn(&letter * matrix - word(&[]), &mut rules);
    }
    for _ in 0..ROUNDS {
        overlaps(&rules).into_iter().for_each(|zero| learn(zero, &mut rules));
    }
    reduced(polynomial, &rules).0.is_empty()
}

/// The term, or its transpose, multiplied out.
fn expanded(term: Term, is_transposed: bool) -> Polynomial {
    let part = |part: &Term| expanded(*part, is_transposed);
    match term {
        Term::Whole(number) => monomial(number.into(), 0, &[]),
        Term::Ridge => monomial(BigInt::one(), 1, &[]),
        Term::Letter(name, rows, columns) => {
            word(&[Letter::Given { name, shape: (rows, columns), is_transposed }])
        }
        Term::Transpose(inner) => expanded(*inner, !is_transposed),
        Term::Inverse(inner) => match inner.shape() {
            Some(Shape::Matrix(size, _)) => word(&[Letter::Inverse(part(inner), size)]),
            _ => unreachable!("the shapes fit"),
        },
        Term::Sum(left, right) => part(left) + part(right),
        Term::Product(left, right) if is_transposed => &part(right) * &part(left),
        Term::Product(left, right) => &part(left) * &part(right),
    }
}

/// Those inside other inverses too.
fn inverses(polynomial: &Polynomial) -> BTreeSet<Letter> {
    let mut all = BTreeSet::new();
    for letter in polynomial.0.keys().flat_map(|monomial| &monomial.word) {
        if let Letter::Inverse(inner, _) = letter {
            all.extend(inverses(inner).into_iter().chain([letter.clone()]));
        }
    }
    all
}

/// Keeps what is left of `zero` as a rule, unless that would take a division.
fn learn(zero: Polynomial, rules: &mut Rules) {
    let zero = reduced(zero, rules);
    if let Some((last, coefficient)) = zero.0.last_key_value()
        && last.length > 0
        && last.power == 0
        && coefficient.abs().is_one()
    {
        rules.insert(last.word.clone(), &monomial(coefficient.clone(), 0, &[]) * &zero);
    }
}

/// Where one rule's word ends as another's begins, their joint word cancels between the two rules.
fn overlaps(rules: &Rules) -> Vec<Polynomial> {
    let mut zeros = Vec::new();
    for (left, first) in rules {
        for (right, second) in rules {
            let lengths = 1..=left.len().min(right.len());
            for shared in lengths.filter(|&shared| left.ends_with(&right[..shared])) {
                let (before, after) = (word(&left[..left.len() - shared]), word(&right[shared..]));
                zeros.push(first * &after - &before * second);
            }
        }
    }
    zeros
}

/// Cancels each word that contains a rule's word. That leaves only earlier words, so it ends.
fn reduced(mut polynomial: Polynomial, rules: &Rules) -> Polynomial {
    let cancelling =
        |(Monomial { word: letters, power, .. }, coefficient): (&Monomial, &BigInt)| {
            rules.iter().find_map(|(sought, zero)| {
                let at = letters.windows(sought.len()).position(|part| part == sought)?;
                let before = monomial(coefficient.clone(), *power, &letters[..at]);
                Some(&(&before * zero) * &word(&letters[at + sought.len()..]))
            })
        };
    while let Some(zero) = polynomial.0.iter().rev().find_map(cancelling) {
        polynomial = polynomial - zero;
    }
    polynomial
}

fn word(letters: &[Letter]) -> Polynomial {
    monomial(BigInt::one(), 0, letters)
}

fn monomial(coefficient: BigInt, power: u32, letters: &[Letter]) -> Polynomial {
    let key = Monomial { length: letters.len(), word: letters.to_vec(), power };
    Polynomial::default() + Polynomial([(key, coefficient)].into())
}

impl Add for Polynomial {
    type Output = Self;
    fn add(mut self, other: Self) -> Self {
        for (monomial, coefficient) in other.0 {
            let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
            self.0.extend((!sum.is_zero()).then_some((monomial, sum)));
        }
        self
    }
}

impl Sub for Polynomial {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + &monomial(-BigInt::one(), 0, &[]) * &other
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: Self) -> Polynomial {
        let mut sum = Polynomial::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let letters = [&left.word[..], &right.word].concat();
                sum = sum + monomial(a * b, left.power + right.power, &letters);
            }
        }
        sum
    }
}
