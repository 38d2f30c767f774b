//! Exact fractions that are never reduced. A condition has few operations, and reducing after each
//! would take most of a check's time.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::decimal::Decimal;

/// A fraction with more bits than this would take too long.
const MOST_BITS: u64 = 20_000;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Fraction {
    numerator: BigInt,
    /// It is positive.
    denominator: BigInt,
}

impl Fraction {
    pub fn whole(number: impl Into<BigInt>) -> Self {
        Self { numerator: number.into(), denominator: BigInt::one() }
    }

    pub fn of_decimal(text: &str) -> Option<Self> {
        let Decimal { digits, decades } = Decimal::parse(text)?;
        let scale = BigInt::from(10).pow(decades.unsigned_abs());
        Some(if decades < 0 {
            Self { numerator: digits, denominator: scale }
        } else {
            Self::whole(digits * scale)
        })
    }

    /// The shortest decimal that is read as this double.
    pub fn printed(value: f64) -> Option<Self> {
        Self::of_decimal(&format!("{value:e}"))
    }

    /// The nearest double.
    pub fn rounded(self) -> Option<f64> {
        BigRational::new(self.numerator, self.denominator).to_f64()
    }

    /// It is `None` past [`MOST_BITS`].
    pub fn if_short(self) -> Option<Self> {
        (self.bits() <= MOST_BITS).then_some(self)
    }

    fn bits(&self) -> u64 {
        self.numerator.bits().max(self.denominator.bits())
    }

    pub fn is_positive(&self) -> bool {
        self.numerator.is_positive()
    }

    pub fn order(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }

    pub fn negated(self) -> Self {
        Self { numerator: -self.numerator, ..self }
    }

    pub fn abs(self) -> Self {
        Self { numerator: self.numerator.abs(), ..self }
    }

    pub fn plus(self, other: Self) -> Self {
        let numerator = self.numerator * &other.denominator + other.numerator * &self.denominator;
        Self { numerator, denominator: self.denominator * other.denominator }
    }

    pub fn times(self, other: Self) -> Self {
        Self {
            numerator: self.numerator * other.numerator,
            denominator: self.denominator * other.denominator,
        }
    }

    pub fn reciprocal(self) -> Option<Self> {
        let numerator = self.denominator * self.numerator.signum();
        (!self.numerator.is_zero()).then(|| Self { numerator, denominator: self.numerator.abs() })
    }

    /// It is `None` if the power is no fraction, or would take too long to work out.
    pub fn power(self, exponent: Self) -> Option<Self> {
        // x^(times/degree), with the exponent in lowest terms.
        let (times, degree) = if exponent.denominator.is_one() {
            (exponent.numerator, exponent.denominator)
        } else {
            BigRational::new(exponent.numerator, exponent.denominator).into_raw()
        };
        let base = if degree.is_one() { self } else { self.root(degree.to_u8()?)? };
        let base = if times.is_negative() { base.reciprocal()? } else { base };
        let times = times.abs().to_u32()?;
        let is_short = base.bits() * u64::from(times) <= MOST_BITS;
        is_short.then(|| Self {
            numerator: base.numerator.pow(times),
            denominator: base.denominator.pow(times),
        })
    }

    /// The root of degree n, which for a/b is the root of a·bⁿ⁻¹, over b. It is `None` if a is
    /// negative, or if the root is no fraction or would take too long to work out.
    pub fn root(self, degree: u8) -> Option<Self> {
        if self.numerator.is_negative() || self.bits() * u64::from(degree) > MOST_BITS {
            return None;
        }
        let degree = u32::from(degree);
        let radicand = self.numerator * self.denominator.pow(degree - 1);
        let numerator = radicand.nth_root(degree);
        (numerator.pow(degree) == radicand)
            .then_some(Self { numerator, denominator: self.denominator })
    }
}
