//! Exact fractions that are never reduced. A condition has few operations, and reducing after each
//! would take most of a check's time.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// A fraction with more bits than this would take too long.
const MOST_BITS: u64 = 20_000;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Fraction {
    above: BigInt,
    /// It is positive.
    below: BigInt,
}

impl Fraction {
    pub fn whole(number: impl Into<BigInt>) -> Self {
        Self { above: number.into(), below: BigInt::one() }
    }

    pub fn of_decimal(text: &str) -> Option<Self> {
        let (mantissa, decades) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits: BigInt = [whole, decimals].concat().parse().ok()?;
        let decades = i32::from(decades.parse::<i16>().ok()?) - decimals.len() as i32;
        let scale = BigInt::from(10).pow(decades.unsigned_abs());
        Some(if decades < 0 {
            Self { above: digits, below: scale }
        } else {
            Self::whole(digits * scale)
        })
    }

    /// The shortest decimal that is read as this double.
    pub fn printed(value: f64) -> Option<Self> {
        Self::of_decimal(&format!("{value:e}"))
    }

    pub fn rounded(self) -> Option<f64> {
        BigRational::new(self.above, self.below).to_f64()
    }

    pub fn if_short(self) -> Option<Self> {
        (self.bits() <= MOST_BITS).then_some(self)
    }

    fn bits(&self) -> u64 {
        self.above.bits().max(self.below.bits())
    }

    pub fn is_positive(&self) -> bool {
        self.above.is_positive()
    }

    pub fn order(&self, other: &Self) -> Ordering {
        (&self.above * &other.below).cmp(&(&other.above * &self.below))
    }

    pub fn negated(self) -> Self {
        Self { above: -self.above, ..self }
    }

    pub fn abs(self) -> Self {
        Self { above: self.above.abs(), ..self }
    }

    pub fn plus(self, other: Self) -> Self {
        let above = self.above * &other.below + other.above * &self.below;
        Self { above, below: self.below * other.below }
    }

    pub fn times(self, other: Self) -> Self {
        Self { above: self.above * other.above, below: self.below * other.below }
    }

    pub fn reciprocal(self) -> Option<Self> {
        let above = self.below * self.above.signum();
        (!self.above.is_zero()).then(|| Self { above, below: self.above.abs() })
    }

    /// It is `None` unless that is a fraction too.
    pub fn power(self, exponent: Self) -> Option<Self> {
        let (times, degree) = if exponent.below.is_one() {
            (exponent.above, exponent.below)
        } else {
            BigRational::new(exponent.above, exponent.below).into_raw()
        };
        let base = if degree.is_one() { self } else { self.root(degree.to_u8()?)? };
        let base = if times.is_negative() { base.reciprocal()? } else { base };
        let times = times.abs().to_u32()?;
        let is_short = base.bits() * u64::from(times) <= MOST_BITS;
        is_short.then(|| Self { above: base.above.pow(times), below: base.below.pow(times) })
    }

    /// The n-th root of a/b is that of a·bⁿ⁻¹, over b.
    pub fn root(self, degree: u8) -> Option<Self> {
        if self.above.is_negative() || self.bits() * u64::from(degree) > MOST_BITS {
            return None;
        }
        let degree = u32::from(degree);
        let radicand = self.above * self.below.pow(degree - 1);
        let above = radicand.nth_root(degree);
        (above.pow(degree) == radicand).then_some(Self { above, below: self.below })
    }
}
